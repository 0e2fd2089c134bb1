//! Rust that needs no crate. The file serves as a module, or in `include!`.

use super::printer::{Binding, GLUE, Page, Syntax, plus};
use super::program::{Builtin, Index, PeriodicStep, Program, Routine, Shape, Statement};

struct Rust<'a> {
    program: &'a Program,
    real: &'static str,
}

impl Syntax for Rust<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn builtin(&self, builtin: Builtin) -> String {
        let method = match builtin {
            Builtin::Min => "min",
            Builtin::Max => "max",
            Builtin::Abs => "abs",
            Builtin::Sqrt => "sqrt",
            Builtin::CopySign => "copysign",
        };
        format!("{}::{method}", self.real)
    }

    fn choice(&self, condition: &str, then: &str, otherwise: &str) -> (String, Binding) {
        (format!("if {condition} {{ {then} }} else {{ {otherwise} }}"), Binding::Choice)
    }
}

/// One item as it is, and several as a tuple.
fn tuple(items: impl Iterator<Item = String>) -> String {
    match &items.collect::<Vec<_>>()[..] {
        [single] => single.clone(),
        several => format!("({})", several.join(", ")),
    }
}

impl Rust<'_> {
    fn statements(&self, page: &mut Page, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Comment(text) => page.comment(text),
                Statement::Let(name, value) => page.code(&format!("let {name} = {};", self.text(value))),
                Statement::Store(array, index, value) => {
                    page.code(&format!("{} = {};", self.element(array, *index), self.text(value)));
                }
                Statement::ForEach { array, short, value } => {
                    let store = [Statement::Store(array.clone(), Index::Cell(0), value.clone())];
                    page.block(&format!("for j in 0..{} {{", plus("n", -short)), |page| {
                        self.statements(page, &store)
                    });
                    page.code("}");
                }
                Statement::Fill { array, routine, arguments, .. } => {
                    page.code(&format!("let {array} = {};", self.call(routine, arguments)));
                }
                Statement::ByDirection([forward, backward]) => {
                    page.block("if c >= 0.0 {", |page| self.statements(page, forward));
                    page.block("} else {", |page| self.statements(page, backward));
                    page.code("}");
                }
                Statement::LeaveIfEmpty => page.code("if n == 0 {\n    return;\n}"),
                Statement::Return(value) => page.code(&self.text(value)),
            }
        }
    }

    /// The documentation and attributes of a function. A program need not call every public one.
    fn preamble(&self, page: &mut Page, doc: &str, is_public: bool, inputs: usize) {
        // Indices in square brackets would be read as links.
        page.prose("/// ", &doc.replace('[', "(").replace(']', ")"));
        let name = &self.program.name;
        let is_snake_case =
            !name.contains(|c: char| c.is_ascii_uppercase()) && !format!("{name}_").contains("__");
        let lints = [
            (is_public, "dead_code"),
            (!is_snake_case, "non_snake_case"),
            (inputs > 7, "clippy::too_many_arguments"),
        ];
        let lints: Vec<_> = lints.into_iter().filter_map(|(applies, lint)| applies.then_some(lint)).collect();
        if !lints.is_empty() {
            page.code(&format!("#[allow({})]", lints.join(", ")));
        }
    }

    fn routine(&self, page: &mut Page, routine: &Routine) {
        let real = self.real;
        let kind = |shape: &Shape| match shape {
            Shape::Number | Shape::Cell => real.to_owned(),
            Shape::Fixed(length) => format!("[{real};{GLUE}{length}]"),
            Shape::Line(_) => format!("&[{real}]"),
        };
        let mut parameters: Vec<_> =
            routine.inputs.iter().map(|(name, shape)| format!("{name}:{GLUE}{}", kind(shape))).collect();
        let (line, returned) = match &routine.outputs[..] {
            [(line, Shape::Line(_))] => (Some(line), &[][..]),
            arrays => (None, arrays),
        };
        parameters.extend(line.map(|line| format!("{line}:{GLUE}&mut{GLUE}[{real}]")));
        let result = match (line, returned) {
            (Some(_), _) => String::new(),
            (None, []) => format!(" -> {real}"),
            (None, arrays) => format!(" -> {}", tuple(arrays.iter().map(|(_, shape)| kind(shape)))),
        };
        self.preamble(page, &routine.doc, routine.is_public, routine.inputs.len());
        let start = if routine.is_public { "pub fn" } else { "#[inline(always)]\nfn" };
        let opening =
            format!("{start} {}_{}({}){result} {{", self.program.name, routine.name, parameters.join(", "));
        page.block(&opening, |page| {
            line.iter().for_each(|line| page.code(&format!("let n = {line}.len();")));
            for (name, shape) in &routine.inputs {
                if let Shape::Line(more) = shape {
                    page.code(&format!(
                        "assert_eq!({name}.len(), n + {more}, \"{name} needs its ghost cells\");"
                    ));
                }
            }
            for (name, shape) in returned {
                page.code(&format!("let mut {name} = {};", kind(shape).replace(real, "0.0")));
            }
            self.statements(page, &routine.body);
            if !returned.is_empty() {
                page.code(&tuple(returned.iter().map(|(name, _)| name.clone())));
            }
        });
        page.code("}\n\n");
    }

    fn step(&self, page: &mut Page, step: &PeriodicStep) {
        let (name, real, numbers) = (&self.program.name, self.real, step.numbers.join(", "));
        let parameters: String = step.numbers.iter().map(|number| format!("{number}: {real}, ")).collect();
        let [halo, ends, seam] = [1, 2, 4].map(|times| times * step.halo);
        self.preamble(page, &step.doc, true, step.numbers.len());
        page.code(&format!(
            "pub fn {name}_step({parameters}u: &[{real}], next: &mut [{real}]) {{
    let n = u.len();
    assert_eq!(next.len(), n, \"next must be as long as u\");
    if n == 0 {{
        return;
    }}
    if n > {ends} {{
        {name}_sweep({numbers}, u, &mut next[{halo}..n - {halo}]);
    }}

    // The cells near the ends are stepped in a copy of the seam where the line closes.
    let seam: [{real}; {seam}] = std::array::from_fn(|k| u[(k + {ends} * (n - 1)) % n]);
    let mut ends = [0.0; {ends}];
    {name}_sweep({numbers}, &seam, &mut ends);
    for (k, value) in ends.iter().enumerate() {{
        next[(k + {halo} * (n - 1)) % n] = *value;
    }}
}}"
        ));
    }
}

pub(super) fn print(program: &Program) -> Result<String, String> {
    let rust = Rust { program, real: if program.is_single { "f32" } else { "f64" } };
    let mut page = Page::new(program, "//", "");
    program.routines.iter().for_each(|routine| rust.routine(&mut page, routine));
    program.step.iter().for_each(|step| rust.step(&mut page, step));
    Ok(page.finish())
}
