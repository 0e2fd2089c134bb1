#[scheme_core::scheme(order = 3, equation = "u_t + a*u_x + b*u_xxx = 0", parameters = [theta])]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::leading_error(0.5, 0.1, 0.5), Mine::step_periodic(0.5, 0.1, 0.5, &mut [1.0]));
}
