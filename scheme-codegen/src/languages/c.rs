//! C99.

use super::printer::{Binding, GLUE, Page, Syntax, plus};
use super::program::{Builtin, Expr, Index, PeriodicStep, Program, Routine, Shape, Statement};

struct C<'a> {
    program: &'a Program,
    real: &'static str,
}

impl Syntax for C<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn suffix(&self) -> &'static str {
        if self.program.is_single { "f" } else { "" }
    }

    fn builtin(&self, builtin: Builtin) -> String {
        match builtin {
            Builtin::Min => format!("{}_min", self.program.name),
            Builtin::Max => format!("{}_max", self.program.name),
            Builtin::Abs => format!("fabs{}", self.suffix()),
            Builtin::Sqrt => format!("sqrt{}", self.suffix()),
            Builtin::CopySign => format!("copysign{}", self.suffix()),
        }
    }

    fn choice(&self, condition: &str, then: &str, otherwise: &str) -> (String, Binding) {
        (format!("{condition} ? {then} : {otherwise}"), Binding::Choice)
    }
}

impl C<'_> {
    fn statements(&self, page: &mut Page, statements: &[Statement]) {
        let real = self.real;
        for statement in statements {
            match statement {
                Statement::Comment(text) => page.comment(text),
                Statement::Let(name, value) => {
                    page.code(&format!("const {real} {name} = {};", self.text(value)))
                }
                Statement::Store(array, index, value) => {
                    page.code(&format!("{} = {};", self.element(array, *index), self.text(value)));
                }
                Statement::ForEach { array, short, value } => {
                    let store = [Statement::Store(array.clone(), Index::Cell(0), value.clone())];
                    let opening = format!("for (size_t j = 0; j < {}; j++)", plus("n", -short));
                    page.block(&opening, |page| self.statements(page, &store));
                }
                Statement::Fill { array, length, routine, arguments } => {
                    let arguments = [&arguments[..], &[Expr::name(array)]].concat();
                    page.code(&format!("{real} {array}[{length}];\n{};", self.call(routine, &arguments)));
                }
                Statement::ByDirection([forward, backward]) => {
                    page.block("if (c >= 0) {", |page| self.statements(page, forward));
                    page.block("} else {", |page| self.statements(page, backward));
                    page.code("}");
                }
                Statement::LeaveIfEmpty => page.code("if (n == 0) return;"),
                Statement::Return(value) => page.code(&format!("return {};", self.text(value))),
            }
        }
    }

    fn signature(&self, routine: &Routine) -> String {
        let real = self.real;
        let parameter = |(name, shape): &(String, Shape), access: &str| match shape {
            Shape::Number | Shape::Cell => format!("{real} {name}"),
            Shape::Fixed(_) => format!("{access}{real} *{name}"),
            Shape::Line(_) => format!("{access}{real} *restrict {name}"),
        };
        let parameters: Vec<_> = (routine.has_line().then(|| "size_t n".to_owned()).into_iter())
            .chain(routine.inputs.iter().map(|input| parameter(input, "const ")))
            .chain(routine.outputs.iter().map(|output| parameter(output, "")))
            .map(|parameter| parameter.replace(' ', &GLUE.to_string()))
            .collect();
        let linkage = if routine.is_public { "" } else { "static inline " };
        let result = if routine.outputs.is_empty() { real } else { "void" };
        format!("{linkage}{result} {}_{}({})", self.program.name, routine.name, parameters.join(", "))
    }

    fn step_signature(&self, step: &PeriodicStep) -> String {
        let (name, real) = (&self.program.name, self.real);
        let numbers: String = step.numbers.iter().map(|number| format!("{real} {number}, ")).collect();
        format!("void {name}_step(size_t n, {numbers}const {real} *u, {real} *next)")
    }

    fn step(&self, page: &mut Page, step: &PeriodicStep) {
        let (name, real, numbers) = (&self.program.name, self.real, step.numbers.join(", "));
        let [halo, ends, seam] = [1, 2, 4].map(|times| times * step.halo);
        page.comment(&format!("{} The arrays must not overlap.", step.doc));
        page.code(&format!(
            "{}
{{
    if (n == 0) return;
    if (n > {ends}) {name}_sweep(n - {ends}, {numbers}, u, next + {halo});

    // The cells near the ends are stepped in a copy of the seam where the line closes.
    {real} seam[{seam}], ends[{ends}];
    for (size_t k = 0; k < {seam}; k++) seam[k] = u[(k + {ends} * (n - 1)) % n];
    {name}_sweep({ends}, {numbers}, seam, ends);
    for (size_t k = 0; k < {ends}; k++) next[(k + {halo} * (n - 1)) % n] = ends[k];
}}",
            self.step_signature(step)
        ));
    }
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let real = if program.is_single { "float" } else { "double" };
    let c = C { program, real };
    let mut page = Page::new(program, "//", "");
    page.code("#include <math.h>\n#include <stddef.h>\n\n");
    for routine in program.routines.iter().filter(|routine| routine.is_public) {
        page.code(&format!("{};", c.signature(routine)));
    }
    program.step.iter().for_each(|step| page.code(&format!("{};", c.step_signature(step))));
    // These vectorise, where `fmin` and `fmax` would be calls into the library.
    for (builtin, sign) in [(Builtin::Min, '<'), (Builtin::Max, '>')] {
        if program.any(|expr| matches!(expr, Expr::Builtin(used, _) if *used == builtin)) {
            let name = c.builtin(builtin);
            page.code(&format!(
                "\nstatic inline {real} {name}({real} a, {real} b) {{ return a {sign} b ? a : b; }}"
            ));
        }
    }
    page.blank();
    for routine in &program.routines {
        page.comment(&routine.doc);
        page.block(&format!("{}\n{{", c.signature(routine)), |page| c.statements(page, &routine.body));
        page.code("}\n\n");
    }
    program.step.iter().for_each(|step| c.step(&mut page, step));
    Ok(page.finish())
}
