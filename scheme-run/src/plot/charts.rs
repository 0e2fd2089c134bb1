//! Lays out lines, maps and convergence plots.

use super::axis::{PlotAxis, Range, padded, range_of};
use super::colour::{BLACK, BLUE, FAINT, LAND, Rgb, shade};
use super::scene::{Anchor, Area, Point, Scene, Shape, shortened, text_width};
use super::view::{Layer, MAP_SIDE, PlotView, Side};
use crate::formats::Kind;

const TITLE_SIZE: f64 = 15.0;
const CAPTION_SIZE: f64 = 14.0;
const LABEL_SIZE: f64 = 12.0;
const TICK: f64 = 4.0;
/// The room for a title, for a legend, and for the labels and caption under a frame.
const TITLE_ROOM: f64 = 38.0;
const LEGEND_ROOM: f64 = 18.0;
const FOOT_ROOM: f64 = 52.0;
const GAP: f64 = 18.0;
/// Up to this many cells, each is marked on its line.
const MARKED_CELLS: usize = 128;

/// How a series is drawn.
#[derive(Clone, Copy)]
struct Pen {
    width: f64,
    /// The width of a dot at each point.
    dots: Option<f64>,
    colour: Rgb,
}

const REFERENCE: Pen = Pen { width: 1.0, dots: None, colour: BLACK };

fn draw(scene: &mut Scene, points: Vec<Point>, Pen { width, dots, colour }: Pen) {
    for &point in &points {
        if let Some(size) = dots {
            scene.line([point], size, colour);
        }
    }
    scene.line(points, width, colour);
}

fn label_width(axis: &PlotAxis) -> f64 {
    axis.ticks.iter().map(|(_, label)| text_width(label, LABEL_SIZE)).fold(0.0, f64::max).ceil()
}

/// The room that a vertical axis takes beside its frame.
fn side_room(axis: &PlotAxis) -> f64 {
    label_width(axis) + 42.0
}

/// The x axis of a frame this wide, with as many ticks as its labels allow.
fn x_axis(side: &Side, width: f64) -> PlotAxis {
    let with_spacing = |spacing: f64| {
        PlotAxis::linear(side.range(), (width / spacing).max(2.0), side.kind, side.caption.clone())
    };
    with_spacing((label_width(&with_spacing(60.0)) + 20.0).max(60.0))
}

fn outline(scene: &mut Scene, area: Area) {
    scene.line(
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(|(x, y)| area.at(x, y)),
        1.0,
        BLACK,
    );
}

fn rule_bottom(scene: &mut Scene, area: Area, axis: &PlotAxis) {
    for (value, _) in &axis.ticks {
        let [x, y] = area.at(axis.share(*value).clamp(0.0, 1.0), 0.0);
        scene.line([[x, y], [x, y + TICK]], 1.0, BLACK);
    }
}

fn label_bottom(scene: &mut Scene, area: Area, axis: &PlotAxis) {
    for (value, label) in &axis.ticks {
        let [x, y] = area.at(axis.share(*value).clamp(0.0, 1.0), 0.0);
        scene.text(label, [x, y + 14.0], LABEL_SIZE, Anchor::Middle);
    }
    let caption = shortened(&axis.caption, CAPTION_SIZE, area.width + FOOT_ROOM);
    scene.text(&caption, [area.at(0.5, 0.0)[0], area.bottom() + 35.0], CAPTION_SIZE, Anchor::Middle);
}

/// Rules the left side, or the right if `outward` is positive. The caption is `room` from the frame.
fn rule_side(scene: &mut Scene, area: Area, axis: &PlotAxis, outward: f64, room: f64) {
    let (edge, anchor) = if outward > 0.0 { (1.0, Anchor::Start) } else { (0.0, Anchor::End) };
    for (value, label) in &axis.ticks {
        let [x, y] = area.at(edge, axis.share(*value).clamp(0.0, 1.0));
        scene.line([[x, y], [x + outward * TICK, y]], 1.0, BLACK);
        scene.text(label, [x + outward * 2.0 * TICK, y], LABEL_SIZE, anchor);
    }
    let [x, y] = area.at(edge, 0.5);
    scene.turned_text(
        &shortened(&axis.caption, CAPTION_SIZE, area.height + GAP),
        [x + outward * (room - 19.0), y],
        CAPTION_SIZE,
    );
}

fn title(scene: &mut Scene, words: &str, centre: f64) {
    let room = 2.0 * centre.min(scene.width - centre) - GAP;
    scene.text(&shortened(words, TITLE_SIZE, room), [centre, TITLE_ROOM / 2.0], TITLE_SIZE, Anchor::Middle);
}

/// Above the frame, where it can hide no data.
fn legend(scene: &mut Scene, area: Area, entries: &[(&str, Pen)]) {
    let mut x = area.right();
    let y = area.top - 12.0;
    for &(name, Pen { width, dots, colour }) in entries.iter().rev() {
        scene.text(name, [x, y], LABEL_SIZE, Anchor::End);
        x -= text_width(name, LABEL_SIZE) + 6.0;
        scene.line([[x - 24.0, y], [x, y]], width, colour);
        if let Some(size) = dots {
            scene.line([[x - 12.0, y]], size, colour);
        }
        x -= 24.0 + GAP;
    }
}

