//! `mepde report`.

use std::path::PathBuf;

use scheme_run::{Error, report};
use serde_json::json;

use crate::Answer;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mepde report upwind1 lax_wendroff upwind5 --output schemes.html
  mepde report ns5 'space = -2..=2, time = rk3' --output schemes.html")]
pub(crate) struct Options {
    /// Names from `mepde list`, or declarations such as 'old = -2..=1'
    #[arg(required = true, value_name = "SCHEME")]
    schemes: Vec<String>,
    /// Where to write the page
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// A value for one of the declaration's `parameters`, as in theta=1/2; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

pub(crate) fn answer(Options { schemes, output, set }: &Options, as_json: bool) -> Result<Answer, Error> {
    scheme_run::save_text(output, &report::page_with(schemes, set)?)?;
    Ok(if as_json {
        Answer::Json(json!({ "schemes": schemes, "output": output.to_string_lossy() }))
    } else {
        Answer::Text(format!("Wrote {}\n", output.display()))
    })
}
