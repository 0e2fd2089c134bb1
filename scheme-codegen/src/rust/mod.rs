//! The expansions of `#[scheme]` and `#[stencil]`.

mod arithmetic;
mod items;
mod source;
mod stencil;
mod stencil_row;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput};

use crate::Derivation;
use crate::declaration::likely_arity;
use source::Source;
pub use stencil::expand_stencil;

/// Expands `#[scheme(declaration)] item`. A mistake gives one compile error, and stand-ins for the
/// generated items, so that their uses give no more.
pub fn expand(declaration: TokenStream, item: TokenStream) -> TokenStream {
    let input = match syn::parse2::<DeriveInput>(item.clone()) {
        Ok(input) if matches!(input.data, Data::Struct(_)) && input.generics.params.is_empty() => input,
        _ => {
            let error = syn::Error::new_spanned(
                &item,
                "`#[scheme]` goes on a struct with no generics, such as `struct Upwind;`",
            );
            let error = error.into_compile_error();
            return quote!(#item #error);
        }
    };
    let source = Source::new(declaration);
    match Derivation::new(source.text())
        .and_then(|derivation| derivation.require_stable().map(|()| derivation))
    {
        Ok(derivation) => items::generate(&input, &derivation),
        Err(error) => {
            let error = source.locate(&error).into_compile_error();
            let stand_ins = items::stand_ins(&input, likely_arity(source.text()));
            quote!(#error #stand_ins)
        }
    }
}
