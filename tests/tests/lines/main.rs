//! The methods that work line by line in plain `f64`.

mod classical;
mod common;
mod flows;
mod steinle;
