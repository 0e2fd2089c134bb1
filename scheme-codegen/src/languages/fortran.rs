//! Fortran 2008, with `pure` routines. Arrays are declared from 0, so they are indexed as in C.

use super::expressions::{Speller, count, length};
use super::page::{Folding, Page};
use super::program::{Builtin, Parameter, Program, Shape, Statement};
use super::statements::names;
use super::syntax::{Binding, Outputs, Refusal, Syntax};

const FORTRAN: Syntax = Syntax {
    comment: "!",
    folding: Folding::After(" &"),
    first_index: 0,
    outputs: Outputs::Arguments,
    reals: ["real64", "real32"],
    constants: ["$digits_wp"; 2],
    products: ["*", "/"],
    builtin: |builtin| match builtin {
        Builtin::Min => "min",
        Builtin::Max => "max",
        Builtin::Abs => "abs",
        Builtin::Sqrt => "sqrt",
        Builtin::CopySign => "sign",
    },
    choice: ("merge($then, $otherwise, $test)", Binding::Atom),
    element: "$array($index)",
    wrapped: "modulo(j - $back, n)",
    slice: "$array($first:$last)",
    borrowed: ["$slice"; 3],
    lent: ["$array"; 3],
    binding: "$name = $value",
    unused: "associate (unused => $name)\nend associate",
    terminator: "",
    arrays: ["", "allocate ($array(0:$last))"],
    call: "call $call",
    several: "",
    result: "$name = $value",
    leave: "return",
    branch: ["if ($test) then", "else", "end if"],
    loops: ["do j = $first, $last", "do j = $last, $first, -1", "end do"],
    vector_loop: Some("do j = $first, $last"),
    // A pure routine may not stop before Fortran 2018.
    refusal: Refusal::NotANumber("not_a_number"),
};

/// What the module itself uses, and so cannot be called.
const TAKEN: &str =
    "wp real32 real64 int64 iso_fortran_env min max abs sqrt sign merge modulo transfer not_a_number";

/// All its bits are set. The module `ieee_arithmetic` is optional, and cannot give a constant.
const NOT_A_NUMBER: &str = "real(wp), parameter :: not_a_number = transfer(-1_int64, 1.0_wp)";

fn variable((name, shape): &Parameter) -> String {
    match shape {
        Shape::Number | Shape::Cell => name.clone(),
        _ => format!("{name}(0:{})", count(length(*shape) + -1)),
    }
}

fn locals(speller: &Speller) -> Vec<String> {
    let declared = |statement: &Statement| match statement {
        Statement::Let(name, _) => vec![name.clone()],
        Statement::Array(_, Shape::Line(_)) => Vec::new(),
        Statement::Array(name, shape) => vec![variable(&(name.clone(), *shape))],
        Statement::Fill(routine, _) => {
            speller.program.routine(routine).outputs.iter().map(variable).collect()
        }
        _ => Vec::new(),
    };
    let mut seen = std::collections::HashSet::new();
    let all = speller.routine.result().map(String::from).into_iter();
    all.chain(speller.routine.statements().flat_map(declared))
        .filter(|name| seen.insert(name.clone()))
        .collect()
}

fn routine(page: &mut Page, speller: &Speller) {
    /// A statement may have only 255 lines.
    const MOST_DECLARED: usize = 400;
    let routine = speller.routine;
    let name = speller.name();
    let (kind, result) = match routine.result() {
        Some(result) => ("function", format!(" result({result})")),
        None => ("subroutine", String::new()),
    };
    let size = Vec::from_iter(routine.has_line().then(|| "n".to_owned()));
    let parameters = [size.clone(), names(&routine.inputs), names(routine.filled())].concat();
    let is_loop = |statement: &Statement| {
        matches!(statement, Statement::ForEach { .. } | Statement::Loop(..) | Statement::RequireAtLeast(_))
    };
    let declarations: [(_, Vec<_>); 6] = [
        ("integer, intent(in)", size),
        ("real(wp), intent(in)", routine.inputs.iter().map(variable).collect()),
        ("real(wp), intent(out)", routine.filled().iter().map(variable).collect()),
        ("real(wp)", locals(speller)),
        ("real(wp), allocatable", routine.work_arrays().map(|(name, _)| format!("{name}(:)")).collect()),
        ("integer", Vec::from_iter(routine.statements().any(is_loop).then(|| "j".into()))),
    ];
    page.comment(&routine.doc);
    if routine.has_line() {
        page.comment("The arrays must not overlap.");
    }
    page.block(&format!("pure {kind} {name}({}){result}", parameters.join(", ")), |page| {
        for (kind, names) in &declarations {
            names
                .chunks(MOST_DECLARED)
                .for_each(|names| page.code(&format!("{kind} :: {}", names.join(", "))));
        }
        page.blank();
        speller.body(page);
    });
    page.code(&format!("end {kind} {name}\n\n"));
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let name = &program.name;
    if TAKEN.split(' ').any(|taken| taken.eq_ignore_ascii_case(name)) {
        return Err(format!(
            "a Fortran module cannot be called `{name}`, which it uses itself; choose another name"
        ));
    }
    let public: Vec<_> = program.public().map(|routine| format!("{name}_{}", routine.name)).collect();
    let mut statements = program.routines.iter().flat_map(|routine| routine.statements());
    let refuses = statements.any(|statement| matches!(statement, Statement::RequireAtLeast(_)));
    let mut page = FORTRAN.page(program);
    page.block(&format!("module {name}"), |page| {
        let kinds = if refuses { "wp => $real, int64" } else { "wp => $real" };
        page.code(&format!("use, intrinsic :: iso_fortran_env, only: {}", FORTRAN.fill(program, kinds, &[])));
        page.code(&format!("implicit none\nprivate\npublic :: {}\n\n", public.join(", ")));
        if refuses {
            page.code(&format!("{NOT_A_NUMBER}\n\n"));
        }
    });
    page.block("contains\n\n", |page| {
        program.routines.iter().for_each(|one| routine(page, &FORTRAN.speller(program, one)));
    });
    page.code(&format!("end module {name}"));
    Ok(page.finish())
}
