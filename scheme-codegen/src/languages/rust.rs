//! Rust that needs no crate. The file serves as a module, or in `include!`.

use super::expressions::Speller;
use super::page::{Folding, Page, glued};
use super::program::{Builtin, Parameter, Program, Shape};
use super::syntax::{Binding, Outputs, Refusal, Syntax};

const RUST: Syntax = Syntax {
    comment: "//",
    folding: Folding::After(""),
    first_index: 0,
    outputs: Outputs::LinesLast,
    reals: ["f64", "f32"],
    constants: ["$digits"; 2],
    products: ["*", "/"],
    builtin: |builtin| match builtin {
        Builtin::Min => "$real::min",
        Builtin::Max => "$real::max",
        Builtin::Abs => "$real::abs",
        Builtin::Sqrt => "$real::sqrt",
        Builtin::CopySign => "$real::copysign",
    },
    choice: ("if $test { $then } else { $otherwise }", Binding::Choice),
    element: "$array[$index]",
    wrapped: "(j + $back * (n - 1)) % n",
    slice: "$array[$first..$end]",
    borrowed: ["&$slice", "&mut $slice", "$slice.try_into().unwrap()"],
    lent: ["&$array", "&mut $array", "$array"],
    binding: "let $name = $value;",
    unused: "let _ = $name;",
    terminator: ";",
    arrays: ["let mut $array = [0.0; $length];", "let mut $array = vec![0.0; $length];"],
    call: "$call;",
    several: "($results)",
    result: "$value",
    leave: "return;",
    branch: ["if $test {", "} else {", "}"],
    loops: ["for j in $first..$end {", "for j in ($first..$end).rev() {", "}"],
    vector_loop: Some("for j in $first..$end {"),
    refusal: Refusal::Error { length: "$array.len()", differs: "!=", raise: "panic!(\"$reason\");" },
};

/// The documentation and attributes of a function. A program need not call every public one.
fn preamble(page: &mut Page, speller: &Speller, parameters: usize) {
    let routine = speller.routine;
    // Indices in square brackets would be read as links.
    page.prose("/// ", &routine.doc.replace('[', "(").replace(']', ")"));
    let name = speller.name();
    let lints = [
        (routine.is_public, "dead_code"),
        (name.contains(|c: char| c.is_ascii_uppercase()) || name.contains("__"), "non_snake_case"),
        (parameters > 7, "clippy::too_many_arguments"),
    ];
    let lints: Vec<_> = lints.into_iter().filter_map(|(applies, lint)| applies.then_some(lint)).collect();
    if !lints.is_empty() {
        page.code(&format!("#[allow({})]", lints.join(", ")));
    }
}

fn kind(shape: Shape) -> String {
    match shape {
        Shape::Number | Shape::Cell => "$real".into(),
        Shape::Fixed(length) | Shape::Window(length) => format!("[$real; {length}]"),
        Shape::Line(_) => "&[$real]".into(),
    }
}

fn routine(page: &mut Page, speller: &Speller) {
    let routine = speller.routine;
    let (lines, returned) =
        routine.outputs.split_at(if routine.has_line() { routine.outputs.len() } else { 0 });
    let inputs = routine.inputs.iter().map(|(name, shape)| format!("{name}: {}", kind(*shape)));
    let outputs = lines.iter().map(|(name, _)| format!("{name}: &mut [$real]"));
    let parameters: Vec<_> = inputs.chain(outputs).map(|parameter| glued(&parameter)).collect();
    let kinds: Vec<_> = returned.iter().map(|(_, shape)| glued(&kind(*shape))).collect();
    let result = if kinds.is_empty() { String::new() } else { format!(" -> {}", speller.together(&kinds)) };
    preamble(page, speller, parameters.len());
    let start = if routine.is_public { "pub fn" } else { "#[inline(always)]\nfn" };
    let opening = format!("{start} {}({}){result} {{", speller.name(), parameters.join(", "));
    page.block(&speller.fill(&opening, &[]), |page| {
        let is_line = |(_, shape): &&Parameter| matches!(shape, Shape::Line(_));
        let measured: Vec<_> = routine.inputs.iter().filter(is_line).chain(lines).cloned().collect();
        speller.measure(page, &measured);
        let arrays = if routine.has_line() { &[] } else { routine.filled() };
        arrays.iter().for_each(|(array, shape)| speller.declare(page, array, *shape));
        speller.body(page);
        if !arrays.is_empty() {
            page.code(&speller.results());
        }
    });
    page.code("}\n\n");
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = RUST.page(program);
    program.routines.iter().for_each(|one| routine(&mut page, &RUST.speller(program, one)));
    Ok(page.finish())
}
