//! A fragment of HTML with MathML Core, which browsers and notebooks show with no script.

use super::formulas::{Formulas, Math, lines};

/// About how many characters fit across a phone.
const NARROW_LINE: usize = 28;

/// Text that HTML and SVG show as it is, in an element or in an attribute.
pub fn escape_markup(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", c as u32),
        _ if c.is_control() => " ".into(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn row(row: &[Math]) -> String {
    match row {
        [single] => piece(single),
        _ => format!("<mrow>{}</mrow>", row.iter().map(piece).collect::<String>()),
    }
}

fn piece(math: &Math) -> String {
    match math {
        Math::Number(digits) => format!("<mn>{digits}</mn>"),
        Math::Letter(c @ ('Δ' | '∂')) => format!("<mi mathvariant=\"normal\">{c}</mi>"),
        Math::Letter(c) => format!("<mi>{c}</mi>"),
        Math::Sign('-') => "<mo>−</mo>".into(),
        Math::Sign(c @ ('(' | ')' | '/')) => {
            format!("<mo stretchy=\"false\" lspace=\"0\" rspace=\"0\">{c}</mo>")
        }
        Math::Sign(c) => format!("<mo>{c}</mo>"),
        Math::Fraction(top, bottom) => format!("<mfrac>{}{}</mfrac>", row(top), row(bottom)),
        Math::Scripts(base, below, above) => {
            let tag = match (below.is_empty(), above.is_empty()) {
                _ if **base == Math::Sign('∑') => "munder",
                (true, _) => "msup",
                (_, true) => "msub",
                _ => "msubsup",
            };
            let scripts = [below, above].into_iter().filter(|script| !script.is_empty());
            format!("<{tag}>{}{}</{tag}>", piece(base), scripts.map(|script| row(script)).collect::<String>())
        }
    }
}

impl Formulas {
    /// Each heading, with its equations as markup. Browsers fold no `<math>` element, so a long
    /// equation is made of several.
    pub fn mathml(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        let equation = |[left, right]: &[Vec<Math>; 2]| {
            let whole = [&left[..], &[Math::Sign('=')], right].concat();
            let element = |(i, line): (usize, &Vec<Math>)| {
                // With nothing before it, a sign would be set as that of a number.
                let start = if i > 0 { "<mi></mi>" } else { "" };
                let line = line
                    .iter()
                    .map(piece)
                    .collect::<String>()
                    .replace("=</mo><mo>−", "=</mo><mo form=\"prefix\">−");
                format!("<math displaystyle=\"true\">{start}{line}</math>")
            };
            lines(&whole, NARROW_LINE).iter().enumerate().map(element).collect::<Vec<_>>().join("<wbr>")
        };
        self.sections
            .iter()
            .map(move |(heading, equations)| (*heading, equations.iter().map(equation).collect()))
    }
}

pub(super) fn print(formulas: &Formulas, title: &str) -> String {
    let [title, declaration, summary] = [title, &formulas.declaration, &formulas.summary].map(escape_markup);
    let mut text =
        format!("<div>\n<h3>{title}</h3>\n<p>Declared as <code>{declaration}</code>. {summary}</p>\n");
    for (heading, equations) in formulas.mathml() {
        text += &format!("<h4>{heading}</h4>\n");
        text.extend(equations.iter().map(|equation| format!("<p>{equation}</p>\n")));
    }
    // As references, the letters show whatever encoding a browser assumes.
    let portable = |c: char| if c.is_ascii() { c.to_string() } else { format!("&#{};", c as u32) };
    text.chars().map(portable).collect::<String>() + "</div>\n"
}
