//! What a heading says of its column.

use crate::formats::coordinate::{axis_named, name_of_axis};
use crate::formats::{Edition, Kind, units};

const DISTANCES: &str = "distance distances dist chainage position positions pos abscissa rkm milepost \
    abstand entfernung distanz strecke afstand distancia distância distanza abscisse";
/// With a unit of length, these are distances too.
const PLACES: &str = "s r ch kp pk sta station stationing location loc offset river stream fluss downstream upstream \
    along alongshore offshore cross shore track channel reach transect path";
/// These may stand beside the name of an axis.
const QUALIFIERS: &str = "coord coords coordinate coordinates position pos location loc distance dist axis grid cell \
    point node c centre center mid utm decimal dd deg degrees e n east north";
const HEIGHTS: &str = "height altitude alt elevation elev";
const LENGTHS_OF_WATER: &str = "h eta zeta stage level head surface bed width thickness";
const TIMES: &str =
    "time times timestamp datetime date dates elapsed epoch utc doy jday zeit datum temps tiempo fecha tijd";
const PERIODS: &str = "s sec secs second seconds min mins minute minutes h hr hrs hour hours d day days week weeks \
    month months yr year years";
const INDICES: &str = "index idx id i no nr row cell node unnamed";
/// These show that the column holds something else, as in `salinity at depth`.
const RELATIONS: &str = "at vs versus by per over";
/// The short symbols that are heeded outside brackets. Most others are words too, such as `dam`.
const SYMBOLS: &str =
    "m km cm mm um µm μm ft yd mi nmi s ms sec min h hr hrs d day deg rad kt kts kn mph kph hpa mb";

/// How sure it is that a column is a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It is named as outputs name one.
    Exact,
    Clear,
    /// A field may have the same heading, as a depth may.
    Faint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Along a line of any direction.
    Distance,
    /// x is 0.
    Axis(usize, Kind),
    Time,
    /// It numbers the rows.
    Index,
    Values,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub units: Option<String>,
    /// Whether the unit was only a part of the name.
    pub has_unit_in_name: bool,
    pub content: Content,
    pub certainty: Certainty,
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// Where each word starts. A capital starts one after a small letter.
fn word_starts(name: &str) -> impl Iterator<Item = usize> {
    let pairs = std::iter::once(' ').chain(name.chars()).zip(name.char_indices());
    let starts = pairs.filter(|&(before, (_, letter))| {
        letter.is_alphabetic()
            && (!before.is_alphanumeric() || before.is_lowercase() && letter.is_uppercase())
    });
    starts.map(|(_, (at, _))| at)
}

fn words(name: &str) -> Vec<String> {
    let ends = word_starts(name).skip(1).chain([name.len()]);
    let word = |(start, end)| name[start..end].trim_end_matches(|letter: char| !letter.is_alphabetic());
    word_starts(name).zip(ends).map(word).map(str::to_lowercase).collect()
}

/// Whether a unit is one that a coordinate may have.
pub(super) fn is_measure(unit: &str) -> bool {
    [units::metres, units::degrees, units::pascals].iter().any(|size| size(unit).is_some())
        || units::is_time(unit)
}

/// The unit that the end of a name spells, as in `km`, `(m)` or `cm_s`.
fn unit_spelt(end: &str) -> Option<String> {
    let end = end.trim_end_matches([')', ']', '}', '>', '.', ' ']).to_lowercase();
    let end = match end.as_str() {
        "mps" => "m/s",
        "cmps" => "cm/s",
        "fps" => "ft/s",
        "kmh" | "kmph" => "km/h",
        other => other,
    };
    let first = end.split(|letter: char| !letter.is_alphabetic()).next()?;
    if first.chars().count() < 4 && !is_in(SYMBOLS, first) {
        return None;
    }
    let is_speed = |unit: &String| units::metres_per_second(unit).is_some();
    let spellings = [end.into(), end.replace(['_', '.'], " "), end.replace(['_', '.', ' '], "/")];
    spellings.into_iter().find(is_speed).or_else(|| (first == end && is_measure(end)).then(|| end.into()))
}

/// A name without the unit that ends it, and that unit.
fn split_unit(name: &str) -> (&str, Option<String>) {
    // A symbol alone is as likely to be a variable, such as `h`.
    let is_apart = |&start: &usize| start > 0 || name.len() > 1;
    let mut splits = word_starts(name).filter(is_apart).map(|start| name.split_at(start));
    splits.find_map(|(stem, end)| Some((stem, Some(unit_spelt(end)?)))).unwrap_or((name, None))
}

/// `m below the surface` as `m`.
fn without_prose(unit: &str) -> &str {
    let Some((first, rest)) = unit.split_once(' ') else { return unit };
    let is_prose = rest.len() > 2 && rest.chars().all(|letter| letter.is_alphabetic() || letter == ' ');
    let is_speed = units::metres_per_second(unit).is_some();
    if is_prose && !is_speed && units::metres(first).is_some() { first } else { unit }
}

fn axis_word(word: &str) -> Option<(usize, Kind)> {
    match word {
        "easting" | "eastings" | "xc" | "xcoord" | "xpos" => Some((0, Kind::Plain)),
        "northing" | "northings" | "yc" | "ycoord" | "ypos" => Some((1, Kind::Plain)),
        "zc" | "zcoord" | "zpos" => Some((2, Kind::Plain)),
        "lng" | "lons" => Some((0, Kind::Longitude)),
        "lats" => Some((1, Kind::Latitude)),
        _ => axis_named(word),
    }
}

