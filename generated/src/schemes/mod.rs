// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

mod upwind1;
pub use upwind1::Upwind1;
mod lax_wendroff;
pub use lax_wendroff::LaxWendroff;
mod beam_warming;
pub use beam_warming::BeamWarming;
mod upwind3;
pub use upwind3::Upwind3;
mod rusanov4;
pub use rusanov4::Rusanov4;
mod upwind4;
pub use upwind4::Upwind4;
mod upwind5;
pub use upwind5::Upwind5;
mod centred6;
pub use centred6::Centred6;
mod upwind7;
pub use upwind7::Upwind7;
mod centred8;
pub use centred8::Centred8;
mod upwind9;
pub use upwind9::Upwind9;
mod quickest;
pub use quickest::Quickest;
mod fromm;
pub use fromm::Fromm;
mod lax;
pub use lax::Lax;
mod upwind;
pub use upwind::Upwind;
mod downwind;
pub use downwind::Downwind;
mod ftcs;
pub use ftcs::Ftcs;
mod matsuno;
pub use matsuno::Matsuno;
mod crank_nicolson;
pub use crank_nicolson::CrankNicolson;
mod fe_crank_nicolson;
pub use fe_crank_nicolson::FeCrankNicolson;
mod ctcs4;
pub use ctcs4::Ctcs4;
mod khaliq_twizell_20;
pub use khaliq_twizell_20::KhaliqTwizell20;
mod khaliq_twizell_21;
pub use khaliq_twizell_21::KhaliqTwizell21;
mod khaliq_twizell_22;
pub use khaliq_twizell_22::KhaliqTwizell22;
mod ns1;
pub use ns1::Ns1;
mod ns2;
pub use ns2::Ns2;
mod ns3;
pub use ns3::Ns3;
mod ns4;
pub use ns4::Ns4;
mod ns5;
pub use ns5::Ns5;
mod box_scheme;
pub use box_scheme::BoxScheme;
mod euler_implicit;
pub use euler_implicit::EulerImplicit;
mod trapezoidal;
pub use trapezoidal::Trapezoidal;
mod implicit_upwind;
pub use implicit_upwind::ImplicitUpwind;
mod implicit_lax_wendroff;
pub use implicit_lax_wendroff::ImplicitLaxWendroff;
mod leapfrog;
pub use leapfrog::Leapfrog;
mod leapfrog4;
pub use leapfrog4::Leapfrog4;
mod asselin;
pub use asselin::Asselin;
mod ab2;
pub use ab2::Ab2;
mod ab3;
pub use ab3::Ab3;
mod ab3_4;
pub use ab3_4::Ab34;
mod heat_ftcs;
pub use heat_ftcs::HeatFtcs;
mod heat_crank_nicolson;
pub use heat_crank_nicolson::HeatCrankNicolson;
mod heat_theta;
pub use heat_theta::HeatTheta;
mod crandall;
pub use crandall::Crandall;
mod dufort_frankel;
pub use dufort_frankel::DufortFrankel;
mod wave_leapfrog;
pub use wave_leapfrog::WaveLeapfrog;
mod wave_implicit;
pub use wave_implicit::WaveImplicit;
mod zabusky_kruskal;
pub use zabusky_kruskal::ZabuskyKruskal;
mod leapfrog_2d;
pub use leapfrog_2d::Leapfrog2d;
mod upwind_direct;
pub use upwind_direct::UpwindDirect;
mod upwind_split;
pub use upwind_split::UpwindSplit;
mod lw_direct;
pub use lw_direct::LwDirect;
mod lw_cross;
pub use lw_cross::LwCross;
mod lw_split;
pub use lw_split::LwSplit;
/// Every named linear scheme.
pub const CATALOGUE: &[crate::Entry] = &[
    crate::Entry {
        name: "upwind1",
        source: "Steinle (1993) 2.27",
        order: Upwind1::ORDER,
        stable: "[0, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind1>,
    },
    crate::Entry {
        name: "lax_wendroff",
        source: "Steinle (1993) 2.29",
        order: LaxWendroff::ORDER,
        stable: "[-1, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<LaxWendroff>,
    },
    crate::Entry {
        name: "beam_warming",
        source: "Steinle (1993) 2.33",
        order: BeamWarming::ORDER,
        stable: "[0, 2]",
        equation: None,
        scheme: scheme_core::Scheme::of::<BeamWarming>,
    },
    crate::Entry {
        name: "upwind3",
        source: "Steinle (1993) 2.37",
        order: Upwind3::ORDER,
        stable: "[0, 1] and {-1, 2}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind3>,
    },
    crate::Entry {
        name: "rusanov4",
        source: "Steinle (1993) 2.45",
        order: Rusanov4::ORDER,
        stable: "[-1, 1] and {-2, 2}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Rusanov4>,
    },
    crate::Entry {
        name: "upwind4",
        source: "Steinle (1993) 2.48",
        order: Upwind4::ORDER,
        stable: "[0, 2] and {-1, 3}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind4>,
    },
    crate::Entry {
        name: "upwind5",
        source: "Steinle (1993) 2.39",
        order: Upwind5::ORDER,
        stable: "[0, 1] and {-2, -1, 2, 3}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind5>,
    },
    crate::Entry {
        name: "centred6",
        source: "Shi (1994) 3.3",
        order: Centred6::ORDER,
        stable: "[-1, 1] and {-3, -2, 2, 3}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Centred6>,
    },
    crate::Entry {
        name: "upwind7",
        source: "Shi (1994) 3.3",
        order: Upwind7::ORDER,
        stable: "[0, 1] and {-3, -2, -1, 2, 3, 4}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind7>,
    },
    crate::Entry {
        name: "centred8",
        source: "Shi (1994) 3.3",
        order: Centred8::ORDER,
        stable: "[-1, 1] and {-4, -3, -2, 2, 3, 4}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Centred8>,
    },
    crate::Entry {
        name: "upwind9",
        source: "Shi (1994) 3.3",
        order: Upwind9::ORDER,
        stable: "[0, 1] and {-4, -3, -2, -1, 2, 3, 4, 5}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind9>,
    },
    crate::Entry {
        name: "quickest",
        source: "Leonard (1979); it is upwind3",
        order: Quickest::ORDER,
        stable: "[0, 1] and {-1, 2}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Quickest>,
    },
    crate::Entry {
        name: "fromm",
        source: "Fromm (1968)",
        order: Fromm::ORDER,
        stable: "[0, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Fromm>,
    },
    crate::Entry {
        name: "lax",
        source: "Xue 3.2.5",
        order: Lax::ORDER,
        stable: "[-1, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Lax>,
    },
    crate::Entry {
        name: "upwind",
        source: "Xue (6)",
        order: Upwind::ORDER,
        stable: "[0, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Upwind>,
    },
    crate::Entry {
        name: "downwind",
        source: "Xue 3.2.5",
        order: Downwind::ORDER,
        stable: "[-1, 0]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Downwind>,
    },
    crate::Entry {
        name: "ftcs",
        source: "Xue 3.2.5",
        order: Ftcs::ORDER,
        stable: "{0}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ftcs>,
    },
    crate::Entry {
        name: "matsuno",
        source: "Xue 3.2.5",
        order: Matsuno::ORDER,
        stable: "[-1, 1]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Matsuno>,
    },
    crate::Entry {
        name: "crank_nicolson",
        source: "Steinle (1993) 3.8",
        order: CrankNicolson::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<CrankNicolson>,
    },
    crate::Entry {
        name: "fe_crank_nicolson",
        source: "Steinle (1993) 3.11",
        order: FeCrankNicolson::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<FeCrankNicolson>,
    },
    crate::Entry {
        name: "ctcs4",
        source: "Steinle (1993) 3.14",
        order: Ctcs4::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ctcs4>,
    },
    crate::Entry {
        name: "khaliq_twizell_20",
        source: "Steinle (1993) 3.27",
        order: KhaliqTwizell20::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<KhaliqTwizell20>,
    },
    crate::Entry {
        name: "khaliq_twizell_21",
        source: "Steinle (1993) 3.29",
        order: KhaliqTwizell21::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<KhaliqTwizell21>,
    },
    crate::Entry {
        name: "khaliq_twizell_22",
        source: "Steinle (1993) 3.31",
        order: KhaliqTwizell22::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<KhaliqTwizell22>,
    },
    crate::Entry {
        name: "ns1",
        source: "Steinle (1993) 3.42",
        order: Ns1::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ns1>,
    },
    crate::Entry {
        name: "ns2",
        source: "Steinle (1993) 3.44",
        order: Ns2::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ns2>,
    },
    crate::Entry {
        name: "ns3",
        source: "Steinle (1993) 3.46",
        order: Ns3::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ns3>,
    },
    crate::Entry {
        name: "ns4",
        source: "Steinle (1993) 3.50",
        order: Ns4::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ns4>,
    },
    crate::Entry {
        name: "ns5",
        source: "Steinle (1993) 3.60",
        order: Ns5::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ns5>,
    },
    crate::Entry {
        name: "box_scheme",
        source: "the highest order on its points",
        order: BoxScheme::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<BoxScheme>,
    },
    crate::Entry {
        name: "euler_implicit",
        source: "Xue 3.2.5",
        order: EulerImplicit::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<EulerImplicit>,
    },
    crate::Entry {
        name: "trapezoidal",
        source: "Xue 3.2.5",
        order: Trapezoidal::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Trapezoidal>,
    },
    crate::Entry {
        name: "implicit_upwind",
        source: "Hudson 4.26",
        order: ImplicitUpwind::ORDER,
        stable: "(-inf, -1] and [0, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<ImplicitUpwind>,
    },
    crate::Entry {
        name: "implicit_lax_wendroff",
        source: "Hudson 2.10",
        order: ImplicitLaxWendroff::ORDER,
        stable: "(-inf, inf)",
        equation: None,
        scheme: scheme_core::Scheme::of::<ImplicitLaxWendroff>,
    },
    crate::Entry {
        name: "leapfrog",
        source: "Xue (21)",
        order: Leapfrog::ORDER,
        stable: "(-1, 1)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Leapfrog>,
    },
    crate::Entry {
        name: "leapfrog4",
        source: "Xue 3.2.5",
        order: Leapfrog4::ORDER,
        stable: "(-0.728745, 0.728745)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Leapfrog4>,
    },
    crate::Entry {
        name: "asselin",
        source: "Xue (24)-(26)",
        order: Asselin::ORDER,
        stable: "[-0.904534, 0.904534]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Asselin>,
    },
    crate::Entry {
        name: "ab2",
        source: "Xue 3.2.4",
        order: Ab2::ORDER,
        stable: "{0}",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ab2>,
    },
    crate::Entry {
        name: "ab3",
        source: "Xue, table 2.1",
        order: Ab3::ORDER,
        stable: "[-0.723627, 0.723627]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ab3>,
    },
    crate::Entry {
        name: "ab3_4",
        source: "Xue, table 2.1",
        order: Ab34::ORDER,
        stable: "[-0.527340, 0.527340]",
        equation: None,
        scheme: scheme_core::Scheme::of::<Ab34>,
    },
    crate::Entry {
        name: "heat_ftcs",
        source: "the highest order on its points",
        order: HeatFtcs::ORDER,
        stable: "[0, 1/2]",
        equation: Some("u_t = mu*u_xx"),
        scheme: scheme_core::Scheme::of::<HeatFtcs>,
    },
    crate::Entry {
        name: "heat_crank_nicolson",
        source: "Crank and Nicolson (1947)",
        order: HeatCrankNicolson::ORDER,
        stable: "[0, inf)",
        equation: Some("u_t = mu*u_xx"),
        scheme: scheme_core::Scheme::of::<HeatCrankNicolson>,
    },
    crate::Entry {
        name: "heat_theta",
        source: "a mean of the explicit and the implicit step",
        order: HeatTheta::ORDER,
        stable: "[0, inf)",
        equation: Some("u_t = mu*u_xx"),
        scheme: scheme_core::Scheme::of::<HeatTheta>,
    },
    crate::Entry {
        name: "crandall",
        source: "Crandall (1955)",
        order: Crandall::ORDER,
        stable: "[0, inf)",
        equation: Some("u_t = mu*u_xx"),
        scheme: scheme_core::Scheme::of::<Crandall>,
    },
    crate::Entry {
        name: "dufort_frankel",
        source: "Du Fort and Frankel (1953)",
        order: DufortFrankel::ORDER,
        stable: "[0, inf)",
        equation: Some("u_t = mu*u_xx"),
        scheme: scheme_core::Scheme::of::<DufortFrankel>,
    },
    crate::Entry {
        name: "wave_leapfrog",
        source: "Xue (4)",
        order: WaveLeapfrog::ORDER,
        stable: "(-1, 1)",
        equation: Some("u_tt = a^2*u_xx"),
        scheme: scheme_core::Scheme::of::<WaveLeapfrog>,
    },
    crate::Entry {
        name: "wave_implicit",
        source: "Xue 2.3",
        order: WaveImplicit::ORDER,
        stable: "(-inf, inf)",
        equation: Some("u_tt = a^2*u_xx"),
        scheme: scheme_core::Scheme::of::<WaveImplicit>,
    },
    crate::Entry {
        name: "zabusky_kruskal",
        source: "Zabusky and Kruskal (1965), linearised",
        order: ZabuskyKruskal::ORDER,
        stable: "(-1, 1)",
        equation: Some("u_t + a*u_x + b*u_xxx = 0"),
        scheme: scheme_core::Scheme::of::<ZabuskyKruskal>,
    },
    crate::Entry {
        name: "leapfrog_2d",
        source: "Xue (32)",
        order: Leapfrog2d::ORDER,
        stable: "[0, 1/2) (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<Leapfrog2d>,
    },
    crate::Entry {
        name: "upwind_direct",
        source: "Xue (46)",
        order: UpwindDirect::ORDER,
        stable: "[0, 1/2] (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<UpwindDirect>,
    },
    crate::Entry {
        name: "upwind_split",
        source: "Xue (47)",
        order: UpwindSplit::ORDER,
        stable: "[0, 1] (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<UpwindSplit>,
    },
    crate::Entry {
        name: "lw_direct",
        source: "Xue (41)",
        order: LwDirect::ORDER,
        stable: "{0} (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<LwDirect>,
    },
    crate::Entry {
        name: "lw_cross",
        source: "Xue (43)",
        order: LwCross::ORDER,
        stable: "[0, 0.353553] (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<LwCross>,
    },
    crate::Entry {
        name: "lw_split",
        source: "Xue (44)",
        order: LwSplit::ORDER,
        stable: "[0, 1] (sampled)",
        equation: None,
        scheme: scheme_core::Scheme::of::<LwSplit>,
    },
];
