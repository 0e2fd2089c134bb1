//! LaTeX: a whole document that needs only `amsmath`, whose equations can be pasted into a paper.

use super::formulas::{Formulas, GREEK, LINE, Math, lines, width};

const COMMANDS: &[(char, &str)] = &[
    ('Δ', "Delta"),
    ('∂', "partial"),
    ('∑', "sum"),
    ('≥', "ge"),
    ('ū', "bar{u}"),
    ('′', "prime"),
    ('⋯', "cdots"),
];

fn row(row: &[Math]) -> String {
    row.iter().map(piece).collect::<String>().trim_end().into()
}

fn piece(math: &Math) -> String {
    match math {
        Math::Number(digits) => digits.clone(),
        Math::Letter(c) | Math::Sign(c) => match COMMANDS.iter().chain(GREEK).find(|(known, _)| known == c) {
            Some((_, command)) => format!("\\{command} "),
            None => c.to_string(),
        },
        Math::Fraction(top, bottom) => format!("\\frac{{{}}}{{{}}}", row(top), row(bottom)),
        Math::Scripts(base, below, above) => {
            let scripts = [('_', below), ('^', above)].into_iter().filter(|(_, script)| !script.is_empty());
            let scripts: String =
                scripts.map(|(mark, script)| format!("{mark}{{{}}}", row(script))).collect();
            piece(base).trim_end().to_owned() + &scripts + " "
        }
    }
}

fn equation([left, right]: &[Vec<Math>; 2], room: usize) -> String {
    const ON: &str = " \\\\\n    &\\quad ";
    let [start, end] =
        [left, right].map(|side| lines(side, room).iter().map(|line| row(line)).collect::<Vec<_>>().join(ON));
    // A long left side takes lines of its own, or it would push every equation off the page.
    if width(left) > LINE / 4 {
        format!("  &{start} \\\\\n  &= {end}")
    } else {
        format!("  {start} &= {end}")
    }
}

/// Text that TeX prints as it is.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '{' | '}' | '_' | '#' | '$' | '%' | '&' => format!("\\{c}"),
        '\\' | '^' | '~' => format!("\\texttt{{\\symbol{{{}}}}}", c as u32),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "\\texttt{\"}".into(),
        _ if c.is_ascii_graphic() => c.into(),
        _ => " ".into(),
    };
    text.chars().map(escaped).collect()
}

pub(super) fn print(formulas: &Formulas, title: &str) -> String {
    let mut text = format!(
        "% Written by mepde. Each align* block can be pasted into a paper that uses amsmath.
\\documentclass{{article}}
\\usepackage{{amsmath}}
\\allowdisplaybreaks
\\begin{{document}}
\\raggedright

\\section*{{{}}}
Declared as \\texttt{{{}}}.
{}
",
        escape(title),
        escape(&formulas.declaration),
        escape(&formulas.summary)
    );
    for (heading, equations) in &formulas.sections {
        let equations: Vec<_> = equations.iter().map(|sides| equation(sides, formulas.room)).collect();
        text += &format!(
            "\n\\subsection*{{{heading}}}\n\\begin{{align*}}\n{}\n\\end{{align*}}\n",
            equations.join(" \\\\\n")
        );
    }
    text + "\n\\end{document}\n"
}
