//! `mepde emit`.

use std::path::PathBuf;

use scheme_core::emit::Emitter;
use scheme_core::limiters::AnyLimiter;
use scheme_run::catalogue;
use scheme_run::{Error, Precision};
use serde_json::json;

use crate::Answer;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mepde emit upwind5 --lang fortran --name advect --output advect.f90
  mepde emit 'order = 7' --lang c --precision f32 --limiter mp --bounds 0:
  mepde emit 'points = -3/2..=3/2, derivative = 1, closures' --lang fortran --name ddx
  mepde emit 'cells = -1..=2, uneven' --lang cpp --name edge --output edge.hpp
  mepde emit ns5 --lang latex")]
pub(crate) struct Options {
    /// A name from `mepde list`, or a scheme or stencil such as 'old = -2..=1' or 'cells = -2..=2'
    scheme: String,
    /// A value for one of the declaration's `parameters`, as in theta=1/2; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// c, cpp, fortran, python, julia, matlab, rust, latex or mathml
    #[arg(long, value_name = "L")]
    lang: String,
    /// What the names of the routines start with (default: its name in the list, `scheme` or `stencil`)
    #[arg(long, value_name = "N")]
    name: Option<String>,
    /// The floating-point type of the code
    #[arg(long, value_enum, default_value_t)]
    precision: Precision,
    /// tvd or mp; or, for a second-order scheme, minmod, superbee, van-leer or mc
    #[arg(long, value_name = "L")]
    limiter: Option<String>,
    /// Values never leave this range; either end may be left out
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true)]
    bounds: Option<String>,
    /// Where to write the file (default: standard output)
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn answer(options: &Options, as_json: bool) -> Result<Answer, Error> {
    let text = &options.scheme;
    if let Some(stencil) = catalogue::find_stencil(text)? {
        if !options.set.is_empty() {
            return Err(Error::BadInput("a stencil in space has no parameters; leave out --set".into()));
        }
        let limiter = options.limiter.as_deref().map(catalogue::find_limiter).transpose()?.flatten();
        return write(
            Emitter::of_stencil(stencil.derivation()),
            stencil.name().unwrap_or("stencil"),
            limiter,
            options,
            as_json,
        );
    }
    let (choice, limiter) =
        catalogue::find_with(text, &options.set)?.with_limiter(options.limiter.as_deref())?;
    let own_name =
        if text.contains('=') { "scheme".into() } else { text.trim().to_lowercase().replace('-', "_") };
    write(Emitter::new(choice.linear(text)?), &own_name, limiter, options, as_json)
}

fn write(
    emitter: Emitter,
    own_name: &str,
    limiter: Option<AnyLimiter>,
    options: &Options,
    as_json: bool,
) -> Result<Answer, Error> {
    let name = options.name.as_deref().unwrap_or(own_name);
    let mut emitter = emitter.name(name).single_precision(options.precision == Precision::F32);
    if let Some(limiter) = limiter {
        emitter = emitter.limiter(limiter)?;
    }
    if let Some(text) = &options.bounds {
        emitter = emitter.bounds(scheme_run::parse_bounds(text)?);
    }
    let source = emitter.source(&options.lang)?;
    options.output.iter().try_for_each(|path| scheme_run::save_text(path, &source))?;
    Ok(match &options.output {
        path if as_json => {
            let path = path.as_ref().map(|path| path.to_string_lossy());
            Answer::Json(
                json!({ "name": name, "lang": options.lang.to_lowercase(), "output": path, "source": source }),
            )
        }
        Some(path) => Answer::Text(format!("Wrote {}\n", path.display())),
        None => Answer::Text(source),
    })
}
