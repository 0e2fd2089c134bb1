//! A scheme that is typed as a formula, and the equation that it solves.

use std::collections::BTreeMap;
use std::ops::Range;

use scheme_algebra::{Error, Model, RationalFn, Relation, Template, Term, Var};

use super::dimensions::{self, Meaning};
use super::equation::{LinearEquation, Origin};
use super::formula::{self, Evaluator, Form};
use super::options::{self, Options};
use super::parameters::DeclaredParameter;
use crate::error::{Result, SourceError};
use crate::syntax::Expr;

/// What a formula is read with.
pub(super) struct Context<'a> {
    pub source: &'a str,
    pub options: &'a Options,
    pub stated: Option<&'a LinearEquation>,
    pub parameters: &'a [DeclaredParameter<'a>],
    /// The part of the declaration that gives the scheme.
    pub span: &'a Range<usize>,
}

pub(super) struct TypedScheme {
    pub relation: Relation,
    pub equation: LinearEquation,
    pub unknowns: Vec<(String, RationalFn)>,
    /// The parameters that it reads.
    pub used: Vec<Var>,
}

impl Context<'_> {
    /// The equations that the formula may be for, in the order in which they are tried.
    fn equations(&self, formula: &Evaluator, names: BTreeMap<Term, String>) -> Vec<LinearEquation> {
        if let Some(stated) = self.stated {
            return vec![stated.clone()];
        }
        if formula.dimensions == Some(2) {
            return vec![LinearEquation::by_default(Model::Plane)];
        }
        let is_used = |term: &Term| {
            formula.variables.contains_key(&term.number())
                || formula.has_diffusion && *term <= Term::Diffusion
        };
        let own = Model::of_terms(Term::ALL.iter().copied().filter(is_used));
        let usual = if is_used(&Term::Diffusion) { Model::Diffusion } else { Model::Advection };
        let has_usual_names =
            formula.quantities.is_empty() && own.is_none_or(|own| own.highest_term() <= Term::Diffusion);
        let first = has_usual_names.then_some(usual);
        let wave = (own.unwrap_or(usual) == Model::Advection).then_some(Model::Wave);
        let others = [own.or(Some(usual)), wave].into_iter().flatten().filter(|model| Some(*model) != first);
        let inferred =
            others.map(|model| LinearEquation { model, names: names.clone(), origin: Origin::Inferred });
        first.map(LinearEquation::by_default).into_iter().chain(inferred).collect()
    }

    /// Refuses a variable that the equation does not have.
    fn check_variables(&self, formula: &Evaluator, text: &Expr, equation: &LinearEquation) -> Result<()> {
        let is_plane = equation.model == Model::Plane;
        if is_plane != (formula.dimensions == Some(2)) {
            return Err(text
                .error(format!("this has the wrong number of indices for {equation}; change one of them")));
        }
        if let (true, Some(flag)) = (is_plane, self.options.get("diffusion")) {
            return Err(flag.error("a two-dimensional formula cannot have diffusion; remove this"));
        }
        let stray = formula.variables.iter().find(|(var, _)| !equation.model.variables().contains(var));
        let Some((var, span)) = stray else { return Ok(()) };
        Err(SourceError::new(
            span,
            match var {
                _ if is_plane => "a two-dimensional formula has only `cx` and `cy`".into(),
                Var::Cx | Var::Cy => {
                    "on a line the Courant number is `c`; in two dimensions write u[n,i,j]".into()
                }
                _ => format!("{equation} has no such number; write {}, or add the term", equation.numbers()),
            },
        ))
    }

    fn locate(&self, error: Error, form: Form, unknowns: &[Expr], equation: &LinearEquation) -> SourceError {
        match error {
            Error::Undetermined(i) => unknowns[i].error(error),
            Error::Inconsistent(_) | Error::NoTimeDerivative if form == Form::Flux => SourceError::new(
                self.span,
                format!("{error}. The flux is times dt/dx, so that of upwinding is c*u[n,j]"),
            ),
            Error::Inconsistent(_) if equation.is_inferred() => SourceError::new(
                self.span,
                format!("{error}. By its names and dimensions it is for {equation}"),
            ),
            _ => SourceError::new(self.span, error),
        }
    }

    /// Derives the quoted formula `text`.
    pub fn derive(&self, text: &Expr, form: Form) -> Result<TypedScheme> {
        let unknowns = self.options.get("unknowns").map_or(Ok(&[][..]), options::list)?;
        let statements = formula::statements(self.source, text)?;
        let symbols =
            unknowns.iter().chain(self.parameters.iter().map(|one| one.place)).filter_map(Expr::name);
        let meanings = dimensions::meanings(&statements, symbols, self.stated)?;

        let mut formula = Evaluator::default();
        formula.quantities =
            meanings.iter().map(|(name, meaning)| (name.clone(), meaning.variable())).collect();
        formula.has_diffusion = self.options.has("diffusion");
        for parameter in self.parameters {
            formula.define_scalar(parameter.place, parameter.value()?)?;
        }
        let (fixed, of_unknowns) = formula.formula(&statements, form, unknowns)?;
        let template = Template::new(fixed, of_unknowns);

        let name = |(name, meaning)| {
            if let Meaning::Coefficient(term) = meaning { Some((term, name)) } else { None }
        };
        let mut refusal: Option<(Error, LinearEquation)> = None;
        for equation in self.equations(&formula, meanings.into_iter().filter_map(name).collect()) {
            self.check_variables(&formula, text, &equation)?;
            match template.solve(equation.model) {
                Ok((relation, values)) => {
                    let names = unknowns.iter().filter_map(|name| name.name().map(String::from));
                    let symbols = self.parameters.iter().map(|one| one.symbol);
                    let used = symbols.filter(|symbol| formula.used.contains(symbol.name())).collect();
                    return Ok(TypedScheme {
                        relation,
                        equation,
                        unknowns: names.zip(values).collect(),
                        used,
                    });
                }
                // A formula that has u_t was not meant for the wave equation.
                Err(_)
                    if equation.model == Model::Wave
                        && refusal.as_ref().is_some_and(|(error, _)| *error != Error::NoTimeDerivative) => {}
                Err(error) => refusal = Some((error, equation)),
            }
        }
        let (error, equation) = refusal.expect("an equation was tried");
        Err(self.locate(error, form, unknowns, &equation))
    }
}
