//! Runs the program once, within limits of time and of output.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use super::printout::{Printout, quote};
use crate::Error;
use crate::error::{Result, refuse};

/// Room for a thousand values, even if each is printed with all 309 digits of a huge `f64`.
const MOST_BYTES: usize = 1 << 20;
const POLL: Duration = Duration::from_micros(500);
const PROTOCOL: &str = "it must read `n c steps` and n values, and print the n new values and nothing else";

pub(super) struct Program<'a> {
    path: &'a OsString,
    arguments: &'a [OsString],
    limit: Duration,
}

/// A child that is ended and reaped however the run ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        if matches!(self.0.try_wait(), Ok(Some(_))) {
            return;
        }
        // A wrapper script's own children would outlive it.
        let mut system = System::new();
        system.refresh_processes_specifics(
            ProcessesToUpdate::All,
            true,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        // It may have ended by itself meanwhile, and then there is nothing to report.
        let _ = self.0.kill();
        let mut parents = vec![Pid::from_u32(self.0.id())];
        while let Some(parent) = parents.pop() {
            for process in system.processes().values().filter(|process| process.parent() == Some(parent)) {
                process.kill();
                parents.push(process.pid());
            }
        }
        let _ = self.0.wait();
    }
}

/// Does `work` on a thread, which is left behind if a pipe never closes.
fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = channel();
    thread::spawn(move || sender.send(work()).is_ok());
    receiver
}

/// The first and last lines of a stream of errors, which is read to its end so that it never fills.
fn complaint(mut stream: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = stream.by_ref().take(MOST_BYTES as u64).read_to_end(&mut bytes);
    let _ = std::io::copy(&mut stream, &mut std::io::sink());
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let shown =
        if lines.len() > 4 { [&lines[..2], &["..."], &lines[lines.len() - 2..]].concat() } else { lines };
    shown.iter().map(|line| format!("\n  {}", quote(line, 200))).collect()
}

impl<'a> Program<'a> {
    pub fn new(command: &'a [OsString], limit: Duration) -> Result<Self> {
        match command.split_first() {
            Some((path, arguments)) => Ok(Self { path, arguments, limit }),
            None => refuse("there is no program to audit; give its path"),
        }
    }

    pub fn failure(&self, what: &str) -> Error {
        Error::Failed(format!("`{}` {what}", self.path.display()))
    }

    fn start(&self) -> Result<Running> {
        let mut command = Command::new(self.path);
        command.args(self.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().map(Running).or_else(|error| {
            refuse(format!(
                "cannot start `{}`: {error}; give the path of a program and then its arguments, \
                 as in `-- ./model` or `-- python3 driver.py`",
                self.path.display()
            ))
        })
    }

    /// The field after `steps` steps.
    pub fn advance(&self, c: f64, steps: usize, field: &[f64]) -> Result<Printout> {
        let question = format!("{} {c:?} {steps}", field.len());
        let failure =
            |what: &str, remedy: &str| self.failure(&format!("{what}, given `{question}`; {remedy}"));
        let input = field.iter().fold(format!("{question}\n"), |text, value| text + &format!("{value:?}\n"));

        let deadline = Instant::now() + self.limit;
        let left = || deadline.saturating_duration_since(Instant::now());
        let mut child = self.start()?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.0.stdin.take(), child.0.stdout.take(), child.0.stderr.take())
        else {
            unreachable!("all three are pipes")
        };
        // A program that does not read its input is judged by what it prints.
        in_background(move || stdin.write_all(input.as_bytes()).is_ok());
        let complaint = in_background(move || complaint(stderr));
        let output = in_background(move || {
            let mut bytes = Vec::new();
            stdout.take(MOST_BYTES as u64).read_to_end(&mut bytes).map(|_| bytes)
        });

        let hung = || {
            let what = format!("did not finish within the time limit of {} s", self.limit.as_secs_f64());
            failure(&what, "check that it ends after one answer, or raise --timeout")
        };
        let output = output.recv_timeout(left()).map_err(|_| hung())?;
        let output = output.map_err(|error| failure(&format!("could not be read ({error})"), PROTOCOL))?;
        if output.len() == MOST_BYTES {
            return Err(failure(&format!("printed more than the limit of {MOST_BYTES} bytes"), PROTOCOL));
        }
        let status = loop {
            match child.0.try_wait() {
                Ok(Some(status)) => break status,
                Ok(None) if !left().is_zero() => thread::sleep(POLL),
                _ => return Err(hung()),
            }
        };
        if !status.success() {
            let complaint = complaint.recv_timeout(left()).unwrap_or_default();
            let remedy =
                format!("run it by hand, or if it refuses this c, choose others with --courant{complaint}");
            return Err(failure(&format!("failed ({status})"), &remedy));
        }
        Printout::parse(&String::from_utf8_lossy(&output), field.len())
            .map_err(|what| failure(&what, PROTOCOL))
    }
}
