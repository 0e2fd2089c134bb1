//! The `#[scheme]` and `#[stencil]` attributes. Depend on `scheme-core`, which re-exports and documents them.

use proc_macro::TokenStream;

/// Derives a scheme at compile time from the declaration in its arguments.
#[proc_macro_attribute]
pub fn scheme(declaration: TokenStream, item: TokenStream) -> TokenStream {
    scheme_codegen::rust::expand(declaration.into(), item.into()).into()
}

/// Derives a stencil in space at compile time from the declaration in its arguments.
#[proc_macro_attribute]
pub fn stencil(declaration: TokenStream, item: TokenStream) -> TokenStream {
    scheme_codegen::rust::expand_stencil(declaration.into(), item.into()).into()
}
