//! The items that a declared type gets.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use scheme_algebra::{FluxForm, Interval, Model, Point, RationalFn, Window};
use syn::DeriveInput;

use super::arithmetic::{Arithmetic, argument, float, integer};
use crate::Derivation;
use crate::describe::value_name;

/// Wider fluxes are left out of the documentation: nobody reads them, and factoring them is slow.
const MAX_DOCUMENTED_FLUX_POINTS: usize = 12;

struct Generator<'a> {
    derivation: &'a Derivation,
    arithmetic: Arithmetic,
    /// The equation's numbers, and then the parameters.
    numbers: Vec<syn::Ident>,
}

pub(super) fn generate(input: &DeriveInput, derivation: &Derivation) -> TokenStream {
    let relation = derivation.relation();
    let origin =
        derivation.stable_set().first_positive().map_or(0.0, |interval| interval.bounds().0.max(0.0));
    let generator = Generator {
        derivation,
        arithmetic: Arithmetic { first: relation.model().variables()[0], origin: origin as i32 },
        numbers: derivation.variables().into_iter().map(argument).collect(),
    };
    let (mut inherent, mut declared) = (TokenStream::new(), TokenStream::new());
    if let Some(form) = relation.flux_form() {
        inherent.extend(generator.leading_error());
        if relation.is_explicit() && relation.depth() == 1 {
            inherent.extend(generator.explicit_methods(&form.known[0]));
            declared.extend(generator.explicit_flux_form(&form.known[0]));
        } else {
            declared.extend(generator.general_flux_form(&form));
        }
    }
    let mut input = input.clone();
    let separator = input.attrs.iter().any(|attribute| attribute.path().is_ident("doc")).then(String::new);
    input.attrs.extend(
        separator.into_iter().chain(generator.documentation()).map(|line| syn::parse_quote!(#[doc = #line])),
    );
    input.attrs.push(syn::parse_quote!(#[allow(dead_code)]));
    input.attrs.sort_by_key(|attribute| !attribute.path().is_ident("doc"));
    let (name, order, declaration) =
        (&input.ident, Literal::usize_unsuffixed(relation.order()), derivation.declaration());
    let test = derivation.wants_test().then(|| {
        let test_name = format_ident!("{}_has_order_{}", name, relation.order());
        quote! {
            #[test]
            #[allow(non_snake_case)]
            fn #test_name() {
                ::scheme_core::expansion::assert_verified::<#name>();
            }
        }
    });
    let many_arguments = (generator.numbers.len() > 6).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        #input

        #many_arguments
        #[allow(dead_code, unused_variables, clippy::approx_constant)]
        impl #name {
            /// The order of accuracy.
            pub const ORDER: usize = #order;
            #inherent
        }

        #[automatically_derived]
        #[allow(unused_variables, clippy::approx_constant)]
        impl ::scheme_core::Declared for #name {
            const DECLARATION: &'static str = #declaration;
            #declared
        }

        #test
    }
}

