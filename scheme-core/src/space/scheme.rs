//! A scheme as a value, whether it was declared at compile time or at run time.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_traits::{One, Signed};
use scheme_algebra::rational::{ratio, snap, to_f64};
use scheme_algebra::{FluxForm, Model, Rational, RationalFn, Relation, Term};
use scheme_codegen::{Derivation, parameter_names, suggestion, with_setting};

use crate::base::number::Number;
use crate::base::{Error, Extended, Result, refuse};

/// The largest Courant or diffusion number. Beyond it an `f64` no longer resolves a cell.
const MAX_NUMBER: f64 = 1e12;

/// A type that has the [`scheme`](macro@crate::scheme) attribute, which implements this trait.
pub trait Declared {
    /// The attribute's arguments.
    const DECLARATION: &'static str;

    /// The generated coefficients at the equation's numbers, such as `[c]` or `[c, d]`, and then any
    /// parameters. Two-dimensional schemes have none.
    fn flux_form<T: Number>(_numbers: &[T]) -> Option<FluxForm<T>> {
        None
    }

    /// The generated `flux`, if the scheme is explicit and has two levels.
    fn face_flux<T: Number>(_numbers: &[T], _window: &[T]) -> Option<T> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Generated {
    pub flux_form: fn(&[Extended]) -> Option<FluxForm<Extended>>,
    pub face_flux: fn(&[Extended], &[Extended]) -> Option<Extended>,
}

/// A linear scheme, ready to be run or verified. Cloning is cheap.
///
/// ```
/// let scheme: scheme_core::Scheme = "order = 13".parse()?;
/// assert_eq!(scheme.order(), 13);
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Scheme {
    derivation: Arc<Derivation>,
    pub(super) form: Option<Arc<FluxForm<RationalFn>>>,
    pub(crate) generated: Option<Generated>,
    pub(crate) allows_unstable: bool,
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(declaration: &str) -> Result<Self> {
        let derivation =
            Derivation::new(declaration).map_err(|error| Error::Declaration(error.render(declaration)))?;
        Ok(Self {
            allows_unstable: derivation.allows_unstable(),
            form: derivation.relation().flux_form().map(Arc::new),
            derivation: Arc::new(derivation),
            generated: None,
        })
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scheme").field(&self.derivation.declaration()).finish()
    }
}

impl Scheme {
    /// The scheme of a declared type. Its coefficients come from the generated code.
    pub fn of<D: Declared>() -> Result<Self> {
        let generated = Some(Generated { flux_form: D::flux_form, face_flux: D::face_flux });
        Ok(Self { generated, ..D::DECLARATION.parse()? })
    }

    /// Whether it may run where it is unstable, whatever its declaration says.
    #[must_use]
    pub fn allow_unstable(self, allow: bool) -> Self {
        Self { allows_unstable: allow, ..self }
    }

    /// The scheme with a value for one of its `parameters`. The value stands for the simplest fraction near it.
    ///
    /// ```
    /// let theta_method: scheme_core::Scheme = r#"parameters = [theta], flux = "
    ///     -d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))""#.parse()?;
    /// let stable = theta_method.with_parameter("theta", 0.25)?.derivation().stable_set().to_string();
    /// assert_eq!(stable, "[0, 1]");
    /// # Ok::<(), scheme_core::Error>(())
    /// ```
    pub fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        let declaration = self.derivation.declaration();
        let known = parameter_names(declaration);
        if !known.contains(&name) {
            let remedy =
                if known.is_empty() { "declare it in `parameters`".into() } else { suggestion(name, known) };
            return refuse(format!("this scheme has no parameter `{name}`; {remedy}"));
        }
        let Some(exact) = snap(value) else {
            return refuse(format!("{name} is {value}; give a finite number"));
        };
        Ok(with_setting(declaration, name, &exact).parse::<Self>()?.allow_unstable(self.allows_unstable))
    }

    /// The declaration, with all that is known of it exactly.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// The exact relation between grid values.
    pub fn relation(&self) -> &Relation {
        self.derivation.relation()
    }

    /// The order of accuracy.
    pub fn order(&self) -> usize {
        self.relation().order()
    }

    /// Whether the scheme is one-dimensional and explicit, and has two time levels.
    pub fn is_one_step(&self) -> bool {
        let relation = self.relation();
        relation.is_explicit() && relation.depth() == 1 && relation.model() != Model::Plane
    }

    /// Whether it is such a scheme for advection, and stable for all `c` from 0 to 1. It can then take flux-form
    /// semi-Lagrangian steps of any length by shifting whole cells, and keeps its order in a varying flow.
    pub fn takes_long_steps(&self) -> bool {
        self.is_one_step()
            && self.relation().model().is_transport()
            && self.derivation().stable_set().covers(Some(&ratio(0, 1)), Some(&ratio(1, 1)), true)
    }

