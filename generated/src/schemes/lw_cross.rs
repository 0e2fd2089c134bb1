// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lw_cross`: Xue (43).
///
/// A scheme of order 2.
///
/// ```text
/// update = "x = -cx*(u[n,i+1,j] - u[n,i-1,j])/2 + cx^2*(u[n,i+1,j] - 2*u[n,i,j] + u[n,i-1,j])/2; y = -cy*(u[n,i,j+1] - u[n,i,j-1])/2 + cy^2*(u[n,i,j+1] - 2*u[n,i,j] + u[n,i,j-1])/2; u[n+1,i,j] = u[n,i,j] + x + y + cx*cy*(u[n,i+1,j+1] - u[n,i+1,j-1] - u[n,i-1,j+1] + u[n,i-1,j-1])/4", order = 2
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,i,j]    1
///   u[n,i-1,j-1]  cx*cy/4
///   u[n,i-1,j]    cx*(cx + 1)/2
///   u[n,i-1,j+1]  -cx*cy/4
///   u[n,i,j-1]    cy*(cy + 1)/2
///   u[n,i,j]      1 - cx^2 - cy^2
///   u[n,i,j+1]    cy*(cy - 1)/2
///   u[n,i+1,j-1]  -cx*cy/4
///   u[n,i+1,j]    cx*(cx - 1)/2
///   u[n,i+1,j+1]  cx*cy/4
///
/// MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt
///   m_xxx  cx*(cx - 1)*(cx + 1)/6
///   m_xxy  cx^2*cy/2
///   m_xyy  cx*cy^2/2
///   m_yyy  cy*(cy - 1)*(cy + 1)/6
///
/// Stable for cx = cy: [0, 0.353553] (sampled)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct LwCross;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl LwCross {
    /// The order of accuracy.
    pub const ORDER: usize = 2;
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for LwCross {
    const DECLARATION: &'static str = "update = \"x = -cx*(u[n,i+1,j] - u[n,i-1,j])/2 + cx^2*(u[n,i+1,j] - 2*u[n,i,j] + u[n,i-1,j])/2; y = -cy*(u[n,i,j+1] - u[n,i,j-1])/2 + cy^2*(u[n,i,j+1] - 2*u[n,i,j] + u[n,i,j-1])/2; u[n+1,i,j] = u[n,i,j] + x + y + cx*cy*(u[n,i+1,j+1] - u[n,i+1,j-1] - u[n,i-1,j+1] + u[n,i-1,j-1])/4\", order = 2";
}
