use super::{assert_refused, data, load, open};
use crate::formats::{Coordinate, Placement};

fn npy(code: &str, shape: &str, bytes: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), bytes].concat()
}

#[test]
fn array_order_and_byte_order_make_no_difference() {
    for name in ["c_order.npy", "fortran_order.npy", "big_endian.npy"] {
        let array = open(&data(name), &[], false).unwrap();
        assert_eq!(array.shape(), [3, 2]);
        assert_eq!(array.read(0).unwrap(), [0.0, 1.0, 2.0, 10.0, 11.0, 12.0]);
        assert_eq!(array.read_block(0, &[1..3, 1..2]).unwrap(), [11.0, 12.0]);
    }
}

#[test]
fn every_real_type_is_read() {
    let half = open(&data("half.npy"), &[], false).unwrap();
    assert_eq!(half.read(0).unwrap(), [-1.5, 65504.0, 2f64.powi(-24), f64::INFINITY]);
    assert_eq!(load("a.npy", npy("|b1", "(2,)", &[1, 0])).unwrap().1, [1.0, 0.0]);
    for size in [1, 2, 4, 8] {
        let bytes = &(-2i64).to_be_bytes()[8 - size..];
        assert_eq!(load("a.npy", npy(&format!(">i{size}"), "(1,)", bytes)).unwrap().1, [-2.0]);
        assert_eq!(
            load("a.npy", npy(&format!(">u{size}"), "(1,)", bytes)).unwrap().1,
            [256f64.powi(size as i32) - 2.0]
        );
    }
}

#[test]
fn an_array_runs_as_the_grids_file_does() {
    let mut grid = [2, 2].map(|cells| Coordinate::from_edges("x", (0..=cells).map(f64::from).collect()));
    grid[1].reversed = true;
    let mut array = open(&data("c_order.npy"), &[], false).unwrap();
    assert_eq!(array.align_to(&grid), Ok(vec![Placement::Faces, Placement::Centres]));
    assert_eq!(array.read(0).unwrap(), [10.0, 11.0, 12.0, 0.0, 1.0, 2.0]);
}

#[test]
fn bad_arrays_are_refused() {
    let whole = std::fs::read(data("c_order.npy")).unwrap();
    for length in 0..whole.len() {
        assert_refused(load("a.npy", &whole[..length]), "cut short");
    }
    assert_refused(load("a.npy", npy("<f8", "(4000000000, 4000000000, 4)", &[0; 8])), "promises");
    assert_refused(load("a.npy", b"\x93NUMPY\x02\x00\xff\xff\xff\xff{}"), "too long");
    assert_refused(load("a.npy", npy("<c8", "(1,)", &[0; 8])), "float64");
    for shape in ["()", "(0, 3)", "(1, 1, 1, 1, 1)"] {
        assert_refused(load("a.npy", npy("<f8", shape, &[0; 8])), "its shape is");
    }
    assert_refused(load("a.npy:u", whole), "no variables");
}
