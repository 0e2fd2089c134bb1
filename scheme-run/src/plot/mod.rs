//! Pictures of fields and of convergence, as PNG, SVG or an animated GIF.
//!
//! A chart is laid out once as a scene of lines, text and images, which is then drawn in any format.

mod animation;
mod axis;
mod charts;
mod colour;
mod raster;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod view;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use animation::Animation;

use crate::error::{Result, refuse};
use crate::formats::{Coordinate, Destination, Fallible, Quantity, Values, has_extension};
use scene::Scene;
use view::PlotView;

type Encode = fn(&Scene) -> Fallible<Vec<u8>>;

/// More than any still picture takes.
const ROOM: u64 = 4 << 20;

/// Fields on one grid: lines in 1-D, maps in 2-D, and maps of a slice in 3-D. Axes of one cell do not count.
#[derive(Clone, Debug)]
pub struct Figure<'a> {
    /// Shown above the panels.
    pub title: String,
    /// One to three, x first.
    pub axes: &'a [Coordinate],
    /// One for each component.
    pub panels: Vec<Panel<'a>>,
    /// In 3-D, the axis that is held fixed and the cell along it. By default, the middle of z.
    pub slice: Option<(usize, usize)>,
}

/// One field of a [`Figure`].
#[derive(Clone, Debug)]
pub struct Panel<'a> {
    /// What is shown.
    pub quantity: &'a Quantity,
    /// Land is NaN.
    pub values: Values<'a>,
    /// The exact solution in the same cells, which is drawn in 1-D.
    pub exact: Option<&'a [f64]>,
}

/// A picture that will appear whole or not at all.
pub struct Plot {
    destination: Destination,
    /// `None` for an animation.
    encode: Option<Encode>,
}

impl Plot {
    /// Checks that the format is known, that the file can be made, and that it is none of `inputs`.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let encode = match ["png", "svg", "gif"].into_iter().find(|extension| has_extension(path, extension))
        {
            Some("png") => Some(raster::png as Encode),
            Some("svg") => Some(svg::svg as Encode),
            Some(_) => None,
            None => {
                return refuse(format!(
                    "the format of {} is not known; give a picture a name that ends in .png, .svg or .gif",
                    path.display()
                ));
            }
        };
        let destination = Destination::new(path, inputs)?;
        destination.require_room(ROOM)?;
        Ok(Self { destination, encode })
    }

    /// Whether this is a GIF, which is made by [`animate`](Self::animate).
    pub fn is_animation(&self) -> bool {
        self.encode.is_none()
    }

    /// Writes a still picture of fields.
    pub fn draw(self, figure: &Figure) -> Result<()> {
        if self.is_animation() {
            let mut animation = self.animate()?;
            animation.frame(figure)?;
            return animation.finish();
        }
        let view = PlotView::of(figure, raster::SHARP)?;
        self.save(&charts::fields(&view, &view.ranges(), raster::SHARP))
    }

    /// Writes errors against numbers of cells on logarithmic axes, with the slope of the claimed order.
    pub fn convergence(self, title: &str, errors: &[(usize, f64)], order: usize) -> Result<()> {
        self.save(&charts::convergence(title, errors, order))
    }

    /// Starts an animation.
    pub fn animate(self) -> Result<Animation> {
        if !self.is_animation() {
            return refuse(format!(
                "{} cannot be animated; give it a name that ends in .gif",
                self.destination.path().display()
            ));
        }
        Animation::new(self.destination)
    }

    fn save(self, scene: &Scene) -> Result<()> {
        let Some(encode) = self.encode else {
            return refuse(format!(
                "{} would be an animation; give it a name that ends in .png or .svg",
                self.destination.path().display()
            ));
        };
        let mut draft = self.destination.draft()?;
        self.destination.writing(|| Ok(draft.write_all(&encode(scene)?)?))?;
        self.destination.commit(draft)
    }
}

/// Draws errors against numbers of cells on logarithmic axes, with the slope of `order`, as PNG or SVG.
pub fn plot_convergence(path: &Path, title: &str, errors: &[(usize, f64)], order: usize) -> Result<()> {
    Plot::new(path, &[])?.convergence(title, errors, order)
}
