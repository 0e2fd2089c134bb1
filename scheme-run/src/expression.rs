//! Expressions for fields, evaluated on many points at a time.

use std::collections::BTreeMap;
use std::f64::consts::{E, PI};

use scheme_codegen::syntax::{Entry, Expr, Kind, Operator, parse_expression};
use scheme_codegen::{SourceError, suggestion};

use crate::Error;
use crate::error::{Result, refuse};

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

#[rustfmt::skip]
const UNARY: &[(&str, Unary)] = &[
    ("sin", f64::sin), ("cos", f64::cos), ("tan", f64::tan), ("asin", f64::asin), ("acos", f64::acos), ("atan", f64::atan),
    ("sinh", f64::sinh), ("cosh", f64::cosh), ("tanh", f64::tanh), ("exp", f64::exp), ("log", f64::ln), ("ln", f64::ln),
    ("log10", f64::log10), ("sqrt", f64::sqrt), ("abs", f64::abs), ("floor", f64::floor), ("ceil", f64::ceil),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
];

/// Unlike `f64::min` and `f64::max`, these let no NaN slip by.
const BINARY: &[(&str, Binary)] = &[
    ("min", |a, b| if a < b || a.is_nan() { a } else { b }),
    ("max", |a, b| if a > b || a.is_nan() { a } else { b }),
    ("atan2", f64::atan2),
    ("hypot", f64::hypot),
    ("mod", f64::rem_euclid),
];

#[derive(Clone, Debug)]
enum Node {
    Number(f64),
    Variable(usize),
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<[Node; 2]>),
    Chain(Box<Node>, Vec<(Operator, Node)>),
    If(Box<[Node; 3]>),
}

/// The names that stand for numbers: `pi`, `e` and those of `--set`.
#[derive(Clone, Debug)]
pub(crate) struct Constants(BTreeMap<String, f64>);

impl Constants {
    pub fn new(settings: &[String]) -> Result<Self> {
        let mut constants = Self(BTreeMap::from([("pi".into(), PI), ("e".into(), E)]));
        for setting in settings {
            let (name, value) = setting.split_once('=').unwrap_or_default();
            let name = name.trim();
            if !parse_expression(name).is_ok_and(|expr| expr.name() == Some(name))
                || ["x", "y", "z", "t", "u"].contains(&name)
            {
                return refuse(format!(
                    "--set {setting}: write NAME=VALUE, with a name other than x, y, z, t and u"
                ));
            }
            let value = constants.number("--set", value)?;
            constants.0.insert(name.into(), value);
        }
        Ok(constants)
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// The value of an expression that has no variables.
    pub fn number(&self, option: &str, text: &str) -> Result<f64> {
        match Expression::parse(option, text, &[], self)?.evaluate(&[], 1)[0] {
            value if value.is_finite() => Ok(value),
            value => refuse(format!("{option} {text} is {value}; it must be a finite number")),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expression(Node);

struct Compiler<'a> {
    variables: &'a [&'a str],
    constants: &'a Constants,
}

impl Compiler<'_> {
    fn call(&self, name: &str, arguments: &[Entry], expr: &Expr) -> std::result::Result<Node, SourceError> {
        if let Some(named) = arguments.iter().find(|argument| argument.left.is_some()) {
            return Err(SourceError::new(
                &named.span(),
                "arguments have no names; to compare, use <, <=, > or >=",
            ));
        }
        let nodes: Vec<_> = arguments
            .iter()
            .map(|argument| self.node(&argument.value))
            .collect::<std::result::Result<_, _>>()?;
        let takes = |count: &str| expr.error(format!("`{name}` takes {count}"));
        if let Some(&(_, function)) = UNARY.iter().find(|(known, _)| *known == name) {
            let [argument] = nodes.try_into().map_err(|_| takes("one argument"))?;
            Ok(Node::Unary(function, Box::new(argument)))
        } else if let Some(&(_, function)) = BINARY.iter().find(|(known, _)| *known == name) {
            Ok(Node::Binary(function, nodes.try_into().map_err(|_| takes("two arguments"))?))
        } else if name == "if" {
            Ok(Node::If(nodes.try_into().map_err(|_| takes("a condition and two values"))?))
        } else {
            let known = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0)).chain(["if"]);
            Err(expr.error(format!("unknown function `{name}`; {}", suggestion(name, known))))
        }
    }

    fn node(&self, expr: &Expr) -> std::result::Result<Node, SourceError> {
        Ok(match &expr.kind {
            Kind::Number(text) => Node::Number(text.parse().map_err(|error| expr.error(error))?),
            Kind::Name(name) => {
                match (self.variables.iter().position(|known| known == name), self.constants.0.get(name)) {
                    (Some(index), _) => Node::Variable(index),
                    (_, Some(&value)) => Node::Number(value),
                    _ => {
                        let known: Vec<_> = self
                            .variables
                            .iter()
                            .copied()
                            .filter(|name| !name.is_empty())
                            .chain(self.constants.0.keys().map(String::as_str))
                            .collect();
                        return Err(expr.error(format!(
                            "unknown name `{name}`; here the names are {}, and --set NAME=VALUE adds one",
                            known.join(", ")
                        )));
                    }
                }
            }
            Kind::Negated(inner) => Node::Unary(|x| -x, Box::new(self.node(inner)?)),
            Kind::Power(base, exponent) => match self.node(exponent)? {
                Node::Number(2.0) => Node::Unary(|x| x * x, Box::new(self.node(base)?)),
                exponent => Node::Binary(f64::powf, Box::new([self.node(base)?, exponent])),
            },
            Kind::Chain(first, rest) => {
                let rest = rest.iter().map(|(operator, operand)| Ok((*operator, self.node(operand)?)));
                Node::Chain(Box::new(self.node(first)?), rest.collect::<std::result::Result<_, _>>()?)
            }
            Kind::Call(name, arguments) => self.call(name, arguments, expr)?,
            _ => {
                return Err(expr
                    .error("an expression is made of numbers, names, functions, + - * / ^ and comparisons"));
            }
        })
    }
}

