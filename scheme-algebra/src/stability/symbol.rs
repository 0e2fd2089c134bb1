//! The amplification polynomial, and the Schur-Cohn reduction of its root condition to signs.

use num_integer::Integer;
use num_traits::{One, Zero};

use super::rounded::plainly_grows;
use crate::poly::Sign;
use crate::{Model, Poly, Rational, Relation, Var};

/// `sum levels[l] r^l`, whose roots `r` are the amplification factors of a wave. Each coefficient
/// is a polynomial in `z = exp(i beta)`; a power of `z` that they share changes no root.
#[derive(Clone)]
pub(super) struct Symbol {
    levels: Vec<Poly>,
    /// Whether the factor 1 may be repeated where nothing varies in space, as it is in the wave equation itself.
    allows_double_root: bool,
    /// Whether the equation is its own mirror image, so that the levels are likely to be real.
    is_symmetric: bool,
}

/// A polynomial in `s = sin^2(beta/2)` and the sign that it must have for every wave.
pub(super) struct Condition {
    pub margin: Poly,
    pub sign: Sign,
    /// `a` and `b`, where the margin is `a^2 - b^2` and has a free number. Its two factors are far cheaper to study.
    pub moduli: Option<[Poly; 2]>,
}

impl Symbol {
    /// For waves that advance by `direction[0] beta` a cell along x and `direction[1] beta` along y.
    pub fn new(relation: &Relation, direction: [i32; 2]) -> Self {
        let phase = |point: &crate::Point| point.x * direction[0] + point.y * direction[1];
        let lowest = relation.coefficients.keys().map(phase).min().unwrap_or(0);
        // A stencil of every k-th cell meets the same waves as one of neighbours.
        let stride =
            relation.coefficients.keys().fold(0, |stride, point| (phase(point) - lowest).gcd(&stride));
        let level = |level: i32| {
            let mut powers = Vec::new();
            for (point, coefficient) in relation.level(level) {
                let power = ((phase(point) - lowest) / stride.max(1)) as usize;
                powers.resize_with(powers.len().max(power + 1), Poly::zero);
                powers[power] += coefficient.clone();
            }
            Poly::powers(Var::Z, powers)
        };
        Self {
            levels: (1 - relation.depth() as i32..=1).map(level).collect(),
            allows_double_root: relation.model == Model::Wave,
            is_symmetric: relation.model.is_symmetric(),
        }
    }

    fn with_levels(&self, levels: impl Iterator<Item = Poly>) -> Self {
        Self { levels: levels.collect(), ..*self }
    }

    pub fn degree(&self, var: Var) -> usize {
        self.levels.iter().map(|level| level.degree(var)).max().unwrap_or(0)
    }

    pub fn at(&self, var: Var, value: &Rational) -> Self {
        let powers = Poly::powers_at(value, self.degree(var));
        self.with_levels(self.levels.iter().map(|level| level.weigh_powers(var, &powers)))
    }

    /// The coefficient of the new time level.
    pub fn lead(&self) -> &Poly {
        self.levels.last().expect("a symbol has a level")
    }

    /// A rough measure of the work in [`Self::conditions`], in products of coefficients.
    pub fn cost(&self, var: Var) -> usize {
        ((self.degree(Var::Z) + 1) * (self.degree(var) + 1) * (self.levels.len() - 1).pow(2)).pow(2)
    }

    fn derivative(&self) -> Self {
        self.with_levels(self.levels.iter().enumerate().skip(1).map(|(power, a)| a * &power.into()))
    }

    /// At `c = 0` every wave has the wave equation's double root. This is the symbol with one of the two.
    fn deflated(&self) -> Option<Self> {
        let vanishes_at_one = |symbol: &Self| symbol.levels.iter().cloned().sum::<Poly>().is_zero();
        let tail = |first: usize| self.levels[first..].iter().cloned().sum();
        (self.allows_double_root && vanishes_at_one(self) && vanishes_at_one(&self.derivative())).then(|| {
            Self { levels: (1..self.levels.len()).map(tail).collect(), allows_double_root: false, ..*self }
        })
    }

    /// Schur's transform, of one degree less. It has as many roots outside the unit circle, if the
    /// leading coefficient outweighs the constant one. `None` if it vanishes: then the roots are
    /// symmetric about the circle.
    fn reduced(&self) -> Option<Self> {
        let (width, top) = (self.degree(Var::Z) + 1, self.levels.len() - 1);
        let conjugate = |l: usize| self.levels[l].reversed(Var::Z, width);
        let levels: Vec<_> = (1..=top)
            .map(|l| &conjugate(top) * &self.levels[l] - &self.levels[0] * &conjugate(top - l))
            .collect();
        let common = Poly::gcd_of(&levels);
        (!common.is_zero()).then(|| self.with_levels(levels.iter().map(|level| level.exact_div(&common))))
    }

    /// The first and the last coefficient as polynomials in `s`, if each is real about its middle cell.
    fn real_ends(&self) -> Option<[Poly; 2]> {
        let real = |level: &Poly| {
            Some(real_and_imaginary(level)).filter(|(_, odd)| odd.is_zero()).map(|(even, _)| even)
        };
        Some([real(self.lead())?, real(&self.levels[0])?])
    }

