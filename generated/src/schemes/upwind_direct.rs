// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `upwind_direct`: Xue (46).
///
/// A scheme of order 1.
///
/// ```text
/// update = "u[n+1,i,j] = u[n,i,j] - cx*(u[n,i,j] - u[n,i-1,j]) - cy*(u[n,i,j] - u[n,i,j-1])", order = 1
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,i,j]  1
///   u[n,i-1,j]  cx
///   u[n,i,j-1]  cy
///   u[n,i,j]    1 - cx - cy
///
/// MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt
///   m_xx  -cx*(cx - 1)/2
///   m_xy  -cx*cy
///   m_yy  -cy*(cy - 1)/2
///
/// Stable for cx = cy: [0, 1/2] (sampled)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct UpwindDirect;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl UpwindDirect {
    /// The order of accuracy.
    pub const ORDER: usize = 1;
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for UpwindDirect {
    const DECLARATION: &'static str = "update = \"u[n+1,i,j] = u[n,i,j] - cx*(u[n,i,j] - u[n,i-1,j]) - cy*(u[n,i,j] - u[n,i,j-1])\", order = 1";
}
