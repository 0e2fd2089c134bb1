//! A step of a periodic line, which fills the ghost cells of the routine `sweep`.

use scheme_codegen::languages::program::Index::{At, Cell, End, Wrapped};
use scheme_codegen::languages::program::{Condition, Expr, Index, Order, Routine, Shape, Statement};

use super::settings::SchemeSettings;

/// `sweep` reads `halo` ghost cells at each end of each of the `levels`.
pub(super) fn step(settings: SchemeSettings, levels: &[String], halo: i32) -> Routine {
    let ends = 2 * halo;
    let sweep = |n: Index, levels: &[String], next: Expr| {
        let names = settings.numbers().map(|(name, _)| name).chain(levels.iter().cloned());
        Statement::Call {
            routine: "sweep".into(),
            n,
            arguments: names.map(Expr::Name).chain([next]).collect(),
        }
    };
    let copy = |count: i32, array: &str, place: Index, value: Expr| {
        Statement::Loop(At(0)..At(count), Order::Rising, vec![Statement::Store(array.into(), place, value)])
    };
    let middle = sweep(End(-ends), levels, Expr::Slice("next".into(), At(halo)..End(-halo)));
    let mut body = vec![
        Statement::LeaveIfEmpty,
        Statement::If(Condition::Before(At(ends), End(0)), [vec![middle], Vec::new()]),
        Statement::Comment(
            "The cells near the ends are stepped in a copy of the seam where the line closes.".into(),
        ),
    ];
    let seams: Vec<_> = levels.iter().map(|level| level.replacen('u', "seam", 1)).collect();
    for (level, seam) in levels.iter().zip(&seams) {
        body.push(Statement::Array(seam.clone(), Shape::Fixed(2 * ends as usize)));
        body.push(copy(2 * ends, seam, Cell(0), Expr::element(level, Wrapped(ends as usize))));
    }
    body.extend([
        Statement::Array("ends".into(), Shape::Fixed(ends as usize)),
        sweep(At(ends), &seams, Expr::name("ends")),
        copy(ends, "next", Wrapped(halo as usize), Expr::element("ends", Cell(0))),
    ]);
    Routine {
        name: "step".into(),
        doc: format!("One step of a periodic line, which may have any length{}.", settings.for_either_sign()),
        is_public: true,
        inputs: settings
            .numbers()
            .chain(levels.iter().map(|level| (level.clone(), Shape::Line(0))))
            .collect(),
        outputs: vec![("next".into(), Shape::Line(0))],
        body,
    }
}
