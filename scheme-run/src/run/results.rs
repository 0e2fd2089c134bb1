//! The output and the picture of a run. Both are checked before it starts.

use std::path::{Path, PathBuf};

use super::field::Stored;
use super::state::exact_solution;
use crate::Case;
use crate::case::AXES;
use crate::case::experiment::Experiment;
use crate::case::input::named;
use crate::error::{Result, refuse};
use crate::formats::{Description, Output, Quantity, Restart, Values, Writer};
use crate::plot::{Animation, Figure, Panel, Plot};
use crate::run::collect::with_whole;
use scheme_core::measures::brief;
use scheme_core::simulation::Clock;

/// An animation has about this many frames, unless the options say.
const FRAMES: f64 = 40.0;

pub(crate) struct Results<'a> {
    experiment: &'a Experiment,
    title: String,
    writer: Option<Writer>,
    /// Where the output goes, at the end of any links.
    place: Option<PathBuf>,
    holds_snapshots: bool,
    contents: Contents,
    picture: Option<Plot>,
    animation: Option<Animation>,
    slice: Option<(usize, usize)>,
    /// The steps between snapshots.
    pub every: Option<u64>,
}

/// The variables that users see, and the state, which for a system are the conserved ones.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a, T> {
    pub shown: &'a [T],
    pub state: &'a [T],
}

/// What an output holds.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Fields,
    WithRestart,
}

impl Contents {
    fn of(output: Option<&Output>) -> Self {
        if output.is_some_and(Output::holds_restart) { Self::WithRestart } else { Self::Fields }
    }
}

/// A system's conserved variables that are not primitive ones too, which a restart needs.
fn conserved(experiment: &Experiment, contents: Contents) -> impl Iterator<Item = (usize, &'static str)> {
    let system = experiment.system.iter().filter(move |_| contents == Contents::WithRestart);
    system.flat_map(|system| {
        system
            .conserved_names()
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, name)| !system.primitive_names().contains(name))
    })
}

fn describe(experiment: &Experiment, snapshots: usize, contents: Contents) -> Result<Description> {
    let more = conserved(experiment, contents).map(|(_, name)| Quantity { name: name.into(), units: None });
    // Absolute paths let a restart find the files from any folder.
    let case = Case { restart: None, output: None, plot: None, ..experiment.case.clone() }
        .with_paths(|path| std::path::absolute(path).unwrap_or(path.into()));
    Ok(Description {
        axes: experiment.domain.axes.clone(),
        fields: experiment.quantities.iter().cloned().chain(more).collect(),
        precision: experiment.case.precision.unwrap_or_default(),
        time_units: experiment.domain.is_sphere().then(|| "s".into()),
        case: case.to_toml()?,
        snapshots,
        warnings: Vec::new(),
    })
}

fn slice(experiment: &Experiment, text: &str) -> Result<(usize, usize)> {
    let (name, index) = named(text);
    match (
        AXES.iter().position(|&axis| Some(axis) == name),
        index.parse(),
        &experiment.domain.whole_shape()[..],
    ) {
        (Some(axis), Ok(index), shape @ [_, _, _])
            if index < shape[axis] && experiment.case.plot.is_some() =>
        {
            Ok((axis, index))
        }
        _ => refuse(format!(
            "--slice {text} picks no plane of a plot of three axes; write x, y or z, and a cell's index, as in z=0"
        )),
    }
}

/// Such as `a.restart.nc`, `a.restart2.nc` and so on, for `a.npy`.
fn names_beside<'a>(path: &'a Path, word: &'a str, extension: &'a str) -> impl Iterator<Item = PathBuf> + 'a {
    let numbers = std::iter::once(String::new()).chain((2..u32::MAX).map(|number| number.to_string()));
    numbers.map(move |number| path.with_extension(format!("{word}{number}.{extension}")))
}

