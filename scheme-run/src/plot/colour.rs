//! The colours of all pictures.

use std::sync::LazyLock;

pub(super) type Rgb = [u8; 3];

pub(super) const BLACK: Rgb = [0; 3];
pub(super) const WHITE: Rgb = [255; 3];
pub(super) const FAINT: Rgb = [230; 3];
pub(super) const BLUE: Rgb = [0, 114, 178];

/// Nine even samples of viridis (van der Walt and Smith, 2015), which survives greyscale and colour blindness.
const VIRIDIS: [Rgb; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

/// The palette begins with this many shades for values.
const SHADES: u8 = 200;
pub(super) const LAND: u8 = SHADES;

/// The shades, land, and then the tints that the edges of lines and letters need in a GIF.
pub(super) static PALETTE: LazyLock<Vec<Rgb>> = LazyLock::new(|| {
    let shades = (0..SHADES).map(|shade| {
        let place = f64::from(shade) / f64::from(SHADES - 1) * (VIRIDIS.len() - 1) as f64;
        let below = (place as usize).min(VIRIDIS.len() - 2);
        mix(VIRIDIS[below], VIRIDIS[below + 1], place - below as f64)
    });
    let ramp =
        |from, to, steps: u8| (0..=steps).map(move |step| mix(from, to, f64::from(step) / f64::from(steps)));
    shades
        .chain([[200; 3]])
        .chain(ramp(BLACK, WHITE, 30))
        .chain(ramp(BLUE, WHITE, 15))
        .chain(ramp(BLUE, BLACK, 7))
        .collect()
});

pub(super) fn mix(from: Rgb, to: Rgb, share: f64) -> Rgb {
    [0, 1, 2].map(|i| (f64::from(from[i]) + share * (f64::from(to[i]) - f64::from(from[i])) + 0.5) as u8)
}

/// The palette's index for a share of the range of values.
pub(super) fn shade(share: f64) -> u8 {
    if share.is_nan() { LAND } else { ((share * f64::from(SHADES)) as u8).min(SHADES - 1) }
}

pub(super) fn nearest_in_palette(colour: Rgb) -> u8 {
    let distance = |other: Rgb| (0..3).map(|i| u32::from(colour[i].abs_diff(other[i])).pow(2)).sum::<u32>();
    (0..=u8::MAX).min_by_key(|&index| distance(PALETTE[usize::from(index)])).unwrap_or(LAND)
}
