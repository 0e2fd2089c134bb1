//! Scenes as pixels, with smooth edges.

use ab_glyph::{Font, point};

use super::colour::{BLACK, PALETTE, Rgb, WHITE, mix};
use super::scene::{Anchor, Area, FONT, Point, Scene, Shape, Text, ems, glyphs, text_width};
use crate::formats::Fallible;

/// Pixels to a point in a still picture: enough for print at the width of a column.
pub(super) const SHARP: f64 = 2.0;

pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Rgb>,
    scale: f64,
}

impl Raster {
    pub fn of(scene: &Scene, scale: f64) -> Self {
        let [width, height] = [scene.width, scene.height].map(|length| (length * scale).round() as usize);
        let mut raster = Self { width, height, pixels: vec![WHITE; width * height], scale };
        let mut coverage = vec![0; width * height];
        for shape in &scene.shapes {
            match shape {
                Shape::Line { points, width, colour } => raster.line(points, *width, *colour, &mut coverage),
                Shape::Image { area, columns, pixels } => raster.image(*area, *columns, pixels),
                Shape::Text(text) => raster.text(text),
            }
        }
        raster
    }

    /// `coverage` is all zeros before and after. It keeps joints from being painted twice.
    fn line(&mut self, points: &[Point], width: f64, colour: Rgb, coverage: &mut [u8]) {
        let reach = width * self.scale / 2.0 + 0.5;
        let mut touched = Vec::new();
        for i in 0..points.len() {
            let [[ax, ay], [bx, by]] =
                [points[i.saturating_sub(1)], points[i]].map(|point| point.map(|x| x * self.scale));
            let dx = bx - ax;
            let dy = by - ay;
            let near = |a: f64, b: f64, limit: usize| {
                (a.min(b) - reach) as usize..((a.max(b) + reach + 1.0) as usize).min(limit)
            };
            for row in near(ay, by, self.height) {
                for column in near(ax, bx, self.width) {
                    let x = column as f64 + 0.5 - ax;
                    let y = row as f64 + 0.5 - ay;
                    let along =
                        ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                    let distance = ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt();
                    let cover = ((reach - distance) * 255.0) as u8;
                    let pixel = row * self.width + column;
                    if coverage[pixel] == 0 && cover > 0 {
                        touched.push(pixel);
                    }
                    coverage[pixel] = coverage[pixel].max(cover);
                }
            }
        }
        for pixel in touched {
            self.pixels[pixel] =
                mix(self.pixels[pixel], colour, f64::from(std::mem::take(&mut coverage[pixel])) / 255.0);
        }
    }

    /// The image has been made at this scale.
    fn image(&mut self, area: Area, columns: usize, pixels: &[u8]) {
        let [left, top] = [area.left, area.top].map(|x| (x * self.scale).round() as usize);
        let palette = &PALETTE[..];
        for (row, indices) in self.pixels.chunks_mut(self.width).skip(top).zip(pixels.chunks(columns)) {
            row.iter_mut()
                .skip(left)
                .zip(indices)
                .for_each(|(pixel, &index)| *pixel = palette[usize::from(index)]);
        }
    }

    fn text(&mut self, text: &Text) {
        let em = text.size * self.scale;
        let [x, y] = text.at.map(|x| (x * self.scale).round() as isize);
        let mut pen = -text_width(&text.words, em)
            * match text.anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => 0.5,
                Anchor::End => 1.0,
            };
        for (glyph, advance) in glyphs(&text.words) {
            let glyph = glyph
                .with_scale_and_position((em * ems(FONT.height_unscaled())) as f32, point(pen as f32, 0.0));
            pen += advance * em;
            let Some(outline) = FONT.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, cover| {
                let along = along as isize + corner.x as isize;
                let down = down as isize + corner.y as isize;
                let (column, row) =
                    if text.turned { (x + down, y - along - 1) } else { (x + along, y + down) };
                if (0..self.width as isize).contains(&column) && (0..self.height as isize).contains(&row) {
                    let pixel = &mut self.pixels[row as usize * self.width + column as usize];
                    *pixel = mix(*pixel, BLACK, cover.min(1.0).into());
                }
            });
        }
    }
}

pub(super) fn png(scene: &Scene) -> Fallible<Vec<u8>> {
    let raster = Raster::of(scene, SHARP);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, raster.width.try_into()?, raster.height.try_into()?);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.write_header()?.write_image_data(raster.pixels.as_flattened())?;
    Ok(bytes)
}
