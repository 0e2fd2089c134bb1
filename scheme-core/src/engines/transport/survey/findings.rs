//! What a survey finds, before any data are changed.

use crate::base::{Error, Float, Result, refuse};

/// A semi-Lagrangian step costs a visit to each cell that it crosses.
pub(super) const MAX_COURANT: f64 = 1e5;
const MAX_SUB_STEPS: f64 = 1e7;
/// A cell that loses no more than this share of its volume is far from empty.
const SAFE_LOSS: f64 = 0.25;
/// Rounding alone could take so many units in the last place from a cell's volume.
pub(super) const ROUNDING_UNITS: f64 = 16.0;

/// What is wrong at a cell. The first kinds explain the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fault {
    Volume,
    Flux,
    Conductance,
    Crossing,
}

impl Fault {
    pub const ALL: [Self; 4] = [Self::Volume, Self::Flux, Self::Conductance, Self::Crossing];

    /// What is wrong at one cell. With fluxes it has a net outflow so far, and with conductances none.
    pub fn at<T: Float>(volume: T, faces: [T; 2], outflow: Option<T>) -> Option<Self> {
        let is_finite = |value: T| value.to_f64().is_finite();
        let conducts = |face: T| is_finite(face) && face >= T::default();
        let rounding = T::from_f64(ROUNDING_UNITS * T::EPSILON) * (volume + faces[0].abs() + faces[1].abs());
        match outflow {
            _ if !(is_finite(volume) && volume > T::default()) => Some(Self::Volume),
            None => (!faces.into_iter().all(conducts)).then_some(Self::Conductance),
            _ if !faces.into_iter().all(is_finite) => Some(Self::Flux),
            Some(outflow) => (rounding >= volume - outflow).then_some(Self::Crossing),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Findings {
    /// Along each axis: the largest Courant number, or with conductances the most sub-steps.
    pub rates: [f64; 3],
    /// The largest share of its volume that a cell has lost after any sweep, and that it has lost or gained.
    pub loss: f64,
    pub strain: f64,
    /// The last of those after all the sweeps.
    pub divergence: f64,
    /// With the cell, x first.
    pub fault: Option<(Fault, [usize; 3])>,
}

impl Findings {
    pub fn merged(self, other: Self) -> Self {
        Self {
            rates: [0, 1, 2].map(|axis| self.rates[axis].max(other.rates[axis])),
            loss: self.loss.max(other.loss),
            strain: self.strain.max(other.strain),
            divergence: self.divergence.max(other.divergence),
            fault: self.fault.into_iter().chain(other.fault).min(),
        }
    }

    pub fn rate(&self) -> f64 {
        self.rates.into_iter().fold(0.0, f64::max)
    }

    /// The most that a scan of the corrected fluxes could find, if that is so safe that none is needed.
    pub fn bound_when_corrected(&self) -> Option<Self> {
        // The correction changes each of a cell's faces by at most half the divergence.
        let rates = self.rates.map(|rate| rate * (1.0 + self.divergence / 2.0));
        let loss = self.loss + self.divergence * self.rates.iter().sum::<f64>();
        let bound = Self { rates, loss, ..*self };
        (loss <= SAFE_LOSS && bound.rate() <= MAX_COURANT).then_some(bound)
    }

    pub fn check_fluxes(&self, axes: usize) -> Result<()> {
        self.check_cells(axes)?;
        if self.rate() <= MAX_COURANT {
            return Ok(());
        }
        refuse(format!(
            "the Courant number {:.3e} is past the limit of {MAX_COURANT:e}; use a shorter step",
            self.rate()
        ))
    }

    pub fn check_conductances(&self, axes: usize) -> Result<()> {
        self.check_cells(axes)?;
        if self.rate() <= MAX_SUB_STEPS {
            return Ok(());
        }
        refuse(format!(
            "diffusion would need more than {MAX_SUB_STEPS:e} sub-steps; use a shorter step or less diffusion"
        ))
    }

    pub fn check_cells(&self, axes: usize) -> Result<()> {
        let Some((fault, cell)) = self.fault else { return Ok(()) };
        let place = spell(cell, axes);
        match fault {
            Fault::Volume => refuse(format!(
                "the volume of cell {place} is not a positive, finite number; mend it, or make the cell land"
            )),
            Fault::Flux => Err(Error::Velocity { cell, place }),
            Fault::Conductance => refuse(format!(
                "the conductance at a face of cell {place} is negative or not finite; mend it"
            )),
            Fault::Crossing => Err(Error::TooLong { cell, place, share: 0.5 / self.strain.max(1.0) }),
        }
    }
}

/// A cell's indices in words, x first.
pub(crate) fn spell(cell: [usize; 3], axes: usize) -> String {
    if axes == 1 {
        return cell[0].to_string();
    }
    let indices: Vec<_> = ["i", "j", "k"]
        .iter()
        .zip(cell)
        .take(axes)
        .map(|(name, index)| format!("{name} = {index}"))
        .collect();
    format!("({})", indices.join(", "))
}