    /// The root condition: no root outside the unit circle, and none repeated on it.
    ///
    /// Given the first part, the second holds just when the derivative's roots are all strictly
    /// inside (Gauss and Lucas). Common factors are divided out on the way, which changes the
    /// signs only at isolated waves, where the roots follow by continuity.
    pub fn conditions(&self) -> Vec<Condition> {
        if let Some(deflated) = self.deflated() {
            return deflated.conditions();
        }
        let mut conditions = Vec::new();
        for (mut symbol, sign) in [(self.clone(), Sign::NotNegative), (self.derivative(), Sign::Positive)] {
            while symbol.levels.len() > 1 {
                let mut margin = excess_modulus(symbol.lead(), &symbol.levels[0]);
                let is_balanced = margin.is_zero();
                if self.allows_double_root && !is_balanced {
                    margin.divide_out(&Poly::var(Var::S));
                }
                let is_free = margin.in_main(Var::S).iter().any(|a| a.main_var().is_some());
                let moduli = (self.is_symmetric && is_free).then(|| symbol.real_ends()).flatten();
                conditions.push(Condition { margin, sign, moduli });
                if symbol.levels.len() == 2 {
                    break;
                }
                symbol = match symbol.reduced() {
                    None => symbol.derivative(),
                    Some(_) if is_balanced => {
                        conditions.push(Condition { margin: -Poly::one(), sign, moduli: None });
                        break;
                    }
                    Some(reduced) => reduced,
                };
            }
        }
        conditions
    }

    /// Roughly the nanoseconds that an exact test takes, for a symbol with no free parameter.
    pub fn test_cost(&self) -> u64 {
        let depth = self.levels.len() as u64 - 1;
        // Each of Schur's transforms adds twice the symbol's width and bits.
        let growth = (2 * (depth - 1)).max(1);
        let width = growth * (self.degree(Var::Z) as u64 + 1);
        let words = growth * self.levels.iter().map(Poly::bits).max().unwrap_or(0) / 64 + 1;
        depth * width.pow(2) * (100 + width + depth * words.pow(2))
    }

    /// Whether floating point finds no wave that grows, for a symbol with no free parameter.
    pub fn may_be_stable(&self) -> bool {
        !self.lead().is_zero() && !plainly_grows(&self.levels)
    }

    /// The root condition, for a symbol with no free parameter.
    pub fn meets_conditions(&self) -> bool {
        self.conditions().iter().all(|condition| condition.margin.has_sign_on_unit_interval(condition.sign))
    }
}

/// `sum weights[m] P_m` in `s`, where `P_0 = 1`, `P_1` is given, and `P_(m+1) = 2 cos(beta) P_m - P_(m-1)`.
fn chebyshev_sum(weights: &[Poly], first_degree: Poly) -> Poly {
    // Clenshaw's recurrence.
    let (mut next, mut after) = (Poly::zero(), Poly::zero());
    for weight in weights.iter().skip(1).rev() {
        let mut sum = next.clone();
        sum.scale_by_line(Var::S, 2, -4);
        after.scale(-1);
        sum.add_in_place(&after);
        sum.add_in_place(weight);
        (next, after) = (sum, next);
    }
    &next * &first_degree - after + weights.first().cloned().unwrap_or_else(Poly::zero)
}

fn twice_cosine() -> Poly {
    Poly::powers(Var::S, vec![2.into(), (-4).into()])
}

fn cosine() -> Poly {
    Poly::powers(Var::S, vec![1.into(), (-2).into()])
}

/// `|level|^2` as a polynomial in `s`.
pub(super) fn squared_modulus(level: &Poly) -> Poly {
    excess_modulus(level, &Poly::zero())
}

/// `|a|^2 - |b|^2` as a polynomial in `s`.
fn excess_modulus(a: &Poly, b: &Poly) -> Poly {
    chebyshev_sum((cosine_series(a) - cosine_series(b)).in_main(Var::Z), cosine())
}

/// `|level|^2`, with `z^m` standing for `cos(m beta)`.
fn cosine_series(level: &Poly) -> Poly {
    let powers = level.in_main(Var::Z);
    let powers = &powers[powers.iter().position(|a| !a.is_zero()).unwrap_or(0)..];
    let correlation = |lag: usize| {
        let mut sum = Poly::zero();
        let pairs = powers.iter().zip(&powers[lag..]).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        pairs.for_each(|(a, b)| sum.add_product(a, b));
        sum.scale(if lag == 0 { 1 } else { 2 });
        sum
    };
    Poly::powers(Var::Z, (0..powers.len()).map(correlation).collect())
}

/// The real part of a level, and its imaginary part over `sin(beta)`, about its middle cell.
pub(super) fn real_and_imaginary(level: &Poly) -> (Poly, Poly) {
    let powers = level.in_main(Var::Z);
    let middle = (level.valuation(Var::Z) + powers.len() - 1) / 2;
    let at = |index: Option<usize>| index.and_then(|i| powers.get(i)).cloned().unwrap_or_else(Poly::zero);
    let pairs = (1..powers.len() - middle).map(|m| (at(Some(middle + m)), at(middle.checked_sub(m))));
    let (mut even, odd): (Vec<_>, Vec<_>) =
        pairs.map(|(ahead, behind)| (&ahead + &behind, ahead - behind)).unzip();
    even.insert(0, powers[middle].clone());
    (chebyshev_sum(&even, cosine()), chebyshev_sum(&odd, twice_cosine()))
}
