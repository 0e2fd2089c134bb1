//! What a dry run finds in a batch, before any data are changed.

use fearless_simd::Simd;

use crate::base::{Error, Float, Lanes, Real, Result, refuse};

/// A semi-Lagrangian step costs a visit to each cell that it crosses.
pub(super) const MAX_COURANT: f64 = 1e5;
const MAX_SUB_STEPS: f64 = 1e7;

/// What is wrong at a cell. The first kinds explain the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fault {
    Volume,
    Flux,
    Conductance,
    Crossing,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Findings {
    pub courant: f64,
    /// The largest net outflow over volume, in size: after all sweeps, and after any.
    pub divergence: f64,
    pub strain: f64,
    pub sub_steps: f64,
    /// The cells that a halo needs.
    pub halo: f64,
    /// With the cell, x first.
    pub fault: Option<(Fault, [usize; 3])>,
}

impl Findings {
    pub fn merge(&mut self, other: &Self) {
        self.courant = self.courant.max(other.courant);
        self.divergence = self.divergence.max(other.divergence);
        self.strain = self.strain.max(other.strain);
        self.sub_steps = self.sub_steps.max(other.sub_steps);
        self.halo = self.halo.max(other.halo);
        self.fault = self.fault.into_iter().chain(other.fault).min();
    }

    pub fn verdict(&self, axes: usize) -> Result<()> {
        let Some((fault, cell)) = self.fault else {
            return match (self.courant > MAX_COURANT, self.sub_steps > MAX_SUB_STEPS) {
                (true, _) => refuse(format!(
                    "the Courant number {:.3e} is past the limit of {MAX_COURANT:e}; use a shorter step",
                    self.courant
                )),
                (_, true) => refuse(format!(
                    "diffusion would need more than {MAX_SUB_STEPS:e} sub-steps; use a shorter step or less diffusion"
                )),
                _ => Ok(()),
            };
        };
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

/// The least volume that a sweep can be trusted to leave: rounding alone could take so much.
#[inline(always)]
fn least_volume<V: Real>(epsilon: V, volume: V, faces: [V; 2]) -> V {
    epsilon * (volume + faces[0].abs() + faces[1].abs())
}

/// What is wrong at one cell, given its net outflow so far.
pub(super) fn fault<T: Float>(volume: T, faces: [T; 2], outflow: Option<T>) -> Option<Fault> {
    let is_finite = |value: T| value.to_f64().is_finite();
    match outflow {
        _ if !(is_finite(volume) && volume > T::default()) => Some(Fault::Volume),
        None => {
            (!faces.iter().all(|&face| is_finite(face) && face >= T::default())).then_some(Fault::Conductance)
        }
        _ if !faces.into_iter().all(is_finite) => Some(Fault::Flux),
        Some(outflow) => (least_volume(T::from_f64(16.0 * T::EPSILON), volume, faces) >= volume - outflow)
            .then_some(Fault::Crossing),
    }
}

/// Adds this sweep's net outflow to `outflows`, and tells whether any cell may have a [`fault`].
#[inline(always)]
pub(super) fn outflows<S: Simd, T: Float>(
    simd: S,
    volumes: &[T],
    faces: &[T],
    outflows: &mut [T],
    found: &mut Findings,
) -> bool {
    let lanes = Lanes::<S, T>::LEN;
    let zero = Lanes::all(simd, T::default());
    let one = zero.splat(1.0);
    let epsilon = zero.splat(16.0 * T::EPSILON);
    let mut courant = zero;
    let mut strain = zero;
    let mut faults = zero;
    for (row, (outflow, volume)) in
        outflows.chunks_exact_mut(lanes).zip(volumes.chunks_exact(lanes)).enumerate()
    {
        let volume = Lanes::load(simd, volume);
        let faces = Lanes::rows::<2>(simd, faces, row);
        let net = Lanes::load(simd, outflow) + (faces[1] - faces[0]);
        let per_volume = one / volume;
        courant = courant.max(faces[0].abs().max(faces[1].abs()) * per_volume);
        strain = strain.max(net.abs() * per_volume);
        faults = least_volume(epsilon, volume, faces).if_less(
            volume - net,
            zero.if_less(volume, faults, one),
            one,
        );
        net.store(outflow);
    }
    found.courant = found.courant.max(courant.largest());
    found.strain = found.strain.max(strain.largest());
    zero.any_less(faults)
}

/// The sub-steps that each lane needs for half a step of diffusion. None takes more than half of
/// a cell, which is bounded and damps the shortest wave.
#[inline(always)]
pub(super) fn sub_steps<S: Simd, T: Float>(simd: S, volumes: &[T], faces: &[T]) -> Lanes<S, T> {
    let mut most = Lanes::all(simd, T::default());
    for (row, volume) in volumes.chunks_exact(Lanes::<S, T>::LEN).enumerate() {
        let [behind, ahead] = Lanes::rows(simd, faces, row);
        most = most.max((behind + ahead) / Lanes::load(simd, volume));
    }
    most.min(most.splat(1.5 * MAX_SUB_STEPS)).map(f64::ceil)
}

/// Whether any cell may have a [`fault`] of its volume or conductances.
#[inline(always)]
pub(super) fn may_not_conduct<S: Simd, T: Float>(simd: S, volumes: &[T], faces: &[T]) -> bool {
    let zero = Lanes::all(simd, T::default());
    let one = zero.splat(1.0);
    let infinity = zero.splat(f64::INFINITY);
    let mut faults = zero;
    for (row, volume) in volumes.chunks_exact(Lanes::<S, T>::LEN).enumerate() {
        let volume = Lanes::load(simd, volume);
        let [behind, ahead] = Lanes::rows(simd, faces, row);
        faults = behind.min(ahead).if_less(zero, one, zero.if_less(volume, faults, one));
        faults = (volume + behind + ahead).if_less(infinity, faults, one);
    }
    zero.any_less(faults)
}

/// A cell's indices in words, x first.
pub(super) fn spell(cell: [usize; 3], axes: usize) -> String {
    match axes {
        1 => cell[0].to_string(),
        _ => format!(
            "({})",
            (0..axes)
                .map(|axis| format!("{} = {}", ["i", "j", "k"][axis], cell[axis]))
                .collect::<Vec<_>>()
                .join(", ")
        ),
    }
}
