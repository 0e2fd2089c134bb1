//! The `mepde` program. It reads arguments and prints results; the numerics are elsewhere.

mod audit;
mod derive;
mod derive_stencil;
mod emit;
mod launch;
mod list;
mod report;
mod run;
mod signals;
mod verify;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser, Subcommand};
use scheme_core::ranks::Team;
use scheme_run::Error;
use serde_json::{Value, json};

const CHECK_OR_RUN_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Derive, verify and run numerical schemes for advection
#[derive(Parser)]
#[command(
    name = "mepde",
    version,
    after_help = "Exit status: 0 done, 1 a check or a run failed, 2 bad input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object and nothing else
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Show the named schemes, stencils and limiters, with their orders, von Neumann stability ranges and sources
    #[command(after_help = "Example:\n  mepde list --json")]
    List,
    /// Print a scheme's exact weights, flux, modified equivalent PDE, order and von Neumann stability range
    #[command(
        after_help = "Examples:\n  mepde derive upwind5\n  mepde derive 'space = -2..=2, time = rk3' --courant 0.5\n  mepde derive 'points = -2..=2, derivative = 1, compact = -1..=1'"
    )]
    Derive(derive::Options),
    /// Measure what `derive` promises
    #[command(
        after_help = "Examples:\n  mepde verify ns5\n  mepde verify 'order = 20' --plot orders.svg\n  mepde verify rusanov4 --limiter fd4a"
    )]
    Verify(verify::Options),
    /// Advect a field in a flow, or solve a conservation law
    Run(Box<run::Options>),
    /// Write a scheme in C, Fortran, Python, Rust or LaTeX
    Emit(emit::Options),
    /// Examine a program of your own: its order, weights, conservation and stability
    Audit(audit::Options),
    /// Compare schemes on one HTML page
    Report(report::Options),
    /// Print a script that completes commands in a shell
    #[command(after_help = "Example:\n  source <(mepde completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What a command has to say, for people or for programs.
enum Answer {
    Text(String),
    Json(Value),
}

/// Lines of text with aligned columns.
fn columns<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|i| rows.iter().map(|row| row[i].len()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        row.iter().zip(widths).map(|(entry, width)| format!("{entry:width$}  ")).collect::<String>()
    };
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}

/// The answer, and whether every check passed.
fn execute(Arguments { command, json }: &Arguments, team: &Team) -> Result<(Answer, bool), Error> {
    Ok(match command {
        Command::List => (list::answer(*json)?, true),
        Command::Derive(options) => (derive::answer(options, *json)?, true),
        Command::Verify(options) => verify::answer(options, *json)?,
        Command::Emit(options) => (emit::answer(options, *json)?, true),
        Command::Audit(options) => audit::answer(options, *json)?,
        Command::Report(options) => (report::answer(options, *json)?, true),
        Command::Run(options) => (run::answer(options, team, *json)?, true),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "mepde", &mut script);
            let script = String::from_utf8_lossy(&script).into_owned();
            (if *json { Answer::Json(json!({ "script": script })) } else { Answer::Text(script) }, true)
        }
    })
}

/// Writes to standard error in one piece, so that tasks do not mix their lines. It may be closed by now.
fn tell(message: &str) {
    io::stderr().write_all(message.as_bytes()).ok();
}

fn print(answer: &Answer, status: u8) -> u8 {
    let written = match answer {
        Answer::Text(text) => write!(io::stdout(), "{text}"),
        Answer::Json(value) => writeln!(io::stdout(), "{value}"),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tell(&format!("error: cannot print the result: {error}\n"));
            CHECK_OR_RUN_FAILED
        }
        _ => status,
    }
}

/// What is left to print when a command has ended.
enum Reply {
    Answer(Answer),
    Failure(String),
}

fn failure(error: &Error) -> (Reply, u8) {
    let status = if matches!(error, Error::BadInput(_)) { BAD_INPUT } else { CHECK_OR_RUN_FAILED };
    (Reply::Failure(format!("error: {error}\n")), status)
}

fn reply(parsed: &clap::error::Result<Arguments>, team: &Team) -> (Reply, u8) {
    match parsed.as_ref().map(|parsed| execute(parsed, team)) {
        Ok(Ok((answer, passed))) => (Reply::Answer(answer), if passed { 0 } else { CHECK_OR_RUN_FAILED }),
        Ok(Err(error)) => failure(&error),
        Err(help) if !help.use_stderr() => (Reply::Answer(Answer::Text(help.to_string())), 0),
        Err(usage) => (Reply::Failure(usage.to_string()), BAD_INPUT),
    }
}

/// Runs the program on its arguments, the first being its name, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<_> = arguments.into_iter().collect();
    let has = |word: &str| arguments.iter().take_while(|own| *own != "--").any(|own| own == word);
    let deliver = |(reply, status): (Reply, u8)| match reply {
        Reply::Answer(answer) => print(&answer, status),
        Reply::Failure(message) => {
            tell(&message);
            if has("--json") {
                let failure = message.trim_start_matches("error: ").trim_end();
                print(&Answer::Json(json!({ "failure": failure })), status);
            }
            status
        }
    };
    let parsed = Arguments::try_parse_from(&arguments);
    // Of the ranks of one run, only the first prints.
    let work = |team: &Team| {
        let (reply, status) = reply(&parsed, team);
        if team.rank() == 0 { deliver((reply, status)) } else { status }
    };
    let request = match &parsed {
        Ok(Arguments { command: Command::Run(options), .. }) => options.request(),
        Err(usage) if usage.use_stderr() && has("run") => usage.to_string(),
        _ => return work(&Team::default()),
    };
    signals::catch();
    launch::with_team(&request, work).unwrap_or_else(|error| deliver(failure(&error)))
}