fn content(stem: &str, unit: Option<&str>) -> (Content, Certainty) {
    let mut words = words(stem);
    words.pop_if(|word| word == "in");
    let has = |list| words.iter().any(|word| is_in(list, word));
    let has_only = |list| words.iter().all(|word| is_in(list, word));
    let is_headed = |list| [words.first(), words.last()].into_iter().flatten().any(|word| is_in(list, word));
    let is_length = unit.and_then(units::metres).is_some();
    let is_time = unit.is_some_and(units::is_time);
    let may_be_measure = unit.is_none_or(|unit| is_measure(unit) || units::is_none(unit));
    let is_level = unit.and_then(units::pascals).is_some_and(|size| size == 1e2 || size == 1e4);
    let mut unqualified = words.iter().filter(|word| !is_in(QUALIFIERS, word));
    let axis = unqualified.next().filter(|_| unqualified.next().is_none()).and_then(|word| axis_word(word));
    match axis {
        _ if has(RELATIONS)
            || unit.is_some_and(|unit| unit != "1" && units::metres_per_second(unit).is_some()) =>
        {
            (Content::Values, Certainty::Faint)
        }
        Some((axis, kind)) if may_be_measure && !is_time => (Content::Axis(axis, kind), Certainty::Clear),
        _ if is_headed(DISTANCES) || is_length && has_only(PLACES) => (Content::Distance, Certainty::Clear),
        _ if is_time && has_only("t of the number julian") => (Content::Time, Certainty::Clear),
        _ if words.first().is_some_and(|word| is_in(TIMES, word)) => (Content::Time, Certainty::Clear),
        _ if is_time || is_headed(TIMES) || stem == "t" && unit.is_none() => {
            (Content::Time, Certainty::Faint)
        }
        _ if words.len() > 1 && is_in(PERIODS, &words[0]) && has("of since after") => {
            (Content::Time, Certainty::Clear)
        }
        _ if is_level || may_be_measure && (is_headed("depth") || is_headed(HEIGHTS)) => {
            (Content::Axis(2, Kind::Plain), Certainty::Faint)
        }
        _ if is_length && !has(LENGTHS_OF_WATER) => (Content::Distance, Certainty::Faint),
        _ if unit.is_none()
            && has_only(INDICES)
            && !stem.starts_with(|letter: char| letter.is_ascii_digit()) =>
        {
            (Content::Index, Certainty::Faint)
        }
        _ => (Content::Values, Certainty::Faint),
    }
}

impl Column {
    /// `units` are those in brackets, or in a row of their own.
    pub fn new(name: &str, units: Option<&str>, edition: Edition) -> Self {
        let exact = match axis_named(name) {
            Some((axis, kind)) => Some(Content::Axis(axis, kind)),
            None if name.eq_ignore_ascii_case("time") => Some(Content::Time),
            None => name.is_empty().then_some(Content::Index),
        };
        let plain = Self {
            name: name.into(),
            units: units.map(String::from),
            has_unit_in_name: false,
            content: exact.unwrap_or(Content::Values),
            certainty: if exact.is_some() { Certainty::Exact } else { Certainty::Faint },
        };
        if edition == Edition::First {
            return plain;
        }
        let (stem, spelt) = if units.is_none() { split_unit(name) } else { (name, None) };
        let spelt = spelt.or_else(|| {
            let first = words(name).into_iter().next().filter(|_| units.is_none())?;
            let is_period = first.len() > 2 && is_in(PERIODS, &first);
            if first == "rkm" { Some("km".into()) } else { is_period.then_some(first) }
        });
        let unit = units.map(without_prose).or(spelt.as_deref());
        let (content, certainty) =
            exact.map_or_else(|| content(stem, unit), |content| (content, Certainty::Exact));
        let is_speed = unit.is_some_and(|unit| units::metres_per_second(unit).is_some());
        let unit = if content == Content::Values && !is_speed { units } else { unit };
        Self {
            units: unit.map(String::from),
            has_unit_in_name: units.is_none() && unit.is_some(),
            content,
            certainty,
            ..plain
        }
    }

    /// Its place among the axes, and what it measures, if it may be one of space.
    pub fn axis(&self) -> Option<(usize, Kind)> {
        match self.content {
            Content::Distance => Some((0, Kind::Plain)),
            Content::Axis(axis, kind) => Some((axis, kind)),
            _ => None,
        }
    }

    /// Whether its heading alone shows it to be a coordinate of space or time.
    pub fn is_coordinate(&self) -> bool {
        self.certainty != Certainty::Faint && (self.axis().is_some() || self.content == Content::Time)
    }

    /// Whether it may be the height of a curve or a surface, as the last of `x,y` and `x,y,z` is.
    pub fn may_be_ordinate(&self) -> bool {
        matches!(self.content, Content::Axis(1.., Kind::Plain)) && self.name.starts_with(['y', 'z', 'Y', 'Z'])
    }

    /// What outputs call it as an axis.
    pub fn axis_name(&self) -> String {
        let (axis, kind) = self.axis().unwrap_or((0, Kind::Plain));
        let words = words(&self.name);
        match self.certainty {
            Certainty::Exact if !self.name.is_empty() => self.name.to_lowercase(),
            _ if axis == 2 && words.iter().any(|word| word == "depth") => "depth".into(),
            _ if axis == 2 && words.iter().any(|word| is_in(HEIGHTS, word)) => "height".into(),
            _ => name_of_axis(axis, kind).into(),
        }
    }
}
