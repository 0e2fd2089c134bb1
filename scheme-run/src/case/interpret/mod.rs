//! From a case's inputs to its grid and the units of its flow, with remarks on whatever had to be guessed.

mod components;
mod distortion;
mod earlier;
mod inflow;
mod interpretation;
mod labels;
mod lengths;
mod maps;
mod start;
mod vertical;

use crate::Case;
use crate::case::domain::{Domain, Witness};
use crate::case::expression::Constants;
use crate::case::flow;
use crate::case::initial::Opened;
use crate::case::input::Input;
use crate::case::remarks::Remarks;
use crate::error::{Result, refuse};
use crate::formats::Edition;
pub(crate) use earlier::compare_editions;
pub(crate) use inflow::check_zero_inflow;
pub(crate) use interpretation::Interpretation;
pub(crate) use start::at_time_zero;

/// The fields of a case, opened.
pub(crate) struct Inputs {
    pub initial: Opened,
    pub mask: Option<Input>,
    /// Those of [`flow::OPTIONS`].
    pub flows: [Option<Input>; 4],
}

impl Inputs {
    /// The files that tell of the grid, those at the cells first.
    fn witnesses(&self, case: &Case) -> Vec<Witness<'_>> {
        // A map of land serves every level of a grid of three axes, and then tells nothing of that grid.
        let axes = |input: &Input| input.file().map_or(0, |variable| variable.shape().len());
        let is_deep = case.cells.len() == 3
            || self.initial.inputs.iter().chain(self.flows.iter().flatten()).any(|input| axes(input) == 3);
        let mask = self.mask.iter().filter(|mask| !is_deep || axes(mask) != 2);
        let at_cells = self.initial.inputs.iter().chain(mask).map(|input| (input, &[][..]));
        let flows = self.flows.iter().zip(flow::OPTIONS);
        let on_faces = flows.filter_map(|(input, (_, faces))| Some((input.as_ref()?, faces)));
        let witnesses = at_cells.chain(on_faces).filter_map(|(input, faces)| {
            let variable = input.file()?;
            Some(Witness {
                variable,
                faces,
                axes: variable.shape().len() - usize::from(self.initial.is_stacked),
            })
        });
        witnesses.collect()
    }

    /// The files and arrays. Only a component of the velocity may be a series in time.
    fn fields(&mut self) -> Result<Vec<labels::Labelled<'_>>> {
        let at_cells = self.initial.inputs.iter_mut().chain(&mut self.mask).map(|input| (input, &[][..]));
        let flows = self.flows.iter_mut().zip(flow::OPTIONS);
        let on_faces = flows.filter_map(|(input, (_, faces))| Some((input.as_mut()?, faces)));
        let mut fields = Vec::new();
        for (input, faces) in at_cells.chain(on_faces) {
            let Input::File(variable) = input else { continue };
            if variable.is_file() && variable.shape().is_empty() && faces.len() != 1 {
                return refuse(format!(
                    "{} is a series in time, and no field in space; give a table with a column of positions, such as x",
                    variable.title()
                ));
            }
            fields.push((variable, faces));
        }
        Ok(fields)
    }

    pub fn interpret(
        &mut self,
        case: &Case,
        constants: &Constants,
        edition: Edition,
    ) -> Result<Interpretation> {
        let mut remarks = Remarks::default();
        if edition == Edition::Current {
            labels::settle(&mut self.fields()?, case, constants, &mut remarks);
        }
        let files = self.witnesses(case);
        let mut domain = Domain::new(case, &files, constants, edition, &mut remarks)?;
        let mut factors = [1.0; 4];
        for ((factor, input), (option, faces)) in factors.iter_mut().zip(&self.flows).zip(flow::OPTIONS) {
            let is_on_grid = faces.iter().all(|&axis| axis < domain.axes.len());
            let Some(variable) = input.as_ref().and_then(Input::file).filter(|_| is_on_grid) else {
                continue;
            };
            *factor = match (edition, faces) {
                (Edition::First, _) => earlier::factor(variable, faces, &domain)?,
                (Edition::Current, &[axis]) => {
                    components::check_axis(option, variable, &domain.axes[axis], &mut remarks);
                    lengths::of_velocity(case, variable, axis, &domain, &mut remarks)?
                        * vertical::sign(option, variable, axis, &domain, &files, &mut remarks)
                }
                (Edition::Current, _) => lengths::of_stream_function(case, variable, &domain, &mut remarks),
            };
        }
        if edition == Edition::Current {
            labels::orient(case, &files, &mut domain, &mut remarks);
            labels::note_lengths(&domain, &mut remarks);
            self.check(case, &files, &domain, &mut remarks);
            vertical::pass_on_directions(&files, &mut domain);
        }
        files.iter().for_each(|file| components::pass_on_remarks(file.variable, &mut remarks));
        Ok(Interpretation { domain, factors, remarks })
    }

    /// Remarks on how the inputs suit the grid and each other.
    fn check(&self, case: &Case, files: &[Witness], domain: &Domain, remarks: &mut Remarks) {
        let is_system =
            case.equation.as_deref().is_some_and(|name| !name.trim().eq_ignore_ascii_case("advection"));
        let flows: Vec<_> = self.flows.iter().flatten().filter_map(Input::file).collect();
        for field in self.initial.inputs.iter().filter_map(Input::file) {
            start::check_date(field, &flows, remarks);
            if is_system {
                lengths::check_system(case, field, domain, remarks);
            }
        }
        lengths::check_other_axes(case, &self.flows, domain, remarks);
        lengths::check_agreement(files, domain, remarks);
        lengths::check_radians(domain, remarks);
        maps::check(case, files, domain, remarks);
        vertical::check_axes(case, &self.flows, domain, remarks);
    }
}
