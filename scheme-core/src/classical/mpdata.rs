use std::ops::RangeInclusive;

use super::line::{Padded, contrast, exchange, fill, is_end, source_cell};
use crate::base::{Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::method::{Line, Method, Step};

/// Positive schemes hold their sign to this share of the largest value.
const ROUNDING: f64 = 1e-13;

/// An upwind step, and then further ones at a velocity that undoes its diffusion.
///
/// These are positive but **not bounded**: one step on a unit jump overshoots by
/// up to 0.04.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mpdata {
    passes: usize,
    scale: f64,
    form: Variant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    Smolarkiewicz,
    Hudson,
    Superbee,
}

impl Mpdata {
    /// Hudson's form (3.12 to 3.24), for data of either sign. It is second order in a varying flow too.
    pub const HUDSON: Self = Self { passes: 1, scale: 1.0, form: Variant::Hudson };

    /// The same with superbee on the second pass (3.15). It is **not TVD**, and overshoots more.
    pub const SUPERBEE: Self = Self { form: Variant::Superbee, ..Self::HUDSON };

    /// Smolarkiewicz's first form (Steinle 1993, equation 4.8), for data that are not negative.
    pub const SMOLARKIEWICZ: Self = Self { form: Variant::Smolarkiewicz, ..Self::HUDSON };

    /// With the corrective velocity times 1.06, which sharpens the field and costs an order.
    #[must_use]
    pub const fn scaled(self) -> Self {
        Self { scale: 1.06, ..self }
    }

    /// With this many corrective passes in place of one.
    #[must_use]
    pub const fn passes(self, passes: usize) -> Self {
        Self { passes, ..self }
    }
}

impl Method for Mpdata {
    fn order(&self) -> usize {
        if self.scale == 1.0 && self.passes > 0 { 2 } else { 1 }
    }

    fn least_order(&self) -> Option<f64> {
        Some(self.order() as f64 - 0.2)
    }

    fn varying_order(&self) -> usize {
        if self.form == Variant::Hudson { self.order() } else { 1 }
    }

    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }

    fn check_data(&self, field: &[f64]) -> Result<()> {
        if self.form != Variant::Smolarkiewicz {
            return Ok(());
        }
        let least = -ROUNDING * field.iter().copied().fold(0.0, f64::max);
        field.iter().position(|&value| value < least).map_or(Ok(()), |cell| {
            refuse(format!(
                "cell {cell} holds {:e}, and Smolarkiewicz's method needs values of 0 or more; use mpdata, which takes either sign",
                field[cell]
            ))
        })
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(match self.form {
            _ if self.scale > 1.0 => {
                "Needs values of 0 or more. Positive but not bounded: it sharpens even a smooth peak."
            }
            Variant::Smolarkiewicz => {
                "Needs values of 0 or more. Positive but not bounded: it overshoots at a jump."
            }
            Variant::Hudson => "Keeps the sign but is not bounded: it overshoots at a jump.",
            Variant::Superbee => "Not TVD: it overshoots more than mpdata does.",
        })
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        let field = Padded::new(cells, 2, boundary)?;
        let speeds = zeros(cells + 1)?;
        Ok(Box::new(MpdataStep { method: *self, boundary, field, speeds, flux: zeros(cells + 1)? }))
    }
}

struct MpdataStep {
    method: Mpdata,
    boundary: Boundary,
    field: Padded,
    speeds: Vec<f64>,
    flux: Vec<f64>,
}

fn superbee([before, behind, ahead, _]: [f64; 4]) -> f64 {
    let ratio = if ahead == behind { 0.0 } else { (behind - before) / (ahead - behind) };
    (2.0 * ratio).clamp(0.0, 1.0).max(ratio.min(2.0))
}

impl Step for MpdataStep {
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        let Mpdata { passes, scale, form } = self.method;
        let cells = line.values.len();
        let courant = line.courant;
        self.field.load(line.values, line.inflow);
        fill(&mut self.flux, |face| self.field.donated(face, courant[face]));
        let ends = exchange(line.values, &self.flux);
        self.speeds.copy_from_slice(courant);
        for pass in 0..passes {
            self.field.load(line.values, [None; 2]);
            for (face, (speed, flux)) in self.speeds.iter_mut().zip(&mut self.flux).enumerate() {
                let c = *speed;
                let [below, above] = self.field.window(face);
                *speed = scale * (c.abs() - c * c) * contrast(below, above);
                if form != Variant::Smolarkiewicz && pass == 0 && !is_end(face, cells, self.boundary) {
                    let [before, after] =
                        [-1, 0].map(|side| source_cell(face as isize + side, cells, self.boundary));
                    *speed -= c * (courant[after + 1] - courant[before]) / 4.0;
                }
                *flux = self.field.donated(face, *speed);
                if form == Variant::Superbee {
                    *flux *= superbee(self.field.along(face, courant[face]));
                }
            }
            exchange(line.values, &self.flux);
        }
        ends
    }
}