impl Generator<'_> {
    fn documentation(&self) -> Vec<String> {
        let derivation = self.derivation;
        let is_narrow = derivation.relation().points().count() <= MAX_DOCUMENTED_FLUX_POINTS;
        let mut text = format!(
            "A scheme of order {}.\n\n```text\n{}\n{}\n{}\n",
            derivation.order_in_words(),
            derivation.declaration(),
            derivation
                .equation_in_words()
                .map_or(String::new(), |equation| format!("\nIt solves {equation}.\n")),
            derivation.weights()
        );
        if let Some(flux) = is_narrow.then(|| derivation.flux()).flatten() {
            text += &format!("{flux}\n");
        }
        let place = derivation.stable_number().replace(" at ", ", at ");
        text += &format!(
            "{}\nStable for {place}: {}\n```",
            derivation.modified_equation(1),
            derivation.stable_set_in_words()
        );
        text.lines().map(|line| format!(" {line}").trim_end().to_owned()).collect()
    }

    fn leading_error(&self) -> TokenStream {
        let (numbers, preamble) = (&self.numbers, self.arithmetic.preamble());
        let (q, eta) = &self.derivation.relation().eta(1)[0];
        let (doc, eta) = (
            format!(" `eta_{q}`, the leading coefficient of the modified equivalent PDE."),
            self.arithmetic.expression(eta),
        );
        quote! {
            #[doc = #doc]
            pub fn leading_error(#(#numbers: f64),*) -> f64 {
                #preamble
                #eta
            }
        }
    }

    fn explicit_methods(&self, window: &Window<RationalFn>) -> TokenStream {
        let (numbers, preamble) = (&self.numbers, self.arithmetic.preamble());
        let (first, width) = (integer(window.first), Literal::usize_unsuffixed(window.weights.len()));
        let cell = |offset: i32| value_name(Point::new(0, offset), Model::Advection);
        let cells =
            format!("`{}` to `{}`", cell(window.first), cell(window.first + window.weights.len() as i32 - 1));
        let weights_doc = format!(" The weights of {cells} in [`Self::flux`].");
        let flux_doc = format!(" The flux through face j+1/2, times dt/dx, from the cells {cells}.");
        let weights = window.weights.iter().map(|weight| self.arithmetic.expression(weight));
        let step = self.step_periodic(&first);
        quote! {
            #[doc = #weights_doc]
            #[inline(always)]
            pub fn flux_weights<T: ::scheme_core::Number>(#(#numbers: T),*) -> [T; #width] {
                #preamble
                [#(#weights),*]
            }

            #[doc = #flux_doc]
            #[inline(always)]
            pub fn flux<T: ::scheme_core::Number>(#(#numbers: T,)* window: impl ::core::borrow::Borrow<[T; #width]>) -> T {
                ::scheme_core::expansion::dot(&Self::flux_weights(#(#numbers),*), window.borrow())
            }

            #step
        }
    }

    /// The closed intervals in which the first number is proved stable, where any others are 0.
    fn proved_ranges(&self) -> Vec<TokenStream> {
        let stable_set = self.derivation.stable_set();
        let is_closed =
            |interval: &&Interval| interval.min().into_iter().chain(interval.max()).all(|end| !end.is_open());
        let proved = stable_set
            .intervals()
            .iter()
            .filter(is_closed)
            .filter(|_| !stable_set.is_sampled())
            .map(Interval::bounds);
        proved
            .filter(|&(min, max)| max > min.max(0.0))
            .map(|(min, max)| {
                let (min, max) = (float(min), float(max));
                quote!(#min..=#max)
            })
            .collect()
    }

    fn step_periodic(&self, first: &TokenStream) -> TokenStream {
        let numbers = &self.numbers;
        let model = self.derivation.relation().model();
        let proved = self.proved_ranges();
        let (doc, body) = if model.is_transport() && self.derivation.parameters().is_empty() {
            let others = &numbers[1..];
            let doc = quote! {
                /// Advances a periodic line by one step, in place. The stencil is mirrored for `c < 0`.
                /// A scheme that is stable from 0 to 1 takes a longer step by shifting whole cells.
            };
            (
                doc,
                quote! {
                    let (rest, whole) = ::scheme_core::expansion::split_step::<Self>(&[#(#numbers),*], &[#(#proved),*])?;
                    ::scheme_core::expansion::step_periodic(c, whole, #first, Self::flux_weights(rest #(, #others)*), line)
                },
            )
        } else {
            let mirror = model
                .mirrored_term()
                .map(|term| format!(" The stencil is mirrored for `{} < 0`.", term.number().name()));
            let doc =
                format!(" Advances a periodic line by one step, in place.{}", mirror.unwrap_or_default());
            (
                quote!(#[doc = #doc]),
                quote! {
                    let (direction, [#(#numbers),*]) =
                        ::scheme_core::expansion::checked_step::<Self, _>([#(#numbers),*], &[#(#proved),*])?;
                    ::scheme_core::expansion::step_periodic(direction, 0.0, #first, Self::flux_weights(#(#numbers),*), line)
                },
            )
        };
        quote! {
            #doc
            ///
            /// # Errors
            /// If the step is unstable, or the line is empty or not finite. The line is then unchanged.
            pub fn step_periodic<T: ::scheme_core::Float>(
                #(#numbers: impl ::core::convert::Into<f64>,)*
                line: &mut [T],
            ) -> ::core::result::Result<(), ::scheme_core::Error> {
                #(let #numbers: f64 = #numbers.into();)*
                #body
            }
        }
    }

    fn flux_form(&self, body: &TokenStream) -> TokenStream {
        let numbers = &self.numbers;
        quote! {
            fn flux_form<T: ::scheme_core::Number>(numbers: &[T]) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
                let [#(#numbers),*] = ::scheme_core::expansion::exactly(numbers)?;
                #body
            }
        }
    }

    fn explicit_flux_form(&self, window: &Window<RationalFn>) -> TokenStream {
        let (numbers, first) = (&self.numbers, integer(window.first));
        let width = Literal::usize_unsuffixed(window.weights.len());
        let form = self.flux_form(
            &quote!(::scheme_core::expansion::explicit_form(#first, Self::flux_weights(#(#numbers),*))),
        );
        quote! {
            #form

            fn face_flux<T: ::scheme_core::Number>(numbers: &[T], window: &[T]) -> ::core::option::Option<T> {
                let [#(#numbers),*] = ::scheme_core::expansion::exactly(numbers)?;
                window.first_chunk::<#width>().map(|window| Self::flux(#(#numbers,)* window))
            }
        }
    }

    fn general_flux_form(&self, form: &FluxForm<RationalFn>) -> TokenStream {
        let form = form.map(|function| self.arithmetic.expression(function));
        let window = |Window { first, weights }: &Window<TokenStream>| {
            let first = integer(*first);
            quote!(window(#first, [#(#weights),*]))
        };
        let (preamble, new, known, carry) =
            (self.arithmetic.preamble(), window(&form.new), form.known.iter().map(window), &form.carry);
        self.flux_form(&quote! {
            #preamble
            let new = #new;
            let known = [#(#known),*];
            let carry = [#(#carry),*];
            general_form(new, known, carry)
        })
    }
}

/// Items that accept whatever the real ones would have.
pub(super) fn stand_ins(input: &DeriveInput, arity: usize) -> TokenStream {
    let name = &input.ident;
    let d: TokenStream = (1..arity).map(|_| quote!(_: impl Sized,)).collect();
    quote! {
        #[allow(dead_code)]
        #input

        #[allow(dead_code, missing_docs)]
        impl #name {
            pub const ORDER: usize = 0;
            pub fn leading_error(c: f64, #d) -> f64 { c }
            pub fn flux_weights<T>(c: T, #d) -> [T; 1] { [c] }
            pub fn flux<T>(c: T, #d _: impl Sized) -> T { c }
            pub fn step_periodic<T>(_: impl Sized, #d _: &mut [T]) -> ::core::result::Result<(), ::scheme_core::Error> {
                ::core::result::Result::Ok(())
            }
        }

        impl ::scheme_core::Declared for #name {
            const DECLARATION: &'static str = "";
        }
    }
}
