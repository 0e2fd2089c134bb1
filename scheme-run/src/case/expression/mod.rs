//! Expressions for fields, evaluated on many points at a time.

mod enclosures;
mod functions;
mod node;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::f64::consts::{E, PI};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use scheme_codegen::syntax::{Entry, Expr, Kind, parse_expression};
use scheme_codegen::{SourceError, suggestion};
use scheme_core::simulation::{Formula, Function, Interval};

use crate::Error;
use crate::case::AXES;
use crate::error::{Result, refuse};
use crate::formats::{self, Coordinate, Source};
use functions::{BINARY, CUBE, FOURTH_POWER, NEGATIVE, POWER, SQUARE, UNARY};
use node::Node;

/// The points that are worked at a time, so that what lies between the steps stays in the cache.
const BLOCK: usize = 256;

thread_local!(static STORAGE: Cell<Vec<f64>> = const { Cell::new(Vec::new()) });

/// The names that every expression of a run knows.
#[derive(Clone, Debug)]
pub(crate) struct Constants {
    /// `pi`, `e` and those of `--set`.
    numbers: BTreeMap<String, f64>,
    /// Those of `--set`, and whether each has been asked for. Clones share the marks.
    settings: BTreeMap<String, Arc<AtomicBool>>,
    /// Further names for the axes.
    aliases: Vec<(&'static str, &'static str)>,
}

impl Constants {
    pub fn new(settings: &[String]) -> Result<Self> {
        let numbers = BTreeMap::from([("pi".into(), PI), ("e".into(), E)]);
        let mut constants = Self { numbers, settings: BTreeMap::new(), aliases: Vec::new() };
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
            constants.numbers.insert(name.into(), value);
            constants.settings.entry(name.into()).or_default();
        }
        Ok(constants)
    }

    /// Lets `lon` and `lat` stand for the axes that are angles.
    pub fn with_angles(mut self, axes: &[Coordinate]) -> Self {
        for (axis, letter) in axes.iter().zip(AXES) {
            let names: &[_] = match axis.kind {
                formats::Kind::Longitude => &["lon", "longitude"],
                formats::Kind::Latitude => &["lat", "latitude"],
                formats::Kind::Plain => &[],
            };
            self.aliases.extend(names.iter().map(|&name| (name, letter)));
        }
        self
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.settings.get(name).inspect(|is_used| is_used.store(true, Ordering::Relaxed));
        self.numbers.get(name).copied()
    }

    /// The same, if `--set` gave it.
    pub fn setting(&self, name: &str) -> Option<f64> {
        self.get(name).filter(|_| self.settings.contains_key(name))
    }

    /// The settings that nothing has asked for.
    pub fn unused(&self) -> impl Iterator<Item = &String> {
        self.settings.iter().filter(|(_, is_used)| !is_used.load(Ordering::Relaxed)).map(|(name, _)| name)
    }

    /// The value of an expression that has no variables.
    pub fn number(&self, option: &str, text: &str) -> Result<f64> {
        match Expression::parse(option, text, &[], self)?.value() {
            value if value.is_finite() => Ok(value),
            value => refuse(format!("{option} {text} is {value}; it must be a finite number")),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    root: Node,
    /// The blocks of working storage that it needs.
    height: usize,
}

struct Compiler<'a> {
    variables: &'a [&'a str],
    constants: &'a Constants,
}

