#[scheme_core::scheme(old = -1..=1, equation = "u_t + u*u_x = 0")]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::leading_error(0.5), Mine::step_periodic(0.5, &mut [1.0]));
}
