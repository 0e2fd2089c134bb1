//! A system that is not built in: gas at one temperature, whose pressure is `sound^2 rho`.
//!
//! A stream hits a wall, and a shock runs back into it.

use scheme_core::laws::{Equation, Setup, System, Wave};
use scheme_core::{Boundary, Error, Real};

#[derive(Clone)]
struct Isothermal {
    sound: f64,
}

impl Equation<2> for Isothermal {
    const VECTORS: &'static [usize] = &[1];
    const POSITIVE: &'static [usize] = &[0];

    fn names(&self) -> [&'static str; 2] {
        ["rho", "momentum"]
    }

    #[inline(always)]
    fn flux<V: Real>(&self, [rho, m]: [V; 2]) -> [V; 2] {
        [m, m * m / rho + rho.splat(self.sound * self.sound) * rho]
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, [rho, m]: [V; 2]) -> [V; 2] {
        [m / rho - rho.splat(self.sound), m / rho + rho.splat(self.sound)]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, left: [V; 2], right: [V; 2]) -> [Wave<V, 2>; 2] {
        let one = left[0].splat(1.0);
        let sound = left[0].splat(self.sound);
        // Roe's mean velocity.
        let a = left[0].sqrt();
        let b = right[0].sqrt();
        let u = (left[1] / a + right[1] / b) / (a + b);
        let jump = right[0] - left[0];
        let half = one.splat(0.5);
        let surge = (right[1] - left[1] - u * jump) / sound;
        [
            Wave::new(u - sound, half * (jump - surge), [one, u - sound]),
            Wave::new(u + sound, half * (jump + surge), [one, u + sound]),
        ]
    }
}

fn main() -> Result<(), Error> {
    let system = System::new("isothermal", Isothermal { sound: 1.0 });
    assert!(system.wave_error(&[1.0, 0.3], &[4.0, -2.0])? < 1e-14);

    let stream = [1.0, 1.5];
    let setup = Setup::new(&system, &"order = 5".parse()?).boundary(0, Boundary::Wall).prescribe(
        0,
        move |ghost, state| {
            if !ghost.is_upper {
                state.copy_from_slice(&stream);
            }
        },
    );
    let mut solver = setup.build::<f64>(&[200])?;
    let mut state = solver.state_from(|_, cell| cell.copy_from_slice(&stream))?;
    solver.advance(&mut state, 0.0, 1.0, 0.8)?;

    // The jump conditions give a density of 4 behind a shock of speed -1/2.
    let density = &state[..200];
    let behind = density[120..180].iter().sum::<f64>() / 60.0;
    let shock = density.iter().take_while(|&&rho| rho < 2.5).count();
    println!("density {behind:.4} behind a shock at cell {shock} of 200");
    assert!((behind - 4.0).abs() < 4e-3);
    assert_eq!(shock, 100);
    assert!((density.iter().sum::<f64>() / 200.0 - 2.5).abs() < 1e-12);
    Ok(())
}
