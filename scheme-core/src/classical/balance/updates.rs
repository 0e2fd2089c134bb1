//! One step of each of Hudson's methods. Under Strang splitting they run with no source.

use std::sync::Arc;

use super::law::{LawFaces, ScalarLaw, secant};
use super::recipe::{BaseMethod, Recipe, Treatment};
use crate::base::{Result, zeros};
use crate::classical::line::{Padded, exchange, fill, source_cell};
use crate::grid::boundary::Boundary;
use crate::physics::source::{
    CHUNK, LEAST_DENOMINATOR, Points, Source, Stiffness, find_slopes, lost, outrun,
};
use crate::space::band::Band;
use crate::space::limiters::slopes::Yee;
use crate::space::method::{Line, Method, Step};

/// The source on the line, times `dt`.
struct LineSource {
    /// `None` while it is split off.
    source: Option<Arc<dyn Source>>,
    nodes: Vec<f64>,
    spacing: f64,
    time: f64,
    dt: f64,
}

fn points(x: &[f64], time: f64) -> Points<'_> {
    static ZEROS: [f64; CHUNK] = [0.0; CHUNK];
    Points { position: [x, &ZEROS[..x.len()], &ZEROS[..x.len()]], time }
}

impl LineSource {
    /// `dt R`, after this share of the step.
    fn gains(&self, x: &[f64], share: f64, u: &[f64], gains: &mut [f64]) {
        let Some(source) = &self.source else { return gains.fill(0.0) };
        for ((x, u), gains) in x.chunks(CHUNK).zip(u.chunks(CHUNK)).zip(gains.chunks_mut(CHUNK)) {
            source.rates(&points(x, self.time + share * self.dt), u, gains);
            gains.iter_mut().for_each(|gain| *gain *= self.dt);
        }
    }

    /// `1 - theta dt R_u`, at the start of the step.
    fn denominators(&self, theta: f64, old: &Padded, denominators: &mut [f64]) -> Result<Stiffness> {
        let mut most = 0.0_f64;
        let mut rates = [0.0; CHUNK];
        denominators.fill(0.0);
        let chunks =
            self.nodes.chunks(CHUNK).zip(old.cells().chunks(CHUNK)).zip(denominators.chunks_mut(CHUNK));
        for (first, ((x, u), slopes)) in (0..).step_by(CHUNK).zip(chunks) {
            if let Some(source) = &self.source {
                let at = points(x, self.time);
                let rates = &mut rates[..u.len()];
                source.rates(&at, u, rates);
                let change = |i: usize| {
                    (self.dt * rates[i]).abs() + old.jump(first + i).abs() + old.jump(first + i + 1).abs()
                };
                find_slopes(&**source, &at, u, rates, change, slopes);
            }
            most = slopes.iter().fold(most, |most, slope| most.max(slope.abs()));
            slopes.iter_mut().for_each(|slope| *slope = 1.0 - theta * self.dt * *slope);
        }
        match denominators.iter().position(|&denominator| denominator < LEAST_DENOMINATOR) {
            Some(cell) => Err(outrun(self.time, cell)),
            None => Ok(Stiffness(self.dt * most)),
        }
    }
}

pub(super) struct Updates {
    pub recipe: Recipe,
    pub law: Arc<dyn ScalarLaw>,
    pub faces: LawFaces,
    /// How fast MPDATA's velocity changed in each cell, in the last step and in this one.
    pub trend: Vec<f64>,
    pub next_trend: Vec<f64>,
    term: LineSource,
    passes: Option<Box<dyn Step>>,
    band: Band,
    /// `dt R` at the start, and at some later state.
    gains: Padded,
    later: Vec<f64>,
    denominators: Vec<f64>,
    change: Vec<f64>,
    stage: Padded,
}

impl Updates {
    pub fn new(
        recipe: &Recipe,
        law: Arc<dyn ScalarLaw>,
        source: Arc<dyn Source>,
        nodes: Vec<f64>,
        spacing: f64,
        boundary: Boundary,
    ) -> Result<Self> {
        let cells = nodes.len();
        let passes = match recipe.transport {
            BaseMethod::Mpdata(method) => Some(method.start(cells, boundary)?),
            _ => None,
        };
        let trend = zeros(if passes.is_some() { cells } else { 0 })?;
        let source = (recipe.treatment != Treatment::Strang).then_some(source);
        Ok(Self {
            recipe: recipe.clone(),
            law,
            faces: LawFaces::new(cells, boundary)?,
            next_trend: trend.clone(),
            trend,
            term: LineSource { source, nodes, spacing, time: 0.0, dt: 0.0 },
            passes,
            band: Band::new(cells, 1, boundary)?,
            gains: Padded::new(cells, 1, boundary)?,
            later: zeros(cells)?,
            denominators: zeros(cells)?,
            change: zeros(cells)?,
            stage: Padded::new(cells, 1, boundary)?,
        })
    }

