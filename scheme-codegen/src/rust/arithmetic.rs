//! Rational functions as Rust expressions over any number type.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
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

/// `poly / divisor`, for a polynomial in `c` alone.
fn in_c(poly: &Poly, divisor: &BigInt) -> TokenStream {
    let coefficients: Vec<_> =
        poly.coefficients(Var::C).iter().filter_map(|a| a.as_integer().cloned()).collect();
    let small = |value: &BigInt| {
        value.to_i32().filter(|value| value.unsigned_abs() <= EXACT_IN_F32 as u32).map(integer)
    };
    match (small(divisor), coefficients.iter().map(small).collect::<Option<Vec<_>>>()) {
        (Some(divisor), Some(coefficients)) => quote!(polynomial(&c, over(#divisor, [#(#coefficients),*]))),
        _ => {
            let constants = coefficients.into_iter().map(|a| rounded(&Rational::new(a, divisor.clone())));
            quote!(polynomial(&c, [#(#constants),*]))
        }
    }
}

fn in_c_and_d(poly: &Poly, divisor: &BigInt) -> TokenStream {
    if poly.degree(Var::D) == 0 {
        return in_c(poly, divisor);
    }
    let coefficients = poly.coefficients(Var::D).into_iter().map(|in_d| in_c(&in_d, divisor));
    quote!(horner(&d, [#(#coefficients),*]))
}

/// Writes functions of `c` and `d` as expressions.
///
/// Powers of `c` cancel badly far from zero, so a scheme that is stable only out there is
/// expanded about a whole `origin` in its stable interval.
pub(super) struct Arithmetic {
    pub origin: i32,
}

impl Arithmetic {
    /// The statements that must come before any [`Self::expression`].
    pub fn preamble(&self) -> TokenStream {
        let origin = integer(-self.origin);
        let shift = (self.origin != 0).then(|| quote!(let c = polynomial(&c, over(1, [#origin, 1]));));
        quote! {
            use ::scheme_core::expansion::*;
            #shift
        }
    }

    pub fn expression(&self, function: &RationalFn) -> TokenStream {
        let shifted = |poly: &Poly| match self.origin {
            0 => poly.clone(),
            origin => poly.substitute(Var::C, &(Poly::var(Var::C) + origin.into())),
        };
        let (top, bottom) = (shifted(function.numerator()), shifted(function.denominator()));
        if let Some(divisor) = bottom.as_integer() {
            return in_c_and_d(&top, divisor);
        }
        // Both are scaled alike where their integers would overflow `f32`.
        let scale = BigInt::one() << bottom.bits().saturating_sub(64);
        let (top, bottom) = (in_c_and_d(&top, &scale), in_c_and_d(&bottom, &scale));
        quote!(#top / #bottom)
    }
}
