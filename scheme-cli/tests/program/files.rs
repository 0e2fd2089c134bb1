use crate::support::{Folder, number};

#[test]
fn every_bit_survives_each_format() {
    let folder = Folder::new();
    folder.write("first.csv", "0.30000000000000004\n5e-324\n-1e300\n");
    folder.json("run --initial first.csv --steps 0 --output second.npy");
    folder.json("run --initial second.npy --steps 0 --output third.csv");
    folder.json("run --initial third.csv --steps 0 --output fourth.npy");
    let bytes: Vec<_> = [0.1 + 0.2, 5e-324, -1e300].into_iter().flat_map(f64::to_le_bytes).collect();
    assert!(folder.read("fourth.npy").ends_with(&bytes));
}

#[test]
fn a_file_carried_once_round_has_an_error() {
    let folder = Folder::new();
    folder.json("run --initial 'sin(2*pi*x)' --cells 50 --steps 0 --output start.npy");
    let [from_file, from_expression] = ["start.npy", "'sin(2*pi*x)' --cells 50"].map(|initial| {
        number(&folder.json(&format!("run --initial {initial} --courant 0.4"))["error"]["max"])
    });
    assert!(from_file > 1e-7 && (from_file - from_expression).abs() < 1e-14);
    folder.fails(2, "run --initial start.npy --output ./start.npy", "would replace");
}

#[test]
fn longitudes_across_the_seam_are_kept_and_named() {
    let folder = Folder::new();
    let rows =
        [10.0, 20.0].map(|lat| [350.0, 355.0, 0.0, 5.0].map(|lon| format!("{lon:?},{lat:?},1.0\n")).concat());
    let table = format!("longitude,latitude,dye\n{}", rows.concat());
    folder.write("first.csv", &table);
    folder.json("run --initial first.csv --boundary open --steps 0 --output second.nc");
    folder.json("run --initial second.nc --boundary open --steps 0 --output third.csv");
    assert_eq!(String::from_utf8(folder.read("third.csv")).unwrap(), table);
    let masked =
        "run --initial first.csv --boundary open --steps 0 --mask 'mod(lon, 360) > 180 and lat < 15'";
    assert_eq!(folder.json(masked)["land_cells"], 6);
    folder.fails(2, "run --initial lon --cells 4", "needs a grid whose file");
}
