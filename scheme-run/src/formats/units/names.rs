//! The names and symbols of units, with their sizes in Unidata's UDUNITS-2 database.
//!
//! Case matters in a symbol, and not in a name. A few that UDUNITS lacks or reads otherwise, such as
//! `mb`, `gpm` and `nmi`, have the meaning that files give them.

use super::unit::{ANGLE, FORCE, LENGTH, MASS, NUMBER, PRESSURE, Powers, SPEED, TIME, Unit};

const DAY: f64 = 86400.0;
const YEAR: f64 = 3.15569259747e7;
const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
const MILLIMETRE_OF_MERCURY: f64 = 133.322387415;

/// Names, symbols, size and powers.
const UNITS: &[(&str, &str, f64, Powers)] = &[
    ("meter metre", "m gpm", 1.0, LENGTH),
    ("micron", "", 1e-6, LENGTH),
    ("angstrom ångström", "Å", 1e-10, LENGTH),
    ("fermi", "", 1e-15, LENGTH),
    ("inch international_inch", "in", 0.0254, LENGTH),
    ("foot feet international_foot international_feet", "ft", 0.3048, LENGTH),
    ("mil", "", 2.54e-5, LENGTH),
    ("yard international_yard", "yd", 0.9144, LENGTH),
    ("mile international_mile", "mi", 1609.344, LENGTH),
    ("nautical_mile nmile", "nmi NM", 1852.0, LENGTH),
    ("us_survey_foot us_survey_feet", "ftUS", SURVEY_FOOT, LENGTH),
    ("us_survey_yard", "", 3.0 * SURVEY_FOOT, LENGTH),
    ("us_survey_mile us_statute_mile", "", 5280.0 * SURVEY_FOOT, LENGTH),
    ("fathom", "", 6.0 * SURVEY_FOOT, LENGTH),
    ("rod pole perch", "", 16.5 * SURVEY_FOOT, LENGTH),
    ("chain", "", 66.0 * SURVEY_FOOT, LENGTH),
    ("furlong", "", 660.0 * SURVEY_FOOT, LENGTH),
    ("astronomical_unit", "au ua", 1.495978707e11, LENGTH),
    ("light_year", "", 9.46073e15, LENGTH),
    ("parsec", "", 3.085678e16, LENGTH),
    ("second sec", "s", 1.0, TIME),
    ("minute", "min mins", 60.0, TIME),
    ("hour", "h hr hrs", 3600.0, TIME),
    ("day", "d", DAY, TIME),
    ("week", "", 7.0 * DAY, TIME),
    ("fortnight", "", 14.0 * DAY, TIME),
    ("sidereal_day", "", 8.616409e4, TIME),
    ("sidereal_hour", "", 3.590170e3, TIME),
    ("sidereal_year", "", 3.155815e7, TIME),
    ("shake", "", 1e-8, TIME),
    ("month", "", YEAR / 12.0, TIME),
    ("year tropical_year", "yr a", YEAR, TIME),
    ("common_year", "", 365.0 * DAY, TIME),
    ("leap_year", "", 366.0 * DAY, TIME),
    ("julian_year", "", 365.25 * DAY, TIME),
    ("gregorian_year", "", 365.2425 * DAY, TIME),
    ("hertz", "Hz", 1.0, [0, -1, 0, 0]),
    ("knot international_knot knot_international", "kt kts kn", 1852.0 / 3600.0, SPEED),
    ("", "mph", 1609.344 / 3600.0, SPEED),
    ("", "kph", 1e3 / 3600.0, SPEED),
    ("gram", "g", 1e-3, MASS),
    ("newton", "N", 1.0, FORCE),
    ("pascal", "Pa pa", 1.0, PRESSURE),
    ("bar", "", 1e5, PRESSURE),
    ("barye barie", "", 0.1, PRESSURE),
    ("technical_atmosphere", "at", 98_066.5, PRESSURE),
    ("", "mb", 1e2, PRESSURE),
    ("atmosphere standard_atmosphere", "atm", 101_325.0, PRESSURE),
    ("torr millimeter_hg millimeters_hg", "mmHg mm_Hg mmhg mm_hg", MILLIMETRE_OF_MERCURY, PRESSURE),
    ("inch_hg inches_hg", "inHg in_Hg", 25.4 * MILLIMETRE_OF_MERCURY, PRESSURE),
    ("", "psi", 6894.75729316836, PRESSURE),
    ("degree deg arc_degree angular_degree arcdeg", "°", 1.0, ANGLE),
    ("degree_east degrees_east degree_e degrees_e degreee degreese", "", 1.0, ANGLE),
    ("degree_north degrees_north degree_n degrees_n degreen degreesn", "", 1.0, ANGLE),
    ("degree_true degrees_true degree_t degrees_t degreet degreest", "", 1.0, ANGLE),
    ("degree_west degrees_west degree_w degrees_w degreew degreesw", "", -1.0, ANGLE),
    ("degree_south degrees_south degree_s degrees_s", "", -1.0, ANGLE),
    ("arc_minute angular_minute arcminute arcmin", "' ′", 1.0 / 60.0, ANGLE),
    ("arc_second angular_second arcsecond arcsec", "\" ″", 1.0 / 3600.0, ANGLE),
    ("radian", "rad", 180.0 / std::f64::consts::PI, ANGLE),
    ("grade", "", 0.9, ANGLE),
    ("circle cycle turn revolution rotation", "", 360.0, ANGLE),
    ("percent", "%", 0.01, NUMBER),
];