    /// A step as whole cells and the numbers that are left. Only a semi-Lagrangian step has whole cells.
    pub(crate) fn split_step(&self, numbers: &[Rational]) -> (f64, Vec<Rational>) {
        let mut rest = numbers.to_vec();
        rest[0] = numbers[0].fract();
        let is_stable = |numbers| self.relation().is_stable_at(numbers);
        if numbers[0] > Rational::one() && self.takes_long_steps() && !is_stable(numbers) && is_stable(&rest)
        {
            return (to_f64(&numbers[0].trunc()), rest);
        }
        (0.0, numbers.to_vec())
    }

    /// The ends of the first interval of the von Neumann stability range that reaches above 0.
    pub(crate) fn stable_interval(&self) -> Option<(f64, f64)> {
        self.derivation.stable_set().first_positive().map(|interval| interval.bounds())
    }

    pub(crate) fn has_diffusion(&self) -> bool {
        self.relation().model() == Model::Diffusion
    }

    /// Refuses a scheme that has a parameter with no value.
    pub(crate) fn require_values(&self) -> Result<()> {
        self.derivation.require_values().or_else(|error| refuse(error.to_string()))
    }

    /// Refuses that too, and a scheme for an equation other than advection, which `what` needs.
    pub(crate) fn require_advection(&self, what: &str) -> Result<()> {
        if !self.relation().model().is_transport() {
            let equation = self.derivation.equation();
            return refuse(format!(
                "{what} needs a scheme for advection, and this is one for {equation}; use a scheme such as upwind5"
            ));
        }
        self.require_values()
    }

    /// Whether a step at the model's numbers runs the stencil's mirror image.
    pub(crate) fn is_mirrored(&self, numbers: &[f64]) -> bool {
        let model = self.relation().model();
        model.terms().zip(numbers).any(|(term, number)| Some(term) == model.mirrored_term() && *number < 0.0)
    }

    /// The fractions that the model's numbers stand for, with the flow mirrored to be positive.
    pub(crate) fn exact_numbers(&self, numbers: &[f64]) -> Result<Vec<Rational>> {
        self.require_values()?;
        let model = self.relation().model();
        if numbers.len() != model.variables().len() {
            let names: Vec<_> = model.variables().iter().map(|var| var.name()).collect();
            return refuse(format!(
                "this scheme's numbers are [{}]; give one value for each",
                names.join(", ")
            ));
        }
        if let Some((term, number)) =
            model.terms().zip(numbers).find(|(term, number)| !term.is_odd() && **number < 0.0)
        {
            let name = term.number().name();
            return refuse(format!(
                "the {} number {name} = {number} is negative; use 0 or more",
                term.name()
            ));
        }
        let is_mirrored = self.is_mirrored(numbers);
        let exact = |(&value, var): (&f64, &scheme_algebra::Var)| match snap(value) {
            // Beside a flow, dispersion may have either sign.
            Some(fraction) if value.abs() <= MAX_NUMBER && *var == Term::Dispersion.number() => {
                Ok(if is_mirrored { -fraction } else { fraction })
            }
            Some(fraction) if value.abs() <= MAX_NUMBER => Ok(fraction.abs()),
            _ => refuse(format!(
                "{} is {value:e}; it must be a finite number of size at most {MAX_NUMBER:e}",
                var.name()
            )),
        };
        numbers.iter().zip(model.variables()).map(exact).collect()
    }

    /// Such as `c = 0.4, d = 0.1`.
    pub(crate) fn spell(&self, numbers: &[Rational]) -> String {
        let pairs = self.relation().model().variables().iter().zip(numbers);
        pairs.map(|(var, value)| format!("{} = {}", var.name(), to_f64(value))).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn require_stable_at(&self, numbers: &[Rational]) -> Result<()> {
        let relation = self.relation();
        if relation.is_stable_at(numbers) {
            return Ok(());
        }
        let mut stable = format!("its stable set is {}", self.derivation.stable_set());
        if relation.model() == Model::Plane {
            let largest = numbers.iter().max().filter(|largest| largest.is_positive());
            if let Some(largest) = largest {
                let set = relation.stable_along([&numbers[0] / largest, &numbers[1] / largest]);
                stable = format!("in this direction the stable set of the larger is {set}");
            }
        } else if relation.model() == Model::Diffusion {
            stable = format!(
                "at this c its stable d are {}, and at d = 0 {stable}",
                relation.stable_diffusion(&numbers[0])
            );
        } else if let [_, .., last] = *relation.model().variables() {
            let set = relation.stable_values_of(last, numbers);
            stable = format!("with the other numbers as they are, its stable {} are {set}", last.name());
        } else if self.derivation.stable_set().first_positive().is_none() {
            let number = self.derivation.stable_number();
            stable += &format!(
                ", with no interval in {number} > 0, though {}",
                self.derivation.stable_alternative()
            );
        }
        let step = self.spell(numbers);
        Err(Error::Unstable(format!(
            "the scheme is unstable at {step}: {stable}; change the step or the scheme, or allow unstable runs"
        )))
    }
}
