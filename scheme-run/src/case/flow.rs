//! The velocity of a case, from its options and its files.

use std::rc::Rc;

use scheme_core::simulation::{Component, Function, Grid, Placement, Records, Velocity};

use super::AXES;
use super::domain::Domain;
use super::input::{Input, Reader};
use crate::error::{Result, refuse};
use crate::formats::{Moment, Times, Variable, printable};

/// The options that give a flow, and the axes on whose faces each is needed.
pub(crate) const OPTIONS: [(&str, &[usize]); 4] =
    [("--vx", &[0]), ("--vy", &[1]), ("--vz", &[2]), ("--stream-function", &[0, 1])];
const STREAM_FUNCTION: usize = 3;

/// What each of [`OPTIONS`] was given.
pub(crate) struct GivenFlow([Option<FlowInput>; 4]);

enum FlowInput {
    Function(Function),
    File(FlowFile),
}

pub(crate) struct FlowFile {
    pub variable: Rc<Variable>,
    /// What turns its units into the run's.
    factor: f64,
    placements: Vec<Placement>,
    /// The run's time at its first record.
    pub start: f64,
}

impl FlowFile {
    /// `faces` are the axes on whose faces it is needed.
    fn new(option: &str, variable: Variable, faces: &[usize], factor: f64, domain: &Domain) -> Result<Self> {
        let mut variable = variable.spread_over(&domain.axes);
        let placements = variable.align_to(&domain.axes)?;
        let is_misplaced = |axis: &usize| placements[*axis] != Placement::Centres && !faces.contains(axis);
        if let Some(axis) = (0..placements.len()).find(is_misplaced) {
            return refuse(format!(
                "{} has the shape {:?} and the grid {:?} (x first); {option} may not lie on the faces along {}",
                variable.title(),
                variable.shape(),
                domain.whole_shape(),
                AXES[axis]
            ));
        }
        Ok(Self { variable: Rc::new(variable), factor, placements, start: 0.0 })
    }

    /// Lets the run's time count from `origin`.
    fn count_from(&mut self, origin: &Moment) -> Result<()> {
        let Some(Times { first, .. }) = self.variable.times.as_deref() else { return Ok(()) };
        if first.reckoning != origin.reckoning {
            let [own, other] = [first, origin].map(|moment| match moment.reckoning.as_str() {
                "" => "no dates".into(),
                calendar => format!("dates of the calendar `{}`", printable(calendar)),
            });
            return refuse(format!(
                "{} has {own}, but the rest of the flow or the restart has {other}; give their times alike",
                self.variable.title()
            ));
        }
        self.start = first.seconds - origin.seconds;
        Ok(())
    }

    fn records(&self) -> Records {
        let variable = self.variable.clone();
        let factor = self.factor;
        let times = self.variable.times.as_deref();
        let aside = if times.is_some_and(|times| !times.has_unit) {
            " (its times have no unit, so they count as seconds)"
        } else {
            ""
        };
        let records = Records::new(&(variable.title() + aside), &self.placements, move |record, block| {
            let values = variable
                .read_block(record, block)
                .map_err(|error| scheme_core::Error::Setting(error.to_string()))?;
            Ok(values.into_iter().map(|value| value * factor).collect())
        });
        records.at_times(
            times.iter().flat_map(|times| &times.elapsed).map(|elapsed| self.start + elapsed).collect(),
        )
    }
}

impl GivenFlow {
    /// `inputs` are those of [`OPTIONS`], and `factors` turn their files' units into the run's. With none,
    /// the flow is along x at a speed of 1, with the sign of any `courant`.
    pub fn new(
        inputs: [Option<Input>; 4],
        factors: [f64; 4],
        courant: Option<f64>,
        domain: &Domain,
        reader: &Reader,
        variables: &[&str],
    ) -> Result<Self> {
        let axes = domain.axes.len();
        let is_given = inputs.each_ref().map(Option::is_some);
        let sign = if courant.is_some_and(|c| c < 0.0) { -1.0 } else { 1.0 };
        if is_given[STREAM_FUNCTION] && axes != 2 {
            return refuse(format!(
                "--stream-function needs a grid with two axes, and this has {axes}; give --vx and the like"
            ));
        }
        if is_given[STREAM_FUNCTION] && is_given[..STREAM_FUNCTION].contains(&true) {
            return refuse("--stream-function and a velocity both give the flow; give one");
        }
        if let Some(axis) = (axes..3).find(|&axis| is_given[axis]) {
            return refuse(format!(
                "{} needs a grid with {} axes; give --cells for each",
                OPTIONS[axis].0,
                axis + 1
            ));
        }
        if !is_given.contains(&true) {
            return Ok(Self([Some(FlowInput::Function(sign.into())), None, None, None]));
        }
        if sign < 0.0 {
            return refuse("--courant is negative and a velocity is given; put the sign on the velocity");
        }
        let mut flow = Self(Default::default());
        for (i, (input, (option, faces))) in inputs.into_iter().zip(OPTIONS).enumerate() {
            flow.0[i] = match input {
                None => None,
                Some(Input::File(variable)) => {
                    Some(FlowInput::File(FlowFile::new(option, variable, faces, factors[i], domain)?))
                }
                Some(Input::Text(text)) => {
                    let function = reader.read(option, &text, variables)?;
                    let varies =
                        (0..AXES.len() + variables.len()).any(|argument| function.depends_on(argument));
                    Some(FlowInput::Function(if varies {
                        function
                    } else {
                        reader.constants.number(option, &text)?.into()
                    }))
                }
            };
        }
        Ok(flow)
    }

    pub fn files(&self) -> impl Iterator<Item = &FlowFile> {
        self.0
            .iter()
            .filter_map(|input| if let Some(FlowInput::File(file)) = input { Some(file) } else { None })
    }

    /// Lines the files up by their dates, and gives the moment of t = 0: an earlier run's, or else the first that all cover.
    pub fn line_up(&mut self, earlier: Option<Moment>) -> Result<Option<Moment>> {
        let firsts = self.files().filter_map(|file| Some(file.variable.times.as_ref()?.first.clone()));
        let origin = earlier.or(firsts.max_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        for input in &mut self.0 {
            if let (Some(FlowInput::File(file)), Some(origin)) = (input, &origin) {
                file.count_from(origin)?;
            }
        }
        Ok(origin)
    }

    pub fn velocity(&self, axes: usize) -> Velocity {
        let component = |input: &Option<FlowInput>| match input {
            None => Component::from(0.0),
            Some(FlowInput::Function(function)) => function.clone().into(),
            Some(FlowInput::File(file)) => file.records().into(),
        };
        match &self.0[STREAM_FUNCTION] {
            None => Velocity::components(self.0[..axes].iter().map(component)),
            function => Velocity::stream_function(component(function)),
        }
    }

    /// Whether, at each of this rank's cells, the first record of any file is missing.
    pub fn land(&self, grid: &Grid) -> Result<Vec<bool>> {
        if self.files().next().is_none() {
            return refuse(
                "--mask flow takes the land from the files of the velocity, and there are none; give one",
            );
        }
        let mut land = vec![false; grid.cells()];
        for FlowFile { variable, placements, .. } in self.files() {
            if placements.iter().any(|&placement| placement != Placement::Centres) {
                return refuse(format!(
                    "--mask flow needs velocities at the cells' centres, and {} lies on faces; give the model's own mask",
                    variable.title()
                ));
            }
            let values = variable.read_block(0, grid.window())?;
            land.iter_mut().zip(values).for_each(|(is_land, value)| *is_land |= value.is_nan());
        }
        Ok(land)
    }
}
