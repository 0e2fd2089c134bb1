//! The constants and functions of one row of a stencil.

use num_traits::{One, Signed, Zero};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use scheme_algebra::rational::to_f64;
use scheme_algebra::{Probe, Rational, Role, Stencil};

use super::arithmetic::{float, rounded};

pub(super) struct Row<'a> {
    stencil: &'a Stencil,
    /// Such as `lower_0`. The interior has none.
    label: Option<String>,
}

fn length(count: usize) -> Literal {
    Literal::usize_unsuffixed(count)
}

impl<'a> Row<'a> {
    pub fn interior(stencil: &'a Stencil) -> Self {
        Self { stencil, label: None }
    }

    /// The row that is `depth` targets from the `end`.
    pub fn at_boundary(stencil: &'a Stencil, end: &str, depth: usize) -> Self {
        Self { stencil, label: Some(format!("{end}_{depth}")) }
    }

    fn name(&self, item: &str) -> String {
        self.label.as_ref().map_or(item.into(), |label| format!("{item}_{label}"))
    }

    fn function(&self, item: &str) -> Ident {
        format_ident!("{}", self.name(item))
    }

    pub fn items(&self) -> TokenStream {
        let stencil = self.stencil;
        let values: Vec<_> =
            stencil.samples().offsets().into_iter().zip(stencil.weights().iter().cloned()).collect();
        let mut items = self.tables("", "samples", &values);
        items.extend(self.tables("slope_", "slopes", stencil.slopes()));
        items.extend(self.tables("compact_", "left side", stencil.compact()));
        items.extend(if stencil.is_uneven() { self.uneven_functions() } else { self.uniform_function() });
        items
    }

    fn tables(&self, kind: &str, what: &str, terms: &[(Rational, Rational)]) -> TokenStream {
        if terms.is_empty() {
            return TokenStream::new();
        }
        let [offsets_name, weights_name, exact_name] =
            [format!("{kind}offsets"), format!("{kind}weights"), format!("exact_{kind}weights")]
                .map(|item| format_ident!("{}", self.name(&item).to_uppercase()));
        let offsets_doc = format!(" The offsets of the {what}, lowest first.");
        let weights_doc =
            if self.stencil.is_uneven() { " Their weights on a uniform grid." } else { " Their weights." };
        let count = length(terms.len());
        let offsets = terms.iter().map(|(offset, _)| float(to_f64(offset)));
        let weights = terms.iter().map(|(_, weight)| float(to_f64(weight)));
        let exact = terms.iter().map(|(_, weight)| weight.to_string());
        quote! {
            #[doc = #offsets_doc]
            pub const #offsets_name: [f64; #count] = [#(#offsets),*];
            #[doc = #weights_doc]
            pub const #weights_name: [f64; #count] = [#(#weights),*];
            /// The same as fractions.
            pub const #exact_name: [&'static str; #count] = [#(#exact),*];
        }
    }

