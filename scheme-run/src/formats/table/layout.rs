//! Finds a table's delimiter, its header and its first row.

use super::column::{Column, Content, is_measure};
use super::fields::{Line, SPACE, heading, is_value, lines, number};
use crate::formats::coordinate::axis_named;
use crate::formats::{Edition, Fallible};

/// The lines that are looked at.
const SAMPLE: usize = 400;

pub(super) struct Layout {
    pub delimiter: u8,
    /// For each column, whether it holds numbers.
    pub numeric: Vec<bool>,
    /// The name and units of each column.
    pub headings: Option<Vec<(String, Option<String>)>>,
    /// The number of the line where rows begin.
    pub first_row: usize,
}

/// How well a delimiter splits rows into equally many numbers, and into how many.
fn fit(rows: &[Line], delimiter: u8) -> (f64, usize) {
    let rows: Vec<_> = rows.iter().map(|row| row.fields(delimiter)).collect();
    let share = |fields: &Vec<&str>| {
        let filled = fields.iter().filter(|field| !field.is_empty());
        filled.clone().filter(|field| number(field).is_some()).count() as f64 / filled.count().max(1) as f64
    };
    let shares: Vec<_> = rows.iter().map(|fields| (share(fields), fields.len())).collect();
    let score =
        |width: usize| (shares.iter().filter(|row| row.1 == width).map(|row| row.0).sum::<f64>(), width);
    shares
        .iter()
        .map(|row| score(row.1))
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .unwrap_or((0.0, 1))
}

fn choose_delimiter(sample: &[Line]) -> Fallible<(u8, usize)> {
    let has_digit = |line: &&Line| line.text.contains(|letter: char| letter.is_ascii_digit());
    let rows: Vec<_> = sample.iter().filter(has_digit).copied().collect();
    // Titles have digits too, but so may the labels that begin rows.
    let is_titled = |line: &&Line| line.text.trim_start_matches(['"', ' ']).starts_with(char::is_alphabetic);
    let titles = rows.iter().take_while(is_titled).count();
    let rows = &rows[if titles < rows.len() { titles } else { titles / 2 }..];
    let fits = [b'\t', b';', b',', SPACE].map(|delimiter| (delimiter, fit(rows, delimiter)));
    // The earlier wins a tie. A tab or a semicolon is never part of a number, so it wins outright.
    let certain = fits[..2].iter().find(|(_, (score, width))| *width > 1 && *score > 0.0);
    let best = fits.iter().fold(&fits[0], |best, next| if next.1.0 > best.1.0 { next } else { best });
    let &(delimiter, (score, width)) = certain.unwrap_or(best);

    // `1,5` may be one number or two. A header can tell.
    if let (_, (by_comma, 2)) = fits[2]
        && width == 1
        && by_comma == score
        && score > 0.0
    {
        let header = sample.iter().take_while(|line| !is_value(line.text.trim())).last();
        return match header.map(|header| header.fields(b',').len()) {
            Some(2) => Ok((b',', 2)),
            Some(1) => Ok((delimiter, 1)),
            _ => Err(format!(
                "line {} has {:?}, which may be two numbers or one with a decimal comma; add a header that names each column",
                rows[0].number, rows[0].text
            )
            .into()),
        };
    }
    Ok((delimiter, width))
}

fn headings(line: Line, delimiter: u8) -> Vec<(String, Option<String>)> {
    let mut fields: Vec<String> = Vec::new();
    for field in line.fields(delimiter) {
        match fields.last_mut() {
            // Spaces also part a name from its units.
            Some(last)
                if delimiter == SPACE
                    && (field.starts_with(['(', '['])
                        || last.matches(['(', '[']).count() > last.matches([')', ']']).count()) =>
            {
                *last = format!("{last} {field}");
            }
            _ => fields.push(field.into()),
        }
    }
    fields.iter().map(|field| heading(field)).collect()
}

/// Whether a line of names starts with that of a distance, a depth or a time.
fn starts_with_coordinate(line: Line, delimiter: u8) -> bool {
    let headings = headings(line, delimiter);
    let is_coordinate = |(name, units): &(String, Option<String>)| {
        !matches!(
            Column::new(name, units.as_deref(), Edition::Current).content,
            Content::Index | Content::Values
        )
    };
    headings.iter().all(|(name, _)| name.starts_with(char::is_alphabetic))
        && headings.first().is_some_and(is_coordinate)
}

/// In a single column, a title above a heading looks much like a heading above a faulty entry.
fn check_lone_heading(above: Line, line: Line) -> Fallible<()> {
    let (name, _) = heading(line.text.trim().trim_matches('"'));
    let is_like_an_entry = !name.starts_with(char::is_alphabetic) || name.split(' ').any(is_value);
    let is_word = |text: &str| text.contains(char::is_alphabetic) && !text.contains(' ');
    let is_under_a_name = above.number + 1 == line.number && is_word(&heading(above.text.trim()).0);
    if is_like_an_entry || is_under_a_name {
        return Err(format!(
            "line {} has {:?} where a number belongs; correct it or, if it is the column's name, give that as in FILE:COLUMN",
            line.number,
            excerpt(&name)
        )
        .into());
    }
    Ok(())
}

