use std::path::Path;

use super::axis::{PlotAxis, caption};
use super::colour::{BLUE, LAND, PALETTE, Rgb, shade};
use super::scene::Shape;
use super::view::PlotView;
use super::{Figure, Panel, Plot, charts};
use crate::formats::{Coordinate, Kind, Quantity, Values};

fn axes(shape: &[u32]) -> Vec<Coordinate> {
    shape
        .iter()
        .zip(["x", "y", "z"])
        .map(|(&cells, name)| Coordinate::from_edges(name, (0..=cells).map(f64::from).collect()))
        .collect()
}

fn tracer() -> Quantity {
    Quantity { name: "tracer".into(), units: None }
}

fn figure<'a>(axes: &'a [Coordinate], quantity: &'a Quantity, values: &'a [f64]) -> Figure<'a> {
    Figure {
        title: String::new(),
        axes,
        panels: vec![Panel { quantity, values: Values::F64(values), exact: None }],
        slice: None,
    }
}

fn drawn(name: &str, figure: &Figure) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    Plot::new(&folder.path().join(name), &[]).unwrap().draw(figure).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

/// The column and row of each pixel of this colour.
fn places(png: &[u8], colour: Rgb) -> Vec<[usize; 2]> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes
        .chunks(3)
        .enumerate()
        .filter(|(_, pixel)| *pixel == colour)
        .map(|(i, _)| [i % width, i / width])
        .collect()
}

#[test]
fn a_map_has_y_upwards_and_cells_of_their_true_width() {
    let axes =
        [Coordinate::from_edges("x", vec![0.0, 1.0, 4.0]), Coordinate::from_edges("y", vec![0.0, 1.0, 2.0])];
    let png = drawn("a.png", &figure(&axes, &tracer(), &[0.0, 0.5, f64::NAN, 1.0]));
    let [least, land, most] =
        [shade(0.0), LAND, shade(1.0)].map(|index| places(&png, PALETTE[usize::from(index)]));
    let middle =
        |places: &[[usize; 2]], i: usize| places.iter().map(|place| place[i]).sum::<usize>() / places.len();
    assert!(middle(&land, 1) < middle(&least, 1) && middle(&land, 0) < middle(&most, 0));
    // The frame and the colour bar take or add a few pixels.
    assert!((most.len() as f64 / land.len() as f64 - 3.0).abs() < 0.05);
}

#[test]
fn a_slice_is_the_middle_or_the_chosen_plane() {
    let axes = axes(&[2, 2, 3]);
    let quantity = tracer();
    let values = (0..12).map(f64::from).collect::<Vec<_>>();
    let view = |slice| PlotView::of(&Figure { slice, ..figure(&axes, &quantity, &values) }, 1.0);
    assert_eq!(view(None).unwrap().layers[0].values, [4.0, 5.0, 6.0, 7.0]);
    assert_eq!(view(None).unwrap().title, "z = 1.5");
    assert_eq!(view(Some((0, 1))).unwrap().layers[0].values, [1.0, 3.0, 5.0, 7.0, 9.0, 11.0]);
    assert!(view(Some((1, 2))).is_err() && view(Some((3, 0))).is_err());
}

#[test]
fn a_spike_in_a_long_line_is_drawn_in_a_small_file() {
    let mut values = vec![0.0; 200_000];
    values[77_777] = 1.0;
    let axes = axes(&[200_000]);
    let quantity = tracer();
    let rows: Vec<_> = places(&drawn("a.png", &figure(&axes, &quantity, &values)), BLUE)
        .iter()
        .map(|place| place[1])
        .collect();
    assert!(rows.iter().max().unwrap() - rows.iter().min().unwrap() > 500);
    assert!(drawn("a.svg", &figure(&axes, &quantity, &values)).len() < 50_000);
}

#[test]
fn names_stay_text_in_svg() {
    let quantity = Quantity { name: "<b>&\u{1}".into(), units: None };
    let svg = String::from_utf8(drawn("a.svg", &figure(&axes(&[2, 2]), &quantity, &[1.0; 4]))).unwrap();
    assert!(svg.contains(">&lt;b&gt;&amp; </text>"));
}

#[test]
fn odd_values_give_a_picture_with_finite_positions() {
    let odd = [0.0, 1.0, 1.0 + f64::EPSILON, 5e-324, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
    for shape in [&[4][..], &[2, 2], &[1, 4, 1]] {
        for (a, b) in odd.into_iter().flat_map(|a| odd.map(|b| (a, b))) {
            let view = PlotView::of(&figure(&axes(shape), &tracer(), &[a, b, b, a]), 1.0).unwrap();
            let scene = charts::fields(&view, &view.ranges(), 1.0);
            let is_inside =
                |&[x, y]: &[f64; 2]| (0.0..scene.width).contains(&x) && (0.0..scene.height).contains(&y);
            assert!(scene.width < 900.0, "{a} and {b}");
            for shape in &scene.shapes {
                assert!(
                    !matches!(shape, Shape::Line { points, .. } if !points.iter().all(is_inside)),
                    "{a} and {b}"
                );
            }
        }
    }
}

#[test]
fn ticks_have_round_labels() {
    let labels = |range, kind| {
        PlotAxis::linear(range, 4.0, kind, String::new())
            .ticks
            .into_iter()
            .map(|tick| tick.1)
            .collect::<Vec<_>>()
    };
    assert_eq!(labels([-0.12, 0.25], Kind::Plain), ["−0.1", "0.0", "0.1", "0.2"]);
    assert_eq!(labels([0.0, 1.6e-7], Kind::Plain), ["0", "0.5×10⁻⁷", "1.0×10⁻⁷", "1.5×10⁻⁷"]);
    assert_eq!(labels([0.0, 359.0], Kind::Longitude), ["0°", "90°E", "180°", "90°W"]);
    assert_eq!(caption("z", Some("1e-3 m2 s**-2")), "z (1e-3 m² s⁻²)");
}

#[test]
fn errors_of_the_claimed_order_run_parallel_to_the_line_however_small() {
    let errors = [16, 32, 64, 128].map(|cells| (cells, 1e-108 * (cells as f64).powi(-20)));
    let scene = charts::convergence("", &[&errors[..], &[(256, 0.0)]].concat(), 20);
    let slopes: Vec<_> = (scene.shapes.iter())
        .filter_map(|shape| match shape {
            Shape::Line { points, .. } => Some([0, 1].map(|i| points[points.len() - 1][i] - points[0][i])),
            _ => None,
        })
        .filter(|[across, down]| *across > 100.0 && *down > 100.0)
        .map(|[across, down]| down / across)
        .collect();
    assert!(slopes.len() == 2 && (slopes[0] - slopes[1]).abs() < 1e-9, "{slopes:?}");
}

#[test]
fn frames_share_a_scale_that_spans_them_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gif");
    let start = |path: &Path| {
        let mut animation = Plot::new(path, &[]).unwrap().animate().unwrap();
        for value in [0.0, 1.0, 4.0] {
            animation.frame(&figure(&axes(&[2, 2]), &tracer(), &[value; 4])).unwrap();
        }
        animation
    };
    drop(start(&path));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    start(&path).finish().unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    let frames = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(&path).unwrap())
        .unwrap()
        .into_iter()
        .flatten();
    let middles = frames.map(|frame| {
        frame.buffer[usize::from(frame.height / 2) * usize::from(frame.width) + usize::from(frame.width / 2)]
    });
    assert_eq!(middles.collect::<Vec<_>>(), [0.0, 0.25, 1.0].map(shade));
}
