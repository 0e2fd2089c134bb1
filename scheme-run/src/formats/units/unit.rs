//! A unit as a size, and the powers of the base units.

/// The powers of the metre, the second, the kilogram and the degree of arc.
pub(super) type Powers = [i32; 4];

pub(super) const NUMBER: Powers = [0, 0, 0, 0];
pub(super) const LENGTH: Powers = [1, 0, 0, 0];
pub(super) const TIME: Powers = [0, 1, 0, 0];
pub(super) const MASS: Powers = [0, 0, 1, 0];
pub(super) const ANGLE: Powers = [0, 0, 0, 1];
pub(super) const SPEED: Powers = [1, -1, 0, 0];
pub(super) const FORCE: Powers = [1, -2, 1, 0];
pub(super) const PRESSURE: Powers = [-1, -2, 1, 0];
pub(super) const PRESSURE_RATE: Powers = [-1, -3, 1, 0];
pub(super) const ANGLE_RATE: Powers = [0, -1, 0, 1];
pub(super) const AREA_RATE: Powers = [2, -1, 0, 0];

/// The size is kept as a fraction, so that `km h-1` and `km/h` round alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    numerator: f64,
    denominator: f64,
    pub powers: Powers,
}

impl Unit {
    pub fn new(size: f64, powers: Powers) -> Self {
        Self { numerator: size, denominator: 1.0, powers }
    }

    pub fn size(self) -> f64 {
        self.numerator / self.denominator
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            numerator: self.numerator * other.numerator,
            denominator: self.denominator * other.denominator,
            powers: std::array::from_fn(|base| self.powers[base].saturating_add(other.powers[base])),
        }
    }

    pub fn raised(self, exponent: i8) -> Self {
        let mut fraction = [self.numerator, self.denominator];
        if exponent < 0 {
            fraction.reverse();
        }
        let [numerator, denominator] = fraction.map(|part| part.powi(exponent.unsigned_abs().into()));
        Self {
            numerator,
            denominator,
            powers: self.powers.map(|power| power.saturating_mul(exponent.into())),
        }
    }
}