/// Keeps the lowest and the highest point in each half point of width, which looks the same.
fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| (2.0 * a[0]).floor() == (2.0 * b[0]).floor()) {
        let by_height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let mut extremes: Vec<_> =
            (0..run.len()).min_by(by_height).into_iter().chain((0..run.len()).max_by(by_height)).collect();
        extremes.sort_unstable();
        extremes.dedup();
        kept.extend(extremes.into_iter().map(|i| run[i]));
    }
    kept
}

/// `ranges` has the values that each layer's scale must span, and `scale` is the pixels to a point.
pub(super) fn fields(view: &PlotView, ranges: &[Range], scale: f64) -> Scene {
    match &view.sides[..] {
        [x, y] => maps(view, [x, y], ranges, scale),
        sides => lines(view, &sides[0], ranges),
    }
}

fn lines(view: &PlotView, side: &Side, ranges: &[Range]) -> Scene {
    let height = if view.layers.len() == 1 { 320.0 } else { 180.0 };
    let y_axis = |(layer, range): (&Layer, &Range)| {
        PlotAxis::linear(padded(*range, 0.06), height / 32.0, Kind::Plain, layer.caption.clone())
    };
    let y_axes: Vec<_> = view.layers.iter().zip(ranges).map(y_axis).collect();
    let x_axis = x_axis(side, MAP_SIDE);
    let left = y_axes.iter().map(side_room).fold(0.0, f64::max);
    let has_exact = view.layers.iter().any(|layer| !layer.exact.is_empty());
    let pen = if side.centres.len() <= MARKED_CELLS {
        Pen { width: 1.0, dots: Some(4.0), colour: BLUE }
    } else {
        Pen { width: 1.8, dots: None, colour: BLUE }
    };
    let mut scene =
        Scene { width: left + MAP_SIDE + GAP + (label_width(&x_axis) / 2.0).ceil(), ..Scene::default() };
    title(&mut scene, &view.title, left + MAP_SIDE / 2.0);
    let mut area =
        Area { left, top: TITLE_ROOM + if has_exact { LEGEND_ROOM } else { 0.0 }, width: MAP_SIDE, height };
    if has_exact {
        legend(&mut scene, area, &[("computed", pen), ("exact", REFERENCE)]);
    }
    for (i, (layer, y_axis)) in view.layers.iter().zip(&y_axes).enumerate() {
        for (values, pen) in [(&layer.exact, REFERENCE), (&layer.values, pen)] {
            let points: Vec<_> = side
                .centres
                .iter()
                .zip(values)
                .map(|(&x, &y)| area.at(x_axis.share(x), y_axis.share(y)))
                .collect();
            for wet in points.split(|point| !point[1].is_finite()).filter(|wet| !wet.is_empty()) {
                draw(&mut scene, thinned(wet), pen);
            }
        }
        outline(&mut scene, area);
        rule_bottom(&mut scene, area, &x_axis);
        if i + 1 == view.layers.len() {
            label_bottom(&mut scene, area, &x_axis);
        }
        rule_side(&mut scene, area, y_axis, -1.0, left);
        scene.height = area.bottom() + FOOT_ROOM;
        area.top += height + GAP;
    }
    scene
}

/// The cell under each of `pixels` pixels along a side.
fn cells_under(side: &Side, pixels: f64) -> Vec<usize> {
    let [least, most] = side.range();
    let inner = &side.edges[1..side.centres.len()];
    (0..pixels as usize)
        .map(|i| inner.partition_point(|&edge| edge <= least + (most - least) * (i as f64 + 0.5) / pixels))
        .collect()
}

