//! A scheme or a stencil as a source file in another language, or as typeset mathematics.
//!
//! ```
//! use scheme_core::StencilDerivation;
//! use scheme_core::emit::Emitter;
//! use scheme_core::limiters::Tvd;
//!
//! let scheme = "order = 5".parse()?;
//! let module = Emitter::new(&scheme).name("advect").limiter(Tvd)?.source("fortran")?;
//! assert!(module.contains("pure subroutine advect_step(n, c, u, next)"));
//!
//! let face = StencilDerivation::new("cells = -1..=2, uneven")?;
//! let header = Emitter::of_stencil(&face).name("edge").source("cpp")?;
//! assert!(header.contains("constexpr Real edge_apply(const Real *x, const Real *u)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod scheme;
mod stencil;

use scheme_algebra::Rational;
use scheme_algebra::rational::{to_f32, to_f64};
use scheme_codegen::languages::program::{Expr, Program};
use scheme_codegen::languages::{Formulas, Printer};
use scheme_codegen::{StencilDerivation, suggestion};

use crate::base::{Error, Result, debug_by_fields, refuse};
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::limiters::fit::Target;
use crate::space::scheme::Scheme;
use scheme::settings::SchemeSettings;
pub use scheme_codegen::languages::Language;

/// With the longest ending, a name must stay within Fortran's 63 characters.
const LONGEST_IDENTIFIER: usize = 63;
const LONGEST_NAME: usize = 48;
const TYPESET_TERMS: usize = 3;
const NOT_LIMITED: &str =
    "a stencil is linear, and takes no limiter or bounds; leave them out, or emit a scheme";

#[derive(Clone, Copy, Debug)]
enum Subject<'a> {
    Scheme(&'a Scheme),
    Stencil(&'a StencilDerivation),
}

/// The settings of an emitted file.
#[derive(Clone)]
#[must_use]
pub struct Emitter<'a> {
    subject: Subject<'a>,
    name: String,
    is_single: bool,
    limiter: Option<AnyLimiter>,
    bounds: Option<Bounds>,
}

debug_by_fields!(Emitter<'_>: subject, name);

impl<'a> Emitter<'a> {
    /// The scheme as it is, in `f64`, under the name `scheme`.
    pub fn new(scheme: &'a Scheme) -> Self {
        Self::of(Subject::Scheme(scheme), "scheme")
    }

    /// The stencil in `f64`, under the name `stencil`.
    pub fn of_stencil(stencil: &'a StencilDerivation) -> Self {
        Self::of(Subject::Stencil(stencil), "stencil")
    }

    fn of(subject: Subject<'a>, name: &str) -> Self {
        Self { subject, name: name.into(), is_single: false, limiter: None, bounds: None }
    }

    /// What the name of every routine starts with, or the title of typeset mathematics.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Whether the code works in `f32`.
    pub fn single_precision(self, is_single: bool) -> Self {
        Self { is_single, ..self }
    }

    /// Limits the flux. Any [`Limiter`](crate::limiters::Limiter) will do, your own included: it is
    /// written down by running it on symbols. One that does not fit the scheme is refused.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Result<Self> {
        let limiter = limiter.into();
        let Subject::Scheme(scheme) = self.subject else { return refuse(NOT_LIMITED) };
        limiter.check_fit(Target::Emitted(scheme))?;
        Ok(Self { limiter: Some(limiter), ..self })
    }

    /// Keeps the values within a range.
    pub fn bounds(self, bounds: Bounds) -> Self {
        let is_closed = bounds.low().is_finite() || bounds.high().is_finite();
        Self { bounds: is_closed.then_some(bounds), ..self }
    }

    /// The text of the file, in the [`Language`] of this name.
    pub fn source(&self, language: &str) -> Result<String> {
        let Some(language) = Language::named(language) else {
            let known = Language::ALL.iter().map(|language| language.name());
            return refuse(format!("unknown language `{language}`; {}", suggestion(language, known)));
        };
        let is_limited = self.limiter.is_some() || self.bounds.is_some();
        match (language.printer(), self.subject) {
            (_, Subject::Stencil(_)) if is_limited => refuse(NOT_LIMITED),
            (Printer::Code(print), _) => print(&self.program()?).map_err(Error::Setting),
            (Printer::Typeset(_), _) if is_limited || self.is_single => refuse(format!(
                "{language} shows the exact, linear formulas; leave out the limiter, the bounds and the precision"
            )),
            (Printer::Typeset(print), Subject::Scheme(scheme)) => {
                Ok(print(&Formulas::new(scheme.derivation(), TYPESET_TERMS), &self.name))
            }
            (Printer::Typeset(print), Subject::Stencil(stencil)) => {
                Ok(print(&Formulas::of_stencil(stencil), &self.name))
            }
        }
    }

    fn check_name(&self, longest: usize) -> Result<()> {
        let name = &self.name;
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) || name.len() > longest {
            return refuse(format!(
                "{name:?} cannot name a routine; use up to {longest} letters, digits and underscores, a letter first"
            ));
        }
        Ok(())
    }

    fn program(&self) -> Result<Program> {
        self.check_name(LONGEST_NAME)?;
        let blank = Program::new(&self.name, self.is_single);
        let mut program = match self.subject {
            Subject::Scheme(scheme) => {
                let limiter = self.limiter.as_ref();
                let settings =
                    SchemeSettings { scheme, is_single: self.is_single, limiter, bounds: self.bounds };
                scheme::write(settings, blank)?
            }
            Subject::Stencil(stencil) => stencil::write(stencil, blank),
        };
        let endings = program.routines.iter().map(|routine| routine.name.len() + 1);
        self.check_name(LONGEST_IDENTIFIER - endings.max().unwrap_or(0))?;
        let credit = format!("Written by mepde {}. To change it, emit it again.", env!("CARGO_PKG_VERSION"));
        program.header.insert(1, credit);

        let overflows = |value: &Rational| {
            if self.is_single { to_f32(value).is_infinite() } else { to_f64(value).is_infinite() }
        };
        if program.any(|expr| matches!(expr, Expr::Constant(value) if overflows(value))) {
            return refuse(
                "a bound or a coefficient is too large for this precision; use f64, or smaller numbers",
            );
        }
        Ok(program)
    }
}
