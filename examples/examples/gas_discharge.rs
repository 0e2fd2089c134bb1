//! A gas discharge between two electrodes (Steinle 1993, chapter 6), without dimensions.
//!
//! Electrons `e`, positive ions `p` and negative ions `n` drift in the field of the electrodes and
//! of their own charge, and are advected by `cn4_fct`:
//!
//! ```text
//! e_t + (We e)_x = (ionisation - attachment) |We| e - recombination e p + diffusivity e_xx
//! p_t + (Wp p)_x = ionisation |We| e - recombination p (e + n)
//! n_t + (Wn n)_x = attachment |We| e - recombination p n
//! ```
//!
//! The thesis does not give its coefficients, so this reproduces none of its figures. It is checked
//! on four cases that have exact answers.

use std::sync::Arc;

use scheme_core::limiters::Fct;
use scheme_core::measures::{Errors, Sum};
use scheme_core::methods::{ByFace, Split};
use scheme_core::{Boundary, Error};

/// The fourth order implicit flux, with diffusion centred in time.
const CN4: &str = r#"diffusion, flux = "
    mean = (u[n,j] + u[n,j+1] + u[n+1,j] + u[n+1,j+1])/4;
    old = u[n,j+1] - u[n,j]; new = u[n+1,j+1] - u[n+1,j];
    c*mean + (2 + c^2)/12*(new - old) - d/2*(new + old)""#;
const CHARGES: [f64; 3] = [-1.0, 1.0, -1.0];

/// The gap is from the cathode at `x = 0` to the anode at 1.
#[derive(Clone, Copy)]
struct Gas {
    ionisation: f64,
    attachment: f64,
    recombination: f64,
    diffusivity: f64,
    /// Each species' velocity in a unit field.
    mobilities: [f64; 3],
    /// The electrodes' own field.
    applied: f64,
    /// `1/eps0`, and the radius of the channel.
    coupling: f64,
    radius: f64,
    /// The electrons that each positive ion frees from the cathode.
    emission: f64,
}

impl Gas {
    /// The field at `x` of a unit charge density from `a` to `b`: the sum of that of its discs.
    fn slab(&self, x: f64, [a, b]: [f64; 2]) -> f64 {
        let integral = |distance: f64| distance.abs() - distance.hypot(self.radius);
        self.coupling / 2.0 * (integral(x - a) - integral(x - b))
    }

    /// The field at `x` of the charge in each cell.
    fn own_field(&self, x: f64, charge: &[f64]) -> f64 {
        let edge = |cell: usize| cell as f64 / charge.len() as f64;
        charge.iter().enumerate().map(|(cell, q)| q * self.slab(x, [edge(cell), edge(cell + 1)])).sum()
    }

    /// The whole field, with the nearest image of the charge in each electrode.
    fn field(&self, x: f64, charge: &[f64]) -> f64 {
        self.applied + [x, -x, 2.0 - x].iter().map(|&place| self.own_field(place, charge)).sum::<f64>()
    }

    /// Reacts one cell for a time `dt`. Each process is solved exactly, is positive, and conserves charge.
    fn react(&self, [e, p, n]: [f64; 3], speed: f64, dt: f64) -> [f64; 3] {
        let integral = |rate: f64| if rate == 0.0 { dt } else { (rate * dt).exp_m1() / rate };
        let impacts = speed * e * integral((self.ionisation - self.attachment) * speed);
        let freed = self.ionisation * impacts;
        let attached = self.attachment * impacts;
        let e = e + freed - attached;
        let p = p + freed;
        let n = n + attached;
        let survive = |other: f64, own: f64| {
            1.0 / (1.0 + self.recombination * other * integral(self.recombination * (other - own)))
        };
        let negative = survive(p, e + n);
        let positive = survive(e + n, p);
        [e * negative, p * positive, n * negative]
    }
}

struct Discharge {
    gas: Gas,
    dt: f64,
    densities: [Vec<f64>; 3],
    transports: Vec<Split>,
}

fn sample(cells: usize, shape: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..cells).map(|cell| shape((cell as f64 + 0.5) / cells as f64)).collect()
}

impl Discharge {
    fn new(gas: Gas, densities: [Vec<f64>; 3], dt: f64, boundary: Boundary) -> Result<Self, Error> {
        let cells = densities[0].len();
        let scheme = ByFace::new(&CN4.parse()?)?.limiter(Fct::default())?;
        let transport = |diffusivity: f64| {
            Split::new(
                Arc::new(scheme.clone().diffusion(diffusivity * dt * (cells * cells) as f64)?),
                &[cells],
                &[boundary],
            )
        };
        let transports = [gas.diffusivity, 0.0, 0.0].into_iter().map(transport).collect::<Result<_, _>>()?;
        Ok(Self { gas, dt, densities, transports })
    }

    fn charge(&self) -> Vec<f64> {
        let net =
            |cell: usize| CHARGES.iter().zip(&self.densities).map(|(q, density)| q * density[cell]).sum();
        (0..self.densities[0].len()).map(net).collect()
    }

