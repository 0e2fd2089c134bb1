//! The text of a source file: comments, indentation and the folding of long lines.

const WIDTH: usize = 100;
const INDENT: &str = "    ";
/// Stands for a space at which a line is not folded.
pub(super) const GLUE: char = '\u{a0}';

/// How a statement goes on in the next line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Folding {
    /// Anywhere, after this mark.
    After(&'static str),
    /// Only inside brackets.
    InBrackets,
}

/// The text, with no place to fold it.
pub(super) fn glued(text: &str) -> String {
    text.replace(' ', &GLUE.to_string())
}

fn glued_outside_brackets(line: &str) -> String {
    let mut depth = 0;
    let glue = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if c == ' ' && depth <= 0 { GLUE } else { c }
    };
    line.chars().map(glue).collect()
}

/// A file, as it is written.
pub(super) struct Page {
    text: String,
    depth: usize,
    comment: &'static str,
    folding: Folding,
}

impl Page {
    pub fn new(comment: &'static str, folding: Folding) -> Self {
        Self { text: String::new(), depth: 0, comment, folding }
    }

    pub fn blank(&mut self) {
        self.text.push('\n');
    }

    pub fn fits(&self, line: &str) -> bool {
        self.depth * INDENT.len() + line.chars().count() <= WIDTH
    }

    /// Adds lines of code, and folds any that is too long.
    pub fn code(&mut self, lines: &str) {
        for line in lines.lines() {
            let words = line.trim_start();
            let margin = INDENT.repeat(self.depth) + &line[..line.len() - words.len()];
            let rest = margin.clone() + INDENT;
            let (words, ending) = match self.folding {
                Folding::After(ending) => (words.to_owned(), ending),
                Folding::InBrackets => (glued_outside_brackets(words), ""),
            };
            self.fold(words.split(' '), [&margin, &rest], ending);
        }
    }

    /// Adds an expression in brackets of its own, where it can be folded anywhere.
    pub fn bracketed(&mut self, start: &str, expression: &str) {
        self.code(&format!("{start}("));
        let margin = INDENT.repeat(self.depth + 1);
        self.fold(expression.split(' '), [&margin, &margin], "");
        self.code(")");
    }

    pub fn comment(&mut self, text: &str) {
        self.prose(&format!("{} ", self.comment), text);
    }

    /// Adds text with `mark` before each line. Nothing in it can end a line or join two.
    pub fn prose(&mut self, mark: &str, text: &str) {
        const LONGEST_WORD: usize = 80;
        let tame = |c: char| if c.is_ascii_graphic() && !"\\?".contains(c) { c } else { ' ' };
        let text: Vec<_> = text.chars().map(tame).collect();
        let words = text.split(|&c| c == ' ').flat_map(|word| word.chunks(LONGEST_WORD));
        let margin = INDENT.repeat(self.depth) + mark;
        self.fold(words.map(String::from_iter), [&margin, &margin], "");
    }

    fn fold(&mut self, words: impl Iterator<Item = impl AsRef<str>>, margins: [&str; 2], ending: &str) {
        let mut line = margins[0].to_owned();
        for (i, word) in words.enumerate() {
            let word = word.as_ref().replace(GLUE, " ");
            if i > 0 && line.len() + 1 + word.len() + ending.len() > WIDTH {
                self.text += &format!("{line}{ending}\n");
                line = margins[1].into();
            } else if i > 0 {
                line.push(' ');
            }
            line += &word;
        }
        self.text += line.trim_end();
        self.blank();
    }

    /// Adds `opening`, and then what `body` writes, indented.
    pub fn block(&mut self, opening: &str, body: impl FnOnce(&mut Self)) {
        self.code(opening);
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    pub fn finish(self) -> String {
        self.text.trim_end().to_owned() + "\n"
    }
}
