#[scheme_core::scheme(space = -1..=1, time = leapfrog, equation = "u_t = mu*u_xx")]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::leading_error(0.5), Mine::step_periodic(0.5, &mut [1.0]));
}