    /// Takes one step, and returns the charge that the electrodes gave to the gas, as a sum over cells.
    fn step(&mut self) -> Result<f64, Error> {
        let gas = self.gas;
        let charge = self.charge();
        let cells = charge.len();
        let field_at = |face: usize| {
            if gas.coupling == 0.0 { gas.applied } else { gas.field(face as f64 / cells as f64, &charge) }
        };
        let field: Vec<f64> = (0..=cells).map(field_at).collect();
        let emitted = gas.emission * self.densities[1][0] * (gas.mobilities[1] / gas.mobilities[0]).abs();
        let mut given = 0.0;
        for (species, transport) in self.transports.iter_mut().enumerate() {
            let courant: Vec<f64> =
                field.iter().map(|field| gas.mobilities[species] * field * self.dt * cells as f64).collect();
            let inflow = |_, side, _| if (species, side) == (0, 0) { emitted } else { 0.0 };
            let crossed = transport.step(&mut self.densities[species], &[&courant], &inflow)?;
            given += CHARGES[species] * (crossed.inflow - crossed.outflow);
        }
        let [e, p, n] = &mut self.densities;
        for cell in 0..cells {
            let speed = (gas.mobilities[0] * (field[cell] + field[cell + 1]) / 2.0).abs();
            [e[cell], p[cell], n[cell]] = gas.react([e[cell], p[cell], n[cell]], speed, self.dt);
        }
        Ok(given)
    }

    fn run(&mut self, steps: usize) -> Result<f64, Error> {
        let given = (0..steps).map(|_| self.step()).sum();
        assert!(self.densities.iter().flatten().all(|&density| density > -1e-12));
        given
    }
}

/// A pulse of electrons drifts, spreads and grows in a uniform field.
fn check_avalanche(gas: Gas) -> Result<(), Error> {
    let gas = Gas { recombination: 0.0, coupling: 0.0, ..gas };
    for (cells, expected) in [(100, 2.05e-2), (200, 3.03e-3), (400, 4.21e-4)] {
        let exact = |t: f64| {
            let spread = 1.0 + 1600.0 * gas.diffusivity * t;
            let shift = 0.5 / cells as f64;
            sample(cells, |x| {
                (5.0 * t - 400.0 * (x + shift - 0.3 - t).powi(2) / spread).exp() / spread.sqrt()
            })
        };
        let densities = [exact(0.0), vec![0.0; cells], vec![0.0; cells]];
        let mut discharge = Discharge::new(gas, densities, 0.4 / cells as f64, Boundary::Periodic)?;
        discharge.run(cells)?;
        let error = Errors::between(&discharge.densities[0], &exact(0.4)).rms;
        println!("avalanche on {cells} cells: error {error:.2e}");
        assert!((error / expected - 1.0).abs() < 5e-3);
    }
    Ok(())
}

/// In the whole model, at a Courant number near 2, the charge changes only at the electrodes.
fn check_charge(gas: Gas) -> Result<(), Error> {
    let seed = sample(50, |x| (-400.0 * (x - 0.3).powi(2)).exp());
    let mut discharge = Discharge::new(gas, [seed.clone(), seed, vec![0.0; 50]], 0.04, Boundary::Open)?;
    let given = discharge.run(60)?;
    let held = Sum::of(&discharge.charge());
    println!("charge: the gas holds {held:.6}, and the electrodes gave {given:.6}");
    assert!(given > 1.0 && (held - given).abs() < 1e-12 * given);
    Ok(())
}

/// With no field, a neutral plasma decays as `N0/(1 + recombination N0 t)`.
fn check_recombination(gas: Gas) -> Result<(), Error> {
    let gas = Gas { applied: 0.0, diffusivity: 0.0, ..gas };
    let start = sample(20, |x| 1.0 + x);
    let mut discharge =
        Discharge::new(gas, [start.clone(), start.clone(), vec![0.0; 20]], 0.1, Boundary::Open)?;
    discharge.run(30)?;
    let exact: Vec<f64> = start.iter().map(|start| start / (1.0 + gas.recombination * start * 3.0)).collect();
    let error = Errors::between(&discharge.densities[0], &exact).max;
    println!("recombination: error {error:.1e}");
    assert!(error < 1e-13);
    Ok(())
}

/// The field of a uniform slab is its closed form, and the sum over many thin discs.
fn check_field(gas: Gas) {
    let charge = sample(50, |x| f64::from((0.4..0.6).contains(&x)));
    for x in [0.1, 0.45, 0.58, 0.9] {
        let disc = |gap: f64| gas.coupling / 2.0 * (gap.signum() - gap / gap.hypot(gas.radius));
        let discs: f64 = sample(2000, |share| disc(x - 0.4 - 0.2 * share) * 1e-4).iter().sum();
        let found = gas.own_field(x, &charge);
        println!("field of a slab at {x}: {found:.6}");
        assert!((found - gas.slab(x, [0.4, 0.6])).abs() < 1e-14 && (found - discs).abs() < 1e-8);
    }
}

/// Runs the four checks.
pub fn main() -> Result<(), Error> {
    let gas = Gas {
        ionisation: 6.0,
        attachment: 1.0,
        recombination: 0.5,
        diffusivity: 1e-3,
        mobilities: [-1.0, 0.1, -0.1],
        applied: -1.0,
        coupling: 0.5,
        radius: 0.1,
        emission: 0.1,
    };
    check_avalanche(gas)?;
    check_charge(gas)?;
    check_recombination(gas)?;
    check_field(gas);
    Ok(())
}