    /// The arguments that hold the samples.
    fn windows(&self) -> TokenStream {
        let values = length(self.stencil.weights().len());
        let slopes = Some(self.stencil.slopes().len()).filter(|&count| count > 0).map(length).into_iter();
        quote!(u: impl ::core::borrow::Borrow<[T; #values]> #(, slopes: impl ::core::borrow::Borrow<[T; #slopes]>)*)
    }

    fn result_in_words(&self) -> String {
        let target = self.stencil.target();
        if self.stencil.compact().is_empty() {
            format!("`{target}`")
        } else {
            format!("The right side for `{target}`")
        }
    }

    fn uniform_function(&self) -> TokenStream {
        let stencil = self.stencil;
        let mut doc = format!(" {}, from the samples, lowest first.", self.result_in_words());
        if !matches!(stencil.samples(), scheme_algebra::Samples::Edges(_)) {
            match stencil.target().derivative() {
                0 => {}
                1 => doc += " Divide it by `dx`.",
                power => doc += &format!(" Divide it by `dx^{power}`."),
            }
            if !stencil.slopes().is_empty() {
                doc += " Each slope is `dx u_x`.";
            }
        }
        let values = stencil.weights().iter().enumerate().map(|(j, weight)| (quote!(u), j, weight));
        let slopes = stencil.slopes().iter().enumerate().map(|(j, (_, weight))| (quote!(slopes), j, weight));
        let sum = weighted_sum(values.chain(slopes).map(|(array, j, weight)| {
            let j = length(j);
            (quote!(at(&#array, #j)), weight)
        }));
        let name = self.function("apply");
        let windows = self.windows();
        let unused =
            stencil.slopes().iter().all(|(_, weight)| weight.is_zero()) && !stencil.slopes().is_empty();
        let unused = unused.then(|| quote!(let _ = slopes;));
        quote! {
            #[doc = #doc]
            #[inline(always)]
            pub fn #name<T: ::scheme_core::Number>(#windows) -> T {
                use ::scheme_core::expansion::stencil::*;
                #unused
                #sum
            }
        }
    }

    fn uneven_functions(&self) -> TokenStream {
        let stencil = self.stencil;
        let probes = stencil.probes();
        let values = stencil.weights().len();
        let slopes = stencil.slopes().len();
        let [count, all, scratch] = [values, values + probes.len(), stencil.scratch_length()].map(length);
        let (data, sizes) = match stencil.samples() {
            _ if stencil.is_filter() => (quote!(Filtered), "increasing positions"),
            samples if samples.are_averages() => (quote!(Averages), "cells' positive widths"),
            _ => (quote!(Points), "increasing positions"),
        };
        let parts = [
            (0, values, "samples"),
            (values, slopes, "slopes"),
            (values + slopes, stencil.compact().len(), "left side"),
        ];
        let parts: Vec<_> = parts.into_iter().filter(|&(_, count, _)| count > 0).collect();
        let starts = parts.iter().map(|part| length(part.0));
        let counts = parts.iter().map(|part| length(part.1));
        let (output, result, first) = match parts.len() {
            1 => (quote!([T; #count]), quote!(part(&all, 0)), quote!(weights)),
            _ => (quote!((#([T; #counts]),*)), quote!((#(part(&all, #starts)),*)), quote!(weights.0)),
        };
        let owners: Vec<_> = parts.iter().map(|part| part.2).collect();
        let weights_doc = format!(
            " The weights of the {} in physical units, from the {sizes} `x`.",
            owners.join(" and of the ")
        );
        let apply_doc =
            format!(" {} in physical units, from the {sizes} `x` and the samples.", self.result_in_words());
        let of_slopes = (slopes > 0).then(|| quote!(+ dot(&weights.1, slopes.borrow())));
        let probes = probes.iter().map(probe);
        let weights = self.function("weights");
        let apply = self.function("apply");
        let windows = self.windows();
        quote! {
            #[doc = #weights_doc]
            #[inline(always)]
            pub fn #weights<T: ::scheme_core::Number>(x: impl ::core::borrow::Borrow<[T; #count]>) -> #output {
                use ::scheme_core::expansion::stencil::*;
                let all = uneven_weights::<T, #all, #scratch>(Data::#data, &[#(#probes),*], x.borrow());
                #result
            }

            #[doc = #apply_doc]
            #[inline(always)]
            pub fn #apply<T: ::scheme_core::Number>(x: impl ::core::borrow::Borrow<[T; #count]>, #windows) -> T {
                use ::scheme_core::expansion::dot;
                let weights = Self::#weights(x);
                dot(&#first, u.borrow()) #of_slopes
            }
        }
    }

    /// Runs the row on `window`, for its verification.
    pub fn call(&self) -> TokenStream {
        let stencil = self.stencil;
        let sizes = stencil.is_uneven().then(|| quote!(exactly(window.sizes)?,));
        let slopes = (!stencil.slopes().is_empty()).then(|| quote!(, exactly(window.slopes)?));
        let apply = self.function("apply");
        let right = quote!(Self::#apply::<T>(#sizes exactly(window.values)? #slopes));
        if !stencil.is_uneven() || stencil.compact().is_empty() {
            return quote!(RowOutput::new(#right, []));
        }
        let weights = self.function("weights");
        let last = length(1 + usize::from(slopes.is_some()));
        quote!(RowOutput::new(#right, Self::#weights::<T>(#sizes).#last))
    }
}

/// Samples whose weights have one size share a product, so a symmetric stencil takes half as many, and an
/// antisymmetric one gives exactly 0 on a constant. The small terms come first, for less rounding.
fn weighted_sum<'a>(terms: impl Iterator<Item = (TokenStream, &'a Rational)>) -> TokenStream {
    let mut terms: Vec<_> = terms.filter(|(_, weight)| !weight.is_zero()).collect();
    terms.sort_by_key(|(_, weight)| (weight.abs(), weight.is_negative()));
    let products = terms.chunk_by(|a, b| a.1.abs() == b.1.abs()).map(|group| {
        let (first, weight) = &group[0];
        let rest = group[1..]
            .iter()
            .map(|(sample, other)| if other == weight { quote!(+ #sample) } else { quote!(- #sample) });
        let constant = rounded(weight);
        if weight.is_one() { quote!(#first #(#rest)*) } else { quote!(times(#constant, #first #(#rest)*)) }
    });
    quote!(#(#products)+*)
}

fn probe(Probe { derivative, start, end, role }: &Probe<Rational>) -> TokenStream {
    let optional = |value: Option<TokenStream>| {
        value.map_or(
            quote!(::core::option::Option::None),
            |value| quote!(::core::option::Option::Some(#value)),
        )
    };
    let place = |(node, fraction): &(usize, Option<Rational>)| {
        let node = length(*node);
        let fraction = optional(fraction.as_ref().map(rounded));
        quote!((#node, #fraction))
    };
    let derivative = length(*derivative);
    let start = place(start);
    let end = optional(end.as_ref().map(place));
    let role = match role {
        Role::Slope => quote!(Slope),
        Role::Compact => quote!(Compact),
        Role::Given(alpha) => {
            let alpha = rounded(alpha);
            quote!(Given(#alpha))
        }
    };
    quote!(Probe { derivative: #derivative, start: #start, end: #end, role: Role::#role })
}
