//! MATLAB, which Octave runs too. A file shows only its first function, so that one also hands out the others.

use super::expressions::Speller;
use super::page::{Folding, Page, glued};
use super::program::{Builtin, Expr, Program, Shape};
use super::statements::names;
use super::syntax::{Binding, Outputs, Refusal, Syntax};

const MATLAB: Syntax = Syntax {
    comment: "%",
    folding: Folding::After(" ..."),
    first_index: 1,
    outputs: Outputs::Returned,
    reals: ["double", "single"],
    constants: ["$digits"; 2],
    products: [".*", "./"],
    builtin: |builtin| match builtin {
        Builtin::Min => "min",
        Builtin::Max => "max",
        Builtin::Abs => "abs",
        Builtin::Sqrt => "sqrt",
        Builtin::CopySign => "$N_copysign",
    },
    choice: ("$N_choose($test, $then, $otherwise)", Binding::Atom),
    element: "$array($index)",
    wrapped: "mod(j - 1 - $back, n) + 1",
    slice: "$array($first:$last)",
    borrowed: ["$slice"; 3],
    lent: ["$array"; 3],
    binding: "$name = $value;",
    unused: "",
    terminator: ";",
    arrays: ["$array = zeros($length, 1, '$real');"; 2],
    call: "$call;",
    several: "[$results]",
    result: "$name = $value;",
    leave: "return",
    branch: ["if $test", "else", "end"],
    loops: ["for j = $first:$last", "for j = $last:-1:$first", "end"],
    vector_loop: None,
    refusal: Refusal::Error { length: "numel($array)", differs: "~=", raise: "error('$reason');" },
};

const COPYSIGN: &str = "function value = $N_copysign(a, b)
    value = abs(a) .* (1 - 2 * (b < 0));
end

";

const CHOOSE: &str = "function value = $N_choose(test, a, b)
    value = b + zeros(size(a + test), '$real');
    a = a + zeros(size(value), '$real');
    test = test & true(size(value));
    value(test) = a(test);
end

";

/// What the first function does when it is given nothing.
fn hand_out(page: &mut Page, speller: &Speller) {
    let program = speller.program;
    let handle = |name: &String| glued(&format!("'{name}', @{}_{name}", program.name));
    let handles: Vec<_> = program.public().map(|routine| handle(&routine.name)).collect();
    page.block("if nargin == 0", |page| {
        page.code(&format!("{} = struct({});\nreturn", speller.routine.outputs[0].0, handles.join(", ")));
    });
    page.code("end");
}

fn routine(page: &mut Page, speller: &Speller) {
    let routine = speller.routine;
    let results = speller.together(&names(&routine.outputs));
    let line = routine.inputs.iter().rfind(|(_, shape)| matches!(shape, Shape::Line(_)));
    page.block(
        &format!("function {results} = {}({})", speller.name(), names(&routine.inputs).join(", ")),
        |page| {
            page.comment(&routine.doc);
            if routine.name == speller.program.principal {
                hand_out(page, speller);
            }
            line.iter().for_each(|(array, _)| page.code(&format!("as_row = size({array}, 2) > 1;")));
            for (name, shape) in routine.inputs.iter().filter(|_| routine.is_public) {
                let (test, kind, whole) = match shape.is_array() {
                    true => (format!("~isvector({name})"), "vector", format!("{name}(:)")),
                    false => (format!("~isscalar({name})"), "scalar", name.clone()),
                };
                speller.refuse_if(page, &test, &format!("{name} must be a {kind}"));
                page.code(&speller.fill("$name = $real($whole);", &[("name", name), ("whole", &whole)]));
            }
            speller.measure(page, &routine.inputs);
            routine.filled().iter().for_each(|(array, shape)| speller.declare(page, array, *shape));
            speller.body(page);
            if line.is_some() {
                page.block("if as_row", |page| {
                    routine.outputs.iter().for_each(|(array, _)| page.code(&format!("{array} = {array}.';")));
                });
                page.code("end");
            }
        },
    );
    page.code("end\n\n");
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = MATLAB.page(program);
    let first = format!("{}_{}", program.name, program.principal);
    page.comment(&format!(
        "Save this as {first}.m. With no arguments, {first} returns all the routines in a struct of handles."
    ));
    page.blank();
    let mut routines: Vec<_> = program.routines.iter().collect();
    routines.sort_by_key(|routine| routine.name != program.principal);
    routines.into_iter().for_each(|one| routine(&mut page, &MATLAB.speller(program, one)));
    let chooses = program.any(|expr| matches!(expr, Expr::IfLess(_)));
    for (_, helper) in
        [(program.uses(Builtin::CopySign), COPYSIGN), (chooses, CHOOSE)].iter().filter(|used| used.0)
    {
        page.code(&MATLAB.fill(program, helper, &[]));
    }
    Ok(page.finish())
}
