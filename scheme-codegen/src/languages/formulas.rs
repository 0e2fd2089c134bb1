//! A scheme's update, flux and modified equation, in a form that any typesetter can print.

use num_traits::{One, Zero};
use scheme_algebra::{Model, Point, RationalFn, Term};

use crate::Derivation;

/// About how many characters fit on a line of a paper.
pub(super) const LINE: usize = 56;
/// The letters of the update's weights, and of the flux's, from level n+1 down.
const UPDATE_LETTERS: &str = "αβγδεζ";
const FLUX_LETTERS: &str = "gfhpqr";
const FLUX_LETTERS_BESIDE_F: &str = "gshpqr";

/// Each letter, and its name.
#[rustfmt::skip]
pub(super) const GREEK: &[(char, &str)] = &[
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"),
    ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"),
    ('υ', "upsilon"), ('φ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"),
];

/// A piece of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Math {
    Number(String),
    Letter(char),
    Sign(char),
    Fraction(Row, Row),
    /// A base, its subscript and its superscript. Either of those may be empty.
    Scripts(Box<Math>, Row, Row),
}

pub(super) type Row = Vec<Math>;

/// The equations of a scheme, ready to be typeset.
#[derive(Clone, Debug)]
pub struct Formulas {
    pub(super) declaration: String,
    /// The order and the stable set, in words.
    pub(super) summary: String,
    /// Headings, each with the two sides of its equations.
    pub(super) sections: Vec<(&'static str, Vec<[Row; 2]>)>,
    /// About how many characters of a side fit on a line.
    pub(super) room: usize,
}

pub(super) fn width(row: &[Math]) -> usize {
    let of = |math: &Math| match math {
        Math::Number(digits) => digits.len(),
        Math::Sign('+' | '-') => 2,
        Math::Letter(_) | Math::Sign(_) => 1,
        Math::Fraction(top, bottom) => width(top).max(width(bottom)),
        Math::Scripts(base, below, above) => {
            width(std::slice::from_ref(base)) + (2 * width(below).max(width(above))).div_ceil(3)
        }
    };
    row.iter().map(of).sum()
}

/// How many pieces at the start of a row stay together: a short factor, or all up to the next sign.
fn run_length(row: &[Math]) -> usize {
    const SHORT_FACTOR: usize = 16;
    let is_close = |math: &Math| match math {
        Math::Scripts(base, ..) => **base == Math::Sign(')'),
        _ => *math == Math::Sign(')'),
    };
    let close = row
        .iter()
        .position(is_close)
        .filter(|&at| row[0] == Math::Sign('(') && width(&row[..at]) <= SHORT_FACTOR);
    let is_break = |at: &usize| matches!(row[*at], Math::Sign('+' | '-' | '=' | '(' | '/'));
    (close.unwrap_or(0) + 1..row.len()).find(is_break).unwrap_or(row.len())
}

/// Breaks a row before a sign or a bracket, wherever a line is full.
pub(super) fn lines(mut row: &[Math], room: usize) -> Vec<Row> {
    const SHORTEST_LINE: usize = 6;
    let mut lines: Vec<Row> = Vec::new();
    while !row.is_empty() {
        let run = &row[..run_length(row)];
        match lines.last_mut().filter(|line| width(line) < SHORTEST_LINE || width(line) + width(run) <= room)
        {
            Some(line) => line.extend_from_slice(run),
            None => lines.push(run.to_vec()),
        }
        row = &row[run.len()..];
    }
    lines
}

/// Reads plain text. `_` and `^` take one piece or a group in braces, `{a}{b}` is a fraction, and
/// products need no sign.
pub(super) fn read(text: &str) -> Row {
    group(&mut text.chars().filter(|&c| c != ' ').peekable())
}

type Chars<I> = std::iter::Peekable<I>;

fn group(chars: &mut Chars<impl Iterator<Item = char>>) -> Row {
    let mut row = Vec::new();
    while chars.next_if_eq(&'}').is_none() && chars.peek().is_some() {
        if chars.next_if_eq(&'*').is_some() {
            continue;
        }
        let mut base = piece(chars);
        let [below, above] = ['_', '^'].map(|mark| match chars.next_if_eq(&mark) {
            None => Vec::new(),
            Some(_) if chars.next_if_eq(&'{').is_some() => group(chars),
            Some(_) => vec![piece(chars)],
        });
        if !below.is_empty() || !above.is_empty() {
            base = Math::Scripts(Box::new(base), below, above);
        }
        row.push(base);
    }
    row
}

fn piece(chars: &mut Chars<impl Iterator<Item = char>>) -> Math {
    let digits: String = std::iter::from_fn(|| chars.next_if(|c| c.is_ascii_digit() || *c == '.')).collect();
    if !digits.is_empty() {
        return Math::Number(digits);
    }
    match chars.next().unwrap_or(' ') {
        '{' => {
            let top = group(chars);
            chars.next_if_eq(&'{');
            Math::Fraction(top, group(chars))
        }
        c if c.is_alphabetic() || c == '∂' => Math::Letter(c),
        c => Math::Sign(c),
    }
}

/// Spells `cx` with a subscript, and a parameter such as `theta` as its letter.
fn with_symbols(text: &str) -> String {
    let is_between = |c: char| !c.is_alphanumeric() && c != '_';
    let spelt = |piece: &str| {
        let (word, sign) = piece.split_at(piece.trim_end_matches(is_between).len());
        match (word, GREEK.iter().find(|(_, name)| *name == word)) {
            (_, Some((letter, _))) => format!("{letter}{sign}"),
            ("cx" | "cy", _) => format!("c_{}{sign}", &word[1..]),
            _ => match word.split_once('_') {
                Some((base, subscript)) if !base.is_empty() => {
                    format!("{base}_{{{}}}{sign}", subscript.replace('_', ""))
                }
                _ => piece.replace('_', ""),
            },
        }
    };
    text.split_inclusive(is_between).map(spelt).collect()
}

/// The function as `derive` prints it, but with a fraction bar where that fits on a line.
fn function(function: &RationalFn) -> Row {
    let text = with_symbols(&function.to_string());
    let Some((top, bottom)) = text.split_once('/') else { return read(&text) };
    let (sign, top) = top.split_at(usize::from(top.starts_with('-')));
    let bare = |text: &str| {
        let mut depths = text.chars().scan(0, |depth, c| {
            *depth += i32::from(c == '(') - i32::from(c == ')');
            Some(*depth)
        });
        let is_bracketed = text.len() > 1 && depths.position(|depth| depth == 0) == Some(text.len() - 1);
        if is_bracketed { text[1..text.len() - 1].to_owned() } else { text.to_owned() }
    };
    read(&match [top, bottom].map(|part| width(&read(part)) <= LINE) {
        [true, true] => format!("{sign}{{{}}}{{{}}}", bare(top), bare(bottom)),
        [false, true] => {
            let (factor, rest) = top.split_at(top.find(|c: char| !c.is_ascii_digit()).unwrap_or(top.len()));
            format!("{sign}{{{}}}{{{}}}{rest}", if factor.is_empty() { "1" } else { factor }, bare(bottom))
        }
        _ => text.clone(),
    })
}

fn shifted(letter: &str, offset: i32) -> String {
    if offset == 0 { letter.into() } else { format!("{letter}{offset:+}") }
}

fn value(point: Point, model: Model) -> String {
    let place = match model {
        Model::Plane => format!("{},{}", shifted("i", point.x), shifted("j", point.y)),
        _ => shifted("j", point.x),
    };
    format!("u_{{{place}}}^{{{}}}", shifted("n", point.level))
}

/// Weighted values, in which each weight has a letter that a later equation defines.
struct Terms {
    model: Model,
    letters: &'static str,
    definitions: Vec<[Row; 2]>,
}

impl Terms {
    fn sum(&mut self, weights: impl Iterator<Item = (Point, RationalFn)>) -> String {
        let term = |(point, weight): (Point, RationalFn)| {
            if weight.is_one() {
                return value(point, self.model);
            }
            let letter = self.letters.chars().nth((1 - point.level) as usize).unwrap_or('w');
            let name = match self.model {
                Model::Plane => format!("{letter}_{{{},{}}}", point.x, point.y),
                _ => format!("{letter}_{{{}}}", point.x),
            };
            self.definitions.push([read(&name), function(&weight)]);
            name + &value(point, self.model)
        };
        weights.filter(|(_, weight)| !weight.is_zero()).map(term).collect::<Vec<_>>().join("+")
    }
}

fn update(derivation: &Derivation) -> Vec<[Row; 2]> {
    let relation = derivation.relation();
    let mut weights: Vec<_> = relation.weights().into_iter().collect();
    weights.sort_by_key(|(point, _)| -point.level);
    let (new, known): (Vec<_>, Vec<_>) = weights.into_iter().partition(|(point, _)| point.level == 1);
    let mut terms = Terms { model: relation.model(), letters: UPDATE_LETTERS, definitions: Vec::new() };
    let sides = [new, known].map(|side| read(&terms.sum(side.into_iter())));
    [vec![sides], terms.definitions].concat()
}

fn flux(derivation: &Derivation) -> Option<Vec<[Row; 2]>> {
    let form = derivation.relation().flux_form()?;
    let mut terms = Terms { model: Model::Advection, letters: "κκλνξρ", definitions: Vec::new() };
    let carried = terms.sum(form.carried().map(|(point, share)| (point, share.clone())));
    let has_f = derivation.relation().model().terms().any(|term| term == Term::Hyperdiffusion);
    terms.letters = if has_f { FLUX_LETTERS_BESIDE_F } else { FLUX_LETTERS };
    let flux = terms.sum(form.terms().map(|(point, weight)| (point, weight.clone())));
    let balance = ["u_j^{n+1}", &format!("{carried}-(F_{{j+1/2}}-F_{{j-1/2}})")].map(read);
    Some([vec![balance, ["F_{j+1/2}", &flux].map(read)], terms.definitions].concat())
}

fn symbol(term: Term) -> &'static str {
    match term.coefficient() {
        "mu" => "μ",
        "nu" => "ν",
        letter => letter,
    }
}

