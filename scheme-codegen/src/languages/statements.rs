//! The body of a routine, in any language.

use std::ops::Range;

use super::expressions::{Speller, count, length, plus};
use super::page::{Folding, Page, glued};
use super::program::{Condition, Expr, Index, Order, Parameter, Program, Routine, Shape, Statement};
use super::syntax::{Outputs, Refusal, Syntax};

impl Syntax {
    /// A file that starts with the program's header.
    pub fn page(&self, program: &Program) -> Page {
        let mut page = Page::new(self.comment, self.folding);
        program.header.iter().for_each(|paragraph| page.comment(paragraph));
        page.blank();
        page
    }

    pub fn speller<'a>(&'a self, program: &'a Program, routine: &'a Routine) -> Speller<'a> {
        Speller { syntax: self, program, routine, across: None }
    }
}

pub(super) fn names(parameters: &[Parameter]) -> Vec<String> {
    parameters.iter().map(|(name, _)| name.clone()).collect()
}

impl Speller<'_> {
    /// One result as it is, and several in the language's way.
    pub fn together(&self, results: &[String]) -> String {
        match results {
            [single] => single.clone(),
            _ => self.fill(self.syntax.several, &[("results", &results.join(", "))]),
        }
    }

    /// What the routine returns, if it is a procedure.
    pub fn results(&self) -> String {
        let whole = |(name, shape): &Parameter| match *shape {
            Shape::Fixed(length) | Shape::Window(length) if self.is_tuple(name) => {
                let elements: Vec<_> = (0..length as i32).map(|k| self.element(name, Index::At(k))).collect();
                format!("({}{})", elements.join(", "), if length == 1 { "," } else { "" })
            }
            _ => name.clone(),
        };
        self.together(&self.routine.filled().iter().map(whole).collect::<Vec<_>>())
    }

    /// Raises an error if `test` holds, in a language that can.
    pub fn refuse_if(&self, page: &mut Page, test: &str, reason: &str) {
        if let Refusal::Error { raise, .. } = self.syntax.refusal {
            let raise = self.fill(raise, &[("reason", &glued(&format!("{}: {reason}", self.name())))]);
            self.branch(page, test, |page| page.code(&raise));
        }
    }

    /// Finds `n` from the first of these arguments that is a line, and checks the lengths of the others.
    pub fn measure(&self, page: &mut Page, parameters: &[Parameter]) {
        let Refusal::Error { length: template, differs, .. } = self.syntax.refusal else { return };
        let measured = |array: &str| self.fill(template, &[("array", array)]);
        let lines = parameters.iter().filter_map(|(name, shape)| match shape {
            Shape::Line(more) => Some((name, *more)),
            _ => None,
        });
        let ruler = lines.min_by_key(|(_, more)| more.abs());
        if let Some((array, more)) = ruler {
            let value = plus(&measured(array), -more);
            page.code(&self.fill(self.syntax.binding, &[("name", "n"), ("value", &value)]));
            if more > 0 {
                self.refuse_if(page, "n < 0", &format!("{array} needs its {more} ghost cells"));
            }
        }
        let is_checked = |(name, shape): &&Parameter| {
            matches!(shape, Shape::Window(_) | Shape::Line(_)) && ruler.is_none_or(|(ruler, _)| ruler != name)
        };
        for (array, shape) in parameters.iter().filter(is_checked) {
            let wanted = count(length(*shape));
            let reason = format!("{array} must have {wanted} values");
            self.refuse_if(page, &format!("{} {differs} {wanted}", measured(array)), &reason);
        }
    }

    /// Makes an array.
    pub fn declare(&self, page: &mut Page, array: &str, shape: Shape) {
        let earlier: Vec<_> = self.routine.work_arrays().take_while(|(name, _)| *name != array).collect();
        let each = count(length(shape));
        let start = match earlier.len() {
            0 => String::new(),
            arrays if each == "n" => format!(" + {arrays} * n"),
            arrays => format!(" + {arrays} * ({each})"),
        };
        let words =
            [("array", array), ("length", &each), ("last", &count(length(shape) + -1)), ("start", &start)];
        page.code(&self.fill(self.syntax.arrays[usize::from(matches!(shape, Shape::Line(_)))], &words));
    }

    pub fn body(&self, page: &mut Page) {
        self.pass_over_unread(page, &self.routine.inputs);
        self.statements(page, &self.routine.body);
    }

    fn pass_over_unread(&self, page: &mut Page, variables: &[Parameter]) {
        for (name, _) in variables {
            if !self.routine.body.iter().any(|statement| statement.reads(name)) {
                page.code(&self.fill(self.syntax.unused, &[("name", name)]));
            }
        }
    }

    fn statements(&self, page: &mut Page, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(page, statement));
    }

    fn statement(&self, page: &mut Page, statement: &Statement) {
        let syntax = self.syntax;
        match statement {
            Statement::Comment(text) => page.comment(text),
            Statement::Let(name, value) => self.assign(page, syntax.binding, name, value),
            Statement::Array(array, shape) => self.declare(page, array, *shape),
            Statement::Store(array, index, value) => self.store(page, array, *index, value),
            Statement::ForEach { array, range, value } => self.for_each(page, array, range, value),
            Statement::Loop(range, order, body) => {
                let opening = self.over(syntax.loops[usize::from(*order == Order::Falling)], "", range);
                page.block(&opening, |page| self.statements(page, body));
                page.code(syntax.loops[2]);
            }
            Statement::Fill(routine, inputs) => {
                self.call_for_arrays(page, self.program.routine(routine), inputs)
            }
            Statement::Call { routine, n, arguments } => {
                self.call_on_lines(page, self.program.routine(routine), *n, arguments);
            }
            Statement::If(condition, [then, otherwise]) => {
                let opening = self.fill(syntax.branch[0], &[("test", &self.condition(condition))]);
                page.block(&opening, |page| self.statements(page, then));
                if !otherwise.is_empty() {
                    page.block(syntax.branch[1], |page| self.statements(page, otherwise));
                }
                page.code(syntax.branch[2]);
            }
            Statement::LeaveIfEmpty => self.branch(page, "n < 1", |page| self.leave(page)),
            Statement::RequireAtLeast(least) => self.require(page, *least),
            Statement::Return(value) => {
                self.assign(page, syntax.result, self.routine.result().unwrap_or_default(), value);
            }
        }
    }

    fn assign(&self, page: &mut Page, template: &str, name: &str, value: &Expr) {
        let spell = |value: &str| self.fill(template, &[("name", name), ("value", value)]);
        let text = self.text(value);
        let is_bracketed = matches!(value, Expr::Call(..) | Expr::Builtin(..) | Expr::IfLess(_));
        if self.syntax.folding != Folding::InBrackets || is_bracketed || page.fits(&spell(&text)) {
            page.code(&spell(&text));
        } else {
            page.bracketed(&spell(""), &text);
        }
    }

    fn store(&self, page: &mut Page, array: &str, index: Index, value: &Expr) {
        let template = format!("$name = $value{}", self.syntax.terminator);
        self.assign(page, &template, &self.element(array, index), value);
    }

    fn for_each(&self, page: &mut Page, array: &str, range: &Range<Index>, value: &Expr) {
        let Some(opening) = self.syntax.vector_loop else {
            return Speller { across: Some(range), ..*self }.store(page, array, Index::Cell(0), value);
        };
        page.block(&self.over(opening, array, range), |page| self.store(page, array, Index::Cell(0), value));
        page.code(self.syntax.loops[2]);
    }

    fn branch(&self, page: &mut Page, test: &str, body: impl FnOnce(&mut Page)) {
        page.block(&self.fill(self.syntax.branch[0], &[("test", test)]), body);
        page.code(self.syntax.branch[2]);
    }

    pub fn leave(&self, page: &mut Page) {
        page.code(&self.fill(self.syntax.leave, &[("results", &self.results())]));
    }

    fn require(&self, page: &mut Page, least: usize) {
        let test = format!("n < {least}");
        let Refusal::NotANumber(not_a_number) = self.syntax.refusal else {
            return self.refuse_if(page, &test, &format!("the grid needs at least {least} samples"));
        };
        let spoil = |(array, shape): &Parameter| {
            let range = Index::At(0)..length(*shape);
            let all = Statement::ForEach { array: array.clone(), range, value: Expr::name(not_a_number) };
            match *shape {
                // `n` may be unsigned.
                Shape::Line(more @ ..0) => {
                    Statement::If(Condition::Before(Index::At(-more), Index::End(0)), [vec![all], Vec::new()])
                }
                _ => all,
            }
        };
        self.branch(page, &test, |page| {
            self.statements(page, &self.routine.outputs.iter().map(spoil).collect::<Vec<_>>());
            self.leave(page);
        });
    }

    fn call_text(&self, name: &str, arguments: &[String]) -> String {
        format!("{}_{name}({})", self.program.name, arguments.join(", "))
    }

    fn call_for_arrays(&self, page: &mut Page, callee: &Routine, inputs: &[Expr]) {
        let inputs = self.arguments(callee, inputs);
        let outputs = names(&callee.outputs);
        let statement = if self.syntax.outputs == Outputs::Arguments {
            callee.outputs.iter().for_each(|(array, shape)| self.declare(page, array, *shape));
            let call = self.call_text(&callee.name, &[inputs, outputs].concat());
            self.fill(self.syntax.call, &[("call", &call)])
        } else {
            let words =
                [("name", &*self.together(&outputs)), ("value", &self.call_text(&callee.name, &inputs))];
            self.fill(self.syntax.binding, &words)
        };
        page.code(&statement);
        if self.syntax.outputs != Outputs::Arguments {
            self.pass_over_unread(page, &callee.outputs);
        }
    }

    fn call_on_lines(&self, page: &mut Page, callee: &Routine, n: Index, arguments: &[Expr]) {
        let all = self.arguments(callee, arguments);
        let (inputs, outputs) = all.split_at(callee.inputs.len());
        let call = match self.syntax.outputs {
            Outputs::Arguments => self.call_text(&callee.name, &[&[count(n)], &all[..]].concat()),
            Outputs::LinesLast => self.call_text(&callee.name, &all),
            Outputs::LinesFirst => self.call_text(&format!("{}!", callee.name), &[outputs, inputs].concat()),
            Outputs::Returned => {
                format!("{} = {}", self.together(outputs), self.call_text(&callee.name, inputs))
            }
        };
        page.code(&self.fill(self.syntax.call, &[("call", &call)]));
    }
}