    pub fn run(&mut self, u: &mut [f64], inflow: [Option<f64>; 2], time: f64, dt: f64) -> Result<Stiffness> {
        self.term.time = time;
        self.term.dt = dt;
        self.faces.inflow = inflow;
        self.faces.ratio = dt / self.term.spacing;
        self.faces.load(&*self.law, u);
        let theta = match (&self.recipe.transport, self.recipe.treatment) {
            (BaseMethod::Stencil { .. } | BaseMethod::ImplicitUpwind(_), Treatment::SemiImplicit) => 1.0,
            (_, Treatment::SemiImplicit | Treatment::Taylor) => 0.5,
            _ => 0.0,
        };
        let stiffness = self.term.denominators(theta, &self.faces.old, &mut self.denominators)?;
        self.gains.change([None; 2], |gains| self.term.gains(&self.term.nodes, 0.0, u, gains));
        if let Some(cell) = self.gains.cells().iter().position(|gain| !gain.is_finite()) {
            return Err(lost(time, cell));
        }
        match self.recipe.transport {
            BaseMethod::Stencil { .. } => self.stencil(u),
            BaseMethod::ImplicitUpwind(_) => self.implicit_upwind(u)?,
            BaseMethod::Mpdata(_) => self.mpdata(u),
            BaseMethod::MacCormack(filter) => self.maccormack(u, theta, filter),
        }
        Ok(stiffness)
    }

    /// Sets the change to that by the explicit flux alone.
    fn transport(&mut self) {
        let stencil = match &self.recipe.transport {
            BaseMethod::Stencil { flux, .. } | BaseMethod::ImplicitUpwind(Some(flux)) => Some(flux),
            _ => None,
        };
        let spread = if self.recipe.treatment == Treatment::Taylor { 0.25 } else { 0.0 };
        self.faces.set_flux(|faces, face| {
            let [left, right] = self.gains.window(face);
            faces.stencil_flux(&*self.law, stencil, self.recipe.limit.as_deref(), face)
                + spread * faces.courant[face] * (left + right)
        });
        fill(&mut self.change, |cell| self.faces.flux[cell] - self.faces.flux[cell + 1]);
    }

    fn stencil(&mut self, u: &mut [f64]) {
        self.transport();
        let Self { term, later, gains, faces, law, .. } = self;
        let is_leftward = |cell: usize| law.speed(u[cell]) < 0.0;
        let towards = |field: &Padded, share: f64, cell: usize| {
            let neighbour =
                if is_leftward(cell) { field.window::<2>(cell + 1)[1] } else { field.window::<2>(cell)[0] };
            (1.0 - share) * field.cells()[cell] + share * neighbour
        };
        match self.recipe.treatment {
            Treatment::SemiImplicit => term.gains(&term.nodes, 1.0, u, later),
            Treatment::Taylor => {
                term.gains(&term.nodes, 1.0, u, later);
                later
                    .iter_mut()
                    .zip(gains.cells())
                    .for_each(|(later, first)| *later = (*later + first) / 2.0);
            }
            Treatment::Roe(share) => fill(later, |cell| towards(gains, share, cell)),
            Treatment::RoeState(share) => {
                let shift = |cell: usize| share * term.spacing * if is_leftward(cell) { 1.0 } else { -1.0 };
                self.stage.change([None; 2], |x| fill(x, |cell| term.nodes[cell] + shift(cell)));
                gains.change([None; 2], |state| fill(state, |cell| towards(&faces.old, share, cell)));
                term.gains(self.stage.cells(), 0.0, gains.cells(), later);
            }
            Treatment::Strang | Treatment::Explicit => later.copy_from_slice(gains.cells()),
        }
        (0..u.len()).for_each(|cell| u[cell] += (self.change[cell] + later[cell]) / self.denominators[cell]);
    }

