//! The `mepde` program. It reads arguments and prints results; the numerics are elsewhere.

mod audit;
mod derive;
mod emit;
mod launch;
mod list;
mod report;
mod run;
mod verify;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser, Subcommand};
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
    /// Show the named schemes and limiters, with their orders, stable sets and sources
    #[command(after_help = "Example:\n  mepde list --json")]
    List,
    /// Print a scheme's exact weights, flux, modified equation, order and stable set
    #[command(
        after_help = "Examples:\n  mepde derive upwind5\n  mepde derive 'space = -2..=2, time = rk3' --courant 0.5"
    )]
    Derive(derive::Options),
    /// Measure what `derive` promises
    #[command(
        after_help = "Examples:\n  mepde verify ns5\n  mepde verify 'order = 20' --plot orders.svg\n  mepde verify rusanov4 --limiter fd4a"
    )]
    Verify(verify::Options),
    /// Carry a field in a flow, or solve a conservation law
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
fn execute(Arguments { command, json }: &Arguments) -> Result<(Answer, bool), Error> {
    Ok(match command {
        Command::List => (list::answer(*json)?, true),
        Command::Derive(options) => (derive::answer(options, *json)?, true),
        Command::Verify(options) => verify::answer(options, *json)?,
        Command::Emit(options) => (emit::answer(options, *json)?, true),
        Command::Audit(options) => audit::answer(options, *json)?,
        Command::Report(options) => (report::answer(options, *json)?, true),
        Command::Run(options) => (run::answer(options, *json)?, true),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "mepde", &mut script);
            let script = String::from_utf8_lossy(&script).into_owned();
            (if *json { Answer::Json(json!({ "script": script })) } else { Answer::Text(script) }, true)
        }
    })
}

fn print(answer: &Answer, status: u8) -> u8 {
    let written = match answer {
        Answer::Text(text) => write!(io::stdout(), "{text}"),
        Answer::Json(value) => writeln!(io::stdout(), "{value}"),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: cannot print the result: {error}");
            CHECK_OR_RUN_FAILED
        }
        _ => status,
    }
}

/// Runs the program on its arguments, the first being its name, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<_> = arguments.into_iter().collect();
    let outcome = Arguments::try_parse_from(&arguments).map(|parsed| execute(&parsed));
    if launch::is_silent(arguments.iter().any(|argument| argument == "run")) {
        return 0;
    }
    let (message, status) = match outcome {
        Ok(Ok((answer, passed))) => return print(&answer, if passed { 0 } else { CHECK_OR_RUN_FAILED }),
        Err(help) if !help.use_stderr() => return print(&Answer::Text(help.to_string()), 0),
        Err(usage) => (usage.to_string(), BAD_INPUT),
        Ok(Err(error)) => (
            format!("error: {error}\n"),
            if matches!(error, Error::BadInput(_)) { BAD_INPUT } else { CHECK_OR_RUN_FAILED },
        ),
    };
    eprint!("{message}");
    if arguments.iter().take_while(|argument| *argument != "--").any(|argument| argument == "--json") {
        print(&Answer::Json(json!({ "failure": message.trim_start_matches("error: ").trim_end() })), status);
    }
    status
}
