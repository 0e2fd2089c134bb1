//! Generates `src/schemes` and `src/stencils` from their lists, and fails if what is committed differs.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use quote::{format_ident, quote};
use scheme_codegen::{Derivation, StencilDerivation};

#[path = "../catalogue.rs"]
mod catalogue;
#[path = "../stencils.rs"]
mod stencils;

const COMMAND: &str = "MEPDE_REGENERATE=1 cargo test -p scheme-generated";

fn pretty(list: &str, file: syn::File) -> String {
    // prettyplease leaves no blank line between items.
    let starts = ["\n#[allow(dead_code, ", "\n#[automatically", "\n    fn "];
    let spaced = starts
        .iter()
        .fold(prettyplease::unparse(&file), |text, start| text.replace(start, &format!("\n{start}")));
    let spaced = spaced.replace(";\n    ///", ";\n\n    ///").replace("}\n    ///", "}\n\n    ///");
    format!("// Generated from {list} by `{COMMAND}`.\n\n{spaced}")
}

/// The name of an entry's type, and the struct on which the attribute stands.
fn declared_type(name: &str, source: &str) -> (syn::Ident, syn::ItemStruct) {
    let camel: String = name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let ident = format_ident!("{camel}");
    let doc = format!(" `{name}`: {source}.");
    let item = syn::parse_quote!(#[doc = #doc] #[derive(Clone, Copy, Debug, Default)] pub struct #ident;);
    (ident, item)
}

fn stencil_files() -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    let mut modules = quote!();
    let mut entries = quote!();
    for &(name, source, declaration) in stencils::DECLARATIONS {
        StencilDerivation::new(declaration).unwrap_or_else(|error| panic!("{name}: {error}"));
        let module = format_ident!("{name}");
        let (ident, item) = declared_type(name, source);
        let expansion = scheme_codegen::rust::expand_stencil(declaration.parse().unwrap(), quote!(#item));
        files.insert(format!("{name}.rs"), pretty("stencils.rs", syn::parse2(expansion).unwrap()));
        modules.extend(quote!(mod #module; pub use #module::#ident;));
        entries.extend(quote!(crate::StencilEntry {
            name: #name, source: #source, order: #ident::ORDER, declaration: #declaration,
            verifier: scheme_core::verify::StencilVerifier::of::<#ident>,
        },));
    }
    let doc = " Every named stencil in space.";
    let list =
        syn::parse_quote!(#modules #[doc = #doc] pub const STENCILS: &[crate::StencilEntry] = &[#entries];);
    files.insert("mod.rs".into(), pretty("stencils.rs", list));
    files
}

fn scheme_files() -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    let (mut modules, mut entries) = (quote!(), quote!());
    for &(name, source, declaration) in catalogue::DECLARATIONS {
        let module = format_ident!("{name}");
        let (ident, item) = declared_type(name, source);
        let expansion = scheme_codegen::rust::expand(declaration.parse().unwrap(), quote!(#item));
        files.insert(format!("{name}.rs"), pretty("catalogue.rs", syn::parse2(expansion).unwrap()));

        let derivation = Derivation::new(declaration).unwrap_or_else(|error| panic!("{name}: {error}"));
        let stable = derivation.stable_set().to_string();
        let equation = derivation.equation().to_string();
        let equation =
            if derivation.equation().is_default() { quote!(None) } else { quote!(Some(#equation)) };
        modules.extend(quote!(mod #module; pub use #module::#ident;));
        entries.extend(quote!(crate::Entry { name: #name, source: #source, order: #ident::ORDER, stable: #stable, equation: #equation, scheme: scheme_core::Scheme::of::<#ident> },));
    }
    let doc = " Every named linear scheme.";
    files.insert(
        "mod.rs".into(),
        pretty(
            "catalogue.rs",
            syn::parse_quote!(#modules #[doc = #doc] pub const CATALOGUE: &[crate::Entry] = &[#entries];),
        ),
    );
    files
}

#[test]
fn the_committed_code_is_what_the_catalogue_generates() {
    compare("src/schemes", scheme_files());
    compare("src/stencils", stencil_files());
}

fn compare(folder: &str, expected: BTreeMap<String, String>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    if env::var_os("MEPDE_REGENERATE").is_some() {
        fs::remove_dir_all(&folder).unwrap();
        fs::create_dir(&folder).unwrap();
        expected.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), expected.len(), "run `{COMMAND}`");
    for (name, text) in expected {
        let committed = fs::read_to_string(folder.join(&name)).unwrap_or_default().replace("\r\n", "\n");
        assert!(committed == text, "{name} has drifted from the catalogue; run `{COMMAND}`");
    }
}