    /// Hudson 4.26 to 4.34. Each cell's change leaves by the face that its own speed points to.
    fn implicit_upwind(&mut self, u: &mut [f64]) -> Result<()> {
        self.transport();
        let cells = u.len();
        let LawFaces { boundary, inflow, ratio, .. } = &self.faces;
        self.band.clear(1);
        for (cell, &value) in u.iter().enumerate() {
            let c = ratio * self.law.speed(value);
            let [exit, entry] = if c < 0.0 { [-1, 1] } else { [1, -1] }.map(|side| cell as isize + side);
            let is_beyond = |other: isize| !boundary.is_periodic() && !(0..cells as isize).contains(&other);
            let leaves = if is_beyond(exit) && boundary.is_closed() { 0.0 } else { c.abs() };
            let is_copied = is_beyond(entry) && boundary.is_open() && inflow[usize::from(c < 0.0)].is_none();
            self.band.add(
                cell,
                cell,
                self.denominators[cell] + leaves - if is_copied { c.abs() } else { 0.0 },
            );
            if !is_beyond(exit) {
                self.band.add(source_cell(exit, cells, *boundary), cell, -leaves);
            }
            self.change[cell] += self.gains.cells()[cell];
        }
        self.band.factor().map_err(|cell| outrun(self.term.time, cell))?;
        self.band.solve(&mut self.change);
        u.iter_mut().zip(&self.change).for_each(|(value, change)| *value += change);
        Ok(())
    }

    /// Hudson 3.21 to 3.24 and 4.9. With `f = f(0) + W(u) u`, the velocity `W` is extrapolated to the
    /// middle of the step.
    fn mpdata(&mut self, u: &mut [f64]) {
        let Self { faces, term, change, later, trend, next_trend, .. } = self;
        let velocity = |value: f64| secant(&*self.law, [0.0, value]);
        let middle = |cell: usize| velocity(u[cell]) + term.dt / 2.0 * trend[cell];
        self.stage
            .change(faces.inflow.map(|value| value.map(velocity)), |velocities| fill(velocities, middle));
        faces.set_flux(|faces, face| faces.ratio * self.stage.window::<2>(face).iter().sum::<f64>() / 2.0);
        fill(change, |cell| u[cell] + self.gains.cells()[cell] / 2.0);
        let mut line =
            Line { values: change, carried: &mut [], age: 0, courant: &faces.flux, inflow: faces.inflow };
        self.passes.iter_mut().for_each(|passes| _ = passes.step(&mut line));
        term.gains(&term.nodes, 1.0, u, later);
        for (cell, value) in u.iter_mut().enumerate() {
            let new = *value + (change[cell] - *value + later[cell] / 2.0) / self.denominators[cell];
            next_trend[cell] = (velocity(new) - velocity(*value)) / term.dt;
            *value = new;
        }
    }

    /// Hudson 4.35 to 4.39. Under Strang splitting the first difference is the backward one (4.43).
    fn maccormack(&mut self, u: &mut [f64], theta: f64, filter: Option<Yee>) {
        let Self { faces, term, change, later, stage, denominators, law, .. } = self;
        let first = usize::from(self.recipe.treatment != Treatment::Strang);
        faces.set_flux(|faces, face| faces.ratio * law.flux(faces.old.window::<2>(face)[first]));
        fill(change, |cell| {
            (faces.flux[cell] - faces.flux[cell + 1] + self.gains.cells()[cell]) / denominators[cell]
        });
        stage.change([None; 2], |state| fill(state, |cell| u[cell] + (1.0 - 2.0 * theta) * change[cell]));
        term.gains(&term.nodes, 1.0, stage.cells(), later);
        // Beyond an open boundary, only the source changes a copied value.
        let beyond = |side: usize, cell: usize| {
            let copied = u[cell] + self.gains.cells()[cell] / denominators[cell];
            faces.inflow[side].or((faces.boundary.is_open()).then_some(copied))
        };
        stage.change([beyond(0, 0), beyond(1, u.len() - 1)], |state| {
            fill(state, |cell| u[cell] + change[cell])
        });
        faces.set_flux(|faces, face| faces.ratio * law.flux(stage.window::<2>(face)[1 - first]));
        for (cell, value) in u.iter_mut().enumerate() {
            *value += (change[cell]
                + (faces.flux[cell] - faces.flux[cell + 1] + later[cell]) / denominators[cell])
                / 2.0;
        }
        if let Some(filter) = filter {
            faces.set_flux(|faces, face| {
                let c = faces.courant[face].abs();
                let [a, left, right, b] = faces.old.window(face);
                c * (1.0 - c) / 2.0 * (filter.slope([left - a, right - left, b - right]) - (right - left))
            });
            exchange(u, &faces.flux);
        }
    }
}
