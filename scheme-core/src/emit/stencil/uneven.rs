//! Statements that find a stencil's weights from positions or widths.
//!
//! The nodes are the points, or the cells' edges, where the running sum of the averages is known. The polynomial
//! through them is a sum of divided differences times Newton's polynomials. So the target is a sum of divided
//! differences, and going down their table turns their weights into those of the samples. It costs `O(p^2)`.
//! Slopes and a compact side have one condition each on Newton's next polynomials, which vanish on all the nodes.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{Location, Rational, Sample, Stencil};
use scheme_codegen::languages::program::{Builtin, Expr, Index};

use crate::emit::arithmetic::{Working, difference, integer, negated, product, quotient, sum};

/// The weights of the values, the slopes and the compact side. They may read `x`.
pub(super) fn weights(stencil: &Stencil, working: &mut Working) -> [Vec<Expr>; 3] {
    let mut nodes = Nodes::new(stencil, working);
    let [values, slopes, compact] = if stencil.is_filter() { nodes.filter() } else { nodes.highest_order() };
    let derivative = stencil.target().derivative() as i32;
    [nodes.in_units_of_x(values, derivative), nodes.in_units_of_x(slopes, derivative - 1), compact]
}

struct Nodes<'a> {
    stencil: &'a Stencil,
    working: &'a mut Working,
    /// What turns lengths into mean spacings.
    scale: Expr,
    /// `spans[k][i]` is from node `i` to node `i + k`.
    spans: Vec<Vec<Expr>>,
    /// From the target outwards, which keeps Newton's form from cancelling.
    order: Vec<usize>,
    /// The order of the divided differences that the samples are.
    level: usize,
}

impl<'a> Nodes<'a> {
    fn new(stencil: &'a Stencil, working: &'a mut Working) -> Self {
        let level = usize::from(stencil.samples().are_averages());
        let gaps = stencil.weights().len() + level - 1;
        let x = |i: usize| Expr::element("x", Index::At(i as i32));
        let length = |i: usize, j: usize| if level == 1 { sum((i..j).map(x)) } else { x(j) - x(i) };
        working.comment(
            "Lengths are in mean spacings, so that no product overflows. h1_3 is from node 1 to node 3.",
        );
        let scale = working.named("scale", integer(gaps as i32) / length(0, gaps));
        let mut spans = vec![vec![integer(0); gaps + 1]];
        for k in 1..=gaps {
            let span = |i: usize| {
                let span = match k {
                    1 => length(i, i + 1) * scale.clone(),
                    _ => spans[k - 1][i].clone() + spans[1][i + k - 1].clone(),
                };
                working.named(format!("h{i}_{}", i + k), span)
            };
            let row = (0..=gaps - k).map(span).collect();
            spans.push(row);
        }
        let centre = locate(stencil, &stencil.target().centre());
        let mut order: Vec<_> = (0..=gaps).collect();
        order.sort_by_cached_key(|&node| {
            (ratio(node as i64 - centre.node as i64, 1) - &centre.fraction).pow(2)
        });
        Self { stencil, working, scale, spans, order, level }
    }

    /// From a node to an offset. It is a sum of lengths, so nothing cancels.
    fn distance(&self, node: usize, offset: &Rational) -> Expr {
        let Location { node: below, fraction, .. } = locate(self.stencil, offset);
        let part = |share: Rational| product(Expr::Constant(share), self.spans[1][below].clone());
        match (node <= below, fraction.is_zero()) {
            (true, true) => self.spans[below - node][node].clone(),
            (true, false) => sum([self.spans[below - node][node].clone(), part(fraction)]),
            (false, true) => negated(self.spans[node - below][below].clone()),
            (false, false) => negated(sum([
                part(Rational::one() - fraction),
                self.spans[node - below - 1][below + 1].clone(),
            ])),
        }
    }

