// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `upwind_split`: Xue (47).
///
/// A scheme of order 1.
///
/// ```text
/// update = "u[n+1,i,j] = (1-cy)*((1-cx)*u[n,i,j] + cx*u[n,i-1,j]) + cy*((1-cx)*u[n,i,j-1] + cx*u[n,i-1,j-1])", order = 1
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,i,j]    1
///   u[n,i-1,j-1]  cx*cy
///   u[n,i-1,j]    -cx*(cy - 1)
///   u[n,i,j-1]    -(cx - 1)*cy
///   u[n,i,j]      (cx - 1)*(cy - 1)
///
/// MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt
///   m_xx  -cx*(cx - 1)/2
///   m_yy  -cy*(cy - 1)/2
///
/// Stable for cx = cy: [0, 1] (sampled)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct UpwindSplit;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl UpwindSplit {
    /// The order of accuracy.
    pub const ORDER: usize = 1;
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for UpwindSplit {
    const DECLARATION: &'static str = "update = \"u[n+1,i,j] = (1-cy)*((1-cx)*u[n,i,j] + cx*u[n,i-1,j]) + cy*((1-cx)*u[n,i,j-1] + cx*u[n,i-1,j-1])\", order = 1";
}
