mod coordinates;
mod netcdf;
mod npy;
mod outputs;
mod tables;

use std::path::{Path, PathBuf};

use super::{Source, Variable};
use crate::Error;
use crate::error::Result;

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

/// `path` may end in `:VARIABLE`.
fn open(path: &Path, select: &[(&str, usize)], allow_time: bool) -> Result<Variable> {
    let select: Vec<_> = select.iter().map(|&(name, index)| (name.into(), index)).collect();
    Source::named_by(path.to_str().unwrap())?.unwrap().open(&select, allow_time)
}

/// Opens `bytes` as the file `name`, which may end in `:VARIABLE`, and reads it.
fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<(Variable, Vec<f64>)> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name.split(':').next().unwrap()), bytes).unwrap();
    let variable = open(&folder.path().join(name), &[], false)?;
    variable.read(0).map(|values| (variable, values))
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, words: &str) {
    match result {
        Err(Error::BadInput(message)) => assert!(message.contains(words), "no {words:?} in: {message}"),
        other => panic!("not refused for {words:?}: {:?}", other.err()),
    }
}

/// Equal to the bit, but that any NaN is as good as another.
#[track_caller]
fn assert_same(found: &[f64], expected: &[f64]) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"));
}

#[test]
fn a_name_is_told_from_an_expression() {
    let source = Source::named_by("a:b/winds.NC:group/u").unwrap().unwrap();
    assert_eq!((source.path(), source.variable()), (Path::new("a:b/winds.NC"), Some("group/u")));
    for expression in ["sin(2.5*x)", "1.e3", "1.e-3", "2.*x", "0.5"] {
        assert_eq!(Source::named_by(expression), Ok(None));
    }
    assert_refused(Source::named_by("winds.grib2:u"), ".npy");
    assert_refused(open(&data("absent.nc"), &[], false), "check the path");
}

#[test]
fn speeds_are_converted_and_other_units_are_not() {
    use super::units::metres_per_second;
    for unit in ["m/s", "m s-1", "m s**-1", "m.s^-1", "M/S", "meters per second", "meter second-1", "m s⁻¹"]
    {
        assert_eq!(metres_per_second(unit), Some(1.0), "{unit}");
    }
    assert_eq!(metres_per_second("km/h"), Some(1.0 / 3.6));
    for unit in ["m", "Pa/s", "m2 s-1", "m s-2", "s-1"] {
        assert_eq!(metres_per_second(unit), None, "{unit}");
    }
}
