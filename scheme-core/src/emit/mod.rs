//! A scheme as a source file in another language, or as typeset mathematics.
//!
//! ```
//! use scheme_core::emit::Emitter;
//! use scheme_core::limiters::Tvd;
//!
//! let scheme = "order = 5".parse()?;
//! let module = Emitter::new(&scheme).name("advect").limiter(Tvd)?.source("fortran")?;
//! assert!(module.contains("pure subroutine advect_step(n, c, u, next)"));
//! # Ok::<(), scheme_core::Error>(())
//! ```

pub(crate) mod face;
pub(crate) mod routines;
pub(crate) mod weights;

use scheme_algebra::Rational;
use scheme_algebra::rational::{to_f32, to_f64};
use scheme_codegen::languages::program::{Expr, Program};
use scheme_codegen::languages::{Formulas, Printer};
use scheme_codegen::suggestion;

use crate::base::{Error, Result, debug_by_fields, refuse};
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::limiters::fit::Target;
use crate::space::scheme::Scheme;
use routines::Routines;
pub use scheme_codegen::languages::Language;

/// With the longest ending, a name must stay within Fortran's 63 characters.
const LONGEST_NAME: usize = 48;
const TYPESET_TERMS: usize = 3;

/// The settings of an emitted file.
#[derive(Clone)]
#[must_use]
pub struct Emitter<'a> {
    scheme: &'a Scheme,
    name: String,
    is_single: bool,
    limiter: Option<AnyLimiter>,
    bounds: Option<Bounds>,
}

debug_by_fields!(Emitter<'_>: scheme, name);

impl<'a> Emitter<'a> {
    /// The scheme as it is, in `f64`, under the name `scheme`.
    pub fn new(scheme: &'a Scheme) -> Self {
        Self { scheme, name: "scheme".into(), is_single: false, limiter: None, bounds: None }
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
        limiter.check_fit(Target::Emitted(self.scheme))?;
        Ok(Self { limiter: Some(limiter), ..self })
    }

    /// Keeps the values within a range.
    pub fn bounds(self, bounds: Bounds) -> Self {
        let is_closed = bounds.low().is_finite() || bounds.high().is_finite();
        Self { bounds: is_closed.then_some(bounds), ..self }
    }

    /// The text of the file, in the [`Language`] of this name.
    pub fn source(&self, language: &str) -> Result<String> {
        self.scheme.require_advection("emitted code")?;
        let Some(language) = Language::named(language) else {
            let known = Language::ALL.iter().map(|language| language.name());
            return refuse(format!("unknown language `{language}`; {}", suggestion(language, known)));
        };
        match language.printer() {
            Printer::Code(print) => print(&self.program()?).map_err(Error::Setting),
            Printer::Typeset(_) if self.is_limited() || self.is_single => refuse(format!(
                "{language} shows the exact, linear scheme; leave out the limiter, the bounds and the precision"
            )),
            Printer::Typeset(print) => {
                Ok(print(&Formulas::new(self.scheme.derivation(), TYPESET_TERMS), &self.name))
            }
        }
    }

    fn is_limited(&self) -> bool {
        self.limiter.is_some() || self.bounds.is_some()
    }

    fn check(&self) -> Result<()> {
        let name = &self.name;
        let derivation = self.scheme.derivation();
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) || name.len() > LONGEST_NAME {
            return refuse(format!(
                "{name:?} cannot name a routine; use up to {LONGEST_NAME} letters, digits and underscores, a letter first"
            ));
        }
        derivation
            .require_stable()
            .map_err(|error| Error::Declaration(error.render(derivation.declaration())))
    }

    fn program(&self) -> Result<Program> {
        self.check()?;
        let routines = Routines::new(self, self.face_flux()?);
        let program = Program {
            name: self.name.clone(),
            is_single: self.is_single,
            header: self.header(),
            routines: routines.all(),
            step: routines.step(),
        };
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

    fn header(&self) -> Vec<String> {
        let derivation = self.scheme.derivation();
        let (equation, numbers) = match self.scheme.has_diffusion() {
            true => ("mu u_xx", "c = a dt/dx and d = mu dt/dx^2"),
            false => ("0", "c = a dt/dx"),
        };
        let mut header = vec![
            format!("{}: a scheme for u_t + a u_x = {equation}, with {numbers}.", self.name),
            format!("Written by mepde {}. To change it, emit it again.", env!("CARGO_PKG_VERSION")),
            String::new(),
            format!("Declaration: {}", derivation.declaration()),
            format!("Order: {}", derivation.order_in_words()),
        ];
        header.extend(self.scheme.relation().eta(1).iter().map(|(q, eta)| {
            format!("Leading error: a dx^{}/{q}! eta_{q} d^{q}u/dx^{q}, with eta_{q} = {eta}", q - 1)
        }));
        let stability = derivation.stability();
        header.extend(stability.rows().iter().map(|(name, set)| format!("S{}: {set}", &name[1..])));
        header.extend(derivation.flux().map(|flux| flux.heading().to_owned()));
        header.extend(self.limiter.iter().map(|limiter| format!("Limiter: {}", limiter.name())));
        header.extend(self.bounds.map(|bounds| {
            format!(
                "Bounds: {:?} to {:?}, within which the values must start, or they are clipped",
                bounds.low(),
                bounds.high()
            )
        }));
        header.push(String::new());
        header.push(match (self.is_limited(), self.scheme.has_diffusion()) {
            (false, _) => {
                "A flow with c < 0 is mirrored, so it is |c| that must be stable. Nothing here checks that."
                    .into()
            }
            (true, has_diffusion) => format!(
                "The order, error and stable set are those of the unlimited scheme. \
                 Limiting needs |c|{} <= 1, which nothing here checks.",
                if has_diffusion { " + 2d" } else { "" }
            ),
        });
        if self.scheme.takes_long_steps() && !self.scheme.has_diffusion() {
            header.push(
                "Where the speed varies, give each face's flux the distance to its departure point, in cells, as c: \
                 the face's own a dt/dx is of first order. Such a flow compresses u, so no bound or range is promised."
                    .into(),
            );
        }
        header
    }
}