/// Puts the subscripts of `u_xx` and its like in braces.
fn subscripted(side: &str) -> String {
    let braced = |word: &str| match word.split_once('_') {
        Some((base, subscript)) => format!("{base}_{{{subscript}}}"),
        None => word.into(),
    };
    side.split(' ').map(braced).collect()
}

/// Each number of the weights, and what it stands for.
fn numbers(model: Model) -> Vec<[Row; 2]> {
    if model == Model::Plane {
        return [["c_x", "aΔt/Δx"], ["c_y", "bΔt/Δy"]].map(|sides| sides.map(read)).into();
    }
    let definition = |term: Term| format!("{}Δt/{}", symbol(term), term.length_scale().replace('d', "Δ"));
    model.terms().map(|term| [read(term.number().name()), read(&definition(term))]).collect()
}

fn modified_equation(derivation: &Derivation, count: usize) -> Vec<[Row; 2]> {
    let relation = derivation.relation();
    if relation.model() == Model::Plane {
        let series = "{1}{Δt}∑_{p,q}m_{p,q}Δx^pΔy^q{∂^{p+q}u}{∂x^p∂y^q}";
        let terms = relation.plane_terms(count).into_iter().map(|term| {
            [
                read(&format!("m_{{{},{}}}", term.derivatives[0], term.derivatives[1])),
                function(&term.coefficient),
            ]
        });
        return [["u_t+au_x+bu_y", series].map(read)].into_iter().chain(terms).collect();
    }
    let model = relation.model();
    let lowest = model.lowest_derivative();
    let speed = if model == Model::Wave { "a^2" } else { symbol(model.leading_term()) };
    let [left, right] = model.sides(symbol, "").map(|side| subscripted(&side));
    let known = if right == "0" { String::new() } else { right + "+" };
    let first = relation.order() + lowest;
    let series = format!("{known}∑_{{q≥{first}}}{{{speed}Δx^{{q-{lowest}}}}}{{q!}}η_q{{∂^qu}}{{∂x^q}}");
    let terms = relation.eta(count).into_iter().map(|(q, eta)| [read(&format!("η_{q}")), function(&eta)]);
    [[left, series].map(|side| read(&side))].into_iter().chain(terms).collect()
}

impl Formulas {
    /// The equations of a scheme, with the first `terms` orders of its modified equation.
    pub fn new(derivation: &Derivation, terms: usize) -> Self {
        let model = derivation.relation().model();
        let sections = [
            Some(("Update", update(derivation).into_iter().chain(numbers(model)).collect())),
            flux(derivation).map(|equations| ("Flux", equations)),
            Some(("Modified equivalent PDE", modified_equation(derivation, terms))),
        ];
        let stable = match model.variables() {
            _ if model == Model::Plane => "Stable cx = cy".into(),
            [first, others @ ..] if !others.is_empty() => {
                let others: Vec<_> = others.iter().map(|number| number.name()).collect();
                format!("Stable {} at {} = 0", first.name(), others.join(" = "))
            }
            _ => format!("Stable {}", model.leading_term().number().name()),
        };
        Self {
            declaration: derivation.declaration().into(),
            summary: match derivation.parameters() {
                [] => {
                    format!("Order {}. {stable}: {}.", derivation.order_in_words(), derivation.stable_set())
                }
                _ => format!("Order {}. Stability depends on the parameters.", derivation.order_in_words()),
            },
            sections: sections.into_iter().flatten().collect(),
            room: LINE,
        }
    }
}
