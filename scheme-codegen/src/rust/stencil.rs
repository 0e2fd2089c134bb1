//! The expansion of `#[stencil]`.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use scheme_algebra::Stencil;
use scheme_algebra::rational::to_f64;
use syn::DeriveInput;

use super::arithmetic::float;
use super::source::Source;
use super::stencil_row::Row;
use crate::StencilDerivation;

/// Expands `#[stencil(declaration)] item`. A mistake gives one compile error, and stand-ins for the
/// generated items, so that their uses give no more.
pub fn expand_stencil(declaration: TokenStream, item: TokenStream) -> TokenStream {
    let input = match syn::parse2::<DeriveInput>(item.clone()) {
        Ok(input) if matches!(input.data, syn::Data::Struct(_)) && input.generics.params.is_empty() => input,
        _ => {
            let message = "`#[stencil]` goes on a struct with no generics, such as `struct Gradient;`";
            let error = syn::Error::new_spanned(&item, message).into_compile_error();
            return quote!(#item #error);
        }
    };
    let source = Source::new(declaration);
    match StencilDerivation::new(source.text()) {
        Ok(derivation) => generate(input, &derivation),
        Err(error) => {
            let error = source.locate(&error).into_compile_error();
            let stand_ins = stand_ins(&input, source.text());
            quote!(#error #stand_ins)
        }
    }
}

/// The interior, then the lower rows and then the upper ones.
fn rows(stencil: &Stencil) -> Vec<Row<'_>> {
    let mut rows = vec![Row::interior(stencil)];
    if let Some(closures) = stencil.closures() {
        let lower = closures.lower().iter().enumerate();
        let upper = closures.upper().iter().rev().enumerate().rev();
        rows.extend(lower.map(|(depth, row)| Row::at_boundary(row, "lower", depth)));
        rows.extend(upper.map(|(depth, row)| Row::at_boundary(row, "upper", depth)));
    }
    rows
}

fn generate(mut input: DeriveInput, derivation: &StencilDerivation) -> TokenStream {
    let stencil = derivation.stencil();
    let is_documented = input.attrs.iter().any(|attribute| attribute.path().is_ident("doc"));
    let separator = if is_documented { "\n" } else { "" };
    let text = format!(
        "{separator}A stencil of order {}.\n\n```text\n{}```",
        stencil.order(),
        derivation.describe()
    );
    let lines = text.lines().map(|line| format!(" {line}").trim_end().to_owned());
    input.attrs.extend(lines.map(|line| syn::parse_quote!(#[doc = #line])));
    input.attrs.push(syn::parse_quote!(#[allow(dead_code)]));
    input.attrs.sort_by_key(|attribute| !attribute.path().is_ident("doc"));

    let name = &input.ident;
    let declaration = derivation.declaration();
    let [order, derivative, error_derivative] =
        [stencil.order(), stencil.target().derivative(), stencil.error().derivative]
            .map(Literal::usize_unsuffixed);
    let error = float(to_f64(&stencil.error().coefficient));
    let exact_error = stencil.error().coefficient.to_string();
    let rows = rows(stencil);
    let items = rows.iter().map(Row::items);
    let numbers = (0..rows.len()).map(Literal::usize_unsuffixed);
    let calls = rows.iter().map(Row::call);
    let test = derivation.wants_test().then(|| {
        let test_name = format_ident!("{}_has_order_{}", name, stencil.order());
        quote! {
            #[test]
            #[allow(non_snake_case)]
            fn #test_name() {
                ::scheme_core::expansion::stencil::assert_verified::<#name>();
            }
        }
    });
    quote! {
        #input

        #[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
        impl #name {
            /// The order of accuracy.
            pub const ORDER: usize = #order;
            /// The derivative `m` of the target.
            pub const DERIVATIVE: usize = #derivative;
            /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
            pub const ERROR_DERIVATIVE: usize = #error_derivative;
            /// The coefficient `K` of the leading error.
            pub const LEADING_ERROR: f64 = #error;
            /// The same as a fraction.
            pub const EXACT_LEADING_ERROR: &'static str = #exact_error;
            #(#items)*
        }

        #[automatically_derived]
        #[allow(unused_variables)]
        impl ::scheme_core::DeclaredStencil for #name {
            const DECLARATION: &'static str = #declaration;

            fn run_row<T: ::scheme_core::Number>(
                row: usize,
                window: ::scheme_core::expansion::stencil::RowInput<'_, T>,
            ) -> ::core::option::Option<::scheme_core::expansion::stencil::RowOutput<T>> {
                use ::scheme_core::expansion::stencil::*;
                match row {
                    #(#numbers => #calls,)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        #test
    }
}

/// Items that accept whatever the real ones would have.
fn stand_ins(input: &DeriveInput, declaration: &str) -> TokenStream {
    let name = &input.ident;
    let more = ["uneven", "slopes"]
        .into_iter()
        .filter(|key| declaration.contains(key))
        .map(|_| quote!(_: impl Sized));
    quote! {
        #[allow(dead_code)]
        #input

        #[allow(dead_code, missing_docs)]
        impl #name {
            pub const ORDER: usize = 0;
            pub const DERIVATIVE: usize = 0;
            pub const ERROR_DERIVATIVE: usize = 0;
            pub const LEADING_ERROR: f64 = 0.0;
            pub const EXACT_LEADING_ERROR: &'static str = "";
            pub const OFFSETS: &'static [f64] = &[];
            pub const WEIGHTS: &'static [f64] = &[];
            pub const EXACT_WEIGHTS: &'static [&'static str] = &[];
            pub fn weights<T: ::core::clone::Clone>(x: impl ::core::convert::AsRef<[T]>) -> [T; 1] {
                [x.as_ref()[0].clone()]
            }
            pub fn apply<T: ::core::clone::Clone>(u: impl ::core::convert::AsRef<[T]>, #(#more),*) -> T {
                u.as_ref()[0].clone()
            }
        }

        impl ::scheme_core::DeclaredStencil for #name {
            const DECLARATION: &'static str = "";
        }
    }
}
