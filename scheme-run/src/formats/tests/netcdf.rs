//! The files are made by `tests/data/make.py`.

use super::{assert_refused, assert_same, data, load, open};
use crate::formats::{Coordinate, Kind, Placement, Variable, read_restart};

const FILES: [&str; 2] = ["classic.nc", "netcdf4.nc"];
const NAN: f64 = f64::NAN;

fn variable(file: &str, name: &str) -> Variable {
    open(&data(&format!("{file}:{name}")), &[], false).unwrap()
}

/// What `make.py` stores at these indices, each counted along its rising coordinate.
fn code(record: usize, [x, y, z]: [usize; 3]) -> f64 {
    (1000 * record + 100 * (1 - z) + 10 * (2 - y) + x) as f64
}

fn codes(record: usize) -> Vec<f64> {
    (0..24).map(|cell| code(record, [cell % 4, cell / 4 % 3, cell / 12])).collect()
}

fn longitudes(first: f64) -> Coordinate {
    Coordinate::new("lon", None, Kind::Longitude, (0..4).map(|i| first + 90.0 * f64::from(i)).collect(), None)
        .unwrap()
}

#[test]
fn packing_and_missing_values_are_honoured() {
    for file in FILES {
        for (name, expected) in [
            ("packed", &[0.25, NAN][..]),
            ("single", &[0.25, NAN]),
            ("ranged", &[NAN, 100.0, 109.0, NAN]),
            ("real_range", &[NAN, 100.0, 109.0, NAN]),
            ("unsigned", &[1.0, 200.0, NAN, NAN]),
        ] {
            assert_same(&variable(file, name).read(0).unwrap(), expected);
        }
    }
}

#[test]
fn axes_come_x_first_and_rising() {
    for file in FILES {
        let turned = variable(file, "turned");
        assert_eq!((turned.shape(), turned.read(0).unwrap()), (&[4, 3, 2][..], codes(0)));
        let axes: Vec<_> = turned.coordinates().iter().flatten().collect();
        let facts: Vec<_> = axes.iter().map(|axis| (axis.kind, axis.reversed)).collect();
        assert_eq!(facts, [(Kind::Longitude, false), (Kind::Latitude, true), (Kind::Plain, true)]);
        assert_eq!(axes[1].edges(), [-90.0, -45.0, 45.0, 90.0]);
        assert!(axes[0].is_global() && axes[0].is_even() && !axes[1].is_even());
    }
}

#[test]
fn bounds_give_the_edges() {
    for found in [variable(FILES[0], "packed"), variable(FILES[1], "ocean/salt")] {
        let depth = found.coordinates()[0].as_ref().unwrap();
        assert_eq!((depth.edges(), depth.metres()), (&[0.0, 10.0, 50.0][..], Some(1e3)));
    }
}

#[test]
fn records_and_slices_are_chosen() {
    for file in FILES {
        let path = data(&format!("{file}:wind"));
        let wind = open(&path, &[], true).unwrap();
        assert_eq!(wind.times.as_ref().unwrap().elapsed, [0.0, 6.0 * 3600.0, 18.0 * 3600.0]);
        assert_eq!(wind.read(2).unwrap(), codes(2));
        let plane = open(&path, &[("member", 9), ("level", 1), ("time", 1)], true).unwrap();
        assert_eq!(plane.read(0).unwrap(), codes(1)[..12]);
        assert_eq!((plane.selected, plane.times), (vec!["time".into(), "level".into()], None));

        assert_refused(wind.read(3), "record 3");
        assert_refused(open(&path, &[], false), "--select time=INDEX");
        assert_refused(open(&path, &[("level", 2)], true), "from 0 to 1");
        for wrong in [file.into(), format!("{file}:gust")] {
            assert_refused(open(&data(&wrong), &[], true), "wind(time=3, level=2, row=3, lon=4)");
        }
    }
}

#[test]
fn any_block_of_a_turned_variable_is_that_part_of_the_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    for file in FILES {
        let mut turned = variable(file, "turned");
        assert_eq!(turned.align_axis(0, &longitudes(-90.0)), Ok(Placement::Centres));
        for _ in 0..50 {
            let block = [4, 3, 2].map(|length| {
                let start = random.usize(..length);
                start..random.usize(start + 1..=length)
            });
            let cells = (0..24).map(|cell| [cell % 4, cell / 4 % 3, cell / 12]);
            let inside = cells.filter(|cell| (0..3).all(|i| block[i].contains(&cell[i])));
            let expected: Vec<_> = inside.map(|[x, y, z]| code(0, [(x + 3) % 4, y, z])).collect();
            assert_eq!(turned.read_block(0, &block).unwrap(), expected);
        }
    }
}

/// Both variables hold their own longitude, from 0 to 360.
#[test]
fn longitudes_are_turned_to_the_grid() {
    for (name, first, placement, expected) in [
        ("staggered", 0.0, Placement::LowerFaces, [315.0, 45.0, 135.0, 225.0]),
        ("staggered", 45.0, Placement::Centres, [45.0, 135.0, 225.0, 315.0]),
        ("repeated", 0.0, Placement::Centres, [0.0, 90.0, 180.0, 270.0]),
        ("repeated", 180.0, Placement::Centres, [180.0, 270.0, 0.0, 90.0]),
    ] {
        let mut found = variable(FILES[0], name);
        assert_eq!(found.align_to(&[longitudes(first)]), Ok(vec![placement]));
        assert_eq!(found.read(0).unwrap(), expected);
    }
    assert_refused(variable(FILES[0], "staggered").align_to(&[longitudes(20.0)]), "resample");
    assert_refused(variable(FILES[0], "turned").align_to(&[longitudes(0.0)]), "[4, 3, 2]");
}

#[test]
fn a_cut_file_is_refused() {
    for file in FILES {
        let bytes = std::fs::read(data(file)).unwrap();
        for length in (0..bytes.len()).step_by(bytes.len() / 60).chain([bytes.len() - 1]) {
            assert_refused(load("cut.nc:packed", &bytes[..length]), "cut short");
        }
    }
}

#[test]
fn a_header_that_promises_too_many_records_is_refused() {
    let mut bytes = std::fs::read(data(FILES[0])).unwrap();
    bytes[4] = 0x7f;
    assert_refused(load("lying.nc:wind", bytes), "cut short");
}

#[test]
fn damage_is_met_without_a_panic() {
    let mut random = fastrand::Rng::with_seed(2);
    for name in [
        "classic.nc:turned",
        "netcdf4.nc:turned",
        "version1.nc:h",
        "version1.vtk:h",
        "version1.npy",
        "version1.csv:h",
    ] {
        let bytes = std::fs::read(data(name.split(':').next().unwrap())).unwrap();
        let mut refusals = 0;
        for _ in 0..200 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len())] = random.u8(..);
            match load(name, damaged) {
                Ok((variable, values)) => {
                    assert_eq!(values.len(), variable.shape().iter().product::<usize>())
                }
                Err(_) => refusals += 1,
            }
        }
        assert!(refusals > 0, "{name}");
    }
}

#[test]
fn a_foreign_file_is_no_restart() {
    assert_refused(read_restart(&data(FILES[0])), "nothing to restart from");
}
