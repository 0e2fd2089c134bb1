//! The routines of one row of an operator: its weights, and their sum over a window.

use scheme_algebra::rational::to_f64;
use scheme_algebra::{Rational, Samples, Stencil};
use scheme_codegen::languages::program::{Expr, Index, Parameter, Routine, Shape, Statement};

use super::uneven;
use crate::emit::arithmetic::{Working, product, sum};

/// A fraction, unless it is too long to be of use to a reader.
pub(super) fn exact(value: &Rational) -> String {
    const LONGEST: usize = 36;
    Some(value.to_string())
        .filter(|text| text.len() <= LONGEST)
        .unwrap_or_else(|| format!("{:?}", to_f64(value)))
}

fn listed<'a>(values: impl IntoIterator<Item = &'a Rational>) -> String {
    values.into_iter().map(exact).collect::<Vec<_>>().join(", ")
}

/// What a sum in cells is still to be divided by.
pub(super) fn per_length(stencil: &Stencil) -> Option<String> {
    match stencil.target().derivative() {
        _ if matches!(stencil.samples(), Samples::Edges(_)) => None,
        0 => None,
        1 => Some("dx".into()),
        power => Some(format!("dx^{power}")),
    }
}

/// A row's weights, as the statements that follow can read them.
pub(super) struct RowWeights {
    pub prelude: Vec<Statement>,
    pub values: Vec<Expr>,
    pub slopes: Vec<Expr>,
    pub compact: Vec<Expr>,
}

pub(super) struct Row<'a> {
    pub stencil: &'a Stencil,
    /// Such as `lower_0`. The interior has none.
    label: Option<String>,
    /// Where its target is, in words.
    place: String,
}

impl<'a> Row<'a> {
    pub fn interior(stencil: &'a Stencil) -> Self {
        Self { stencil, label: None, place: String::new() }
    }

    /// Row `number` from the `lower` or `upper` boundary, counted from 0.
    pub fn closure(stencil: &'a Stencil, side: &str, number: usize) -> Self {
        let sample = if side == "lower" { "first" } else { "last" };
        let place = format!(
            "Row {number} from the {side} boundary, of order {}. Offset 0 is the grid's {sample} sample. ",
            stencil.order()
        );
        Self { stencil, label: Some(format!("{side}_{number}")), place }
    }

    fn labelled(&self, name: &str) -> String {
        self.label.as_ref().map_or(name.into(), |label| format!("{name}_{label}"))
    }

    pub fn routines(&self) -> Vec<Routine> {
        let has_weights = self.label.is_none() || self.stencil.is_uneven();
        has_weights.then(|| self.weights_routine()).into_iter().chain([self.apply()]).collect()
    }

    /// The arrays of the weights of the values, the slopes and the compact side, with their lengths.
    fn arrays(&self) -> [(String, usize); 3] {
        let stencil = self.stencil;
        [
            ("w", stencil.weights().len()),
            ("w_slope", stencil.slopes().len()),
            ("alpha", stencil.compact().len()),
        ]
        .map(|(name, length)| (self.labelled(name), length))
    }

    fn constants(&self) -> [Vec<Expr>; 3] {
        let stencil = self.stencil;
        let second =
            |pairs: &[(Rational, Rational)]| pairs.iter().map(|(_, weight)| weight.clone()).collect();
        [stencil.weights().to_vec(), second(stencil.slopes()), second(stencil.compact())]
            .map(|weights| weights.into_iter().map(Expr::Constant).collect())
    }

    /// `x` is the window of positions or widths, which only an uneven stencil reads.
    pub fn weights(&self, x: Expr) -> RowWeights {
        if !self.stencil.is_uneven() {
            let [values, slopes, compact] = self.constants();
            return RowWeights { prelude: Vec::new(), values, slopes, compact };
        }
        let elements = |(array, length): (String, usize)| {
            (0..length as i32).map(|k| Expr::element(&array, Index::At(k))).collect()
        };
        let [values, slopes, compact] = self.arrays().map(elements);
        RowWeights {
            prelude: vec![Statement::Fill(self.labelled("weights"), vec![x])],
            values,
            slopes,
            compact,
        }
    }

