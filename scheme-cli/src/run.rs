//! `mepde run`.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use scheme_core::ranks::Team;
use scheme_run::{Case, Error, Next, Outcome, Progress};
use serde_json::json;

use crate::{Answer, launch, signals, tell};

/// The length of the progress bar, in its own units.
const WHOLE: f64 = 1e6;
/// A run that is further than this at its first report is too short for a bar.
const SHORT_RUN: f64 = 0.25;
const TIME_TO_SETTLE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mepde run --initial 'exp(-400*(x - 0.5)^2)' --cells 200 --courant 0.4 --time 10 --plot pulse.png
  mepde run --initial 'hypot(x - 0.5, y - 0.7) < 0.15' --cells 128,128 --vx '0.5 - y' --vy 'x - 0.5' --limiter mp --bounds 0:1
  mepde run --equation euler --initial 'if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)' --cells 400 --boundary open --time 0.2
  mepde run case.toml --output end.nc")]
pub(crate) struct Options {
    /// A case file, in which every option is a key. The command line overrides it
    #[arg(value_name = "CASE.toml")]
    case_file: Option<PathBuf>,
    #[command(flatten)]
    case: Case,
}

impl Options {
    /// All that the ranks of one run must have in common.
    pub fn request(&self) -> String {
        let mut case = self.case.clone();
        (case.threads, case.simd) = (None, None);
        format!("{:?} {case:?}", self.case_file)
    }
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(first: Progress, team: &Team) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {percent}%  {msg}").expect("the template is well formed");
    let bar = if first.share < SHORT_RUN && team.rank() == 0 {
        ProgressBar::new(WHOLE as u64)
    } else {
        ProgressBar::hidden()
    };
    bar.with_style(style)
        .with_position((first.share * WHOLE) as u64)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

/// The time left is told once the run's pace is known.
fn status(progress: Progress, first: Progress, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs_f64() * (1.0 - progress.share) / (progress.share - first.share);
    match Duration::try_from_secs_f64(seconds) {
        Ok(left) if elapsed >= TIME_TO_SETTLE => {
            format!("step {}, {:#} left", progress.steps, HumanDuration(left))
        }
        _ => format!("step {}", progress.steps),
    }
}

fn carry_out(options: &Options, team: &Team) -> Result<Outcome, Error> {
    let read =
        options.case_file.as_deref().map(|path| Case::read(path)?.overridden_by(&options.case)).transpose();
    if let Some(failure) = team.conclude(read.as_ref().err().map(ToString::to_string)) {
        return Err(Error::BadInput(failure));
    }
    let mut case = read?.unwrap_or_else(|| options.case.clone());
    case.threads = case.threads.or_else(launch::threads);
    let mut bar = None;
    scheme_run::run_among(&case, team, &mut |progress| {
        let (bar, first) = bar.get_or_insert_with(|| (progress_bar(progress, team), progress));
        bar.set_message(status(progress, *first, bar.elapsed()));
        bar.set_position((progress.share * WHOLE) as u64);
        if signals::is_stop_asked() { Next::Save } else { Next::Continue }
    })
}

pub(crate) fn answer(options: &Options, team: &Team, as_json: bool) -> Result<Answer, Error> {
    let mut summary = carry_out(options, team)?.summary;
    summary.notes.extend(launch::note_if_apart(team));
    if team.rank() == 0 {
        summary.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
    }
    Ok(if as_json { Answer::Json(json!(summary)) } else { Answer::Text(summary.to_string()) })
}
