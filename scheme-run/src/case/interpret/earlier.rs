//! A restart goes on by the rules that its run began with, and is warned where today's differ.

use super::interpretation::Interpretation;
use super::lengths::size_along;
use crate::case::domain::Domain;
use crate::case::remarks::Remarks;
use crate::error::Result;
use crate::formats::{Variable, printable};

/// What [`Edition::First`](crate::formats::Edition::First) multiplies a file of the flow by.
pub(super) fn factor(variable: &Variable, faces: &[usize], domain: &Domain) -> Result<f64> {
    let &[axis] = faces else { return Ok(1.0) };
    let own = &domain.axes[axis];
    let sign = if variable.meaning.is_reversed_in_first_edition { -1.0 } else { 1.0 };
    let Some(unit) = &variable.units else { return Ok(sign) };
    let size = size_along(variable, &unit.to_lowercase(), own)?;
    Ok(if own.pascals().is_some() { size } else { sign * size })
}

/// How the run differs from one that began today, if it does.
fn difference(kept: &Interpretation, today: &Interpretation) -> Option<String> {
    let differs = |a: f64, b: f64| (a - b).abs() > 1e-9 * a.abs().max(b.abs());
    let [old, new] = [&kept.domain, &today.domain];
    if old.whole_shape() != new.whole_shape() {
        return Some("its axes are not those of its files".into());
    }
    for (axis, own) in old.axes.iter().enumerate() {
        let name = printable(&own.name);
        if own.kind != new.axes[axis].kind || differs(old.length(axis), new.length(axis)) {
            return Some(format!("its cells have the wrong extent along `{name}`"));
        }
        if old.boundaries[axis] != new.boundaries[axis] {
            let [old, new] = [old, new].map(|grid| format!("{:?}", grid.boundaries[axis]).to_lowercase());
            return Some(format!(
                "the boundary of `{name}` is {old}, where --boundary is now {new} by default"
            ));
        }
    }
    let mut factors = kept.factors.iter().zip(today.factors).zip(crate::case::flow::OPTIONS);
    let (_, (option, _)) = factors.find(|((old, new), _)| differs(**old, *new))?;
    Some(format!("it takes {option} in the wrong unit or direction"))
}

/// The warnings for a run that keeps the first edition. `today` is how its case would be read if it began now.
pub(crate) fn compare_editions(kept: &Interpretation, today: Result<Interpretation>) -> Remarks {
    let mut remarks = Remarks::default();
    let fault = match today {
        Ok(today) => {
            remarks.warnings.clone_from(&today.remarks.warnings);
            difference(kept, &today)
        }
        Err(refusal) => Some(format!("a new run would be refused ({refusal})")),
    };
    if let Some(fault) = fault {
        remarks.warn(format!(
            "the restart keeps the grid, boundaries and step that an earlier mepde began it with, but {fault}; run the case afresh, without --restart"
        ));
    }
    remarks
}
