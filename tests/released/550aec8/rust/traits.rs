//! The common traits of every public type.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use serde::Serialize;

/// It compiles only if each type has its traits.
macro_rules! implements {
    ($($type:ty: $($bound:ident)+;)*) => {$(
        const _: fn() = {
            fn check<T: $($bound +)+>() {}
            check::<$type>
        };
    )*};
}

implements! {
    scheme_algebra::End: Clone Debug Display Eq Send Sync;
    scheme_algebra::Error: Clone Debug Display Error Eq Send Sync;
    scheme_algebra::FluxForm<i64>: Clone Debug Eq Send Sync;
    scheme_algebra::Interval: Clone Debug Display Eq Send Sync;
    scheme_algebra::IntervalSet: Clone Debug Default Display Eq Send Sync;
    scheme_algebra::Model: Copy Debug Eq Send Sync;
    scheme_algebra::PlaneTerm: Clone Debug Eq Send Sync;
    scheme_algebra::Point: Copy Debug Ord Hash Send Sync;
    scheme_algebra::Poly: Clone Debug Display Eq Send Sync;
    scheme_algebra::RationalFn: Clone Debug Display Eq Send Sync;
    scheme_algebra::Relation: Clone Debug Eq Send Sync;
    scheme_algebra::Template: Clone Debug Send Sync;
    scheme_algebra::TimeMethod: Clone Debug Eq Send Sync;
    scheme_algebra::Var: Copy Debug Ord Hash Send Sync;
    scheme_algebra::Window<i64>: Clone Debug Eq Send Sync;
}

implements! {
    scheme_codegen::Derivation: Clone Debug Send Sync;
    scheme_codegen::Language: Copy Debug Display Send Sync;
    scheme_codegen::Section: Clone Debug Display Eq Send Sync;
    scheme_codegen::SourceError: Clone Debug Display Error Eq Send Sync;
}

