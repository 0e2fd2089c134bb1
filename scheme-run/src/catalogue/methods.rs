//! The hand-written methods that `--scheme` can name.

use std::sync::Arc;

use scheme_core::Scheme;
use scheme_core::methods::{Antidiffusive, Extrapolated, HollyPreissmann, Method, Monitored, Mpdata};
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
    ("khaliq_twizell_20_extrapolated", "Steinle (1993) 3.28", || method(Extrapolated::new(&Scheme::of::<KhaliqTwizell20>()?, 2, 0.0..=0.0)?)),
    ("khaliq_twizell_21_extrapolated", "Steinle (1993) 3.30", || method(Extrapolated::new(&Scheme::of::<KhaliqTwizell21>()?, 3, 0.0..=f64::INFINITY)?)),
    ("khaliq_twizell_22_extrapolated", "Steinle (1993) 3.32", || method(Extrapolated::new(&Scheme::of::<KhaliqTwizell22>()?, 4, 0.0..=0.0)?)),
    ("phoenical_lpe_shasta", "Steinle (1993) 4.31", || method(Antidiffusive::PhoenicalShasta)),
    ("implicit_lpe_shasta", "Steinle (1993), table 5.1", || method(Antidiffusive::ImplicitShasta)),
    ("revfct", "Steinle (1993) 5.1", || method(Antidiffusive::Revfct)),
    ("cn2pos", "Steinle (1993) 5.27", || method(Antidiffusive::Cn2pos)),
    ("revpos", "Steinle (1993) 5.33", || method(Antidiffusive::Revpos)),
    ("van_leer_1", "Steinle (1993) 4.12", || method(Monitored::VanLeer1)),
    ("self_adjusting_hybrid", "Steinle (1993) 4.19", || method(Monitored::SelfAdjustingHybrid)),
    ("smolarkiewicz", "Steinle (1993) 4.8", || method(Mpdata::SMOLARKIEWICZ)),
    ("smolarkiewicz_scaled", "Steinle (1993) 4.8", || method(Mpdata::SMOLARKIEWICZ.scaled())),
    ("smolarkiewicz_3_pass", "Steinle (1993) 4.8", || method(Mpdata::SMOLARKIEWICZ.passes(3))),
    ("smolarkiewicz_scaled_3_pass", "Steinle (1993) 4.8", || method(Mpdata::SMOLARKIEWICZ.scaled().passes(3))),
    ("mpdata", "Hudson 3.21", || method(Mpdata::HUDSON)),
    ("mpdata_superbee", "Hudson 3.15", || method(Mpdata::SUPERBEE)),
];