/// Names, symbols and size.
const PREFIXES: &[(&str, &str, f64)] = &[
    ("yotta", "Y", 1e24),
    ("zetta", "Z", 1e21),
    ("exa", "E", 1e18),
    ("peta", "P", 1e15),
    ("tera", "T", 1e12),
    ("giga", "G", 1e9),
    ("mega", "M", 1e6),
    ("kilo", "k", 1e3),
    ("hecto", "h", 1e2),
    ("deka deca", "da", 1e1),
    ("deci", "d", 1e-1),
    ("centi", "c", 1e-2),
    ("milli", "m", 1e-3),
    ("micro", "u µ μ", 1e-6),
    ("nano", "n", 1e-9),
    ("pico", "p", 1e-12),
    ("femto", "f", 1e-15),
    ("atto", "a", 1e-18),
    ("zepto", "z", 1e-21),
    ("yocto", "y", 1e-24),
];

fn without_prefix(word: &str) -> Option<Unit> {
    let lower = word.to_lowercase();
    // Only `inch` takes -es: `miles` is no plural of `mil`.
    let is_name = |name: &str| match lower.strip_prefix(name) {
        Some("es") => name.ends_with("ch"),
        ending => matches!(ending, Some("" | "s")),
    };
    let found = UNITS.iter().find(|(names, symbols, ..)| {
        names.split_whitespace().any(is_name) || symbols.split_whitespace().any(|symbol| symbol == word)
    });
    found.map(|&(_, _, size, powers)| Unit::new(size, powers))
}

fn with_prefix(word: &str) -> Option<Unit> {
    PREFIXES.iter().find_map(|&(names, symbols, size)| {
        let after_name = names.split_whitespace().filter_map(|name| {
            let (start, rest) = word.split_at_checked(name.len())?;
            start.eq_ignore_ascii_case(name).then_some(rest)
        });
        let after_symbol = symbols.split_whitespace().filter_map(|symbol| word.strip_prefix(symbol));
        let unit = after_name.chain(after_symbol).find_map(without_prefix)?;
        Some(Unit::new(size, NUMBER).times(unit))
    })
}

/// A word that means nothing as it stands, such as `KM`, is tried in lower case.
pub(super) fn unit_named(word: &str) -> Option<Unit> {
    let find = |word: &str| without_prefix(word).or_else(|| with_prefix(word));
    find(word).or_else(|| find(&word.to_lowercase()))
}