    fn grid(&self) -> Option<Parameter> {
        self.stencil.is_uneven().then(|| ("x".into(), Shape::Window(self.stencil.weights().len())))
    }

    /// Such as `the points -1, 0, 1`.
    fn samples(&self) -> String {
        match self.stencil.samples() {
            Samples::Edges(edges) => format!("the cells between the edges {}", listed(edges)),
            samples if samples.are_averages() => format!("the cells {}", listed(&samples.offsets())),
            samples => format!("the points {}", listed(&samples.offsets())),
        }
    }

    fn weights_routine(&self) -> Routine {
        let stencil = self.stencil;
        let arrays = self.arrays();
        let [values, slopes, compact] = arrays.each_ref().map(|(name, _)| name);
        let offsets = |pairs: &[(Rational, Rational)]| listed(pairs.iter().map(|(offset, _)| offset));
        let mut doc = format!("{}The weights: {values} for {}", self.place, self.samples());
        if !stencil.slopes().is_empty() {
            doc += &format!("; {slopes} for the slopes at {}", offsets(stencil.slopes()));
        }
        if !stencil.compact().is_empty() {
            doc +=
                &format!("; {compact} for the left side, at {} from the target", offsets(stencil.compact()));
        }
        let mut working = Working::default();
        let weights =
            if stencil.is_uneven() { uneven::weights(stencil, &mut working) } else { self.constants() };
        for ((array, _), weights) in arrays.iter().zip(weights) {
            (0..)
                .zip(weights)
                .for_each(|(k, weight)| working.push(Statement::Store(array.clone(), Index::At(k), weight)));
        }
        let filled = arrays.iter().filter(|(_, length)| *length > 0);
        Routine {
            name: self.labelled("weights"),
            doc: doc + ".",
            is_public: true,
            inputs: self.grid().into_iter().collect(),
            outputs: filled.map(|(name, length)| (name.clone(), Shape::Fixed(*length))).collect(),
            body: working.finish(),
        }
    }

    fn apply_doc(&self) -> String {
        let stencil = self.stencil;
        let term = |(offset, alpha): &(Rational, Rational)| {
            let target = stencil.target().shifted(offset);
            match exact(alpha).as_str() {
                "1" if *offset == Rational::default() => target.to_string(),
                _ if stencil.is_uneven() => format!("alpha {target}"),
                alpha => format!("{alpha} {target}"),
            }
        };
        let left = match stencil.compact() {
            [] => stencil.target().to_string(),
            terms => terms.iter().map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- "),
        };
        let units = per_length(stencil).filter(|_| !stencil.is_uneven());
        let units = units.map(|length| format!(", times {length}")).unwrap_or_default();
        let mut doc = format!("{}Gives {left}{units}. u holds {}.", self.place, self.samples());
        if !stencil.slopes().is_empty() {
            let is_physical = stencil.is_uneven() || matches!(stencil.samples(), Samples::Edges(_));
            let offsets = listed(stencil.slopes().iter().map(|(offset, _)| offset));
            doc += &format!(" slopes holds {}u_x at {offsets}.", if is_physical { "" } else { "dx " });
        }
        if !stencil.is_uneven() {
            let slopes = stencil.slopes().iter().map(|(_, weight)| weight);
            doc += &format!(" The weights are {}.", listed(stencil.weights().iter().chain(slopes)));
        }
        doc
    }

    fn apply(&self) -> Routine {
        let weights = self.weights(Expr::name("x"));
        let windows = [("u", weights.values), ("slopes", weights.slopes)];
        let read = windows.iter().filter(|(_, weights)| !weights.is_empty());
        let terms = windows.iter().flat_map(|(array, weights)| {
            (0..).zip(weights).map(|(k, weight)| product(weight.clone(), Expr::element(*array, Index::At(k))))
        });
        Routine {
            name: self.labelled("apply"),
            doc: self.apply_doc(),
            is_public: true,
            inputs: (self.grid().into_iter())
                .chain(read.map(|(array, weights)| (array.to_string(), Shape::Window(weights.len()))))
                .collect(),
            outputs: vec![("total".into(), Shape::Number)],
            body: [weights.prelude, vec![Statement::Return(sum(terms))]].concat(),
        }
    }
}
