//! The program's options, as Python spells them.

use scheme_core::Boundary;
use scheme_core::limiters::AnyLimiter;

/// A message with each `--an-option` as `an_option`, and each `--option 5` of an example as `option=5`.
/// Indented lines quote the user's own text, and stay as they are.
pub(crate) fn with_keywords(message: &str) -> String {
    let line = |line: &str| if line.starts_with(' ') { line.into() } else { respelt(line) };
    message.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn respelt(line: &str) -> String {
    let (mut text, mut rest) = (String::new(), line);
    while let Some((before, after)) = rest.split_once("--") {
        text += before;
        let length = after.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(after.len());
        if length < 2 || !(text.is_empty() || text.ends_with([' ', '('])) {
            text += "--";
            rest = after;
            continue;
        }
        let keyword = after[..length].replace('-', "_");
        rest = &after[length..];
        let word = rest.strip_prefix(' ').and_then(|rest| rest.split([' ', ';']).next()).unwrap_or_default();
        let word = word.trim_end_matches([',', ':']);
        match value(&keyword, word) {
            Some(value) => {
                text += &format!("{keyword}={value}");
                rest = &rest[1 + word.len()..];
            }
            None => text += &format!("`{keyword}`"),
        }
    }
    text + rest
}

/// The `word` after an option as a Python value, unless it is one of the sentence.
fn value(keyword: &str, word: &str) -> Option<String> {
    let is_name = match keyword {
        "form" => ["density", "mixing-ratio"].contains(&word),
        "boundary" => word.parse::<Boundary>().is_ok(),
        "limiter" => word == "none" || word.parse::<AnyLimiter>().is_ok(),
        "precision" => ["f32", "f64"].contains(&word),
        _ => false,
    };
    match word.split_once('=') {
        Some((key, value)) if ["set", "select"].contains(&keyword) => Some(format!("{{\"{key}\": {value}}}")),
        _ if word.parse::<f64>().is_ok()
            || word.len() > 2 && word.starts_with('\'') && word.ends_with('\'') =>
        {
            Some(word.into())
        }
        _ => is_name.then(|| format!("\"{word}\"")),
    }
}