/// A single value stands for all, so what does not vary along a line is worked out once.
fn combine(mut left: Vec<f64>, right: &[f64], function: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    match (&left[..], right) {
        (_, &[b]) => left.iter_mut().for_each(|a| *a = function(*a, b)),
        (&[a], _) => return right.iter().map(|&b| function(a, b)).collect(),
        _ => left.iter_mut().zip(right).for_each(|(a, &b)| *a = function(*a, b)),
    }
    left
}

fn compare(left: Vec<f64>, right: &[f64], holds: fn(&f64, &f64) -> bool) -> Vec<f64> {
    combine(left, right, |a, b| a.partial_cmp(&b).map_or(f64::NAN, |_| holds(&a, &b).into()))
}

impl Node {
    fn evaluate(&self, inputs: &[&[f64]]) -> Vec<f64> {
        let of = |node: &Self| node.evaluate(inputs);
        match self {
            Self::Number(value) => vec![*value],
            Self::Variable(index) => inputs[*index].to_vec(),
            Self::Unary(function, argument) => of(argument).into_iter().map(function).collect(),
            Self::Binary(function, pair) => combine(of(&pair[0]), &of(&pair[1]), function),
            Self::If(parts) => {
                let parts = parts.each_ref().map(of);
                let choose = |i: usize| match parts.each_ref().map(|part| part[i.min(part.len() - 1)]) {
                    [test, ..] if test.is_nan() => test,
                    [0.0, _, no] => no,
                    [_, yes, _] => yes,
                };
                (0..parts.iter().map(Vec::len).max().unwrap_or(1)).map(choose).collect()
            }
            Self::Chain(first, rest) => {
                // `a < x < b` means that both comparisons hold.
                let (mut left, mut all_hold) = (of(first), None);
                for (operator, operand) in rest {
                    let right = of(operand);
                    let mut require = |left, holds| {
                        all_hold = Some(combine(
                            compare(left, &right, holds),
                            all_hold.as_deref().unwrap_or(&[1.0]),
                            |a, b| a * b,
                        ));
                        right.clone()
                    };
                    left = match operator {
                        Operator::Add => combine(left, &right, |a, b| a + b),
                        Operator::Subtract => combine(left, &right, |a, b| a - b),
                        Operator::Multiply => combine(left, &right, |a, b| a * b),
                        Operator::Divide => combine(left, &right, |a, b| a / b),
                        Operator::Less => require(left, f64::lt),
                        Operator::LessOrEqual => require(left, f64::le),
                        Operator::Greater => require(left, f64::gt),
                        Operator::GreaterOrEqual => require(left, f64::ge),
                    };
                }
                all_hold.unwrap_or(left)
            }
        }
    }

    fn uses(&self, variable: usize) -> bool {
        let any = |nodes: &[Self]| nodes.iter().any(|node| node.uses(variable));
        match self {
            Self::Number(_) => false,
            Self::Variable(index) => *index == variable,
            Self::Unary(_, argument) => argument.uses(variable),
            Self::Binary(_, pair) => any(&pair[..]),
            Self::If(parts) => any(&parts[..]),
            Self::Chain(first, rest) => {
                first.uses(variable) || rest.iter().any(|(_, node)| node.uses(variable))
            }
        }
    }
}

impl Expression {
    /// Reads the text of an `option`.
    pub fn parse(option: &str, text: &str, variables: &[&str], constants: &Constants) -> Result<Self> {
        let node = parse_expression(text).and_then(|expr| Compiler { variables, constants }.node(&expr));
        node.map(Self).map_err(|error| Error::BadInput(format!("{option}: {}", error.render(text))))
    }

    /// The values at `count` points. `inputs` has that many values of each variable, or one for all.
    pub fn evaluate(&self, inputs: &[&[f64]], count: usize) -> Vec<f64> {
        let mut values = self.0.evaluate(inputs);
        values.resize(count, values.first().copied().unwrap_or_default());
        values
    }

    /// Whether it depends on the variable of this number.
    pub fn uses(&self, variable: usize) -> bool {
        self.0.uses(variable)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_read_as_mathematics() {
        let constants = Constants::new(&["a=2".into(), "b = a^2".into()]).unwrap();
        for (text, expected) in [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("2^-1 + 1e-3", 0.501),
            ("12/x/2 - 1 - 1", 0.0),
            ("b*x**2", 36.0),
            ("(1 < x <= 3) + 2*(4 < x < 9)", 1.0),
            ("if(x > 2, max(x, 5), sqrt(-1))", 5.0),
        ] {
            let value =
                Expression::parse("test", text, &["x"], &constants).unwrap().evaluate(&[&[3.0]], 1)[0];
            assert_eq!(value, expected, "{text}");
        }
    }
}
