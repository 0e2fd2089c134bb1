//! Julia that needs no package, for `include`. A routine on a line works in place, and has a twin that allocates.

use super::expressions::{Speller, plus};
use super::page::{Folding, Page};
use super::program::{Builtin, Parameter, Program, Shape};
use super::statements::names;
use super::syntax::{Binding, Outputs, Refusal, Syntax};

const JULIA: Syntax = Syntax {
    comment: "#",
    folding: Folding::InBrackets,
    first_index: 1,
    outputs: Outputs::LinesFirst,
    reals: ["Float64", "Float32"],
    constants: ["$digits", "$mantissaf$exponent"],
    products: ["*", "/"],
    builtin: |builtin| match builtin {
        Builtin::Min => "min",
        Builtin::Max => "max",
        Builtin::Abs => "abs",
        Builtin::Sqrt => "sqrt",
        Builtin::CopySign => "copysign",
    },
    choice: ("ifelse($test, $then, $otherwise)", Binding::Atom),
    element: "$array[$index]",
    wrapped: "mod1(j - $back, n)",
    slice: "view($array, $first:$last)",
    borrowed: ["$slice"; 3],
    lent: ["$array"; 3],
    binding: "$name = $value",
    unused: "",
    terminator: "",
    arrays: ["$array = Vector{$real}(undef, $length)"; 2],
    call: "$call",
    several: "$results",
    result: "return $value",
    leave: "return $results",
    branch: ["if $test", "else", "end"],
    loops: ["for j in $first:$last", "for j in $last:-1:$first", "end"],
    vector_loop: Some("@inbounds for j in $first:$last"),
    refusal: Refusal::Error {
        length: "length($array)",
        differs: "!=",
        raise: "throw(DimensionMismatch(\"$reason\"))",
    },
};

fn docstring(page: &mut Page, doc: &str) {
    page.code("\"\"\"");
    page.prose("", doc);
    page.code("\"\"\"");
}

fn parameters(parameters: &[Parameter]) -> String {
    let typed = |(name, shape): &Parameter| match shape {
        Shape::Line(_) => format!("{name}::AbstractVector"),
        _ => name.clone(),
    };
    parameters.iter().map(typed).collect::<Vec<_>>().join(", ")
}

fn routine(page: &mut Page, speller: &Speller) {
    let routine = speller.routine;
    let (mark, in_place) = if routine.has_line() { ("!", routine.filled()) } else { ("", &[][..]) };
    let all = [in_place, &routine.inputs].concat();
    let overlap = if routine.has_line() { " The arrays must not overlap." } else { "" };
    docstring(page, &format!("{}{overlap}", routine.doc));
    let inlining = if routine.is_public { "" } else { "@inline " };
    page.block(&format!("{inlining}function {}{mark}({})", speller.name(), parameters(&all)), |page| {
        if routine.is_public {
            let arrays: Vec<_> = all.iter().filter(|(_, shape)| shape.is_array()).cloned().collect();
            if !arrays.is_empty() {
                page.code(&format!("Base.require_one_based_indexing({})", names(&arrays).join(", ")));
            }
            for (name, _) in all.iter().filter(|(_, shape)| *shape == Shape::Number) {
                page.code(&speller.fill("$name = $real($name)", &[("name", name)]));
            }
        }
        speller.measure(page, &all);
        speller.body(page);
        if routine.result().is_none() {
            speller.leave(page);
        }
    });
    page.code("end\n\n");
}

/// The routine on lines, as one that makes its outputs.
fn allocating(page: &mut Page, speller: &Speller) {
    let routine = speller.routine;
    let name = speller.name();
    let line = |(array, shape): &Parameter| match shape {
        Shape::Line(more) => Some(plus(&format!("length({array})"), -more)),
        _ => None,
    };
    docstring(page, &format!("As `{name}!`, into new arrays."));
    page.block(&format!("function {name}({})", parameters(&routine.inputs)), |page| {
        routine.inputs.iter().find_map(line).iter().for_each(|length| page.code(&format!("n = {length}")));
        routine.outputs.iter().for_each(|(array, shape)| speller.declare(page, array, *shape));
        let arguments = [names(&routine.outputs), names(&routine.inputs)].concat();
        page.code(&format!("return {name}!({})", arguments.join(", ")));
    });
    page.code("end\n\n");
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = JULIA.page(program);
    for one in &program.routines {
        let speller = JULIA.speller(program, one);
        routine(&mut page, &speller);
        if one.has_line() && one.is_public {
            allocating(&mut page, &speller);
        }
    }
    Ok(page.finish())
}
