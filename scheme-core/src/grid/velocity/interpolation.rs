//! Polynomial interpolation of a velocity that is given at nodes in 1-D.

use arrayvec::ArrayVec;

/// The most nodes that a polynomial passes through.
const MOST_POINTS: usize = 16;

/// Whether the values next to an end are smooth enough to be extrapolated: their highest
/// differences must be well below their first.
fn is_smooth(values: impl Iterator<Item = f64>) -> bool {
    let mut differences: ArrayVec<f64, { MOST_POINTS + 1 }> = values.collect();
    let rounding = 1e-7 * differences.iter().fold(0.0, |most, value| value.abs().max(most));
    let mut sizes = ArrayVec::<f64, MOST_POINTS>::new();
    while differences.len() > 1 {
        differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
        sizes.push(differences.iter().fold(0.0, |most, value| value.abs().max(most)));
    }
    match sizes[..] {
        [first, .., last] => last <= 0.25 * first + rounding * f64::from(1 << sizes.len()),
        _ => true,
    }
}

/// Interpolates a `value` for each of the rising `nodes` through the `points` nearest, at each of `places`.
///
/// With a `period` the nodes repeat. Without, the polynomial is followed for a few cells past an end
/// and then held. If the values there are rough, it would swing wildly; so the stencil stays centred and
/// shrinks towards that end, and the end's own value is held beyond it.
pub fn interpolate(
    nodes: &[f64],
    value: impl Fn(usize) -> f64,
    period: Option<f64>,
    points: usize,
    places: &[f64],
    out: &mut [f64],
) {
    let count = nodes.len() as isize;
    let points =
        points.min(MOST_POINTS).min(if period.is_some() { usize::MAX } else { nodes.len() }) as isize;
    let node =
        |i: isize| nodes[i.rem_euclid(count) as usize] + i.div_euclid(count) as f64 * period.unwrap_or(0.0);
    let near_end = (points as usize + 1).min(nodes.len());
    let is_smooth = [0, nodes.len() - near_end].map(|first| is_smooth((first..first + near_end).map(&value)));
    let beyond =
        is_smooth.map(|is_smooth| f64::from(is_smooth) * 4.0 * (node(count - 1) - nodes[0]) / count as f64);
    for (out, &place) in out.iter_mut().zip(places) {
        let x = match period {
            Some(period) => nodes[0] + (place - nodes[0]).rem_euclid(period),
            None => place.clamp(nodes[0] - beyond[0], node(count - 1) + beyond[1]),
        };
        let below = nodes.partition_point(|&node| node <= x) as isize;
        let room = [below, count - below];
        let rough_ends = (0..2).filter(|&end| period.is_none() && !is_smooth[end]);
        let points = rough_ends.fold(points, |points, end| points.min(2 * room[end]).max(1));
        let first = below - (points + 1) / 2;
        let first = if period.is_some() { first } else { first.clamp(0, count - points) };
        // Neville's rule.
        let mut table = [0.0; MOST_POINTS];
        for i in 0..points {
            table[i as usize] = value((first + i).rem_euclid(count) as usize);
            for j in (0..i).rev() {
                let near = table[j as usize + 1];
                let far = table[j as usize];
                table[j as usize] =
                    near + (near - far) * (x - node(first + i)) / (node(first + i) - node(first + j));
            }
        }
        *out = table[0];
    }
}
