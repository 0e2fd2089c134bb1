//! Other people's NetCDF files: a run on one is right, or is refused, or warns.

mod clocks;
mod dataset;
mod dimensions;
mod first_edition;
mod inflow;
mod lengths;
mod maps;
mod packing;
mod scenes;
mod vertical;
