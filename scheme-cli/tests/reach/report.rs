use crate::support::Folder;

fn page(schemes: &str) -> String {
    let folder = Folder::new();
    folder.json(&format!("report {schemes} --output page.html"));
    String::from_utf8(folder.read("page.html")).unwrap()
}

/// The cells of each scheme's row in the table of readings at `c`.
fn readings<'a>(page: &'a str, c: &str) -> Vec<Vec<&'a str>> {
    let body =
        page.split_once(&format!("<tbody data-c=\"{c}\"")).unwrap().1.split_once("</tbody>").unwrap().0;
    let cells =
        |row: &'a str| row.split("<td>").skip(1).map(|cell| cell.split_once("</td>").unwrap().0).collect();
    body.split("<tr>").skip(1).map(cells).collect()
}

#[test]
fn the_readings_are_those_of_the_textbook() {
    let page = page("upwind1 upwind5 crank_nicolson");
    let rows = readings(&page, "0.5");
    // Upwinding at c = 1/2 has G = cos(beta/2) exp(-i beta/2).
    assert_eq!(rows[0][..3], ["yes", "0.7071", "1.0000"]);
    assert_eq!(
        rows[2][1..3],
        ["1.0000".into(), format!("{:.4}", 0.25f64.atan() * 8.0 / std::f64::consts::PI)]
    );
    for (row, order) in rows.iter().zip([1.0, 5.0, 2.0]) {
        assert!((row[3].parse::<f64>().unwrap() - order).abs() < 0.1, "{row:?}");
    }
    assert_eq!(readings(&page, "1")[1][3..], ["–", "0.0000"]);
    let beyond = readings(&page, "1.5");
    assert_eq!([beyond[0][0], beyond[0][4], beyond[2][0]], ["<strong>no</strong>", "–", "yes"]);
}

#[test]
fn awkward_schemes_leave_no_holes() {
    let page = page("ftcs ctcs4 box_scheme ab3 'order = 2, diffusion' 'old = -9..=-6' 'flux = \"c*u[n,j]\"'");
    assert!(!["NaN", ",inf", ",-inf", ">inf", "://", "\"c*u"].iter().any(|words| page.contains(words)));
    assert_eq!(page.matches("<article").count(), 7);
}

#[test]
fn what_cannot_be_reported_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    folder.fails(2, "report upwind5 lw_split --output a.html", "two-dimensional");
    folder.fails(2, "report holly_preissmann --output a.html", "not a linear stencil");
    folder.fails(2, &format!("report {} --output a.html", "lax ".repeat(9)), "from 1 to 8");
    folder.fails(2, "report lax --output .", "not a plain file");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
}