impl Compiler<'_> {
    fn call(&self, name: &str, arguments: &[Entry], expr: &Expr) -> std::result::Result<Node, SourceError> {
        if let Some(named) = arguments.iter().find(|argument| argument.left.is_some()) {
            return Err(SourceError::new(
                &named.span(),
                "arguments have no names; to compare, use ==, <, <=, > or >=",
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
        } else if name == "if" || name == "where" {
            Ok(Node::If(nodes.try_into().map_err(|_| takes("a condition and two values"))?))
        } else {
            let known = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0)).chain(["if"]);
            Err(expr.error(format!("unknown function `{name}`; {}", suggestion(name, known))))
        }
    }

    fn name(&self, name: &str) -> Option<Node> {
        let variable =
            |name: &str| self.variables.iter().position(|&known| known == name).map(Node::Variable);
        let alias = || variable(self.constants.aliases.iter().find(|alias| alias.0 == name)?.1);
        variable(name).or_else(|| self.constants.get(name).map(Node::Number)).or_else(alias)
    }

    fn unknown(&self, name: &str) -> String {
        let aliases =
            self.constants.aliases.iter().map(|alias| alias.0).filter(|alias| self.name(alias).is_some());
        let variables = self.variables.iter().copied().filter(|name| !name.is_empty());
        let known: Vec<_> =
            variables.chain(aliases).chain(self.constants.numbers.keys().map(String::as_str)).collect();
        let hint = match name {
            "lon" | "lat" | "longitude" | "latitude" => " (it needs a grid whose file has that coordinate)",
            _ => "",
        };
        format!(
            "unknown name `{name}`{hint}; here the names are {}, and --set NAME=VALUE adds one",
            known.join(", ")
        )
    }

    fn node(&self, expr: &Expr) -> std::result::Result<Node, SourceError> {
        Ok(match &expr.kind {
            Kind::Number(text) => Node::Number(text.parse().map_err(|error| expr.error(error))?),
            Kind::Name(name) => self.name(name).ok_or_else(|| expr.error(self.unknown(name)))?,
            Kind::Negated(inner) => Node::Unary(NEGATIVE, Box::new(self.node(inner)?)),
            Kind::Power(base, exponent) => match (self.node(base)?, self.node(exponent)?) {
                (base, Node::Number(2.0)) => Node::Unary(SQUARE, Box::new(base)),
                (base, Node::Number(3.0)) => Node::Unary(CUBE, Box::new(base)),
                (base, Node::Number(4.0)) => Node::Unary(FOURTH_POWER, Box::new(base)),
                (base, exponent) => Node::Binary(POWER, Box::new([base, exponent])),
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

impl From<Node> for Expression {
    fn from(root: Node) -> Self {
        Self { height: root.height(), root }
    }
}

impl Expression {
    /// Reads the text of an `option`.
    pub fn parse(option: &str, text: &str, variables: &[&str], constants: &Constants) -> Result<Self> {
        let node = parse_expression(text).and_then(|expr| Compiler { variables, constants }.node(&expr));
        if node.is_err() && matches!(Source::named_by(text), Ok(Some(_))) {
            return refuse(format!("{option} cannot be a file; give an expression"));
        }
        node.map(Self::from).map_err(|error| Error::BadInput(format!("{option}: {}", error.render(text))))
    }

    /// The value of one that has no variables.
    fn value(&self) -> f64 {
        let mut value = [0.0];
        self.evaluate(&[], &mut value);
        value[0]
    }
}

impl Formula for Expression {
    fn evaluate(&self, arguments: &[&[f64]], values: &mut [f64]) {
        let mut spare = STORAGE.take();
        spare.resize(spare.len().max(self.height * BLOCK), 0.0);
        for start in (0..values.len()).step_by(BLOCK) {
            let end = values.len().min(start + BLOCK);
            if self.root.evaluate(arguments, start, &mut values[start..end], &mut spare) < end - start {
                let same = values[0];
                values.fill(same);
                break;
            }
        }
        STORAGE.set(spare);
    }

    fn depends_on(&self, argument: usize) -> bool {
        self.root.uses(argument)
    }

    fn enclose(&self, ranges: &[Interval]) -> Option<Interval> {
        Some(self.root.enclose(ranges))
    }

    fn separate(&self, others: &[usize], first: usize) -> Option<(Vec<Function>, Function)> {
        let mut rest = self.root.clone();
        let mut parts = Vec::new();
        rest.extract(others, first, &mut parts);
        let function = |node: Node| Function::new(Self::from(node));
        Some((parts.into_iter().map(function).collect(), function(rest)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(expression: &Expression, arguments: &[&[f64]]) -> Vec<f64> {
        let mut values = vec![0.0; arguments[0].len()];
        expression.evaluate(arguments, &mut values);
        values
    }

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
            ("x^3 + x^4 + pow(x, 0)", 109.0),
            ("hypot(x, 4) + (hypot(x*1e200, 0) == x*1e200)", 6.0),
            ("x == 3 and x != 2", 1.0),
            ("x > 2 or x < 1 and x < 0", 1.0),
            ("(x > 2) & (x < 3) | not(x)", 0.0),
        ] {
            let value = values(&Expression::parse("test", text, &["x"], &constants).unwrap(), &[&[3.0]])[0];
            assert_eq!(value, expected, "{text}");
        }
    }

    #[test]
    fn every_value_lies_within_its_enclosure() {
        let constants = Constants::new(&[]).unwrap();
        let unary = UNARY.iter().map(|(name, _)| format!("{name}(x)"));
        let binary = BINARY.iter().map(|(name, _)| format!("{name}(x, y)"));
        let operators = "+ - * / < <= > >= == != and or".split(' ').map(|sign| format!("floor(x) {sign} y"));
        let others = ["-x", "x^2", "x^3", "x^4", "x^6", "x^-2", "x^-1", "y < x < 1", "if(x > y, x, y^2)"];
        let mut random = fastrand::Rng::with_seed(1);
        for text in unary.chain(binary).chain(operators).chain(others.map(String::from)) {
            let expression = Expression::parse("test", &text, &["x", "y"], &constants).unwrap();
            let mut bounded = 0;
            for _ in 0..300 {
                let ranges = [(); 2].map(|()| {
                    let low = 8.0 * random.f64() - 4.0;
                    Interval::new(low, low + 7.0 * random.f64().powi(4))
                });
                let enclosure = expression.enclose(&ranges).unwrap();
                bounded += usize::from(enclosure.magnitude().is_finite());
                for _ in 0..10 {
                    let [x, y] =
                        ranges.map(|range| range.low() + random.f64() * (range.high() - range.low()));
                    let value = values(&expression, &[&[x], &[y]])[0];
                    assert!(value.is_nan() || enclosure.contains(value), "{text} at {x}, {y}: {enclosure:?}");
                }
            }
            assert!(bounded > 100, "{text} is seldom bounded");
        }
    }

    #[test]
    fn long_lines_agree_with_single_points_whether_split_or_not() {
        let constants = Constants::new(&[]).unwrap();
        let xs: Vec<_> = (0..2 * BLOCK + 1).map(|i| i as f64 / 100.0).collect();
        for text in [
            "2",
            "y",
            "x",
            "y < x <= 3*y",
            "if(y, sin(x), 2) - if(x > 1, y, x)*y/(1 + x)",
            "if(y < 0, x, y)",
            "atan2(y, x^2) or x",
        ] {
            let expression = Expression::parse("test", text, &["x", "y"], &constants).unwrap();
            let singly: Vec<_> = xs.iter().map(|&x| values(&expression, &[&[x], &[0.7]])[0]).collect();
            assert_eq!(values(&expression, &[&xs, &[0.7]]), singly, "{text}");
            let mut rest = expression.root.clone();
            let mut parts = Vec::new();
            rest.extract(&[1], 2, &mut parts);
            let parts: Vec<_> = parts.into_iter().map(|part| values(&part.into(), &[&xs])).collect();
            let arguments: Vec<_> =
                [&xs[..], &[0.7]].into_iter().chain(parts.iter().map(Vec::as_slice)).collect();
            assert_eq!(values(&rest.into(), &arguments), singly, "{text}");
        }
    }
}
