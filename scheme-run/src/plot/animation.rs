//! Animated GIFs.
//!
//! All frames share a scale, which is known only at the end. Until then their data wait on the disk.

use std::collections::HashMap;
use std::io::{BufReader, Read, Seek, Write};

use super::axis::Range;
use super::colour::{PALETTE, WHITE, nearest_in_palette};
use super::raster::Raster;
use super::view::PlotView;
use super::{Figure, charts};
use crate::error::{Result, refuse};
use crate::formats::{Destination, Draft, Fallible};

/// Pixels to a point.
const SCALE: f64 = 1.0;
/// In hundredths of a second. The last frame is held before the loop starts again.
const DELAY: u16 = 10;
const LAST_DELAY: u16 = 100;

/// A GIF under way. Dropped unfinished, it leaves nothing behind.
pub struct Animation {
    destination: Destination,
    spool: Draft,
    frames: usize,
    /// The first frame, whose title and values the others take the place of.
    view: Option<PlotView>,
    ranges: Vec<Range>,
}

impl Animation {
    pub(super) fn new(destination: Destination) -> Result<Self> {
        Ok(Self { spool: destination.draft()?, destination, frames: 0, view: None, ranges: Vec::new() })
    }

    /// Adds a frame, which has the grid and the panels of the first.
    pub fn frame(&mut self, figure: &Figure) -> Result<()> {
        let view = PlotView::of(figure, SCALE)?;
        let sizes = |view: &PlotView| {
            view.layers.iter().map(|layer| (layer.values.len(), layer.exact.len())).collect::<Vec<_>>()
        };
        if self.view.as_ref().is_some_and(|first| sizes(first) != sizes(&view)) {
            return refuse("the frames of an animation must have the same grid and panels");
        }
        self.destination.writing(|| {
            self.spool.write_all(&view.title.len().to_ne_bytes())?;
            self.spool.write_all(view.title.as_bytes())?;
            let mut values = view.layers.iter().flat_map(|layer| layer.values.iter().chain(&layer.exact));
            Ok(values.try_for_each(|value| self.spool.write_all(&value.to_ne_bytes()))?)
        })?;
        self.ranges.resize(view.layers.len(), [f64::INFINITY, f64::NEG_INFINITY]);
        for (all, [least, most]) in self.ranges.iter_mut().zip(view.ranges()) {
            *all = [all[0].min(least), all[1].max(most)];
        }
        self.view.get_or_insert(view);
        self.frames += 1;
        Ok(())
    }

    /// Draws the frames, and puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        let destination = self.destination.clone();
        let mut draft = self.destination.draft()?;
        destination.writing(|| self.encode(&mut draft))?;
        destination.commit(draft)
    }

    fn encode(&mut self, out: &mut Draft) -> Fallible<()> {
        let view = self.view.as_mut().ok_or("it has no frame")?;
        self.spool.rewind()?;
        let mut spool = BufReader::new(self.spool.get_mut());
        let first = Raster::of(&charts::fields(view, &self.ranges, SCALE), SCALE);
        let width = first.width.try_into()?;
        let height = first.height.try_into()?;
        let mut encoder = gif::Encoder::new(out, width, height, PALETTE.as_flattened())?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        for remaining in (0..self.frames).rev() {
            let mut title = vec![0; usize::from_ne_bytes(next(&mut spool)?)];
            spool.read_exact(&mut title)?;
            view.title = String::from_utf8(title)?;
            for value in
                view.layers.iter_mut().flat_map(|layer| layer.values.iter_mut().chain(&mut layer.exact))
            {
                *value = f64::from_ne_bytes(next(&mut spool)?);
            }
            let buffer = indexed(&Raster::of(&charts::fields(view, &self.ranges, SCALE), SCALE)).into();
            let delay = if remaining == 0 { LAST_DELAY } else { DELAY };
            encoder.write_frame(&gif::Frame { width, height, delay, buffer, ..Default::default() })?;
        }
        encoder.into_inner()?;
        Ok(())
    }
}

fn next<const N: usize>(from: &mut impl Read) -> std::io::Result<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes).map(|()| bytes)
}

fn indexed(raster: &Raster) -> Vec<u8> {
    let mut known = HashMap::new();
    let mut last = (WHITE, nearest_in_palette(WHITE));
    let index_of = |&colour| {
        if colour != last.0 {
            last = (colour, *known.entry(colour).or_insert_with(|| nearest_in_palette(colour)));
        }
        last.1
    };
    raster.pixels.iter().map(index_of).collect()
}