/// A path as one word of a shell's command.
fn quoted(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/\\:._+-".contains(letter));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

impl<'a> Results<'a> {
    /// Only rank 0 has files.
    pub fn new(experiment: &'a Experiment, clock: &Clock, title: String) -> Result<Self> {
        let ranks = experiment.ranks();
        let none = Self {
            experiment,
            title: String::new(),
            writer: None,
            place: None,
            holds_snapshots: false,
            contents: Contents::Fields,
            picture: None,
            animation: None,
            slice: None,
            every: None,
        };
        let own = if ranks.rank() == 0 { Self::begin(experiment, clock)? } else { none };
        let [every, holds_restart] =
            ranks.largest([own.every.unwrap_or(0) as f64, own.holds_restart().into()])?;
        Ok(Self {
            every: (every > 0.0).then_some(every as u64),
            contents: if holds_restart > 0.0 { Contents::WithRestart } else { Contents::Fields },
            title,
            ..own
        })
    }

    pub fn holds_restart(&self) -> bool {
        self.contents == Contents::WithRestart
    }

    fn begin(experiment: &'a Experiment, clock: &Clock) -> Result<Self> {
        let case = &experiment.case;
        let output = case.output.as_deref().map(|path| Output::new(path, &experiment.paths)).transpose()?;
        let mut picture = case.plot.as_deref().map(|path| Plot::new(path, &experiment.paths)).transpose()?;
        let animation = picture.take_if(|plot| plot.is_animation()).map(Plot::animate).transpose()?;
        let holds_snapshots = case.every.is_some()
            && output.as_ref().is_some_and(|output| output.holds_snapshots() || animation.is_none());
        if case.every == Some(0) || (case.every.is_some() && !holds_snapshots && animation.is_none()) {
            return refuse(
                "--every needs a number of steps above 0, and an --output in .nc or .csv or a --plot in .gif to keep the snapshots",
            );
        }
        let every =
            case.every.or(animation.as_ref().map(|_| (clock.steps_left() / FRAMES).ceil().max(1.0) as u64));
        let snapshots = every
            .filter(|_| holds_snapshots)
            .map_or(1, |every| (clock.steps_left() / every as f64) as usize + 2);
        let contents = Contents::of(output.as_ref());
        Ok(Self {
            experiment,
            title: String::new(),
            holds_snapshots,
            contents,
            place: output.as_ref().map(|output| output.path().into()),
            writer: output
                .map(|output| output.begin(describe(experiment, snapshots, contents)?))
                .transpose()?,
            picture,
            animation,
            slice: case.slice.as_deref().map(|text| slice(experiment, text)).transpose()?,
            every,
        })
    }

    fn with_figure(
        &self,
        values: &[Values],
        clock: &Clock,
        draw: impl FnOnce(&Figure) -> Result<()>,
    ) -> Result<()> {
        let experiment = self.experiment;
        let cells = experiment.cells();
        let is_whole_line = experiment.domain.axes.len() == 1 && experiment.ranks().count() == 1;
        let exact: Vec<f64> =
            is_whole_line.then(|| exact_solution(experiment, clock.time())).flatten().unwrap_or_default();
        let panel = |(i, (quantity, &values))| Panel { quantity, values, exact: exact.chunks(cells).nth(i) };
        let title = format!(
            "{}, t = {}{}",
            self.title,
            brief(clock.time()),
            if experiment.domain.is_sphere() { " s" } else { "" }
        );
        let panels = experiment.quantities.iter().zip(values).enumerate().map(panel).collect();
        draw(&Figure { title, axes: &experiment.domain.axes, panels, slice: self.slice })
    }

    /// Runs `write` on rank 0, with the whole of each variable that the output has.
    fn with_values<T: Stored>(
        &mut self,
        fields: Fields<T>,
        write: impl FnOnce(&mut Self, &[Values]) -> Result<()>,
    ) -> Result<()> {
        let experiment = self.experiment;
        let cells = experiment.cells();
        let more = conserved(experiment, self.contents).map(|(i, _)| &fields.state[i * cells..][..cells]);
        with_whole(experiment, &fields.shown.chunks(cells).chain(more).collect::<Vec<_>>(), |values| {
            write(self, values)
        })
    }

    fn add(&mut self, values: &[Values], clock: &Clock) -> Result<()> {
        if let Some(writer) = self.writer.as_mut().filter(|_| clock.is_done() || self.holds_snapshots) {
            writer.snapshot(clock.time(), values)?;
        }
        if let Some(mut animation) = self.animation.take() {
            self.with_figure(values, clock, |figure| animation.frame(figure))?;
            self.animation = Some(animation);
        }
        Ok(())
    }

    pub fn snapshot<T: Stored>(&mut self, fields: Fields<T>, clock: &Clock) -> Result<()> {
        self.with_values(fields, |results, values| results.add(values, clock))
    }

    /// The output comes first, for it matters most.
    pub fn finish<T: Stored>(
        mut self,
        fields: Fields<T>,
        clock: &Clock,
        restart: Option<&Restart>,
        warnings: &[String],
    ) -> Result<()> {
        self.writer.iter_mut().for_each(|writer| writer.set_warnings(warnings));
        self.with_values(fields, |results, values| {
            results.add(values, clock)?;
            results.writer.take().map(|writer| writer.finish(restart)).transpose()?;
            results.animation.take().map(Animation::finish).transpose()?;
            results
                .picture
                .take()
                .map_or(Ok(()), |picture| results.with_figure(values, clock, |figure| picture.draw(figure)))
        })
    }

    /// Saves an unfinished run and its snapshots, and says how to go on. No file is replaced.
    pub fn rescue<T: Stored>(
        mut self,
        fields: Fields<T>,
        clock: &Clock,
        restart: &Restart,
        warnings: &[String],
    ) -> Result<String> {
        let place = self.place.take().unwrap_or("mepde".into());
        let own_name = self.holds_restart().then(|| place.clone());
        let mut other_format = None;
        if !self.holds_restart() && self.experiment.ranks().rank() == 0 {
            let free = names_beside(&place, "restart", "nc").find(|name| name.symlink_metadata().is_err());
            other_format = self.writer.take().filter(|_| self.holds_snapshots);
            self.writer = Some(Output::new(&free.unwrap_or_default(), &[])?.begin(describe(
                self.experiment,
                1,
                Contents::WithRestart,
            )?)?);
        }
        self.contents = Contents::WithRestart;
        let mut advice = String::new();
        self.with_values(fields, |results, values| {
            let Some(mut writer) = results.writer.take() else { return Ok(()) };
            writer.set_warnings(warnings);
            writer.snapshot(clock.time(), values)?;
            let names = own_name.into_iter().chain(names_beside(&place, "restart", "nc"));
            let path = writer.finish_anew(Some(restart), names)?;
            advice = format!("to go on, use --restart {} with a new --output", quoted(&path));
            Ok(())
        })?;
        if let Some(table) = other_format {
            let output = self.experiment.case.output.as_deref().and_then(Path::extension).unwrap_or_default();
            advice += &match table.finish_anew(None, names_beside(&place, "part", &output.to_string_lossy()))
            {
                Ok(path) => format!("; the snapshots so far are in {}", path.display()),
                Err(error) => format!("; the snapshots so far are lost: {error}"),
            };
        }
        Ok(advice)
    }
}
