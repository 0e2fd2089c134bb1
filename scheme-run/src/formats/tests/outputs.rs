use std::path::Path;

use super::{assert_refused, assert_same, data, open};
use crate::Precision;
use crate::formats::{Coordinate, Description, Kind, Output, Quantity, Restart, Values, read_restart};

const EXTENSIONS: [&str; 5] = ["nc", "npy", "csv", "tsv", "vtk"];
const DEPTH: [f64; 6] = [0.1 + 0.2, 5e-324, -0.0, f64::NAN, f64::MAX, 9.969209968386869e36];
const SPEED: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
const CASE: &str = "scheme = \"upwind5\"\ninitial = \"é.nc\"\n";

fn description(names: &[&str], snapshots: usize) -> Description {
    let lon = Coordinate::new("lon", None, Kind::Longitude, vec![0.0, 10.0, 30.0], None).unwrap();
    let lat = Coordinate::new("lat", None, Kind::Latitude, vec![45.0, 15.0], None).unwrap();
    let fields = names.iter().map(|&name| Quantity { name: name.into(), units: Some("m".into()) }).collect();
    Description {
        axes: vec![lon, lat],
        fields,
        precision: Precision::F64,
        time_units: Some("s".into()),
        case: CASE.into(),
        snapshots,
        warnings: Vec::new(),
    }
}

fn state() -> Restart<'static> {
    let mut state = Restart::default();
    state.arrays.extend([("level/0".into(), DEPTH.to_vec().into()), ("none".into(), Vec::new().into())]);
    state.scalars.extend([("step".into(), 7.0), ("dt".into(), 0.1 + 0.2)]);
    state.texts.extend([("note".into(), " a\nµ ".into()), ("blank".into(), String::new())]);
    state
}

fn write(path: &Path, about: Description, snapshots: &[&[Values]]) {
    let mut writer = Output::new(path, &[]).unwrap().begin(about).unwrap();
    for (i, fields) in snapshots.iter().enumerate() {
        writer.snapshot(0.25 * i as f64, fields).unwrap();
    }
    writer.finish(Some(&state())).unwrap();
}

fn column(path: &Path, name: &str) -> std::path::PathBuf {
    format!("{}:{name}", path.display()).into()
}

/// The file holds `DEPTH` as `h` and `SPEED` as `u`.
fn assert_holds_the_system(path: &Path) {
    if path.extension().unwrap() == "npy" {
        let array = open(path, &[], false).unwrap();
        assert_eq!(array.shape(), [3, 2, 2]);
        // With no coordinates to say otherwise, the rows are as in the input: north first.
        return assert_same(
            &array.read(0).unwrap(),
            &[&DEPTH[3..], &DEPTH[..3], &SPEED[3..], &SPEED[..3]].concat(),
        );
    }
    for (name, expected) in [("h", DEPTH), ("u", SPEED)] {
        let found = open(&column(path, name), &[], false).unwrap();
        assert_same(&found.read(0).unwrap(), &expected);
        for (axis, written) in found.coordinates().iter().zip(description(&[], 1).axes) {
            let axis = axis.as_ref().unwrap();
            assert_eq!((axis.edges(), axis.kind), (written.edges(), written.kind));
            assert_eq!(axis.reversed, written.reversed && path.extension().unwrap() != "vtk");
        }
    }
}

fn assert_holds_the_state(path: &Path) {
    assert_eq!(format!("{:?}", read_restart(path).unwrap()), format!("{:?}", (state(), CASE)));
}

#[test]
fn every_format_gives_back_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    for extension in EXTENSIONS {
        let path = folder.path().join(format!("version1.{extension}"));
        write(&path, description(&["h", "u"], 1), &[&[Values::F64(&DEPTH), Values::F64(&SPEED)]]);
        assert_holds_the_system(&path);
    }
    assert_holds_the_state(&folder.path().join("version1.nc"));
}

#[test]
fn files_of_the_first_version_still_open() {
    for extension in ["nc", "npy", "csv", "vtk"] {
        assert_holds_the_system(&data(&format!("version1.{extension}")));
    }
    assert_holds_the_state(&data("version1.nc"));
}

