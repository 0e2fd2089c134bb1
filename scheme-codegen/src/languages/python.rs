//! Python with NumPy. A loop over cells is an operation on slices, and outputs are returned.

use super::expressions::Speller;
use super::page::{Folding, Page, glued};
use super::program::{Builtin, Parameter, Program, Shape};
use super::syntax::{Binding, Outputs, Refusal, Syntax};

const PYTHON: Syntax = Syntax {
    comment: "#",
    folding: Folding::InBrackets,
    first_index: 0,
    outputs: Outputs::Returned,
    reals: ["np.float64", "np.float32"],
    constants: ["$digits"; 2],
    products: ["*", "/"],
    builtin: |builtin| match builtin {
        Builtin::Min => "np.minimum",
        Builtin::Max => "np.maximum",
        Builtin::Abs => "abs",
        Builtin::Sqrt => "np.sqrt",
        Builtin::CopySign => "np.copysign",
    },
    choice: ("np.where($test, $then, $otherwise)", Binding::Atom),
    element: "$array[$index]",
    wrapped: "(j - $back) % n",
    slice: "$array[$first:$end]",
    borrowed: ["$slice"; 3],
    lent: ["$array"; 3],
    binding: "$name = $value",
    unused: "",
    terminator: "",
    arrays: ["$array = np.empty($length, dtype=$real)"; 2],
    call: "$call",
    several: "$results",
    result: "return $value",
    leave: "return $results",
    branch: ["if $test:", "else:", ""],
    loops: ["for j in range($first, $end):", "for j in reversed(range($first, $end)):", ""],
    vector_loop: None,
    refusal: Refusal::Error { length: "len($array)", differs: "!=", raise: "raise ValueError(\"$reason\")" },
};

fn routine(page: &mut Page, speller: &Speller) {
    let routine = speller.routine;
    let parameter = |(name, shape): &Parameter| {
        glued(&format!("{name}: {}", if *shape == Shape::Number { "float" } else { "Any" }))
    };
    let parameters: Vec<_> = routine.inputs.iter().map(parameter).collect();
    let result = match routine.filled().len() {
        0 => "Any",
        1 => "np.ndarray",
        _ => "tuple[np.ndarray, ...]",
    };
    page.block(&format!("\n\ndef {}({}) -> {result}:", speller.name(), parameters.join(", ")), |page| {
        page.prose("", &format!("\"\"\"{}\"\"\"", routine.doc));
        if routine.is_public {
            for (array, shape) in routine.inputs.iter().filter(|(_, shape)| shape.is_array()) {
                page.code(&speller.fill("$array = np.asarray($array, dtype=$real)", &[("array", array)]));
                if let Shape::Line(_) = shape {
                    let reason = format!("{array} must have one dimension");
                    speller.refuse_if(page, &format!("{array}.ndim != 1"), &reason);
                }
            }
        }
        speller.measure(page, &routine.inputs);
        routine.filled().iter().for_each(|(array, shape)| speller.declare(page, array, *shape));
        speller.body(page);
        if routine.result().is_none() {
            speller.leave(page);
        }
    });
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = PYTHON.page(program);
    page.code("from typing import Any\n\nimport numpy as np");
    program.routines.iter().for_each(|one| routine(&mut page, &PYTHON.speller(program, one)));
    Ok(page.finish())
}
