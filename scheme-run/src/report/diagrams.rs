//! The pictures of a stencil and of the von Neumann stability ranges.

use scheme_core::algebra::{End, Relation};

use super::Subject;
use super::chart::{WIDTH, text};

/// About as many labels as fit along an axis.
const MOST_LABELS: i32 = 9;

fn shifted(letter: &str, offset: i32) -> String {
    if offset == 0 { letter.into() } else { format!("{letter}{offset:+}").replace('-', "−") }
}

/// The points of a scheme, with time running upwards.
pub(super) fn stencil(relation: &Relation, colour: usize) -> String {
    const ROW: f64 = 34.0;
    const LEFT: f64 = 60.0;
    let (first, last) =
        relation.points().fold((0, 0), |(low, high), point| (point.x.min(low), point.x.max(high)));
    let pitch = ((WIDTH - LEFT - 24.0) / f64::from(last - first)).min(46.0);
    let x = |offset: i32| LEFT + pitch * f64::from(offset - first);
    let y = |level: i32| 14.0 + ROW * f64::from(1 - level);
    let oldest = 1 - relation.depth() as i32;

    let mut drawing = String::new();
    for level in oldest..=1 {
        drawing +=
            &format!("<path class=\"grid\" d=\"M{} {}H{:.1}\"/>", LEFT - 14.0, y(level), x(last) + 14.0);
        drawing += &text([LEFT - 20.0, y(level) + 4.0], "end", &shifted("n", level));
    }
    for offset in (first..=last).filter(|offset| offset % ((last - first) / MOST_LABELS + 1) == 0) {
        drawing += &format!("<path class=\"grid\" d=\"M{:.1} 2V{}\"/>", x(offset), y(oldest) + 12.0);
        drawing += &text([x(offset), y(oldest) + 28.0], "middle", &shifted("j", offset));
    }
    for point in relation.points() {
        let kind = if point.level == 1 { "hollow" } else { "solid" };
        let radius = (pitch / 2.5).clamp(1.5, 7.0);
        drawing += &format!(
            "<circle class=\"{kind} s{colour}\" cx=\"{:.1}\" cy=\"{}\" r=\"{radius:.1}\"/>",
            x(point.x),
            y(point.level)
        );
    }
    format!(
        "<svg class=\"stencil\" viewBox=\"0 0 {WIDTH} {}\" role=\"img\" \
         aria-label=\"Stencil: {} points on {} time levels, at offsets from {first} to {last}\">{drawing}</svg>\n",
        y(oldest) + 36.0,
        relation.points().count(),
        relation.depth() + 1
    )
}

/// A bar for each scheme, over its number in both signs.
pub(super) fn stability_ranges(subjects: &[Subject], reach: f64, number: &str) -> String {
    const ROW: f64 = 38.0;
    let reach = reach.floor() as i32 + 1;
    let edge = f64::from(reach) + 0.25;
    let x = |c: f64| WIDTH / 2.0 * (1.0 + c.clamp(-edge, edge) / edge);
    let bottom = ROW * subjects.len() as f64 + 6.0;

    let mut drawing = String::new();
    for tick in (-reach..=reach).filter(|tick| tick % (2 * reach / MOST_LABELS + 1) == 0) {
        drawing += &format!("<path class=\"grid\" d=\"M{:.1} 0V{bottom}\"/>", x(tick.into()));
        drawing += &text([x(tick.into()), bottom + 16.0], "middle", &tick.to_string().replace('-', "−"));
    }
    drawing += &text([WIDTH / 2.0, bottom + 34.0], "middle", number);
    for (i, subject) in subjects.iter().enumerate() {
        let y = ROW * i as f64 + 28.0;
        drawing += &text([2.0, y - 12.0], "start", &subject.label);
        for interval in subject.scheme.derivation().stable_set().intervals() {
            let (low, high) = interval.bounds();
            drawing += &format!("<path class=\"bar s{i}\" d=\"M{:.1} {y}H{:.1}\"/>", x(low), x(high));
            let is_in_view = |end: &&End| end.value().abs() < edge;
            for end in [interval.min(), interval.max()].into_iter().flatten().filter(is_in_view) {
                let kind = if end.is_open() { "hollow" } else { "solid" };
                drawing += &format!(
                    "<circle class=\"{kind} s{i}\" cx=\"{:.1}\" cy=\"{y}\" r=\"4\"/>",
                    x(end.value())
                );
            }
        }
    }
    format!(
        "<figure id=\"stable\"><figcaption><b>Von Neumann stability ranges,</b> before mirroring. A hollow end is left out.</figcaption>\n\
         <svg viewBox=\"0 0 {WIDTH} {}\" role=\"img\" aria-label=\"The stability ranges of the table\">{drawing}</svg></figure>\n",
        bottom + 40.0
    )
}