#[test]
fn any_shape_survives_in_single_precision() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(5));
    for shape in [&[1][..], &[7], &[1, 4], &[3, 2, 1], &[4, 1, 3], &[2, 3, 4]] {
        let values: Vec<_> =
            (0..shape.iter().product()).map(|_| f32::from_bits(random.u32(..0x7f00_0000))).collect();
        let axes = shape
            .iter()
            .zip(["x", "y", "z"])
            .map(|(&cells, name)| Coordinate::from_edges(name, (0..=cells).map(|i| i as f64).collect()));
        let about =
            Description { axes: axes.collect(), precision: Precision::F32, ..description(&["tracer"], 1) };
        for extension in EXTENSIONS {
            let path = folder.path().join(format!("a.{extension}"));
            write(&path, about.clone(), &[&[Values::F32(&values)]]);
            let found = open(&path, &[], false).unwrap();
            assert_eq!(found.shape(), shape, "{extension}");
            assert_same(
                &found.read(0).unwrap(),
                &values.iter().map(|&value| value.into()).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn snapshots_read_back_as_records() {
    let folder = tempfile::tempdir().unwrap();
    // Over a megabyte, so that NetCDF moves its records in several pieces.
    let cells = 60_000;
    let fields = [0.0, 0.25, 0.5].map(|start| (0..cells).map(|i| start + f64::from(i)).collect::<Vec<_>>());
    let about = Description {
        axes: vec![Coordinate::from_edges("x", (0..=cells).map(f64::from).collect())],
        ..description(&["u"], 3)
    };
    for name in ["a.nc", "a.csv"] {
        let path = folder.path().join(name);
        write(
            &path,
            about.clone(),
            &[&[Values::F64(&fields[0])], &[Values::F64(&fields[1])], &[Values::F64(&fields[2])]],
        );
        assert!(open(&path, &[], false).unwrap().read(0).unwrap() == fields[2]);
        assert!(open(&path, &[("time", 1)], false).unwrap().read(0).unwrap() == fields[1]);
        let series = open(&path, &[], true).unwrap();
        assert!(series.read(0).unwrap() == fields[0]);
        assert_eq!(series.times.unwrap().elapsed, [0.0, 0.25, 0.5]);
    }
    for name in ["a.npy", "a.vtk"] {
        assert_refused(
            Output::new(&folder.path().join(name), &[]).unwrap().begin(about.clone()),
            "only one snapshot",
        );
    }
}

#[test]
fn an_unfinished_output_leaves_the_folder_as_it_was() {
    for extension in EXTENSIONS {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(format!("a.{extension}"));
        std::fs::write(&path, "earlier").unwrap();
        let mut writer = Output::new(&path, &[]).unwrap().begin(description(&["u"], 1)).unwrap();
        assert!(writer.snapshot(0.0, &[Values::F64(&SPEED[1..])]).is_err());
        writer.snapshot(0.0, &[Values::F64(&SPEED)]).unwrap();
        drop(writer);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn trouble_is_found_before_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let within = |name: &str| folder.path().join(name);
    std::fs::write(within("in.nc"), "").unwrap();
    std::fs::create_dir(within("folder.nc")).unwrap();
    assert_refused(Output::new(&within("folder.nc/../in.nc"), &[within("in.nc")]), "replace an input");
    assert_refused(Output::new(&within("absent/a.nc"), &[]), "folder exists");
    assert_refused(Output::new(&within("folder.nc"), &[]), "not a plain file");
    assert_refused(Output::new(&within("a.xlsx"), &[]), ".vtk");
    assert_refused(
        Output::new(&within("a.nc"), &[]).unwrap().begin(description(&["u"], usize::MAX)),
        "MB free",
    );
}

#[test]
fn a_later_version_is_refused() {
    let mut bytes = std::fs::read(data("version1.nc")).unwrap();
    let name = bytes.windows(12).position(|window| window == b"mepde_format").unwrap();
    // The name, a type, a count, and then the value.
    bytes[name + 12 + 11] = 2;
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    assert_refused(read_restart(file.path()), "format version 2");
}

#[test]
fn names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let within = |extension: &str| folder.path().join(format!("a.{extension}"));
    for name in ["=SUM(A1)", "a;=1,\"b\"\nSCALARS x", "time", "lon", "12", "a/b"] {
        for extension in ["nc", "csv", "vtk"] {
            write(&within(extension), description(&[name], 1), &[&[Values::F64(&SPEED)]]);
            assert_eq!(
                open(&within(extension), &[], false).unwrap().read(0).unwrap(),
                SPEED,
                "{name} in {extension}"
            );
        }
        let table = std::fs::read_to_string(within("csv")).unwrap();
        assert_eq!(table.lines().count(), 7);
        assert!(
            table.split([',', ';']).all(|cell| !cell.trim_start_matches('"').starts_with('=')),
            "{table}"
        );
        let vtk = std::fs::read(within("vtk")).unwrap();
        assert_eq!(String::from_utf8_lossy(&vtk).matches("\nSCALARS").count(), 1);
    }
}

#[test]
fn netcdf_keeps_what_the_axes_of_a_section_mean() {
    let mut about = description(&["h"], 1);
    let mut depth =
        Coordinate::new("level", Some("m".into()), Kind::Plain, vec![5.0, 15.0, 40.0], None).unwrap();
    (depth.points_down, depth.standard_name) = (Some(true), Some("depth"));
    about.axes = vec![about.axes[1].clone(), depth];
    (about.axes[0].standard_name, about.axes[0].units) = (Some("grid_latitude"), Some("degrees".into()));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("section.nc");
    write(&path, about.clone(), &[&[Values::F64(&SPEED)]]);
    let found = open(&path, &[], false).unwrap();
    assert_eq!(found.coordinates().iter().flatten().cloned().collect::<Vec<_>>(), about.axes);
}
