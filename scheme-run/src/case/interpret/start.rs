//! The record from which a field starts.

use scheme_core::measures::brief;

use crate::case::input::Input;
use crate::case::remarks::Remarks;
use crate::error::{Result, refuse};
use crate::formats::{Moment, Variable};

/// A time within this share of the records' spacing from one of them is that record's, for times in days are rounded.
const SLACK: f64 = 1e-6;

/// A field with several records, at the flow's t = 0. If the flow has no times, that is the first record.
pub(crate) fn at_time_zero(input: Input, origin: Option<&Moment>) -> Result<Input> {
    let Input::File(variable) = input else { return Ok(input) };
    let Some(times) = &variable.times else { return Ok(Input::File(variable)) };
    let origin = origin.unwrap_or(&times.first);
    let wanted = origin.seconds - times.first.seconds;
    let elapsed = &times.elapsed;
    let later = elapsed.partition_point(|&time| time <= wanted).clamp(1, elapsed.len() - 1);
    let share = (wanted - elapsed[later - 1]) / (elapsed[later] - elapsed[later - 1]);
    let (record, share) = match share {
        _ if origin.reckoning != times.first.reckoning => {
            return refuse(format!(
                "the times of {} and of the flow have different calendars, or only one has dates; give their times alike",
                variable.title()
            ));
        }
        _ if share.abs() <= SLACK => (later - 1, 0.0),
        _ if (share - 1.0).abs() <= SLACK => (later, 0.0),
        0.0..1.0 => (later - 1, share),
        _ => {
            return refuse(format!(
                "{} has records from t = {} to {}, and none at t = 0, where the flow starts; give --initial a file of that time",
                variable.title(),
                brief(-wanted),
                brief(elapsed[elapsed.len() - 1] - wanted)
            ));
        }
    };
    Ok(Input::File(variable.held_at(record, share)))
}

/// The seconds from one moment to another, if they can be compared.
fn interval(from: &Moment, to: &Moment) -> Option<f64> {
    (from.reckoning == to.reckoning).then_some(to.seconds - from.seconds)
}

/// Warns of a field that belongs to another time than the flow with which it starts.
pub(super) fn check_date(field: &Variable, flows: &[&Variable], remarks: &mut Remarks) {
    let latest = flows.iter().filter_map(|flow| flow.times.as_deref());
    let title = field.title();
    match (latest.max_by(|a, b| a.first.seconds.total_cmp(&b.first.seconds)), &field.times) {
        // A date outside the flow's is that of a climatology, or of no account.
        (Some(flow), None) => {
            let within = SLACK * flow.elapsed[1]..flow.elapsed[flow.elapsed.len() - 1];
            let time = field.meaning.date.as_ref().and_then(|date| interval(&flow.first, date));
            if let Some(time) = time.filter(|time| within.contains(time)) {
                remarks.warn(format!(
                    "by its date, {title} is of t = {}, but it starts at t = 0, with the flow's first record; give --vx and the like files that start then, or give --initial a field of t = 0",
                    brief(time)
                ));
            }
        }
        (None, Some(own)) => {
            let mut times = flows.iter().filter_map(|flow| interval(&own.first, flow.meaning.date.as_ref()?));
            if times.any(|time| time.abs() > SLACK * own.elapsed[1]) {
                remarks.warn(format!(
                    "{title} starts from its first record, but the flow is of another date; pick the record with --select"
                ));
            }
        }
        _ => {}
    }
}