impl Layout {
    /// `wanted` is the column asked for, whose name helps to tell the header from a title.
    pub fn of(text: &str, wanted: Option<&str>, edition: Edition) -> Fallible<Self> {
        let sample: Vec<_> = lines(text).filter(|line| line.has_content()).take(SAMPLE).collect();
        let (delimiter, width) = choose_delimiter(&sample)?;
        let split: Vec<_> = sample.iter().map(|line| line.fields(delimiter)).collect();
        let numeric: Vec<_> = (0..width)
            .map(|column| {
                let entries = split[split.len() / 2..].iter().filter_map(|fields| fields.get(column));
                entries.into_iter().any(|entry| !entry.is_empty() && number(entry).is_some())
            })
            .collect();
        let is_row = |fields: &Vec<&str>| {
            let entries =
                || fields.iter().zip(&numeric).filter(|(_, numeric)| **numeric).map(|(field, _)| field);
            fields.len() >= width
                && entries().all(|field| number(field).is_some())
                && entries().any(|field| !field.is_empty())
        };
        let Some(sound) = split.iter().position(is_row).filter(|_| numeric.contains(&true)) else {
            return Err(match sample.get(1).or(sample.first()) {
                Some(line) => format!(
                    "it has no row of numbers: line {} is {:?}; give it a row for each cell",
                    line.number,
                    excerpt(line.text)
                ),
                None => "it is empty; give it a row for each cell".into(),
            }
            .into());
        };

        let is_familiar = |line: Line| {
            let is_wanted =
                |name: &str| wanted.is_some_and(|wanted| wanted.to_lowercase() == name.to_lowercase());
            headings(line, delimiter).iter().any(|(name, _)| axis_named(name).is_some() || is_wanted(name))
        };
        // A faulty row above the first sound one must be reported, and not pass for a title.
        let is_prose = |i: usize| {
            let looks_numeric = |field: &&str| {
                field.trim_start_matches(['+', '-', '.']).starts_with(|letter: char| letter.is_ascii_digit())
            };
            let fields = &split[i];
            let (name, units) = heading(fields[0]);
            is_familiar(sample[i])
                || width > 1 && Column::new(&name, units.as_deref(), edition).is_coordinate()
                || !looks_numeric(&fields[0])
                    && (fields.len() != width || !fields.iter().any(|field| is_value(field)))
        };
        let last_prose = (0..sound).rfind(|&i| split[i] != [""] && is_prose(i));
        if let Some(i @ 1..) = last_prose
            && width == 1
            && !is_familiar(sample[i])
        {
            check_lone_heading(sample[i - 1], sample[i])?;
        }
        let mut layout = Self {
            delimiter,
            numeric,
            headings: None,
            first_row: sample[last_prose.map_or(0, |i| i + 1)].number,
        };
        let is_full = |line: Line| {
            let headings = headings(line, delimiter);
            let named = headings.iter().rposition(|(name, _)| !name.is_empty()).map_or(0, |last| last + 1);
            named <= width && layout.numeric.iter().skip(named).all(|numeric| !numeric)
        };
        let is_header = |line: Line| is_full(line) && is_familiar(line);
        let is_likely_header = |line: Line| {
            edition == Edition::Current
                && width > 1
                && is_full(line)
                && starts_with_coordinate(line, delimiter)
        };
        let is_unit = |unit: &str| unit.is_empty() || is_measure(unit.trim_matches(['(', ')', '[', ']']));
        layout.headings = match last_prose {
            // A row of units lies between the header and the numbers.
            Some(i @ 1..)
                if width > 1
                    && (is_header(sample[i - 1])
                        || is_likely_header(sample[i - 1]) && is_unit(split[i][0]))
                    && !is_familiar(sample[i])
                    && split[i].len() == width =>
            {
                let units = split[i].iter().map(|unit| unit.trim_matches(['(', ')', '[', ']']));
                let names = headings(sample[i - 1], delimiter).into_iter().map(|(name, _)| name);
                Some(
                    names
                        .zip(units)
                        .map(|(name, unit)| (name, (!unit.is_empty()).then(|| unit.into())))
                        .collect(),
                )
            }
            Some(i) if is_full(sample[i]) || is_familiar(sample[i]) => Some(headings(sample[i], delimiter)),
            // `numpy.savetxt` writes its header as a comment.
            _ => {
                let above = lines(text)
                    .take(layout.first_row - 1)
                    .filter_map(|line| Some(Line { text: line.comment()?, ..line }));
                above
                    .filter(|&line| is_header(line) || is_likely_header(line))
                    .last()
                    .map(|line| headings(line, delimiter))
            }
        };
        if let Some(headings) = &mut layout.headings {
            let named = headings.iter().rposition(|(name, _)| !name.is_empty()).map_or(0, |last| last + 1);
            if layout.numeric.iter().skip(named).any(|&numeric| numeric) || named > width {
                return Err(format!(
                    "its header names {named} columns, but line {} has {width}; give each column one name, and use semicolons between numbers with decimal commas",
                    sample[sound].number
                )
                .into());
            }
            headings.resize(width, Default::default());
        }
        Ok(layout)
    }
}

/// The start of a text, for a message.
pub(super) fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(60)]
}