    /// What a sample makes of each of Newton's first `count` polynomials, from their Taylor series about its centre.
    fn on_newton(&mut self, sample: &Sample, count: usize, letter: &str) -> Vec<Expr> {
        let derivative = sample.derivative() + self.level;
        let half = |length: Expr| product(Expr::Constant(ratio(1, 2)), length);
        let from_centre = |node: usize| match sample.is_mean() {
            true => half(sum([sample.start(), sample.end()].map(|end| self.distance(node, end)))),
            false => self.distance(node, sample.start()),
        };
        let distances: Vec<_> = (0..self.order.len()).map(from_centre).collect();
        let named = distances.into_iter().enumerate();
        let distances: Vec<_> =
            named.map(|(i, value)| self.working.named(format!("{letter}_to{i}"), value)).collect();
        let first = locate(self.stencil, sample.start()).node;
        let radius =
            half(difference(self.distance(first, sample.end()), self.distance(first, sample.start())));
        let radius = self.working.named(format!("{letter}_radius"), radius);
        let powers = if sample.is_mean() { count.max(derivative + 1) } else { derivative + 1 };

        let mut series = vec![integer(0); powers];
        series[0] = integer(1);
        let mut values = Vec::new();
        for k in 0..count {
            // Over an interval the odd powers have no mean.
            let even = (derivative..powers).step_by(2).rev();
            let value = even.fold(integer(0), |higher, power| {
                let rise = power - derivative;
                let factor = Rational::new((rise + 1..=power).map(BigInt::from).product(), (rise + 1).into());
                let higher = product(product(radius.clone(), radius.clone()), higher);
                sum([product(Expr::Constant(factor), series[power].clone()), higher])
            });
            values.push(self.working.named(format!("{letter}_on{k}"), value));
            let distance = &distances[self.order[k % self.order.len()]];
            for power in (0..powers).rev() {
                let lower = power.checked_sub(1).map(|lower| series[lower].clone());
                let value = sum(lower.into_iter().chain([product(series[power].clone(), distance.clone())]));
                series[power] = self.working.named(format!("{letter}{}_{power}", k + 1), value);
            }
        }
        values
    }

    /// The weights of the samples, from those of the divided differences on the first nodes of `order`.
    fn down_the_table(&mut self, coefficients: &[Expr]) -> Vec<Expr> {
        self.working.comment(
            "Down the table of divided differences, each shares its weight between the two that make it.",
        );
        let top = self.order.len() - 1;
        let mut weights = vec![coefficients[top].clone()];
        for k in (self.level..top).rev() {
            let share = |(i, weight): (usize, Expr)| {
                self.working.named(format!("q{}_{i}", k + 1), quotient(weight, self.spans[k + 1][i].clone()))
            };
            let shares: Vec<_> = weights.into_iter().enumerate().map(share).collect();
            let first = self.order[..=k].iter().min().copied();
            let weight = |i: usize| {
                let own = (first == Some(i)).then(|| coefficients[k].clone());
                let from_below = i.checked_sub(1).map(|below| shares[below].clone());
                sum([own, from_below, shares.get(i).cloned().map(negated)].into_iter().flatten())
            };
            weights = (0..=top - k).map(weight).collect();
        }
        weights
    }

    fn highest_order(&mut self) -> [Vec<Expr>; 3] {
        let stencil = self.stencil;
        let slopes =
            stencil.slopes().iter().map(|(offset, _)| (Sample::at(offset.clone()).of_derivative(1), None));
        let left = stencil.compact().iter().map(|(offset, _)| stencil.target().shifted(offset));
        let mut others: Vec<_> = slopes.chain(left.zip(stencil.given_alphas())).collect();
        if stencil.compact().is_empty() {
            others.push((stencil.target().clone(), Some(Rational::one())));
        }
        let nodes = self.order.len();
        let count = nodes + others.iter().filter(|(_, given)| given.is_none()).count();
        self.working
            .comment("Newton's polynomials at the target: t3_1 is the coefficient of x in the third.");
        let letter =
            |i: usize| if others[i].0 == *stencil.target() { "t".into() } else { format!("other{i}_t") };
        let columns: Vec<_> =
            (0..others.len()).map(|i| self.on_newton(&others[i].0, count, &letter(i))).collect();

        // With every term on the left side, a slope's weight has the other sign.
        let mut factors: Vec<_> = others.iter().map(|(_, given)| given.clone().map(Expr::Constant)).collect();
        let known = |factors: &[Option<Expr>], k: usize| {
            let terms = factors.iter().zip(&columns);
            sum(terms.filter_map(|(factor, column)| Some(product(factor.clone()?, column[k].clone()))))
        };
        let condition = |k: usize| {
            let free = factors.iter().zip(&columns).filter(|(factor, _)| factor.is_none());
            free.map(|(_, column)| column[k].clone()).chain([negated(known(&factors, k))]).collect()
        };
        let solution = solve(self.working, (nodes..count).map(condition).collect());
        factors
            .iter_mut()
            .filter(|factor| factor.is_none())
            .zip(solution)
            .for_each(|(factor, value)| *factor = Some(value));

        let coefficients: Vec<_> =
            (0..nodes).map(|k| self.working.named(format!("c{k}"), known(&factors, k))).collect();
        let mut factors = factors.into_iter().flatten();
        let slopes = factors.by_ref().take(stencil.slopes().len()).map(negated).collect();
        [self.down_the_table(&coefficients), slopes, factors.take(stencil.compact().len()).collect()]
    }

