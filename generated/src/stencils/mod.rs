// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

mod wicker_skamarock2;
pub use wicker_skamarock2::WickerSkamarock2;
mod wicker_skamarock3;
pub use wicker_skamarock3::WickerSkamarock3;
mod wicker_skamarock4;
pub use wicker_skamarock4::WickerSkamarock4;
mod wicker_skamarock5;
pub use wicker_skamarock5::WickerSkamarock5;
mod wicker_skamarock6;
pub use wicker_skamarock6::WickerSkamarock6;
mod lele4;
pub use lele4::Lele4;
mod lele6;
pub use lele6::Lele6;
mod lele8;
pub use lele8::Lele8;
mod lele8_pentadiagonal;
pub use lele8_pentadiagonal::Lele8Pentadiagonal;
mod lele10;
pub use lele10::Lele10;
mod lele4_second;
pub use lele4_second::Lele4Second;
mod lele6_second;
pub use lele6_second::Lele6Second;
mod lele8_second;
pub use lele8_second::Lele8Second;
mod lele10_second;
pub use lele10_second::Lele10Second;
mod lele4_staggered;
pub use lele4_staggered::Lele4Staggered;
mod lele6_staggered;
pub use lele6_staggered::Lele6Staggered;
mod lele4_midpoint;
pub use lele4_midpoint::Lele4Midpoint;
mod lele6_midpoint;
pub use lele6_midpoint::Lele6Midpoint;
mod lele4_filter;
pub use lele4_filter::Lele4Filter;
mod lele6_filter;
pub use lele6_filter::Lele6Filter;
mod lele6_filter_pentadiagonal;
pub use lele6_filter_pentadiagonal::Lele6FilterPentadiagonal;
mod tam_webb;
pub use tam_webb::TamWebb;
mod tam_webb_original;
pub use tam_webb_original::TamWebbOriginal;
mod staggered4;
pub use staggered4::Staggered4;
mod staggered6;
pub use staggered6::Staggered6;
mod staggered8;
pub use staggered8::Staggered8;
mod shapiro2;
pub use shapiro2::Shapiro2;
mod shapiro4;
pub use shapiro4::Shapiro4;
mod shapiro6;
pub use shapiro6::Shapiro6;
mod shapiro8;
pub use shapiro8::Shapiro8;
mod shapiro16;
pub use shapiro16::Shapiro16;
/// Every named stencil in space.
pub const STENCILS: &[crate::StencilEntry] = &[
    crate::StencilEntry {
        name: "wicker_skamarock2",
        source: "Wicker and Skamarock (2002)",
        order: WickerSkamarock2::ORDER,
        declaration: "cells = 0..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<WickerSkamarock2>,
    },
    crate::StencilEntry {
        name: "wicker_skamarock3",
        source: "Wicker and Skamarock (2002)",
        order: WickerSkamarock3::ORDER,
        declaration: "cells = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<WickerSkamarock3>,
    },
    crate::StencilEntry {
        name: "wicker_skamarock4",
        source: "Wicker and Skamarock (2002)",
        order: WickerSkamarock4::ORDER,
        declaration: "cells = -1..=2",
        verifier: scheme_core::verify::StencilVerifier::of::<WickerSkamarock4>,
    },
    crate::StencilEntry {
        name: "wicker_skamarock5",
        source: "Wicker and Skamarock (2002)",
        order: WickerSkamarock5::ORDER,
        declaration: "cells = -2..=2",
        verifier: scheme_core::verify::StencilVerifier::of::<WickerSkamarock5>,
    },
    crate::StencilEntry {
        name: "wicker_skamarock6",
        source: "Wicker and Skamarock (2002)",
        order: WickerSkamarock6::ORDER,
        declaration: "cells = -2..=3",
        verifier: scheme_core::verify::StencilVerifier::of::<WickerSkamarock6>,
    },
    crate::StencilEntry {
        name: "lele4",
        source: "Lele (1992)",
        order: Lele4::ORDER,
        declaration: "points = -1..=1, derivative = 1, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele4>,
    },
    crate::StencilEntry {
        name: "lele6",
        source: "Lele (1992)",
        order: Lele6::ORDER,
        declaration: "points = -2..=2, derivative = 1, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6>,
    },
    crate::StencilEntry {
        name: "lele8",
        source: "Lele (1992)",
        order: Lele8::ORDER,
        declaration: "points = -3..=3, derivative = 1, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele8>,
    },
    crate::StencilEntry {
        name: "lele8_pentadiagonal",
        source: "Lele (1992)",
        order: Lele8Pentadiagonal::ORDER,
        declaration: "points = -2..=2, derivative = 1, compact = -2..=2",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele8Pentadiagonal>,
    },
    crate::StencilEntry {
        name: "lele10",
        source: "Lele (1992)",
        order: Lele10::ORDER,
        declaration: "points = -3..=3, derivative = 1, compact = -2..=2",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele10>,
    },
    crate::StencilEntry {
        name: "lele4_second",
        source: "Lele (1992)",
        order: Lele4Second::ORDER,
        declaration: "points = -1..=1, derivative = 2, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele4Second>,
    },
    crate::StencilEntry {
        name: "lele6_second",
        source: "Lele (1992)",
        order: Lele6Second::ORDER,
        declaration: "points = -2..=2, derivative = 2, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6Second>,
    },
    crate::StencilEntry {
        name: "lele8_second",
        source: "Lele (1992)",
        order: Lele8Second::ORDER,
        declaration: "points = -3..=3, derivative = 2, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele8Second>,
    },
    crate::StencilEntry {
        name: "lele10_second",
        source: "Lele (1992)",
        order: Lele10Second::ORDER,
        declaration: "points = -3..=3, derivative = 2, compact = -2..=2",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele10Second>,
    },
    crate::StencilEntry {
        name: "lele4_staggered",
        source: "Lele (1992)",
        order: Lele4Staggered::ORDER,
        declaration: "points = -1/2..=1/2, derivative = 1, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele4Staggered>,
    },
    crate::StencilEntry {
        name: "lele6_staggered",
        source: "Lele (1992)",
        order: Lele6Staggered::ORDER,
        declaration: "points = -3/2..=3/2, derivative = 1, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6Staggered>,
    },
    crate::StencilEntry {
        name: "lele4_midpoint",
        source: "Lele (1992)",
        order: Lele4Midpoint::ORDER,
        declaration: "points = -1/2..=1/2, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele4Midpoint>,
    },
    crate::StencilEntry {
        name: "lele6_midpoint",
        source: "Lele (1992)",
        order: Lele6Midpoint::ORDER,
        declaration: "points = -3/2..=3/2, compact = -1..=1",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6Midpoint>,
    },
    crate::StencilEntry {
        name: "lele4_filter",
        source: "Lele (1992)",
        order: Lele4Filter::ORDER,
        declaration: "points = -2..=2, filter, compact = -1..=1, alpha = 0.4",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele4Filter>,
    },
    crate::StencilEntry {
        name: "lele6_filter",
        source: "Lele (1992)",
        order: Lele6Filter::ORDER,
        declaration: "points = -3..=3, filter, compact = -1..=1, alpha = 0.4",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6Filter>,
    },
    crate::StencilEntry {
        name: "lele6_filter_pentadiagonal",
        source: "Lele (1992)",
        order: Lele6FilterPentadiagonal::ORDER,
        declaration: "points = -3..=3, filter, compact = -2..=2, alpha = [0, 0.3]",
        verifier: scheme_core::verify::StencilVerifier::of::<Lele6FilterPentadiagonal>,
    },
    crate::StencilEntry {
        name: "tam_webb",
        source: "Tam and Webb (1993), on a narrower band",
        order: TamWebb::ORDER,
        declaration: "points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1",
        verifier: scheme_core::verify::StencilVerifier::of::<TamWebb>,
    },
    crate::StencilEntry {
        name: "tam_webb_original",
        source: "Tam and Webb (1993)",
        order: TamWebbOriginal::ORDER,
        declaration: "points = -3..=3, derivative = 1, order = 4, optimise = 0..=pi/2",
        verifier: scheme_core::verify::StencilVerifier::of::<TamWebbOriginal>,
    },
    crate::StencilEntry {
        name: "staggered4",
        source: "Fornberg (1988)",
        order: Staggered4::ORDER,
        declaration: "points = -3/2..=3/2, derivative = 1",
        verifier: scheme_core::verify::StencilVerifier::of::<Staggered4>,
    },
    crate::StencilEntry {
        name: "staggered6",
        source: "Fornberg (1988)",
        order: Staggered6::ORDER,
        declaration: "points = -5/2..=5/2, derivative = 1",
        verifier: scheme_core::verify::StencilVerifier::of::<Staggered6>,
    },
    crate::StencilEntry {
        name: "staggered8",
        source: "Fornberg (1988)",
        order: Staggered8::ORDER,
        declaration: "points = -7/2..=7/2, derivative = 1",
        verifier: scheme_core::verify::StencilVerifier::of::<Staggered8>,
    },
    crate::StencilEntry {
        name: "shapiro2",
        source: "Shapiro (1970)",
        order: Shapiro2::ORDER,
        declaration: "points = -1..=1, filter",
        verifier: scheme_core::verify::StencilVerifier::of::<Shapiro2>,
    },
    crate::StencilEntry {
        name: "shapiro4",
        source: "Shapiro (1970)",
        order: Shapiro4::ORDER,
        declaration: "points = -2..=2, filter",
        verifier: scheme_core::verify::StencilVerifier::of::<Shapiro4>,
    },
    crate::StencilEntry {
        name: "shapiro6",
        source: "Shapiro (1970)",
        order: Shapiro6::ORDER,
        declaration: "points = -3..=3, filter",
        verifier: scheme_core::verify::StencilVerifier::of::<Shapiro6>,
    },
    crate::StencilEntry {
        name: "shapiro8",
        source: "Shapiro (1970)",
        order: Shapiro8::ORDER,
        declaration: "points = -4..=4, filter",
        verifier: scheme_core::verify::StencilVerifier::of::<Shapiro8>,
    },
    crate::StencilEntry {
        name: "shapiro16",
        source: "Shapiro (1970)",
        order: Shapiro16::ORDER,
        declaration: "points = -8..=8, filter",
        verifier: scheme_core::verify::StencilVerifier::of::<Shapiro16>,
    },
];
