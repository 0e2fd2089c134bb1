use crate::formats::{Coordinate, Kind, Placement};

fn axis(kind: Kind, centres: impl IntoIterator<Item = f64>) -> Coordinate {
    Coordinate::new("x", None, kind, centres.into_iter().collect(), None).unwrap()
}

#[test]
fn rounding_does_not_make_a_grid_uneven() {
    let roundings: [fn(f64) -> f64; 4] = [
        |x| x,
        |x| (x as f32).into(),
        |x| format!("{x:.5e}").parse().unwrap(),
        |x| format!("{x:.6}").parse().unwrap(),
    ];
    for round in roundings {
        for (first, last, cells) in [(0.0, 1.0, 7), (0.0, 1.0, 30_001), (-3.0, 4.0, 999), (0.0, 360.0, 4321)]
        {
            let found = axis(
                Kind::Plain,
                (0..cells).map(|i| round(first + (last - first) * (i as f64 + 0.5) / cells as f64)),
            );
            assert!(found.is_even(), "{cells} cells");
            assert_eq!([found.edges()[0], found.edges()[cells]], [first, last], "{cells} cells");
        }
    }
}

#[test]
fn a_slight_stretch_is_kept() {
    assert!(!axis(Kind::Plain, (0..100).map(|i| f64::from(i) * (1.0 + 1e-6 * f64::from(i)))).is_even());
    assert!(!axis(Kind::Plain, [5e6 + 0.1, 5e6 + 10.1, 5e6 + 21.1]).is_even());
    assert_eq!(axis(Kind::Plain, [8.0, 2.0, 0.0]).edges(), [-1.0, 1.0, 5.0, 11.0]);
}

#[test]
fn longitudes_may_cross_the_seam() {
    assert_eq!(axis(Kind::Longitude, [350.0, 355.0, 0.0, 5.0]).centres(), [350.0, 355.0, 360.0, 365.0]);
    assert!(Coordinate::new("x", None, Kind::Plain, vec![350.0, 355.0, 0.0], None).is_err());
    assert!(Coordinate::new("x", None, Kind::Longitude, vec![0.0, 180.0, 360.0, 540.0], None).is_err());
}

#[test]
fn faces_are_told_from_centres() {
    let grid = Coordinate::from_edges("x", vec![0.0, 2.0, 4.0, 6.0]);
    for (positions, expected) in [
        (&[1.0, 3.0, 5.0][..], Some(Placement::Centres)),
        (&[0.0, 2.0, 4.0, 6.0], Some(Placement::Faces)),
        (&[0.0, 2.0, 4.0], Some(Placement::LowerFaces)),
        (&[6.0, 4.0, 2.0], Some(Placement::UpperFaces)),
        (&[2.0, 4.0], Some(Placement::InnerFaces)),
        (&[1.5, 3.5, 5.5], None),
        (&[1.0, 3.0, 5.0, 7.0], None),
    ] {
        assert_eq!(axis(Kind::Plain, positions.to_vec()).placement_in(&grid), expected, "{positions:?}");
    }
}
