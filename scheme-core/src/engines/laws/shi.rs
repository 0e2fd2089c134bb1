//! Shi's limiters for systems, (1994) 6.10 to 6.38. Each term has its own face's speed and vector.

use crate::base::Float;
use crate::space::limiters::shi::{Shi, ShiStencil};
use crate::space::rows::{FaceRows, Pass};
use crate::space::weights::correction::Correction;

/// Adds the limited corrections to the fluxes.
pub(super) fn add_corrections<T: Float>(
    limiter: Shi,
    correction: &Correction,
    pass: &Pass,
    faces: &mut FaceRows<T>,
) {
    // The coefficients of `e_m/c`.
    let powers = [-1, 0, 1].map(|m| correction.inviscid(m).get(1..).unwrap_or(&[]));
    let eta = |c: f64| c.max(1.0 - c);
    for (wave, vector) in faces.waves.iter().zip(faces.vectors.chunks(faces.fluxes.len())) {
        for i in pass.faces.clone() {
            let left = i - pass.stride;
            let right = i + pass.stride;
            let places = if wave.courant.0[i] < T::default() { [right, i, left] } else { [left, i, right] };
            let c = places.map(|place| wave.courant.0[place].to_f64().abs());
            let setting = ShiStencil {
                jumps: places.map(|place| wave.strength.0[place].to_f64()),
                weights: [0, 1, 2].map(|m| powers[m].iter().rfold(0.0, |sum, a| sum * c[m] + a)),
                top: (1.0 - c[0]) / eta(c[0]),
                eta: [eta(c[1]), eta(c[2])],
                inviscid_share: 1.0,
            };
            let [phi, psi] = limiter.factors(&setting);
            let terms = [(0, phi), (1, phi), (2, psi)]
                .map(|(m, factor)| factor * c[m] * setting.weights[m] * setting.jumps[m]);
            for (flux, part) in faces.fluxes.iter_mut().zip(vector) {
                let sum: f64 =
                    terms.iter().zip(places).map(|(term, place)| term * part.0[place].to_f64()).sum();
                flux.0[i] += T::from_f64(sum);
            }
        }
    }
}
