#[scheme_core::stencil(points = -1..=1, derivitive = 1)]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::EXACT_WEIGHTS);
}
