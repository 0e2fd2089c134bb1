//! Python with NumPy. A loop over cells is an operation on slices, and outputs are returned.

use super::printer::{Binding, GLUE, Page, Syntax, place, plus};
use super::program::{Builtin, Expr, Index, PeriodicStep, Program, Routine, Shape, Statement};

#[derive(Clone, Copy)]
struct Python<'a> {
    program: &'a Program,
    dtype: &'static str,
    /// How many cells the loop that is being printed leaves out.
    short: i32,
}

impl Syntax for Python<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn element(&self, array: &str, index: Index) -> String {
        match index {
            Index::Cell(offset) => format!("{array}[{offset}:{}]", plus("n", offset - self.short)),
            _ => format!("{array}[{}]", place(index)),
        }
    }

    fn builtin(&self, builtin: Builtin) -> String {
        match builtin {
            Builtin::Min => "np.minimum",
            Builtin::Max => "np.maximum",
            Builtin::Abs => "abs",
            Builtin::Sqrt => "np.sqrt",
            Builtin::CopySign => "np.copysign",
        }
        .into()
    }

    fn choice(&self, condition: &str, then: &str, otherwise: &str) -> (String, Binding) {
        (format!("np.where({condition}, {then}, {otherwise})"), Binding::Atom)
    }
}

fn docstring(page: &mut Page, doc: &str) {
    page.prose("", &format!("\"\"\"{doc}\"\"\""));
}

impl Python<'_> {
    /// A line can be folded only inside brackets.
    fn line(&self, page: &mut Page, start: &str, value: &Expr) {
        let text = self.text(value);
        let plain = format!("{start} {text}");
        let is_bracketed = matches!(value, Expr::Call(..) | Expr::Builtin(..) | Expr::IfLess(_));
        if page.fits(&plain) || is_bracketed && page.fits(plain.split(", ").next().unwrap_or("")) {
            page.code(&plain);
        } else {
            page.block(&format!("{start} ("), |page| page.code(&text));
            page.code(")");
        }
    }

    fn statements(&self, page: &mut Page, statements: &[Statement], results: &str) {
        for statement in statements {
            match statement {
                Statement::Comment(text) => page.comment(text),
                Statement::Let(name, value) => self.line(page, &format!("{name} ="), value),
                Statement::Store(array, index, value) => {
                    self.line(page, &format!("{} =", self.element(array, *index)), value);
                }
                Statement::ForEach { array, short, value } => {
                    let store = Statement::Store(array.clone(), Index::Cell(0), value.clone());
                    Self { short: *short, ..*self }.statements(page, &[store], results);
                }
                Statement::Fill { array, routine, arguments, .. } => {
                    page.code(&format!("{array} = {}", self.call(routine, arguments)));
                }
                Statement::ByDirection([forward, backward]) => {
                    page.block("if c >= 0:", |page| self.statements(page, forward, results));
                    page.block("else:", |page| self.statements(page, backward, results));
                }
                Statement::LeaveIfEmpty => page.code(&format!("if n == 0:\n    return {results}")),
                Statement::Return(value) => self.line(page, "return", value),
            }
        }
    }

    fn routine(&self, page: &mut Page, routine: &Routine) {
        let dtype = self.dtype;
        let parameter = |(name, shape): &(String, Shape)| match shape {
            Shape::Number => format!("{name}:{GLUE}float"),
            _ => format!("{name}:{GLUE}Any"),
        };
        let parameters: Vec<_> = routine.inputs.iter().map(parameter).collect();
        let results: Vec<_> = routine.outputs.iter().map(|(name, _)| name.as_str()).collect();
        let result = match results.len() {
            0 => "Any".into(),
            1 => "np.ndarray".into(),
            _ => "tuple[np.ndarray, ...]".to_owned(),
        };
        let (name, results) = (&self.program.name, results.join(", "));
        let opening =
            format!("\n\ndef {name}_{}({}){GLUE}->{GLUE}{result}:", routine.name, parameters.join(", "));
        page.block(&opening, |page| {
            docstring(page, &routine.doc);
            for (name, shape) in routine.inputs.iter().filter(|_| routine.is_public) {
                if matches!(shape, Shape::Fixed(_) | Shape::Line(_)) {
                    page.code(&format!("{name} = np.asarray({name}, dtype={dtype})"));
                }
                if let Shape::Line(more) = shape {
                    page.code(&format!("n = len({name}) - {more}"));
                }
            }
            for (name, shape) in &routine.outputs {
                let length = if let Shape::Fixed(length) = shape { length.to_string() } else { "n".into() };
                page.code(&format!("{name} = np.empty({length}, dtype={dtype})"));
            }
            self.statements(page, &routine.body, &results);
            if !results.is_empty() {
                page.code(&format!("return {results}"));
            }
        });
    }

    fn step(&self, page: &mut Page, step: &PeriodicStep) {
        let (name, dtype, halo) = (&self.program.name, self.dtype, step.halo);
        let parameters: String = step.numbers.iter().map(|number| format!("{number}: float, ")).collect();
        page.block(&format!("\n\ndef {name}_step({parameters}u: Any){GLUE}->{GLUE}np.ndarray:"), |page| {
            docstring(page, &format!("{} It is returned as a new array.", step.doc));
            page.code(&format!(
                "u = np.asarray(u, dtype={dtype})
if u.ndim != 1 or u.size == 0:
    raise ValueError(\"u must have one dimension and at least one cell\")
return {name}_sweep({}, np.pad(u, {halo}, mode=\"wrap\"))",
                step.numbers.join(", ")
            ));
        });
    }
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let python =
        Python { program, dtype: if program.is_single { "np.float32" } else { "np.float64" }, short: 0 };
    let mut page = Page::new(program, "#", "");
    page.code("from typing import Any\n\nimport numpy as np");
    program.routines.iter().for_each(|routine| python.routine(&mut page, routine));
    program.step.iter().for_each(|step| python.step(&mut page, step));
    Ok(page.finish())
}
