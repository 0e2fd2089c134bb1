//! Dimensional splitting: the order in which the axes are swept.

/// One sweep for each of `axes` axes, in an order that is reversed every step. Two steps are symmetric.
pub(crate) fn alternating(axes: usize, step: u64) -> impl Iterator<Item = usize> {
    (0..axes).map(move |i| if step.is_multiple_of(2) { i } else { axes - 1 - i })
}

/// Strang's splitting, as each sweep's axis and length: half steps along the first axes, a whole
/// one along the last, and back.
pub(crate) fn strang(axes: &[usize], dt: f64) -> impl Iterator<Item = (usize, f64)> {
    let there_and_back = axes.iter().chain(axes.iter().rev().skip(1));
    there_and_back.enumerate().map(move |(i, &axis)| (axis, if i + 1 == axes.len() { dt } else { dt / 2.0 }))
}
