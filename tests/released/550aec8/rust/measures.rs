//! `scheme_core::measures` and `scheme_core::waves`.

use scheme_core::measures::{Errors, Pulse, Sum};
use scheme_core::waves::{Spectrum, Wave};

use super::{Outcome, rough, scheme};
use crate::recorded::{same, same_within};

#[test]
fn exact_sums() {
    let mut sum = Sum::default();
    sum.add(1e100);
    sum.merge(&[1.0, -1e100].into_iter().collect());
    assert_eq!([sum.value(), Sum::of(&[1e30_f32, 1.0, -1e30])], [1.0, 1.0]);
}

#[test]
fn errors() {
    let Errors { l1, rms, max, dissipation, dispersion, .. } = Errors::between(&rough(9)[1..], &rough(8));
    same::<[f64; 5]>([l1, rms, max, dissipation, dispersion]);

    let pulse = Pulse::measure(&[0.0, -0.1, 0.3, 0.9, 0.6, 0.1], &[0.0, 0.4, 1.0, 0.4, 0.0, 0.0]).unwrap();
    same::<[f64; 4]>([pulse.minimum, pulse.sum_negative, pulse.peak_shift, pulse.peak_height]);
    same::<[f64; 3]>([pulse.moment1_error, pulse.moment2_error, pulse.moment3_error]);
}

#[test]
fn waves() -> Outcome {
    let spectrum = Spectrum::new(&scheme("order = 3"), &[0.4])?;
    let Wave { amplification, amplitude_response, phase_speed, group_velocity, .. } = spectrum.wave(6.0)?;
    same::<[f64; 3]>([amplification, amplitude_response, phase_speed]);
    // A difference quotient and a search magnify rounding.
    same_within::<(f64, Option<f64>)>(1e-8, (group_velocity, spectrum.points_per_wavelength(0.01)));
    Ok(())
}
