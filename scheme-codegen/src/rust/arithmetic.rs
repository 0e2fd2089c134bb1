//! Rational functions as Rust expressions over any number type.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use scheme_algebra::rational::{to_f32, to_f64};
use scheme_algebra::{Poly, Rational, RationalFn, Var};

/// Integers below this are exact in `f32`, so one division rounds their quotient correctly.
const EXACT_IN_F32: i32 = 1 << 24;

pub(super) fn integer(value: i32) -> TokenStream {
    let size = Literal::u32_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#size) } else { quote!(#size) }
}

pub(super) fn float(value: f64) -> TokenStream {
    let size = if value.is_finite() { format!("{:?}", value.abs()) } else { "f64::INFINITY".into() };
    signed(&size, value < 0.0)
}

fn signed(size: &str, is_negative: bool) -> TokenStream {
    format!("{}{size}", if is_negative { "-" } else { "" }).parse().expect("a number is a token")
}

pub(super) fn rounded(value: &Rational) -> TokenStream {
    let (exact, double, single) = (value.to_string(), float(to_f64(value)), to_f32(value).abs());
    let single = signed(
        &if single.is_finite() { format!("{single:?}") } else { "f32::INFINITY".into() },
        value.is_negative(),
    );
    quote!(rounded(#exact, #double, #single))
}

pub(super) fn argument(var: Var) -> Ident {
    format_ident!("{}", var.identifier())
}

/// `poly / divisor`, for a polynomial in `var` alone.
fn in_one_variable(poly: &Poly, var: Var, divisor: &BigInt) -> TokenStream {
    let x = argument(var);
    let coefficients: Vec<_> =
        poly.coefficients(var).iter().filter_map(|a| a.as_integer().cloned()).collect();
    let small = |value: &BigInt| {
        value.to_i32().filter(|value| value.unsigned_abs() <= EXACT_IN_F32 as u32).map(integer)
    };
    match (small(divisor), coefficients.iter().map(small).collect::<Option<Vec<_>>>()) {
        (Some(divisor), Some(coefficients)) => quote!(polynomial(&#x, over(#divisor, [#(#coefficients),*]))),
        _ => {
            let constants = coefficients.into_iter().map(|a| rounded(&Rational::new(a, divisor.clone())));
            quote!(polynomial(&#x, [#(#constants),*]))
        }
    }
}

/// Writes functions of a scheme's variables as expressions.
///
/// Powers of the `first` variable cancel badly far from zero, so a scheme that is stable only out there is
/// expanded about a whole `origin` in its stable interval.
pub(super) struct Arithmetic {
    pub first: Var,
    pub origin: i32,
}

impl Arithmetic {
    /// The statements that must come before any [`Self::expression`].
    pub fn preamble(&self) -> TokenStream {
        let x = argument(self.first);
        let origin = integer(-self.origin);
        let shift = (self.origin != 0).then(|| quote!(let #x = polynomial(&#x, over(1, [#origin, 1]));));
        quote! {
            use ::scheme_core::expansion::*;
            #shift
        }
    }

    fn polynomial(&self, poly: &Poly, divisor: &BigInt) -> TokenStream {
        let Some(outer) = poly.main_var().filter(|var| *var != self.first) else {
            return in_one_variable(poly, self.first, divisor);
        };
        let x = argument(outer);
        let coefficients = poly.coefficients(outer).into_iter().map(|inner| self.polynomial(&inner, divisor));
        quote!(horner(&#x, [#(#coefficients),*]))
    }

    pub fn expression(&self, function: &RationalFn) -> TokenStream {
        let shifted = |poly: &Poly| match self.origin {
            0 => poly.clone(),
            origin => poly.substitute(self.first, &(Poly::var(self.first) + origin.into())),
        };
        let (top, bottom) = (shifted(function.numerator()), shifted(function.denominator()));
        if let Some(divisor) = bottom.as_integer() {
            return self.polynomial(&top, divisor);
        }
        // Both are scaled alike where their integers would overflow `f32`.
        let scale = BigInt::one() << bottom.bits().saturating_sub(64);
        let (top, bottom) = (self.polynomial(&top, &scale), self.polynomial(&bottom, &scale));
        quote!(#top / #bottom)
    }
}
