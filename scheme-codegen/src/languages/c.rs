//! C99.

use super::expressions::{Speller, count};
use super::page::{Folding, Page, glued};
use super::program::{Builtin, Index, Parameter, Program, Shape, Statement};
use super::syntax::{Binding, Outputs, Refusal, Syntax};

pub(super) const C: Syntax = Syntax {
    comment: "//",
    folding: Folding::After(""),
    first_index: 0,
    outputs: Outputs::Arguments,
    reals: ["double", "float"],
    constants: ["$digits", "$digitsf"],
    products: ["*", "/"],
    builtin: |builtin| match builtin {
        Builtin::Min => "$N_min",
        Builtin::Max => "$N_max",
        Builtin::Abs => "fabs$f",
        Builtin::Sqrt => "sqrt$f",
        Builtin::CopySign => "copysign$f",
    },
    choice: ("$test ? $then : $otherwise", Binding::Choice),
    element: "$array[$index]",
    wrapped: "(j + $back * (n - 1)) % n",
    slice: "$array + $first",
    borrowed: ["$slice"; 3],
    lent: ["$array"; 3],
    binding: "const $real $name = $value;",
    unused: "(void)$name;",
    terminator: ";",
    arrays: ["$real $array[$length];", "$real *const $array = work$start;"],
    call: "$call;",
    several: "",
    result: "return $value;",
    leave: "return;",
    branch: ["if ($test) {", "} else {", "}"],
    loops: ["for (size_t j = $first; j < $end; j++) {", "for (size_t j = $end; j-- > $first;) {", "}"],
    vector_loop: Some("for (size_t j = $first; j < $end; j++) {"),
    refusal: Refusal::NotANumber("NAN"),
};

/// The type, name and parameters of a routine. `restrict` is the word that promises that lines do not overlap.
pub(super) fn signature(speller: &Speller, restrict: &str) -> String {
    let routine = speller.routine;
    let is_vectorised = routine.statements().any(|statement| matches!(statement, Statement::ForEach { .. }));
    let parameter = |(name, shape): &Parameter, access: &str| match shape {
        Shape::Number | Shape::Cell => format!("$real {name}"),
        Shape::Line(_) if is_vectorised => format!("{access}$real *{restrict} {name}"),
        _ => format!("{access}$real *{name}"),
    };
    let parameters: Vec<_> = (routine.has_line().then(|| "size_t n".to_owned()).into_iter())
        .chain(routine.inputs.iter().map(|input| parameter(input, "const ")))
        .chain(routine.filled().iter().map(|output| parameter(output, "")))
        .chain(routine.work_arrays().next().map(|_| "$real *work".into()))
        .map(|parameter| glued(&parameter))
        .collect();
    let result = if routine.result().is_some() { "$real" } else { "void" };
    speller.fill(&format!("{result} {}({})", speller.name(), parameters.join(", ")), &[])
}

/// Writes a routine under its comment.
pub(super) fn define(page: &mut Page, speller: &Speller, opening: &str) {
    let routine = speller.routine;
    page.comment(&routine.doc);
    if routine.has_line() {
        page.comment("The arrays must not overlap.");
    }
    if let Some((_, more)) = routine.work_arrays().next() {
        let each = count(Index::End(more));
        let arrays = routine.work_arrays().count();
        page.comment(&format!("work must have room for {arrays} * ({each}) numbers.").replace("(n)", "n"));
    }
    page.block(&format!("{opening}\n{{"), |page| speller.body(page));
    page.code("}\n\n");
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = C.page(program);
    page.code("#include <math.h>\n#include <stddef.h>\n\n");
    for routine in program.public() {
        page.code(&format!("{};", signature(&C.speller(program, routine), "restrict")));
    }
    // These vectorise, where `fmin` and `fmax` would be calls into the library.
    let helpers = [
        (Builtin::Min, "\nstatic inline $real $N_min($real a, $real b) { return a < b ? a : b; }"),
        (Builtin::Max, "\nstatic inline $real $N_max($real a, $real b) { return a > b ? a : b; }"),
    ];
    for (_, helper) in helpers.iter().filter(|(builtin, _)| program.uses(*builtin)) {
        page.code(&C.fill(program, helper, &[]));
    }
    page.blank();
    for routine in &program.routines {
        let speller = C.speller(program, routine);
        let linkage = if routine.is_public { "" } else { "static inline " };
        define(&mut page, &speller, &format!("{linkage}{}", signature(&speller, "restrict")));
    }
    Ok(page.finish())
}
