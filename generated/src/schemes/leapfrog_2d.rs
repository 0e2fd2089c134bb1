// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `leapfrog_2d`: Xue (32).
///
/// A scheme of order 2.
///
/// ```text
/// update = "u[n+1,i,j] = u[n-1,i,j] - cx*(u[n,i+1,j] - u[n,i-1,j]) - cy*(u[n,i,j+1] - u[n,i,j-1])", order = 2
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,i,j]  1
///   u[n,i-1,j]  cx
///   u[n,i,j-1]  cy
///   u[n,i,j+1]  -cy
///   u[n,i+1,j]  -cx
///   u[n-1,i,j]  1
///
/// MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt
///   m_xxx  cx*(cx - 1)*(cx + 1)/6
///   m_xxy  cx^2*cy/2
///   m_xyy  cx*cy^2/2
///   m_yyy  cy*(cy - 1)*(cy + 1)/6
///
/// Stable for cx = cy: [0, 1/2) (sampled)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Leapfrog2d;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Leapfrog2d {
    /// The order of accuracy.
    pub const ORDER: usize = 2;
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Leapfrog2d {
    const DECLARATION: &'static str = "update = \"u[n+1,i,j] = u[n-1,i,j] - cx*(u[n,i+1,j] - u[n,i-1,j]) - cy*(u[n,i,j+1] - u[n,i,j-1])\", order = 2";
}
