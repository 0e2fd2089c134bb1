//! Whether positions are even but for rounding, and the edges between them.

pub(super) fn midpoints(positions: &[f64]) -> Vec<f64> {
    positions.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect()
}

pub(super) fn spaced(first: f64, last: f64, cells: usize) -> Vec<f64> {
    (0..cells).map(|i| first + (last - first) * i as f64 / cells as f64).chain([last]).collect()
}

fn step(positions: &[f64]) -> f64 {
    (positions[positions.len() - 1] - positions[0]) / (positions.len() - 1) as f64
}

fn magnitude(positions: &[f64]) -> f64 {
    positions[0].abs().max(positions[positions.len() - 1].abs())
}

/// What a few operations in `f64` may have added to a position.
pub(super) fn noise(positions: &[f64]) -> f64 {
    8.0 * f64::EPSILON * magnitude(positions)
}

/// How far the worst position is from even spacing.
pub(super) fn deviation(positions: &[f64]) -> f64 {
    let step = step(positions);
    positions.iter().enumerate().map(|(i, x)| (x - positions[0] - i as f64 * step).abs()).fold(0.0, f64::max)
}

/// The last unit of positions that were all printed to six digits or six decimals; else 0.
fn printed_unit(positions: &[f64]) -> f64 {
    let is_multiple = |x: f64, unit: f64| x == 0.0 || (x / unit - (x / unit).round()).abs() < 1e-6;
    let sixth_digit = |x: f64| 10f64.powf(x.abs().log10().floor() - 5.0);
    let has_digits = positions.iter().all(|&x| is_multiple(x, sixth_digit(x)));
    let has_decimals = step(positions) > 1e-5 && positions.iter().all(|&x| is_multiple(x, 1e-6));
    f64::max(
        if has_digits { sixth_digit(magnitude(positions)) } else { 0.0 },
        if has_decimals { 1e-6 } else { 0.0 },
    )
}

/// Whether storing even positions as `f32`, or printing them to six digits, explains their deviation.
pub(super) fn is_even_but_for_rounding(positions: &[f64]) -> bool {
    let (deviation, step, magnitude) = (deviation(positions), step(positions), magnitude(positions));
    // A position and the line through the ends may each be half a unit out. A large share of a cell
    // is put down to rounding only if every position bears its marks.
    let explains = |unit: f64| deviation <= (1.01 * unit).min(0.5 * step);
    deviation <= (1e-6 * magnitude).min(0.01 * step)
        || explains(2.0 * f64::from(f32::EPSILON) * magnitude)
            && positions.iter().all(|&x| f64::from(x as f32) == x)
        || explains(printed_unit(positions))
}

/// The number with the fewest digits within `slack` of `x`, so that a domain from 0 to 1 is found as such.
fn roundest(x: f64, slack: f64) -> f64 {
    let rounded = (0..16).filter_map(|digits| format!("{x:.digits$e}").parse().ok());
    [0.0].into_iter().chain(rounded).find(|near: &f64| (near - x).abs() <= slack).unwrap_or(x)
}

/// Even edges that reach `margin` beyond the rounded `positions`.
pub(super) fn evened(positions: &[f64], margin: f64, cells: usize) -> Vec<f64> {
    let step = step(positions);
    let slack = (2.0 * deviation(positions)).min(0.1 * step)
        + printed_unit(positions).min(1e-4 * step)
        + noise(positions);
    spaced(
        roundest(positions[0] - margin, slack),
        roundest(positions[positions.len() - 1] + margin, slack),
        cells,
    )
}

pub(super) fn from_centres(centres: &[f64]) -> (Vec<f64>, bool) {
    let [first, .., last] = *centres else { return (vec![centres[0] - 0.5, centres[0] + 0.5], true) };
    if is_even_but_for_rounding(centres) {
        return (evened(centres, step(centres) / 2.0, centres.len()), true);
    }
    let inner = midpoints(centres);
    let ends = [2.0 * first - inner[0], 2.0 * last - inner[inner.len() - 1]];
    ([&ends[..1], &inner, &ends[1..]].concat(), false)
}
