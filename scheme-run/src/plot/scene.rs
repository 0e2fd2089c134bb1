//! A picture as shapes, in points from its top left corner.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId};

use super::colour::Rgb;
use crate::formats::printable;

pub(super) static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is sound"));

pub(super) type Point = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// The point at these shares of the width and the height, from the bottom left.
    pub fn at(self, x: f64, y: f64) -> Point {
        [self.left + x * self.width, self.bottom() - y * self.height]
    }
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Text {
    pub words: String,
    /// On the baseline.
    pub at: Point,
    pub size: f64,
    pub anchor: Anchor,
    /// Whether it reads from bottom to top.
    pub turned: bool,
}

pub(super) enum Shape {
    /// With round ends, so a single point is a dot.
    Line {
        points: Vec<Point>,
        width: f64,
        colour: Rgb,
    },
    /// Indices into the palette, row after row from the top.
    Image {
        area: Area,
        columns: usize,
        pixels: Vec<u8>,
    },
    Text(Text),
}

#[derive(Default)]
pub(super) struct Scene {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

impl Scene {
    pub fn line(&mut self, points: impl Into<Vec<Point>>, width: f64, colour: Rgb) {
        self.shapes.push(Shape::Line { points: points.into(), width, colour });
    }

    /// Level text whose digits are centred on the height of `at`.
    pub fn text(&mut self, words: &str, [x, y]: Point, size: f64, anchor: Anchor) {
        self.shapes.push(Shape::Text(Text {
            words: printable(words),
            at: [x, y + HALF_DIGIT * size],
            size,
            anchor,
            turned: false,
        }));
    }

    /// Text that reads upwards, centred on `at`.
    pub fn turned_text(&mut self, words: &str, [x, y]: Point, size: f64) {
        let at = [x + HALF_DIGIT * size, y];
        self.shapes.push(Shape::Text(Text {
            words: printable(words),
            at,
            size,
            anchor: Anchor::Middle,
            turned: true,
        }));
    }
}

/// Half the height of a digit, in ems.
const HALF_DIGIT: f64 = 0.365;

pub(super) fn ems(font_units: f32) -> f64 {
    f64::from(font_units / FONT.units_per_em().unwrap_or(1.0))
}

/// Each glyph with its advance in ems.
pub(super) fn glyphs(words: &str) -> impl Iterator<Item = (GlyphId, f64)> {
    words
        .chars()
        .map(|letter| FONT.glyph_id(letter))
        .map(|glyph| (glyph, ems(FONT.h_advance_unscaled(glyph))))
}

pub(super) fn text_width(words: &str, size: f64) -> f64 {
    size * glyphs(words).map(|(_, advance)| advance).sum::<f64>()
}

/// As much of a text as fits in `room`.
pub(super) fn shortened(words: &str, size: f64, room: f64) -> String {
    if text_width(words, size) <= room {
        return words.into();
    }
    let mut width = text_width("…", size);
    let fits = |letter: &char| {
        width += text_width(&letter.to_string(), size);
        width <= room
    };
    words.chars().take_while(fits).chain(['…']).collect()
}
