use super::{assert_refused, assert_same, load};
use crate::formats::{Kind, read_text};

const CLEAN: &str = "x,u\n0.5,0.001\n1.5,-2\n2.5,30.25\n";

#[track_caller]
fn assert_is_clean(bytes: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let (variable, values) = load("a.csv", bytes).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    assert_eq!(values, [0.001, -2.0, 30.25], "{shown:?}");
    assert_eq!(
        variable.coordinates()[0].as_ref().map(|x| x.edges()),
        Some(&[0.0, 1.0, 2.0, 3.0][..]),
        "{shown:?}"
    );
}

#[test]
fn any_mixture_of_habits_gives_the_clean_result() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let delimiter = random.choice([",", ", ", ";", "\t", " ", "   "]).unwrap();
        let quote = random.choice(["", "\""]).unwrap();
        let mark = if (delimiter.contains(',') && quote.is_empty()) || random.bool() { "." } else { "," };
        let row = |entries: [&str; 2]| {
            entries.map(|entry| format!("{quote}{}{quote}", entry.replace('.', mark))).join(delimiter)
        };
        let title =
            random.choice(["", "Results", "Run 3 of 5", "# made by hand", "Température en µK\n"]).unwrap();
        let header = random
            .choice([["x", "u"], ["X", "U"], ["x (m)", "u [kg/m3]"]])
            .map(row)
            .filter(|_| random.bool());
        let small = random.choice(["0.001", "1.0D-3", "1.0e-03", "+1.0-003"]).unwrap();
        let gap = random.choice(["", " ", delimiter, "# a remark"]).unwrap();
        let lines = [
            title,
            &header.unwrap_or_default(),
            &row(["0.5", small]),
            gap,
            &row(["1.5", "-2"]),
            &row(["2.5", "30.25"]),
        ];
        let text = lines.join(random.choice(["\n", "\r\n", "\r"]).unwrap());
        let marked = format!("\u{feff}{text}");
        assert_is_clean(match random.u8(..6) {
            0 => marked.into_bytes(),
            1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            4 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        });
    }
}

#[test]
fn other_programs_tables_are_read() {
    assert_is_clean("# x u\n0.5 0.001\n1.5 -2\n2.5 30.25\n");
    assert_is_clean(",x,u\n0,0.5,0.001\n1,1.5,-2\n2,2.5,30.25\n");
    assert_is_clean("sep=;\nu;x;\nkg;m;\n30,25;2,5;\n-2;1,5;\n0,001;0,5;\n");
    assert_is_clean("site,x,u\n\"Bay, north\",0.5,0.001\nPier 4,1.5,−2\n,2.5,30.25\n");
    assert_is_clean(CLEAN.replace("x,u", "x,y"));
    for (text, expected) in [
        ("u\n1,5\n2,25\n", &[1.5, 2.25][..]),
        ("My results\nu\n1\n\n2\n", &[1.0, 2.0]),
        ("Title\n\"\"\nu\n3\n", &[3.0]),
        ("4 5 6\n", &[4.0, 5.0, 6.0]),
        ("7", &[7.0]),
    ] {
        assert_eq!(load("a.txt", text).unwrap().1, expected);
    }
    assert_same(
        &load("a.csv", "x,u\n0,\n1,NaN\n2,#N/A\n3,4\n").unwrap().1,
        &[f64::NAN, f64::NAN, f64::NAN, 4.0],
    );
}

#[test]
fn a_column_is_picked_by_name_or_number() {
    let text = "x,Speed (cm/s),v\n0,1,2\n1,3,4\n";
    let (speed, values) = load("a.csv:SPEED", text).unwrap();
    assert_eq!((speed.units.as_deref(), values), (Some("cm/s"), vec![1.0, 3.0]));
    assert_eq!(load("a.csv:3", text).unwrap().1, [2.0, 4.0]);
    assert_eq!(load("a.dat:3", "0 1 2\n1 3 4\n").unwrap().1, [2.0, 4.0]);
    assert_refused(load("a.csv", text), "x, Speed, v");
    assert_refused(load("a.csv:w", text), "x, Speed, v");
}

#[test]
fn rows_in_any_order_make_a_grid() {
    let (lon, lat, z) = ([0.0, 1.0, 3.0, 7.0], [-10.0, 0.0, 20.0], [1.0, 2.0]);
    let mut rows: Vec<_> =
        (0..24).map(|i| format!("{} {} {} {i}\n", lon[i % 4], lat[i / 4 % 3], z[i / 12])).collect();
    let mut random = fastrand::Rng::with_seed(4);
    for header in ["Lon Lat z u\n", ""].repeat(20) {
        random.shuffle(&mut rows);
        let (variable, values) = load("a.dat", header.to_owned() + &rows.concat()).unwrap();
        assert_eq!((variable.shape(), values), (&[4, 3, 2][..], (0..24).map(f64::from).collect()));
        let x = variable.coordinates()[0].as_ref().unwrap();
        assert_eq!((x.centres(), x.kind == Kind::Longitude), (&lon[..], !header.is_empty()));
    }
}

#[test]
fn a_matrix_is_read_when_it_can_be_nothing_else() {
    let (variable, values) = load("a.txt", "0 1 2 3 4\n0 6 7 8 9\n").unwrap();
    assert_eq!((variable.shape(), values[6]), (&[5, 2][..], 6.0));
    assert_refused(load("a.txt", "0 1 2\n10 11 12\n"), "FILE:matrix");
    assert_eq!(load("a.txt:matrix", "0 1 2\n10 11 12\n").unwrap().0.shape(), [3, 2]);
}

#[test]
fn faults_and_doubts_name_their_line() {
    for (text, words) in [
        ("x,u\n0,1.5\n\n1,abc\n2,3\n", "line 4 has \"abc\""),
        ("x,u\n0,abc\n1,2.5\n2,3\n", "line 2 has \"abc\""),
        ("x,u\nabc,1\n1,2.5\n2,3\n", "line 2 has \"abc\""),
        ("x,u\n0,1.5\n1,abc\n", "line 3 has \"abc\""),
        ("x,u\n0,a\n1,b\n", "line 2 has \"a\""),
        ("u\n1.o\n2\n3\n", "line 2 has \"1.o\""),
        ("u\nabc\n2\n3\n", "line 2 has \"abc\""),
        ("sea level\nabout 1\n2\n3\n", "line 2 has \"about 1\""),
        ("x,u\n0,1.5\n,2\n2,3\n", "line 3 has \"\""),
        ("x,u\n0,1.5\n1,2\n2,3\n3", "line 5 has 1 entries"),
        ("x,u\n0,1\n1,2,5\n2,3\n3,4\n4,5\n", "line 3 has 3 entries"),
        ("x,u\n0,5,1,5\n1,5,2,5\n", "names 2 columns"),
        ("1,5\n2,5\n3,5\n", "decimal comma"),
        ("x;u\n0;1,5\n1;1.234\n", "line 3 has \"1.234\""),
        ("x,u\n0,\"1,234\"\n1,5\n", "thousands"),
        ("x,y,u\n0,0,1\n1,0,2\n0,1,3\n", "do not fill"),
        ("x,u\n0,1\n1,2\n1,3\n", "x = 1"),
        ("x,u\n", "no row of numbers"),
        ("\n\n", "empty"),
        ("\0\0\0\0", "not text"),
    ] {
        assert_refused(load("a.csv", text), words);
    }
}

#[test]
fn case_files_share_the_decoder() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, b"a = 'd\xe9j\xe0'\rb = 1\r\n").unwrap();
    assert_eq!(read_text(file.path()).unwrap(), "a = 'déjà'\nb = 1\n");
}
