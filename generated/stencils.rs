//! The named stencils in space. `src/stencils` is generated from this list; after a change, run
//! `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

const WICKER_SKAMAROCK: &str = "Wicker and Skamarock (2002)";
const LELE: &str = "Lele (1992)";
const FORNBERG: &str = "Fornberg (1988)";
const SHAPIRO: &str = "Shapiro (1970)";

/// Each stencil's name, its source, and its declaration. The number in a name is the order of accuracy.
#[rustfmt::skip]
pub const DECLARATIONS: &[(&str, &str, &str)] = &[
    // The odd orders are for a flow to the right.
    ("wicker_skamarock2", WICKER_SKAMAROCK, "cells = 0..=1"),
    ("wicker_skamarock3", WICKER_SKAMAROCK, "cells = -1..=1"),
    ("wicker_skamarock4", WICKER_SKAMAROCK, "cells = -1..=2"),
    ("wicker_skamarock5", WICKER_SKAMAROCK, "cells = -2..=2"),
    ("wicker_skamarock6", WICKER_SKAMAROCK, "cells = -2..=3"),

    ("lele4", LELE, "points = -1..=1, derivative = 1, compact = -1..=1"),
    ("lele6", LELE, "points = -2..=2, derivative = 1, compact = -1..=1"),
    ("lele8", LELE, "points = -3..=3, derivative = 1, compact = -1..=1"),
    ("lele8_pentadiagonal", LELE, "points = -2..=2, derivative = 1, compact = -2..=2"),
    ("lele10", LELE, "points = -3..=3, derivative = 1, compact = -2..=2"),
    ("lele4_second", LELE, "points = -1..=1, derivative = 2, compact = -1..=1"),
    ("lele6_second", LELE, "points = -2..=2, derivative = 2, compact = -1..=1"),
    ("lele8_second", LELE, "points = -3..=3, derivative = 2, compact = -1..=1"),
    ("lele10_second", LELE, "points = -3..=3, derivative = 2, compact = -2..=2"),
    ("lele4_staggered", LELE, "points = -1/2..=1/2, derivative = 1, compact = -1..=1"),
    ("lele6_staggered", LELE, "points = -3/2..=3/2, derivative = 1, compact = -1..=1"),
    ("lele4_midpoint", LELE, "points = -1/2..=1/2, compact = -1..=1"),
    ("lele6_midpoint", LELE, "points = -3/2..=3/2, compact = -1..=1"),
    // `alpha` is the user's choice of cut-off: nearer to 1/2, less is removed.
    ("lele4_filter", LELE, "points = -2..=2, filter, compact = -1..=1, alpha = 0.4"),
    ("lele6_filter", LELE, "points = -3..=3, filter, compact = -1..=1, alpha = 0.4"),
    ("lele6_filter_pentadiagonal", LELE, "points = -3..=3, filter, compact = -2..=2, alpha = [0, 0.3]"),

    ("tam_webb", "Tam and Webb (1993), on a narrower band", "points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1"),
    ("tam_webb_original", "Tam and Webb (1993)", "points = -3..=3, derivative = 1, order = 4, optimise = 0..=pi/2"),

    ("staggered4", FORNBERG, "points = -3/2..=3/2, derivative = 1"),
    ("staggered6", FORNBERG, "points = -5/2..=5/2, derivative = 1"),
    ("staggered8", FORNBERG, "points = -7/2..=7/2, derivative = 1"),

    ("shapiro2", SHAPIRO, "points = -1..=1, filter"),
    ("shapiro4", SHAPIRO, "points = -2..=2, filter"),
    ("shapiro6", SHAPIRO, "points = -3..=3, filter"),
    ("shapiro8", SHAPIRO, "points = -4..=4, filter"),
    ("shapiro16", SHAPIRO, "points = -8..=8, filter"),
];
