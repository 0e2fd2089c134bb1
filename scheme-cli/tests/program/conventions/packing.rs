//! The attribute conventions of the NetCDF User's Guide, appendix A.

use super::dataset::{Dataset, Type};
use crate::support::Folder;

const NAN: f64 = f64::NAN;
const READ: &str = "run --initial a.nc:q --steps 0 --output end.npy";

fn line(stored: Type, values: [f64; 3], attributes: &str) -> Folder {
    Dataset::default().dimension("x", 3).stored_as(stored, "q", "x", &values, attributes).in_folder()
}

#[test]
fn stored_numbers_become_values() {
    for (stored, values, attributes, expected) in [
        (Type::Short, [2.0, 4.0, -1.0], "scale_factor=0.5; add_offset=10; _FillValue=-1s", [11.0, 12.0, NAN]),
        (Type::Short, [2.0, 4.0, -32767.0], "", [2.0, 4.0, NAN]),
        (Type::Short, [2.0, 4.0, 6.0], "scale_factor=-2; valid_max=5s", [-4.0, -8.0, NAN]),
        (Type::Short, [2.0, 4.0, 6.0], "scale_factor=0.5f; valid_range=2f,9f", [NAN, 2.0, 3.0]),
        (Type::Short, [1.0, -2.0, -1.0], "_Unsigned=true; _FillValue=-1s", [1.0, 65534.0, NAN]),
        (Type::Byte, [1.0, -127.0, -1.0], "", [1.0, -127.0, -1.0]),
        (Type::Byte, [1.0, -56.0, -1.0], "valid_range=0s,250s", [1.0, 200.0, NAN]),
        (Type::Byte, [1.0, -56.0, -1.0], "signedness=unsigned", [1.0, 200.0, 255.0]),
        (Type::Float, [1.0, -99.9, 7.0], "missing_value=-99.9,7", [1.0, NAN, NAN]),
        (Type::Float, [1.0, 1e30, 2e30], "_FillValue=1e30f", [1.0, NAN, NAN]),
        (Type::Double, [1.0, 9.969209968386869e36, -5.0], "valid_min=0", [1.0, NAN, NAN]),
    ] {
        let folder = line(stored, values, attributes);
        folder.quietly(READ);
        assert_eq!(format!("{:?}", folder.array("end.npy")), format!("{expected:?}"), "{attributes}");
    }
}

#[test]
fn doubtful_attributes_are_not_passed_over() {
    line(Type::Float, [1.0, -999.0, -9999.0], "_FillValue=-999f").warns(READ, "beyond its _FillValue");
    line(Type::Short, [1.0; 3], "scale_factor=half").fails(2, READ, "scale_factor");
}
