//! Scenes as SVG. Text stays text, and a map is an embedded image, so the file is small on any grid.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::colour::PALETTE;
use super::scene::{Anchor, Area, Scene, Shape, Text};
use crate::formats::Fallible;

fn embedded(columns: usize, pixels: &[u8]) -> Fallible<String> {
    let mut bytes = Vec::new();
    let mut encoder =
        png::Encoder::new(&mut bytes, columns.try_into()?, (pixels.len() / columns).try_into()?);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.as_flattened());
    encoder.set_filter(png::Filter::Up);
    encoder.write_header()?.write_image_data(pixels)?;
    Ok(BASE64_STANDARD.encode(bytes))
}

pub(super) fn svg(scene: &Scene) -> Fallible<Vec<u8>> {
    let mut out = Vec::new();
    let Scene { width, height, shapes } = scene;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    write!(out, r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}" "#)?;
    writeln!(
        out,
        r#"font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for shape in shapes {
        match shape {
            Shape::Line { points, width, colour: [red, green, blue] } => {
                let colour = format!("#{red:02x}{green:02x}{blue:02x}");
                if let [[x, y]] = points[..] {
                    writeln!(
                        out,
                        r#"<circle cx="{x:.2}" cy="{y:.2}" r="{}" fill="{colour}"/>"#,
                        width / 2.0
                    )?;
                } else {
                    let points =
                        points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ");
                    writeln!(
                        out,
                        r#"<polyline fill="none" stroke="{colour}" stroke-width="{width}" points="{points}"/>"#
                    )?;
                }
            }
            Shape::Image { area: Area { left, top, width, height }, columns, pixels } => {
                write!(
                    out,
                    r#"<image x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" "#
                )?;
                writeln!(out, r#"xlink:href="data:image/png;base64,{}"/>"#, embedded(*columns, pixels)?)?;
            }
            Shape::Text(Text { words, at: [x, y], size, anchor, turned }) => {
                let anchor = match anchor {
                    Anchor::Start => "start",
                    Anchor::Middle => "middle",
                    Anchor::End => "end",
                };
                let turn = if *turned {
                    format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#)
                } else {
                    String::new()
                };
                let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                writeln!(
                    out,
                    r#"<text x="{x:.2}" y="{y:.2}" font-size="{size}" text-anchor="{anchor}"{turn}>{words}</text>"#
                )?;
            }
        }
    }
    writeln!(out, "</svg>")?;
    Ok(out)
}