implements! {
    scheme_core::Boundary: Copy Debug Default Eq Send Sync;
    scheme_core::Constant: Copy Debug PartialEq Send Sync;
    scheme_core::Error: Clone Debug Display Error PartialEq Send Sync;
    scheme_core::Extended: Clone Debug Default Ord Send Sync;
    scheme_core::LastStep: Copy Debug Eq Send Sync;
    scheme_core::Plan: Clone Debug Send Sync;
    scheme_core::Scheme: Clone Debug FromStr Send Sync;
    scheme_core::SimdLevel: Copy Debug Display Send Sync;
    scheme_core::Stepper<f64>: Debug Send;
    scheme_core::characteristics::Characteristics: Debug Send Sync;
    scheme_core::characteristics::Fenton: Copy Debug Display FromStr Eq Send Sync;
    scheme_core::characteristics::Interpolation: Copy Debug Eq Send Sync;
    scheme_core::characteristics::Stepping: Copy Debug Eq Send Sync;
    scheme_core::emit::Emitter<'static>: Clone Debug Send Sync;
    scheme_core::laws::BuiltIn: Copy Debug Send Sync;
    scheme_core::laws::Ghost: Copy Debug PartialEq Send Sync;
    scheme_core::laws::Setup: Clone Debug Send Sync;
    scheme_core::laws::Solver<f64>: Debug Send;
    scheme_core::laws::System: Clone Debug Send Sync;
    scheme_core::laws::Wave<f64, 1>: Copy Debug Send Sync;
    scheme_core::laws::exact::BurgersBox: Copy Debug PartialEq Send Sync;
    scheme_core::laws::exact::DamBreak: Copy Debug PartialEq Send Sync;
    scheme_core::laws::exact::ShockTube: Copy Debug PartialEq Send Sync;
    scheme_core::limiters::AnyLimiter: Clone Debug FromStr Send Sync;
    scheme_core::limiters::Bounds: Copy Debug PartialEq Send Sync;
    scheme_core::limiters::Face<f64>: Copy Debug Send Sync;
    scheme_core::limiters::Fct: Clone Debug Default Send Sync;
    scheme_core::limiters::FctRule: Copy Debug Default Eq Send Sync;
    scheme_core::limiters::Mc: Copy Debug Default Send Sync;
    scheme_core::limiters::Minmod: Copy Debug Default Send Sync;
    scheme_core::limiters::Mp: Copy Debug Default Send Sync;
    scheme_core::limiters::Promise: Copy Debug Ord Send Sync;
    scheme_core::limiters::Superbee: Copy Debug Default Send Sync;
    scheme_core::limiters::Tvd: Copy Debug Default Send Sync;
    scheme_core::limiters::VanLeer: Copy Debug Default Send Sync;
    scheme_core::limiters::Yee: Copy Debug Eq Send Sync;
    scheme_core::measures::Errors: Copy Debug PartialEq Send Sync;
    scheme_core::measures::Pulse: Copy Debug PartialEq Send Sync;
    scheme_core::measures::Sum: Clone Debug Default Send Sync;
    scheme_core::methods::Accuracy: Copy Debug Display Eq Send Sync;
    scheme_core::methods::Antidiffusive: Copy Debug Eq Send Sync;
    scheme_core::methods::ByFace: Clone Debug Send Sync;
    scheme_core::methods::Extrapolated: Clone Debug Send Sync;
    scheme_core::methods::HollyPreissmann: Copy Debug Default Send Sync;
    scheme_core::methods::Line<'static>: Debug Send Sync;
    scheme_core::methods::Monitored: Copy Debug Eq Send Sync;
    scheme_core::methods::Mpdata: Copy Debug PartialEq Send Sync;
    scheme_core::methods::Split: Debug Send;
    scheme_core::methods::Variation: Copy Debug Eq Send Sync;
    scheme_core::ranks::Alone: Copy Debug Send Sync;
    scheme_core::ranks::Block: Clone Debug;
    scheme_core::ranks::Route: Clone Debug Send Sync;
    scheme_core::ranks::Team: Clone Debug Default;
    scheme_core::sources::Balance: Debug Send;
    scheme_core::sources::Burgers: Copy Debug Default Send Sync;
    scheme_core::sources::Linear: Copy Debug PartialEq Send Sync;
    scheme_core::sources::Points<'static>: Copy Debug Send Sync;
    scheme_core::sources::Recipe: Clone Debug FromStr Send Sync;
    scheme_core::sources::Stiffness: Copy Debug Default PartialEq PartialOrd Send Sync;
    scheme_core::sources::Strang: Clone Debug Send Sync;
    scheme_core::sources::Treatment: Copy Debug Default FromStr PartialEq Send Sync;
    scheme_core::sources::WithSlope<f64, f64>: Copy Debug Send Sync;
    scheme_core::transport::Budget: Copy Debug Default PartialEq Send Sync;
    scheme_core::transport::Entry: Copy Debug Eq Send Sync;
    scheme_core::transport::Flow<'static, f64>: Clone Debug Send Sync;
    scheme_core::transport::Form: Copy Debug Default Eq Send Sync;
    scheme_core::transport::Survey: Copy Debug Default PartialEq Send Sync;
    scheme_core::transport::Transport<f64>: Debug Send;
    scheme_core::transport::TransportPlan: Clone Debug Send Sync;
    scheme_core::transport::Values<'static, f64>: Clone Debug Send Sync;
    scheme_core::transport::tracing::End: Copy Debug Send Sync;
    scheme_core::transport::tracing::PathTracer: Clone Debug Send Sync;
    scheme_core::verify::Check: Clone Debug Eq Send Sync;
    scheme_core::verify::Report: Clone Debug Display PartialEq Send Sync;
    scheme_core::verify::Verifier<'static>: Debug;
    scheme_core::waves::Spectrum: Clone Debug Send Sync;
    scheme_core::waves::Wave: Copy Debug PartialEq Send Sync;
}

implements! {
    scheme_generated::Entry: Copy Debug Send Sync;
}

implements! {
    scheme_run::Case: Clone Debug Default PartialEq Send Sync Serialize Args;
    scheme_run::Error: Clone Debug Display Error Eq Send Sync;
    scheme_run::Field: Clone Debug PartialEq Send Sync;
    scheme_run::Next: Copy Debug Eq Send Sync;
    scheme_run::Norms: Copy Debug PartialEq Send Sync Serialize;
    scheme_run::Outcome: Clone Debug PartialEq Send Sync;
    scheme_run::Precision: Copy Debug Default Eq Send Sync Serialize ValueEnum;
    scheme_run::Progress: Copy Debug PartialEq Send Sync;
    scheme_run::Summary: Clone Debug Default Display PartialEq Send Sync Serialize;
    scheme_run::Totals: Clone Debug PartialEq Send Sync Serialize;
    scheme_run::audit::Audit: Clone Debug Send Sync;
    scheme_run::audit::Findings: Clone Debug Display PartialEq Send Sync Serialize;
    scheme_run::audit::Flow: Clone Debug Default PartialEq Send Sync Serialize;
    scheme_run::audit::Stencil: Clone Debug PartialEq Send Sync Serialize;
    scheme_run::audit::Weight: Copy Debug PartialEq Send Sync Serialize;
    scheme_run::catalogue::Choice: Clone Debug Send Sync;
    scheme_run::catalogue::Listing: Clone Debug Eq Send Sync Serialize;
}