fn maps(view: &PlotView, [x, y]: [&Side; 2], ranges: &[Range], scale: f64) -> Scene {
    // True to scale, unless the axes are too unlike for that to be of use.
    let span = |side: &Side| side.range()[1] - side.range()[0];
    let is_comparable = (x.kind == Kind::Plain) == (y.kind == Kind::Plain);
    let aspect =
        Some(span(y) / span(x)).filter(|aspect| is_comparable && (0.2..=3.0).contains(aspect)).unwrap_or(0.6);
    let across = if view.layers.len() == 1 { 1 } else { 2 };
    let longest = if across == 1 { MAP_SIDE } else { 0.65 * MAP_SIDE };
    let width = longest.min(0.75 * longest / aspect).round();
    let height = (width * aspect).round();

    let most_ticks = (height / 36.0).max(3.0);
    let x_axis = x_axis(x, width);
    let y_axis = PlotAxis::linear(y.range(), most_ticks, y.kind, y.caption.clone());
    let bar_axis = |(layer, range): (&Layer, &Range)| {
        PlotAxis::linear(padded(*range, 0.0), most_ticks, Kind::Plain, layer.caption.clone())
    };
    let bar_axes: Vec<_> = view.layers.iter().zip(ranges).map(bar_axis).collect();
    let left = side_room(&y_axis);
    let bar_width = 16.0;
    let pitch = left + width + GAP + bar_width + bar_axes.iter().map(side_room).fold(0.0, f64::max);
    let rows = view.layers.len().div_ceil(across) as f64;
    let mut scene = Scene {
        width: pitch * across as f64,
        height: TITLE_ROOM + rows * (height + FOOT_ROOM),
        ..Scene::default()
    };
    let centre = if across == 1 { left + width / 2.0 } else { pitch };
    title(&mut scene, &view.title, centre);

    let columns = cells_under(x, width * scale);
    let rows = cells_under(y, height * scale);
    for (i, (layer, bar_axis)) in view.layers.iter().zip(&bar_axes).enumerate() {
        let area = Area {
            left: left + (i % across) as f64 * pitch,
            top: TITLE_ROOM + (i / across) as f64 * (height + FOOT_ROOM),
            width,
            height,
        };
        let shades: Vec<_> = layer
            .values
            .iter()
            .map(|&value| if value.is_finite() { shade(bar_axis.share(value)) } else { LAND })
            .collect();
        let pixels = rows
            .iter()
            .rev()
            .flat_map(|row| columns.iter().map(move |column| row * x.centres.len() + column));
        scene.shapes.push(Shape::Image {
            area,
            columns: columns.len(),
            pixels: pixels.map(|cell| shades[cell]).collect(),
        });
        outline(&mut scene, area);
        rule_bottom(&mut scene, area, &x_axis);
        label_bottom(&mut scene, area, &x_axis);
        rule_side(&mut scene, area, &y_axis, -1.0, left);

        let bar = Area { left: area.right() + GAP, width: bar_width, ..area };
        let bar_columns = (bar_width * scale) as usize;
        let ramp = (0..rows.len())
            .rev()
            .flat_map(|row| vec![shade((row as f64 + 0.5) / rows.len() as f64); bar_columns]);
        scene.shapes.push(Shape::Image { area: bar, columns: bar_columns, pixels: ramp.collect() });
        outline(&mut scene, bar);
        rule_side(&mut scene, bar, bar_axis, 1.0, side_room(bar_axis));
    }
    scene
}

pub(super) fn convergence(heading: &str, errors: &[(usize, f64)], order: usize) -> Scene {
    let logarithms = errors.iter().map(|&(cells, error)| [(cells as f64).log10(), error.log10()]);
    let mut points: Vec<_> = logarithms.filter(|point| point.iter().all(|x| x.is_finite())).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let [coarsest, finest] = range_of(points.iter().map(|point| point[0]));
    // The line runs a little below the point that comes closest to it.
    let [lowest, _] = range_of(points.iter().map(|[x, y]| y + order as f64 * x));
    let drop = (0.06 * order as f64 * (finest - coarsest)).max(0.1);
    let slope = [coarsest, finest].map(|x| [x, lowest - drop - order as f64 * x]);

    let [least, most] = padded(range_of(points.iter().chain(&slope).map(|point| point[1])), 0.03);
    let y_axis = PlotAxis::decades([least.floor(), most.ceil()], 9.0, "error".into());
    let width = 460.0;
    let height = 340.0;
    let left = side_room(&y_axis);
    let mut x_axis =
        PlotAxis { range: padded([coarsest, finest], 0.06), ticks: Vec::new(), caption: "cells".into() };
    for &[x, _] in &points {
        let label = format!("{:.0}", 10f64.powf(x));
        let is_clear = |(last, _): &(f64, String)| {
            (x_axis.share(x) - x_axis.share(*last)) * width > text_width(&label, LABEL_SIZE) + 8.0
        };
        if x_axis.ticks.last().is_none_or(is_clear) {
            x_axis.ticks.push((x, label));
        }
    }

    let area = Area { left, top: TITLE_ROOM + LEGEND_ROOM, width, height };
    let mut scene =
        Scene { width: area.right() + GAP, height: area.bottom() + FOOT_ROOM, ..Scene::default() };
    for (y, _) in &y_axis.ticks {
        scene.line([0.0, 1.0].map(|x| area.at(x, y_axis.share(*y))), 1.0, FAINT);
    }
    let pen = Pen { width: 1.5, dots: Some(7.0), colour: BLUE };
    if points.is_empty() {
        scene.text("no error is above zero", area.at(0.5, 0.5), CAPTION_SIZE, Anchor::Middle);
    } else {
        let place = |&[x, y]: &Point| area.at(x_axis.share(x), y_axis.share(y));
        draw(&mut scene, slope.iter().map(place).collect(), REFERENCE);
        draw(&mut scene, points.iter().map(place).collect(), pen);
        legend(&mut scene, area, &[("measured", pen), (&format!("order {order}"), REFERENCE)]);
    }
    title(&mut scene, heading, area.at(0.5, 0.0)[0]);
    outline(&mut scene, area);
    rule_bottom(&mut scene, area, &x_axis);
    label_bottom(&mut scene, area, &x_axis);
    rule_side(&mut scene, area, &y_axis, -1.0, left);
    scene
}
