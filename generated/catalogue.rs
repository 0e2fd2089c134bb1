//! The named linear schemes. `src/schemes` is generated from this list; after a change, run
//! `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// The sums and differences across a face that Steinle's five-point fluxes are made of.
macro_rules! five_point {
    ($unknowns:literal, $flux:literal) => {
        concat!(
            "unknowns = ",
            $unknowns,
            ", flux = \"",
            "s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; ",
            "d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; ",
            "d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; ",
            "d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; ",
            $flux,
            "\""
        )
    };
}

/// The Lax-Wendroff increments along each axis, ahead of a two-dimensional update.
macro_rules! with_increments {
    ($update:literal, $claims:literal) => {
        concat!(
            "update = \"",
            "x = -cx*(u[n,i+1,j] - u[n,i-1,j])/2 + cx^2*(u[n,i+1,j] - 2*u[n,i,j] + u[n,i-1,j])/2; ",
            "y = -cy*(u[n,i,j+1] - u[n,i,j-1])/2 + cy^2*(u[n,i,j+1] - 2*u[n,i,j] + u[n,i,j-1])/2; ",
            $update,
            "\", ",
            $claims
        )
    };
}

/// Each scheme's name, its source, and its declaration.
#[rustfmt::skip]
pub const DECLARATIONS: &[(&str, &str, &str)] = &[
    ("upwind1", "Steinle (1993) 2.27", "old = -1..=0"),
    ("lax_wendroff", "Steinle (1993) 2.29", "old = -1..=1"),
    ("beam_warming", "Steinle (1993) 2.33", "old = -2..=0"),
    ("upwind3", "Steinle (1993) 2.37", "old = -2..=1"),
    ("rusanov4", "Steinle (1993) 2.45", "old = -2..=2"),
    ("upwind4", "Steinle (1993) 2.48", "old = -3..=1"),
    ("upwind5", "Steinle (1993) 2.39", "old = -3..=2"),
    ("centred6", "Shi (1994) 3.3", "order = 6"),
    ("upwind7", "Shi (1994) 3.3", "order = 7"),
    ("centred8", "Shi (1994) 3.3", "order = 8"),
    ("upwind9", "Shi (1994) 3.3", "order = 9"),
    ("quickest", "Leonard (1979); it is upwind3", "order = 3"),
    ("fromm", "Fromm (1968)", "order = 2, flux = \"c*u[n,j] + c*(1-c)/4*(u[n,j+1] - u[n,j-1])\""),
    ("lax", "Xue 3.2.5", "old = [-1, 1]"),
    ("upwind", "Xue (6)", "order = 1"),
    ("downwind", "Xue 3.2.5", "old = 0..=1, allow_unstable"),
    ("ftcs", "Xue 3.2.5", "space = -1..=1, time = forward, allow_unstable"),
    ("matsuno", "Xue 3.2.5", "space = -1..=1, time = matsuno"),

    ("crank_nicolson", "Steinle (1993) 3.8", "space = -1..=1, time = trapezoidal"),
    ("fe_crank_nicolson", "Steinle (1993) 3.11",
        "order = 2, flux = \"c/4*(u[n,j] + u[n,j+1] + u[n+1,j] + u[n+1,j+1]) + (u[n+1,j+1] - u[n+1,j] - u[n,j+1] + u[n,j])/6\""),
    ("ctcs4", "Steinle (1993) 3.14", "old = -1..=1, new = -1..=1"),
    // The (2,0), (2,1) and (2,2) Pade approximants of the exponential, as Runge-Kutta methods.
    ("khaliq_twizell_20", "Steinle (1993) 3.27", "space = -1..=1, time = tableau(a = [[1/2, -1/2], [1/2, 1/2]], b = [1/2, 1/2])"),
    ("khaliq_twizell_21", "Steinle (1993) 3.29", "space = -1..=1, time = tableau(a = [[5/12, -1/12], [3/4, 1/4]], b = [3/4, 1/4])"),
    ("khaliq_twizell_22", "Steinle (1993) 3.31",
        "space = -1..=1, time = tableau(a = [[], [5/24, 1/3, -1/24], [1/6, 2/3, 1/6]], b = [1/6, 2/3, 1/6])"),
    ("ns1", "Steinle (1993) 3.42", five_point!("[p1, p2, q1]", "p1*s1_new + p2*d2_new + q1*s1")),
    ("ns2", "Steinle (1993) 3.44", five_point!("[p1, p2, q1]", "p1*s1_new + p2*d2_new + q1*s1 + (1/8 - p2)*d2")),
    ("ns3", "Steinle (1993) 3.46", five_point!("[a1, b2]", "a1*(s1_new + s1) + b2*(d2_new - d2)")),
    ("ns4", "Steinle (1993) 3.50", five_point!("[a1, b1, b2]", "a1*(s1_new + s1) + b1*(d1_new - d1) + b2*(d2_new - d2)")),
    ("ns5", "Steinle (1993) 3.60", "old = -2..=2, new = -2..=2"),
    ("box_scheme", "the highest order on its points", "old = -1..=0, new = -1..=0"),
    ("euler_implicit", "Xue 3.2.5", "space = -1..=1, time = backward"),
    ("trapezoidal", "Xue 3.2.5", "space = -1..=1, time = trapezoidal"),
    ("implicit_upwind", "Hudson 4.26", "old = [0], new = -1..=0"),
    ("implicit_lax_wendroff", "Hudson 2.10",
        "order = 1, flux = \"c*(u[n+1,j] + u[n+1,j+1])/2 - c^2*(u[n+1,j+1] - u[n+1,j])/2\""),

    ("leapfrog", "Xue (21)", "older = [0], old = [-1, 1]"),
    ("leapfrog4", "Xue 3.2.5", "space = -2..=2, time = leapfrog"),
    ("asselin", "Xue (24)-(26)", "older = [0], old = [-1, 1], asselin = 0.1"),
    ("ab2", "Xue 3.2.4", "space = -1..=1, time = ab2, allow_unstable"),
    ("ab3", "Xue, table 2.1", "space = -1..=1, time = ab3"),
    ("ab3_4", "Xue, table 2.1", "space = -2..=2, time = ab3"),

    ("heat_ftcs", "the highest order on its points", "old = -1..=1, equation = \"u_t = mu*u_xx\""),
    ("heat_crank_nicolson", "Crank and Nicolson (1947)", "space = -1..=1, time = trapezoidal, equation = \"u_t = mu*u_xx\""),
    ("heat_theta", "a mean of the explicit and the implicit step", concat!(
        "parameters = [theta], theta = 1/2, equation = \"u_t = mu*u_xx\", ",
        "flux = \"-d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))\"")),
    ("crandall", "Crandall (1955)", "old = -1..=1, new = -1..=1, equation = \"u_t = mu*u_xx\""),
    ("dufort_frankel", "Du Fort and Frankel (1953)", "older = [0], old = [-1, 1], equation = \"u_t = mu*u_xx\""),
    ("wave_leapfrog", "Xue (4)", "older = [0], old = -1..=1, equation = \"u_tt = a^2*u_xx\""),
    ("wave_implicit", "Xue 2.3", concat!(
        "equation = \"u_tt = a^2*u_xx\", update = \"",
        "new = u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1]; old = u[n,j+1] - 2*u[n,j] + u[n,j-1]; ",
        "older = u[n-1,j+1] - 2*u[n-1,j] + u[n-1,j-1]; ",
        "u[n+1,j] - 2*u[n,j] + u[n-1,j] = c^2/4*(new + 2*old + older)\"")),
    ("zabusky_kruskal", "Zabusky and Kruskal (1965), linearised", concat!(
        "equation = \"u_t + a*u_x + b*u_xxx = 0\", update = \"u[n+1,j] = u[n-1,j] - c*(u[n,j+1] - u[n,j-1]) ",
        "- e*(u[n,j+2] - 2*u[n,j+1] + 2*u[n,j-1] - u[n,j-2])\"")),

    ("leapfrog_2d", "Xue (32)",
        "update = \"u[n+1,i,j] = u[n-1,i,j] - cx*(u[n,i+1,j] - u[n,i-1,j]) - cy*(u[n,i,j+1] - u[n,i,j-1])\", order = 2"),
    ("upwind_direct", "Xue (46)",
        "update = \"u[n+1,i,j] = u[n,i,j] - cx*(u[n,i,j] - u[n,i-1,j]) - cy*(u[n,i,j] - u[n,i,j-1])\", order = 1"),
    ("upwind_split", "Xue (47)",
        "update = \"u[n+1,i,j] = (1-cy)*((1-cx)*u[n,i,j] + cx*u[n,i-1,j]) + cy*((1-cx)*u[n,i,j-1] + cx*u[n,i-1,j-1])\", order = 1"),
    ("lw_direct", "Xue (41)", with_increments!("u[n+1,i,j] = u[n,i,j] + x + y", "order = 1, allow_unstable")),
    ("lw_cross", "Xue (43)", with_increments!(
        "u[n+1,i,j] = u[n,i,j] + x + y + cx*cy*(u[n,i+1,j+1] - u[n,i+1,j-1] - u[n,i-1,j+1] + u[n,i-1,j-1])/4", "order = 2")),
    ("lw_split", "Xue (44)", concat!(
        "update = \"west = cx*(1+cx)/2; middle = 1 - cx^2; east = cx*(cx-1)/2; ",
        "south = west*u[n,i-1,j-1] + middle*u[n,i,j-1] + east*u[n,i+1,j-1]; ",
        "here = west*u[n,i-1,j] + middle*u[n,i,j] + east*u[n,i+1,j]; ",
        "north = west*u[n,i-1,j+1] + middle*u[n,i,j+1] + east*u[n,i+1,j+1]; ",
        "u[n+1,i,j] = here - cy*(north - south)/2 + cy^2*(north - 2*here + south)/2\", order = 2")),
];
