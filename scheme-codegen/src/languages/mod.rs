//! Schemes as source files in other languages, and as typeset mathematics.
//!
//! All arithmetic is held once, in a [`Program`], and all formulas once, in
//! [`Formulas`]. A programming language is a table of its syntax, from which one printer writes every
//! statement, with what it puts round a routine and a file. Each language is one row of [`Language::ALL`].

mod c;
mod cpp;
mod expressions;
mod formulas;
mod fortran;
mod julia;
mod latex;
mod mathml;
mod matlab;
mod page;
pub mod program;
mod python;
mod rust;
mod statements;
mod stencil_formulas;
mod syntax;

use std::fmt;

pub use formulas::Formulas;
pub use mathml::escape_markup;
use program::Program;

/// How a language writes a file.
#[derive(Clone, Copy, Debug)]
pub enum Printer {
    /// As code. It fails, with the reason, if the program's name cannot be used in it.
    Code(fn(&Program) -> Result<String, String>),
    /// As mathematics, under a title.
    Typeset(fn(&Formulas, &str) -> String),
}

/// A language that schemes can be written in.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    name: &'static str,
    printer: Printer,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] = &[
        Self { name: "c", printer: Printer::Code(c::print) },
        Self { name: "cpp", printer: Printer::Code(cpp::print) },
        Self { name: "fortran", printer: Printer::Code(fortran::print) },
        Self { name: "python", printer: Printer::Code(python::print) },
        Self { name: "julia", printer: Printer::Code(julia::print) },
        Self { name: "matlab", printer: Printer::Code(matlab::print) },
        Self { name: "rust", printer: Printer::Code(rust::print) },
        Self { name: "latex", printer: Printer::Typeset(latex::print) },
        Self { name: "mathml", printer: Printer::Typeset(mathml::print) },
    ];

    /// The language of this name, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// The name, such as `fortran`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What writes it.
    #[doc(hidden)]
    pub fn printer(self) -> Printer {
        self.printer
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}
