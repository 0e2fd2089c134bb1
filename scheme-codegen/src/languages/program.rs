//! The intermediate form from which every programming language is printed.
//!
//! Arrays are counted from 0. A routine that has a [`Shape::Line`] knows the integer `n`, and a loop counts `j`.

use std::ops::{Add, Div, Mul, Neg, Range, Sub};

use scheme_algebra::Rational;

/// A source file.
#[derive(Clone, Debug)]
pub struct Program {
    /// An identifier, with which the name of every routine starts.
    pub name: String,
    /// Whether real numbers are `f32`, and not `f64`.
    pub is_single: bool,
    /// The paragraphs of the opening comment. They may hold any text.
    pub header: Vec<String>,
    /// The routines. Each calls only earlier ones.
    pub routines: Vec<Routine>,
    /// The routine that most users want, for a language whose files show only one.
    pub principal: &'static str,
}

/// An argument's name, and what it holds.
pub type Parameter = (String, Shape);

/// A function, which returns a number, or a procedure, which fills arrays.
#[derive(Clone, Debug)]
pub struct Routine {
    /// The name, without the program's.
    pub name: String,
    /// What it does.
    pub doc: String,
    /// Whether other files may call it.
    pub is_public: bool,
    /// What it reads.
    pub inputs: Vec<Parameter>,
    /// The arrays that it fills, or a function's one [`Shape::Number`].
    pub outputs: Vec<Parameter>,
    /// What it carries out.
    pub body: Vec<Statement>,
}

/// What an argument holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One number.
    Number,
    /// A cell's value. In an array language it may be that of many cells.
    Cell,
    /// So many numbers, which may be the start of a longer array.
    Fixed(usize),
    /// So many numbers. A language that knows an array's length refuses any other.
    Window(usize),
    /// `n` numbers, and so many more.
    Line(i32),
}

impl Shape {
    pub(super) fn is_array(self) -> bool {
        !matches!(self, Self::Number | Self::Cell)
    }
}

/// One step of a routine.
#[derive(Clone, Debug)]
pub enum Statement {
    /// A remark on what follows.
    Comment(String),
    /// Names a number.
    Let(String, Expr),
    /// Names a new array, whose values are not yet set.
    Array(String, Shape),
    /// Sets an element of an array.
    Store(String, Index, Expr),
    /// Sets element `j` of an array for each `j`, in a way that can be vectorised.
    ForEach {
        /// The array.
        array: String,
        /// The values of `j`.
        range: Range<Index>,
        /// The value. Of `array` it reads no element before `j`, and it has no [`Expr::Slice`].
        value: Expr,
    },
    /// Carries out statements for one `j` after another.
    Loop(Range<Index>, Order, Vec<Statement>),
    /// Calls a procedure that has no line, and names its outputs as it does itself.
    Fill(String, Vec<Expr>),
    /// Calls a procedure that fills lines.
    Call {
        /// The procedure.
        routine: String,
        /// Its `n`.
        n: Index,
        /// Its inputs, and then the arrays or slices that it fills.
        arguments: Vec<Expr>,
    },
    /// The first list if the condition holds, and otherwise the second.
    If(Condition, [Vec<Statement>; 2]),
    /// Ends a procedure whose line has no cells.
    LeaveIfEmpty,
    /// Refuses an `n` below this. A language that cannot raise an error fills the outputs with NaN.
    RequireAtLeast(usize),
    /// The result of a function. Nothing is carried out after it.
    Return(Expr),
}

/// Which way a loop counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Order {
    Rising,
    Falling,
}

/// What a branch depends on.
#[derive(Clone, Debug)]
pub enum Condition {
    /// This number is 0 or more.
    NotNegative(Expr),
    /// The first number is less than the second.
    Less(Expr, Expr),
    /// The first place comes before the second.
    Before(Index, Index),
}

/// A place in an array, or a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    /// This one.
    At(i32),
    /// `j` plus this.
    Cell(i32),
    /// `n` plus this.
    End(i32),
    /// `j` less this, modulo `n`.
    Wrapped(usize),
}

impl Add<i32> for Index {
    type Output = Self;
    fn add(self, more: i32) -> Self {
        match self {
            Self::At(place) => Self::At(place + more),
            Self::Cell(offset) => Self::Cell(offset + more),
            Self::End(offset) => Self::End(offset + more),
            Self::Wrapped(back) => Self::Wrapped(back.saturating_add_signed(-more as isize)),
        }
    }
}

/// An operation of arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A function that every language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Builtin {
    Min,
    Max,
    Abs,
    Sqrt,
    CopySign,
}