    /// The left side itself is exact, and so is that less any multiple of the highest difference. One multiple
    /// removes the shortest wave.
    fn filter(&mut self) -> [Vec<Expr>; 3] {
        let stencil = self.stencil;
        let mut left = vec![Rational::zero(); self.order.len()];
        left[locate(stencil, stencil.target().start()).node] = Rational::one();
        for (offset, alpha) in stencil.compact() {
            left[locate(stencil, stencil.target().shifted(offset).start()).node] = alpha.clone();
        }
        let mut highest = vec![integer(0); left.len()];
        highest[left.len() - 1] = integer(1);
        let highest = self.down_the_table(&highest).into_iter().enumerate();
        let highest: Vec<_> =
            highest.map(|(i, weight)| self.working.named(format!("highest{i}"), weight)).collect();
        let wave = |i: usize| ratio(if i.is_multiple_of(2) { 1 } else { -1 }, 1);
        let on_left = left.iter().enumerate().map(|(i, weight)| wave(i) * weight).sum();
        let on_highest =
            highest.iter().enumerate().map(|(i, weight)| product(Expr::Constant(wave(i)), weight.clone()));
        self.working.comment("This much of the highest difference removes the shortest wave.");
        let share = self.working.named("share", quotient(Expr::Constant(on_left), sum(on_highest)));
        let weight = |(left, highest)| difference(Expr::Constant(left), product(share.clone(), highest));
        let compact = stencil.compact().iter().map(|(_, alpha)| Expr::Constant(alpha.clone()));
        [left.into_iter().zip(highest).map(weight).collect(), Vec::new(), compact.collect()]
    }

    /// Weights that are per mean spacing to this power.
    fn in_units_of_x(&self, weights: Vec<Expr>, power: i32) -> Vec<Expr> {
        let scaled = |weight| match power {
            ..0 => quotient(weight, self.scale.clone()),
            _ => (0..power).fold(weight, |weight, _| product(weight, self.scale.clone())),
        };
        weights.into_iter().map(scaled).collect()
    }
}

fn locate(stencil: &Stencil, offset: &Rational) -> Location {
    stencil.locate(offset).expect("all of an uneven stencil lies within the span of its samples")
}

/// Solves rows that end in their right sides, by Gaussian elimination with pivoting and with no branch.
fn solve(working: &mut Working, mut rows: Vec<Vec<Expr>>) -> Vec<Expr> {
    working.comment("The other weights make the stencil exact on the polynomials that vanish at every node.");
    let size = rows.len();
    let mut count = 0;
    let mut named = |value: Expr| {
        count += 1;
        working.named(format!("a{count}"), value)
    };
    rows.iter_mut().for_each(|row| row[size] = named(row[size].clone()));
    for k in 0..size {
        let (above, below) = rows.split_at_mut(k + 1);
        let pivot_row = &mut above[k];
        for row in below.iter_mut() {
            let [kept, rival] =
                [&pivot_row[k], &row[k]].map(|entry| named(Expr::Builtin(Builtin::Abs, vec![entry.clone()])));
            let choice = |then: &Expr, otherwise: &Expr| {
                Expr::IfLess(Box::new([&kept, &rival, then, otherwise].map(Expr::clone)))
            };
            for (upper, lower) in pivot_row.iter_mut().zip(row).skip(k) {
                [*upper, *lower] = [choice(lower, upper), choice(upper, lower)].map(&mut named);
            }
        }
        for row in below {
            let ratio = named(quotient(row[k].clone(), pivot_row[k].clone()));
            for (upper, lower) in pivot_row.iter().zip(row).skip(k + 1) {
                *lower = named(difference(lower.clone(), product(ratio.clone(), upper.clone())));
            }
        }
    }
    let mut solution = vec![integer(0); size];
    for k in (0..size).rev() {
        let later =
            (k + 1..size).map(|column| negated(product(rows[k][column].clone(), solution[column].clone())));
        solution[k] =
            named(quotient(sum([rows[k][size].clone()].into_iter().chain(later)), rows[k][k].clone()));
    }
    solution
}
