#[scheme_core::scheme(order = 3)]
fn upwind() {}

fn main() {}
