//! Published methods that are a declared scheme with a limiter.

/// Each one's name, source, scheme and limiter.
#[rustfmt::skip]
pub(super) const PRESETS: &[[&str; 4]] = &[
    ["lw_fct", "Steinle (1993) 5.4", "lax_wendroff", "fct"],
    ["uw5_fct", "Steinle (1993) 5.4", "upwind5", "fct"],
    ["cn2_fct", "Steinle (1993) 5.4", "crank_nicolson", "fct"],
    ["cn4_fct", "Steinle (1993) 5.4", "ctcs4", "fct"],
    ["ns4_fct", "Steinle (1993) 5.4", "ns4", "fct"],
    ["ns5_fct", "Steinle (1993) 5.4", "ns5", "fct"],
    ["van_leer_2", "Steinle (1993) 4.16", "lax_wendroff", "van-leer"],
    ["yee_explicit_tvd", "Steinle (1993) 4.22", "lax_wendroff", "minmod"],
    ["fd2a", "Shi (1994) 5.50", "lax_wendroff", "fd2a"],
    ["fd2b", "Shi (1994) 5.51", "lax_wendroff", "fd2b"],
    ["fd3a", "Shi (1994) 5.57", "upwind3", "fd3a"],
    ["fd3b", "Shi (1994) 5.59", "upwind3", "fd3b"],
    ["fd4a", "Shi (1994) 5.61", "rusanov4", "fd4a"],
    ["fd4b", "Shi (1994) 6.34", "rusanov4", "fd4b"],
    ["fdv2a", "Shi (1994) 8.6", "old = -1..=1, diffusion", "fdv2a"],
    ["fdv2b", "Shi (1994) 8.7", "old = -1..=1, diffusion", "fdv2b"],
    ["fdv3", "Shi (1994) 8.14", "old = -2..=1, diffusion", "fdv3"],
    ["fdv4", "Shi (1994) 8.27", "old = -2..=2, diffusion", "fdv4"],
    ["hybrid", "Shi (1994) 5.7", "rusanov4", "hybrid"],
];