/// A real number, or an array as an argument.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// The floating-point number nearest to this.
    Constant(Rational),
    /// An input, or what a statement has named.
    Name(String),
    /// An element of an array.
    Element(String, Index),
    /// Part of an array.
    Slice(String, Range<Index>),
    /// Minus this.
    Negative(Box<Expr>),
    /// Arithmetic on two numbers.
    Binary(Operator, Box<[Expr; 2]>),
    /// A function of the language.
    Builtin(Builtin, Vec<Expr>),
    /// The third if the first is less than the second, and otherwise the fourth.
    IfLess(Box<[Expr; 4]>),
    /// A function of the program.
    Call(String, Vec<Expr>),
}

impl Expr {
    /// [`Expr::Name`].
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into())
    }

    /// [`Expr::Element`].
    pub fn element(array: impl Into<String>, index: Index) -> Self {
        Self::Element(array.into(), index)
    }

    /// Whether `test` holds for this or for any part of it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let parts: &[Self] = match self {
            Self::Constant(_) | Self::Name(_) | Self::Element(..) | Self::Slice(..) => &[],
            Self::Negative(inner) => std::slice::from_ref(inner),
            Self::Binary(_, parts) => &parts[..],
            Self::IfLess(parts) => &parts[..],
            Self::Builtin(_, parts) | Self::Call(_, parts) => parts,
        };
        test(self) || parts.iter().any(|part| part.any(test))
    }

    /// The number or array that it names, if it does no more than that.
    pub fn variable(&self) -> Option<&str> {
        match self {
            Self::Name(name) | Self::Element(name, _) | Self::Slice(name, _) => Some(name),
            _ => None,
        }
    }
}

impl Statement {
    /// This statement, and then all that it holds.
    pub(super) fn flattened(&self) -> Vec<&Self> {
        let lists = match self {
            Self::Loop(_, _, body) => std::slice::from_ref(body),
            Self::If(_, branches) => &branches[..],
            _ => &[],
        };
        [self].into_iter().chain(lists.iter().flatten().flat_map(Self::flattened)).collect()
    }

    /// Whether `test` holds for any part of any expression in it.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        self.flattened().into_iter().any(|statement| match statement {
            Self::Let(_, value)
            | Self::Store(_, _, value)
            | Self::ForEach { value, .. }
            | Self::If(Condition::NotNegative(value), _)
            | Self::Return(value) => value.any(test),
            Self::If(Condition::Less(left, right), _) => left.any(test) || right.any(test),
            Self::Fill(_, arguments) | Self::Call { arguments, .. } => {
                arguments.iter().any(|argument| argument.any(test))
            }
            _ => false,
        })
    }

    /// Whether it reads the number or array of this name.
    pub fn reads(&self, name: &str) -> bool {
        self.any(&|expr| expr.variable() == Some(name))
    }
}

impl Routine {
    /// Whether it works on a line, and so knows `n`.
    pub(super) fn has_line(&self) -> bool {
        self.outputs.iter().any(|(_, shape)| matches!(shape, Shape::Line(_)))
    }

    /// The name of its result, if it is a function.
    pub(super) fn result(&self) -> Option<&str> {
        if let [(name, Shape::Number)] = &self.outputs[..] { Some(name) } else { None }
    }

    /// The arrays that it fills.
    pub(super) fn filled(&self) -> &[Parameter] {
        if self.result().is_some() { &[] } else { &self.outputs }
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.body.iter().flat_map(Statement::flattened)
    }

    /// The names of the arrays that it needs for itself and that grow with `n`, and their lengths beyond `n`.
    pub(super) fn work_arrays(&self) -> impl Iterator<Item = (&str, i32)> {
        self.statements().filter_map(|statement| match statement {
            Statement::Array(name, Shape::Line(more)) => Some((name.as_str(), *more)),
            _ => None,
        })
    }
}

impl Program {
    /// A file with nothing in it yet.
    pub fn new(name: &str, is_single: bool) -> Self {
        Self { name: name.into(), is_single, header: Vec::new(), routines: Vec::new(), principal: "" }
    }

    /// Whether `test` holds for any part of any expression in it.
    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.routines.iter().flat_map(|routine| &routine.body).any(|statement| statement.any(&test))
    }

    pub(super) fn uses(&self, builtin: Builtin) -> bool {
        self.any(|expr| matches!(expr, Expr::Builtin(used, _) if *used == builtin))
    }

    pub(super) fn public(&self) -> impl Iterator<Item = &Routine> {
        self.routines.iter().filter(|routine| routine.is_public)
    }

    pub(super) fn routine(&self, name: &str) -> &Routine {
        self.routines
            .iter()
            .find(|routine| routine.name == name)
            .expect("only the program's routines are called")
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident),*) => {$(
        impl $trait for Expr {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self::Binary(Operator::$operator, Box::new([self, other]))
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        Self::Negative(Box::new(self))
    }
}
