//! Fortran 2008. Arrays are declared from 0, so they are indexed as in the other languages.

use super::printer::{Binding, Page, Syntax, place, plus};
use super::program::{Builtin, Expr, Index, PeriodicStep, Program, Routine, Shape, Statement};

/// What the module itself uses, and so cannot be called.
const TAKEN: &[&str] =
    &["wp", "real32", "real64", "iso_fortran_env", "min", "max", "abs", "sqrt", "sign", "merge", "modulo"];

struct Fortran<'a>(&'a Program);

impl Syntax for Fortran<'_> {
    fn program(&self) -> &Program {
        self.0
    }

    fn suffix(&self) -> &'static str {
        "_wp"
    }

    fn element(&self, array: &str, index: Index) -> String {
        format!("{array}({})", place(index))
    }

    fn builtin(&self, builtin: Builtin) -> String {
        match builtin {
            Builtin::Min => "min",
            Builtin::Max => "max",
            Builtin::Abs => "abs",
            Builtin::Sqrt => "sqrt",
            Builtin::CopySign => "sign",
        }
        .into()
    }

    fn choice(&self, condition: &str, then: &str, otherwise: &str) -> (String, Binding) {
        (format!("merge({then}, {otherwise}, {condition})"), Binding::Atom)
    }
}

fn variable(name: &str, shape: Shape) -> String {
    match shape {
        Shape::Number | Shape::Cell => name.into(),
        Shape::Fixed(length) => format!("{name}(0:{})", length - 1),
        Shape::Line(more) => format!("{name}(0:{})", plus("n", more as i32 - 1)),
    }
}

fn locals(statements: &[Statement]) -> Vec<String> {
    let declared = |statement: &Statement| match statement {
        Statement::Let(name, _) => vec![name.clone()],
        Statement::Fill { array, length, .. } => vec![variable(array, Shape::Fixed(*length))],
        Statement::ByDirection(branches) => branches.iter().flat_map(|branch| locals(branch)).collect(),
        _ => Vec::new(),
    };
    statements.iter().flat_map(declared).collect()
}

impl Fortran<'_> {
    fn statements(&self, page: &mut Page, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Comment(text) => page.comment(text),
                Statement::Let(name, value) => page.code(&format!("{name} = {}", self.text(value))),
                Statement::Store(array, index, value) => {
                    page.code(&format!("{} = {}", self.element(array, *index), self.text(value)));
                }
                Statement::ForEach { array, short, value } => {
                    let store = [Statement::Store(array.clone(), Index::Cell(0), value.clone())];
                    page.block(&format!("do j = 0, {}", plus("n", -1 - short)), |page| {
                        self.statements(page, &store)
                    });
                    page.code("end do");
                }
                Statement::Fill { array, routine, arguments, .. } => {
                    let arguments = [&arguments[..], &[Expr::name(array)]].concat();
                    page.code(&format!("call {}", self.call(routine, &arguments)));
                }
                Statement::ByDirection([forward, backward]) => {
                    page.block("if (c >= 0) then", |page| self.statements(page, forward));
                    page.block("else", |page| self.statements(page, backward));
                    page.code("end if");
                }
                Statement::LeaveIfEmpty => page.code("if (n < 1) return"),
                Statement::Return(value) => page.code(&format!("flux = {}", self.text(value))),
            }
        }
    }

    fn routine(&self, page: &mut Page, routine: &Routine) {
        let name = format!("{}_{}", self.0.name, routine.name);
        let is_function = routine.outputs.is_empty();
        let (kind, result) = if is_function { ("function", " result(flux)") } else { ("subroutine", "") };
        let arrays = routine.inputs.iter().chain(&routine.outputs).map(|(name, _)| name.as_str());
        let parameters: Vec<_> = routine.has_line().then_some("n").into_iter().chain(arrays).collect();
        let variables =
            |all: &[(String, Shape)]| all.iter().map(|(name, shape)| variable(name, *shape)).collect();
        let when = |wanted: bool, name: &str| Vec::from_iter(wanted.then(|| name.to_owned()));
        let declarations: [(_, Vec<_>); 5] = [
            ("integer, intent(in)", when(routine.has_line(), "n")),
            ("real(wp), intent(in)", variables(&routine.inputs)),
            ("real(wp), intent(out)", variables(&routine.outputs)),
            ("real(wp)", [when(is_function, "flux"), locals(&routine.body)].concat()),
            ("integer", when(routine.has_line(), "j")),
        ];
        page.comment(&routine.doc);
        page.block(&format!("pure {kind} {name}({}){result}", parameters.join(", ")), |page| {
            for (kind, names) in declarations.iter().filter(|(_, names)| !names.is_empty()) {
                page.code(&format!("{kind} :: {}", names.join(", ")));
            }
            page.blank();
            self.statements(page, &routine.body);
        });
        page.code(&format!("end {kind} {name}\n\n"));
    }

    fn step(&self, page: &mut Page, step: &PeriodicStep) {
        let (name, numbers) = (&self.0.name, step.numbers.join(", "));
        let [halo, ends, seam] = [1, 2, 4].map(|times| times * step.halo);
        let [after_halo, after_ends] = [halo + 1, ends + 1];
        page.comment(&format!("{} The arrays must not overlap.", step.doc));
        page.code(&format!(
            "pure subroutine {name}_step(n, {numbers}, u, next)
    integer, intent(in) :: n
    real(wp), intent(in) :: {numbers}, u(n)
    real(wp), intent(out) :: next(n)
    real(wp) :: seam({seam}), ends({ends})
    integer :: k

    if (n < 1) return
    if (n > {ends}) call {name}_sweep(n - {ends}, {numbers}, u, next({after_halo}:n - {halo}))

    ! The cells near the ends are stepped in a copy of the seam where the line closes.
    do k = 1, {seam}
        seam(k) = u(1 + modulo(k - {after_ends}, n))
    end do
    call {name}_sweep({ends}, {numbers}, seam, ends)
    do k = 1, {ends}
        next(1 + modulo(k - {after_halo}, n)) = ends(k)
    end do
end subroutine {name}_step\n\n"
        ));
    }
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let (fortran, name) = (Fortran(program), &program.name);
    if TAKEN.contains(&name.to_lowercase().as_str()) {
        return Err(format!(
            "a Fortran module cannot be called `{name}`, which it uses itself; choose another name"
        ));
    }
    let public = program.routines.iter().filter(|routine| routine.is_public).map(|routine| routine.name);
    let public: Vec<_> = public
        .chain(program.step.as_ref().map(|_| "step"))
        .map(|routine| format!("{name}_{routine}"))
        .collect();
    let kind = if program.is_single { "real32" } else { "real64" };
    let mut page = Page::new(program, "!", " &");
    page.block(&format!("module {name}"), |page| {
        page.code(&format!("use, intrinsic :: iso_fortran_env, only: wp => {kind}"));
        page.code(&format!("implicit none\nprivate\npublic :: {}\n\n", public.join(", ")));
    });
    page.block("contains\n\n", |page| {
        program.routines.iter().for_each(|routine| fortran.routine(page, routine));
        program.step.iter().for_each(|step| fortran.step(page, step));
    });
    page.code(&format!("end module {name}"));
    Ok(page.finish())
}
