//! `mepde audit`.

use std::ffi::OsString;

use scheme_run::Error;
use scheme_run::audit::Audit;
use serde_json::json;

use crate::Answer;

#[derive(clap::Args)]
#[command(after_help = "\
The program reads `n c steps` and then n values, and prints the n values after that many steps on a periodic 1-D grid.

Examples:
  mepde audit -- ./driver
  mepde audit --order 5 --courant 0.25 -- python3 driver.py")]
pub(crate) struct Options {
    /// Exit with status 1 if the order is lower than this
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    /// The Courant (CFL) numbers to try, each with both signs (default: 0.375,0.8125)
    #[arg(long, value_name = "C", value_delimiter = ',', allow_negative_numbers = true)]
    courant: Vec<f64>,
    /// How long one run of the program may take (default: 10)
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    timeout: Option<f64>,
    /// The program and its arguments. No shell reads them
    #[arg(last = true, required = true)]
    program: Vec<OsString>,
}

pub(crate) fn answer(options: &Options, as_json: bool) -> Result<(Answer, bool), Error> {
    let mut audit = Audit::new(&options.program);
    if !options.courant.is_empty() {
        audit = audit.courant(&options.courant);
    }
    if let Some(seconds) = options.timeout {
        audit = audit.timeout(seconds);
    }
    let findings = audit.run()?;
    let passed = findings.order >= options.order;
    if as_json {
        let mut object = json!(findings);
        object["passed"] = passed.into();
        return Ok((Answer::Json(object), passed));
    }
    let verdict = options.order.map_or(String::new(), |order| match passed {
        true => format!("\nOrder {order} is reached.\n"),
        false => format!("\nFAIL: order {order} is not reached.\n"),
    });
    Ok((Answer::Text(format!("{findings}{verdict}")), passed))
}
