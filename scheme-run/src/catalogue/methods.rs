//! The hand-written methods that `--scheme` can name.

use std::sync::Arc;

use scheme_core::Scheme;
use scheme_core::methods::{Extrapolated, HollyPreissmann, Method};
use scheme_generated::{KhaliqTwizell20, KhaliqTwizell21, KhaliqTwizell22};

use super::Choice;
use crate::error::Result;

type Build = fn() -> Result<Choice>;

fn method(method: impl Method + 'static) -> Result<Choice> {
    Ok(Choice::Method(Arc::new(method)))
}

/// Each method's name and source.
#[rustfmt::skip]
pub(super) const METHODS: &[(&str, &str, Build)] = &[
    ("holly_preissmann", "Steinle (1993) 2.51", || method(HollyPreissmann)),
    ("khaliq_twizell_20_extrapolated", "Steinle (1993) 3.28", || method(Extrapolated::new(Scheme::of::<KhaliqTwizell20>()?, 2, 0.0..=0.0))),
    ("khaliq_twizell_21_extrapolated", "Steinle (1993) 3.30", || method(Extrapolated::new(Scheme::of::<KhaliqTwizell21>()?, 3, 0.0..=f64::INFINITY))),
    ("khaliq_twizell_22_extrapolated", "Steinle (1993) 3.32", || method(Extrapolated::new(Scheme::of::<KhaliqTwizell22>()?, 4, 0.0..=0.0))),
];
