//! The table that says how a language spells each part of a program.
//!
//! An entry is a template, in which `$word` stands for what its comment says. In all of them `$N` is the
//! program's name and `$real` its type of number.

use super::page::Folding;
use super::program::Builtin;

/// How tightly the text of an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    /// Fortran allows no sign after an operator, so a negative number is no tighter than a sum.
    Sum,
    Product,
    Atom,
}

/// How a procedure hands over the arrays that it fills.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outputs {
    /// As its last arguments. `n` is its first.
    Arguments,
    /// As its results.
    Returned,
    /// Lines as its last arguments, and short arrays as its results.
    LinesLast,
    /// Lines as its first arguments, with `!` after its name, and short arrays as tuples.
    LinesFirst,
}

pub(super) struct Syntax {
    pub comment: &'static str,
    pub folding: Folding,
    /// The number of an array's first element.
    pub first_index: i32,
    pub outputs: Outputs,
    /// The types of `f64` and `f32`.
    pub reals: [&'static str; 2],
    /// A constant of either type, from its `$digits`, or its `$mantissa` and `$exponent`.
    pub constants: [&'static str; 2],
    /// The signs of a product and a quotient.
    pub products: [&'static str; 2],
    /// The name of a function of the language, where `$f` is `f` for `f32`.
    pub builtin: fn(Builtin) -> &'static str,
    /// `$then` if `$test` holds, and else `$otherwise`.
    pub choice: (&'static str, Binding),

    /// Element `$index` of `$array`.
    pub element: &'static str,
    /// `j` less `$back`, modulo `n`, as an index.
    pub wrapped: &'static str,
    /// The part of `$array` from `$first` to `$last`, which is just before `$end`.
    pub slice: &'static str,
    /// A `$slice` as an input that is a line, as an output, and as a window.
    pub borrowed: [&'static str; 3],
    /// The same for a whole `$array` that the routine has made.
    pub lent: [&'static str; 3],

    /// Gives a new `$name` its `$value`.
    pub binding: &'static str,
    /// Keeps a compiler from warning that `$name` is not read.
    pub unused: &'static str,
    /// What ends a statement.
    pub terminator: &'static str,
    /// Makes a short `$array` of `$length`, and one that grows with `n`, which starts at `$start` in any work
    /// array, and ends at `$last`.
    pub arrays: [&'static str; 2],
    /// Carries out a `$call`.
    pub call: &'static str,
    /// The several `$results` of a call.
    pub several: &'static str,
    /// Returns the `$value` of a function whose result is called `$name`.
    pub result: &'static str,
    /// Ends a procedure, which has these `$results`.
    pub leave: &'static str,
    /// What opens a branch on `$test`, parts it from the other, and closes both.
    pub branch: [&'static str; 3],
    /// What opens a rising and a falling loop of `j` over a range like that of `slice`, and closes either.
    pub loops: [&'static str; 3],
    /// What opens a loop that can be vectorised. A language that has none works on slices.
    pub vector_loop: Option<&'static str>,
    pub refusal: Refusal,
}

/// What a routine does with arrays of the wrong size.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    /// It cannot know their lengths, and marks an `n` that is too small with this NaN.
    NotANumber(&'static str),
    Error {
        /// The length of `$array`.
        length: &'static str,
        /// The sign for "is not".
        differs: &'static str,
        /// Raises an error with this `$reason`.
        raise: &'static str,
    },
}

/// The template with its words replaced.
pub(super) fn fill(template: &str, words: &[(&str, &str)]) -> String {
    let mut pieces = template.split('$');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        let known = words.iter().filter(|(word, _)| piece.starts_with(word));
        let (word, value) =
            known.max_by_key(|(word, _)| word.len()).expect("templates use only their own words");
        text + value + &piece[word.len()..]
    })
}
