#[scheme_core::scheme(update = "u[n+1,j] = u[n,j] + mu/dx^2*(u[n,j+1] - 2*u[n,j] + u[n,j-1])")]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::leading_error(0.5), Mine::step_periodic(0.5, &mut [1.0]));
}
