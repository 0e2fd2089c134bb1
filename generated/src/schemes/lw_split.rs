// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lw_split`: Xue (44).
///
/// A scheme of order 2.
///
/// ```text
/// update = "west = cx*(1+cx)/2; middle = 1 - cx^2; east = cx*(cx-1)/2; south = west*u[n,i-1,j-1] + middle*u[n,i,j-1] + east*u[n,i+1,j-1]; here = west*u[n,i-1,j] + middle*u[n,i,j] + east*u[n,i+1,j]; north = west*u[n,i-1,j+1] + middle*u[n,i,j+1] + east*u[n,i+1,j+1]; u[n+1,i,j] = here - cy*(north - south)/2 + cy^2*(north - 2*here + south)/2", order = 2
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,i,j]    1
///   u[n,i-1,j-1]  cx*(cx + 1)*cy*(cy + 1)/4
///   u[n,i-1,j]    -cx*(cx + 1)*(cy - 1)*(cy + 1)/2
///   u[n,i-1,j+1]  cx*(cx + 1)*cy*(cy - 1)/4
///   u[n,i,j-1]    -(cx - 1)*(cx + 1)*cy*(cy + 1)/2
///   u[n,i,j]      (cx - 1)*(cx + 1)*(cy - 1)*(cy + 1)
///   u[n,i,j+1]    -(cx - 1)*(cx + 1)*cy*(cy - 1)/2
///   u[n,i+1,j-1]  cx*(cx - 1)*cy*(cy + 1)/4
///   u[n,i+1,j]    -cx*(cx - 1)*(cy - 1)*(cy + 1)/2
///   u[n,i+1,j+1]  cx*(cx - 1)*cy*(cy - 1)/4
///
/// MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt
///   m_xxx  cx*(cx - 1)*(cx + 1)/6
///   m_yyy  cy*(cy - 1)*(cy + 1)/6
///
/// Stable for cx = cy: [0, 1] (sampled)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct LwSplit;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl LwSplit {
    /// The order of accuracy.
    pub const ORDER: usize = 2;
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for LwSplit {
    const DECLARATION: &'static str = "update = \"west = cx*(1+cx)/2; middle = 1 - cx^2; east = cx*(cx-1)/2; south = west*u[n,i-1,j-1] + middle*u[n,i,j-1] + east*u[n,i+1,j-1]; here = west*u[n,i-1,j] + middle*u[n,i,j] + east*u[n,i+1,j]; north = west*u[n,i-1,j+1] + middle*u[n,i,j+1] + east*u[n,i+1,j+1]; u[n+1,i,j] = here - cy*(north - south)/2 + cy^2*(north - 2*here + south)/2\", order = 2";
}
