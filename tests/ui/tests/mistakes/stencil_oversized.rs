#[scheme_core::stencil(points = -50..=50, derivative = 1)]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::WEIGHTS);
}
