//! A limiter of your own is one trait implementation, and runs on the SIMD path.

use scheme_core::limiters::{Face, Limiter, minmod};
use scheme_core::{Error, Plan, Real, verify};

/// Koren's limiter (1993), on the slope of a third-order flux.
struct Koren;

impl Limiter for Koren {
    #[inline(always)]
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        let room = face.stays() * face.leaves() * minmod(face.jump(-1), face.jump(0));
        minmod(face.correction(), room)
    }
}

fn main() -> Result<(), Error> {
    let scheme = "order = 3".parse()?;
    let mut line: Vec<f32> = (0..200).map(|j| f32::from((50..100).contains(&j))).collect();
    Plan::new(&scheme, 0.4).limiter(Koren).build(line.len())?.advance(&mut line, 500)?;
    assert!(line[75] > 0.999 && line.iter().all(|value| (-1e-6..=1.000001).contains(value)));

    let report = verify::limiter(&scheme, Some(&Koren.into()), false)?;
    println!("{report}");
    assert!(report.passed());
    Ok(())
}
