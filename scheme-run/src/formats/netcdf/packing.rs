//! From stored numbers to values: the attribute conventions of the NetCDF User's Guide, and
//! sections 2.5.1 and 8.1 of the CF conventions.

use std::ops::Range;

use netcdf_reader::{NcAttrValue, NcType, NcVariable};

use super::file::{text, words};
use crate::formats::Fallible;

/// No data come near a fill value of this size, though a plasma's densities pass the usual 1e20.
const HUGE: f64 = 1e25;
const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub(super) struct Packing {
    /// The whole numbers that the stored bits stand for, if the type says otherwise.
    reread_as: Option<Range<f64>>,
    missing_stored: Vec<f64>,
    /// Markers that no stored number can equal.
    missing_unpacked: Vec<f64>,
    valid_stored: [f64; 2],
    valid_unpacked: [f64; 2],
    /// By the guide, a fill value ends the valid range if none is given. Files often have data beyond a small one.
    doubtful_limit: Option<f64>,
    scale_and_offset: Option<(f64, f64)>,
    unpacks_to_f32: bool,
}

/// What the NetCDF library leaves where nothing was written. Bytes use their whole range.
fn default_fill(dtype: &NcType) -> Option<f64> {
    match dtype {
        NcType::Short => Some(-32767.0),
        NcType::UShort => Some(65535.0),
        NcType::Int => Some(-2147483647.0),
        NcType::UInt => Some(4294967295.0),
        NcType::Int64 => Some(i64::MIN as f64),
        NcType::UInt64 => Some(u64::MAX as f64),
        NcType::Float | NcType::Double => Some(9.969209968386869e36),
        _ => None,
    }
}

fn value<'a>(variable: &'a NcVariable, name: &str) -> Option<&'a NcAttrValue> {
    variable.attribute(name).map(|attribute| &attribute.value)
}

/// Some writers store numbers as text.
fn numbers(variable: &NcVariable, name: &str) -> Vec<f64> {
    let in_text = || {
        let text = text(variable, name)?;
        text.split([' ', ',']).filter(|part| !part.is_empty()).map(|part| part.parse().ok()).collect()
    };
    value(variable, name).and_then(NcAttrValue::as_f64_vec).or_else(in_text).unwrap_or_default()
}

fn is_real(variable: &NcVariable, name: &str) -> bool {
    matches!(value(variable, name), Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_)))
}

fn scale_and_offset(variable: &NcVariable) -> Fallible<Option<(f64, f64)>> {
    let factor = |name: &str| match (value(variable, name), &numbers(variable, name)[..]) {
        (None, _) => Ok(None),
        (_, &[number]) if number.is_finite() => Ok(Some(number)),
        _ => Err(format!("the {name} of `{}` is not a number; correct it", variable.name)),
    };
    Ok(match (factor("scale_factor")?, factor("add_offset")?) {
        (None, None) => None,
        (scale, offset) => Some((scale.unwrap_or(1.0), offset.unwrap_or(0.0))),
    })
}

/// Each limit of the valid range: its attribute, whether it is the lower or the upper, and its value.
fn limits(variable: &NcVariable) -> impl Iterator<Item = (&'static str, usize, f64)> {
    [("valid_min", 0, 0), ("valid_max", 0, 1), ("valid_range", 0, 0), ("valid_range", 1, 1)]
        .into_iter()
        .filter_map(|(name, entry, end)| Some((name, end, *numbers(variable, name).get(entry)?)))
}

/// Whether bytes are unsigned by their valid range: one such as 0 to 255, in a wider type or in their own.
fn has_unsigned_range(variable: &NcVariable) -> bool {
    let is_packed = ["scale_factor", "add_offset"].iter().any(|name| value(variable, name).is_some());
    let mut range = [0.0, 0.0];
    let mut has_least = false;
    for (_, end, limit) in limits(variable).filter(|(name, ..)| !(is_packed && is_real(variable, name))) {
        range[end] = limit;
        has_least |= end == 0;
    }
    let [least, most] = range;
    variable.dtype == NcType::Byte
        && least >= 0.0
        && ((128.0..256.0).contains(&most) || has_least && most < 0.0)
}

fn reread_as(variable: &NcVariable) -> Fallible<Option<Range<f64>>> {
    let count = 256f64.powi(variable.dtype.size()? as i32);
    let is_unsigned = match (words(variable, "_Unsigned").as_str(), words(variable, "signedness").as_str()) {
        ("true", _) | ("", "unsigned") => Some(true),
        ("false", _) | ("", "signed") => Some(false),
        _ => has_unsigned_range(variable).then_some(true),
    };
    Ok(match (&variable.dtype, is_unsigned) {
        (NcType::Byte | NcType::Short | NcType::Int | NcType::Int64, Some(true)) => Some(0.0..count),
        (NcType::UByte | NcType::UShort | NcType::UInt | NcType::UInt64, Some(false)) => {
            Some(-count / 2.0..count / 2.0)
        }
        _ => None,
    })
}

impl Packing {
    pub fn of(variable: &NcVariable) -> Fallible<Self> {
        let is_single =
            |name| value(variable, name).is_none_or(|value| matches!(value, NcAttrValue::Floats(_)));
        let mut packing = Self {
            reread_as: reread_as(variable)?,
            missing_stored: Vec::new(),
            missing_unpacked: Vec::new(),
            valid_stored: ANY,
            valid_unpacked: ANY,
            doubtful_limit: None,
            scale_and_offset: scale_and_offset(variable)?,
            unpacks_to_f32: variable.dtype.size()? <= 2
                && is_single("scale_factor")
                && is_single("add_offset"),
        };
        packing.add_limits(variable);
        packing.add_markers(variable)?;
        Ok(packing)
    }

    /// Whether its whole numbers are signed where their type is not, or the reverse.
    pub fn changes_sign(&self) -> bool {
        self.reread_as.is_some()
    }

    pub fn without_valid_range(self) -> Self {
        Self { valid_stored: ANY, valid_unpacked: ANY, ..self }
    }

    /// The scale, if whole numbers are stored for real ones.
    fn grain(&self, variable: &NcVariable) -> Option<f64> {
        let is_integer = !matches!(variable.dtype, NcType::Float | NcType::Double);
        self.scale_and_offset.filter(|_| is_integer).map(|(scale, _)| scale.abs())
    }

    fn as_stored(&self, variable: &NcVariable, number: f64) -> f64 {
        if variable.dtype == NcType::Float { f64::from(number as f32) } else { self.reread(number) }
    }

    fn add_limits(&mut self, variable: &NcVariable) {
        for (name, end, limit) in limits(variable) {
            // A limit should have the stored type. One of the unpacked type is in unpacked units, and rounded.
            match self.grain(variable).filter(|_| is_real(variable, name)) {
                Some(grain) => self.valid_unpacked[end] = limit + [-0.25, 0.25][end] * grain,
                None => self.valid_stored[end] = self.as_stored(variable, limit),
            }
        }
    }

    fn add_markers(&mut self, variable: &NcVariable) -> Fallible<()> {
        let fill = numbers(variable, "_FillValue").first().copied();
        let count = 256f64.powi(variable.dtype.size()? as i32);
        let has_range = self.valid_stored != ANY || self.valid_unpacked != ANY;
        match fill.filter(|_| !has_range).map(|fill| self.as_stored(variable, fill)) {
            Some(limit) if limit.abs() >= HUGE => self.valid_stored[usize::from(limit > 0.0)] = limit,
            // A packer that rounds may pass the usual fill value of shorts by one.
            limit => self.doubtful_limit = limit.filter(|limit| limit.is_normal() && *limit != -32767.0),
        }
        let fill = fill.or(default_fill(&variable.dtype).filter(|_| self.reread_as.is_none()));
        for marker in fill.into_iter().chain(numbers(variable, "missing_value")) {
            self.missing_stored.push(self.as_stored(variable, marker));
            if self.grain(variable).is_some() && (marker.fract() != 0.0 || marker.abs() > count) {
                self.missing_unpacked.push(marker);
            }
            // Either the marker or the data may have been in single precision.
            let single = marker as f32;
            if variable.dtype == NcType::Double && single.is_normal() {
                self.missing_stored.extend([single.into(), single.to_string().parse().unwrap_or(marker)]);
            }
        }
        self.missing_stored.dedup();
        Ok(())
    }

    fn reread(&self, stored: f64) -> f64 {
        match self.reread_as {
            Some(Range { start, end }) if stored < start => stored + (end - start),
            Some(Range { start, end }) if stored >= end && start < 0.0 => stored - (end - start),
            _ => stored,
        }
    }

    pub fn unpack(&self, stored: f64) -> f64 {
        let stored = self.reread(stored);
        let value = match self.scale_and_offset {
            None => stored,
            Some((scale, offset)) if self.unpacks_to_f32 => {
                (stored as f32 * scale as f32 + offset as f32).into()
            }
            Some((scale, offset)) => stored * scale + offset,
        };
        let is_outside = |x: f64, [least, most]: [f64; 2]| x < least || x > most;
        let is_near = |marker: &f64| {
            self.scale_and_offset.is_some_and(|(scale, _)| (value - marker).abs() < scale.abs() / 2.0)
        };
        let is_missing = self.missing_stored.contains(&stored)
            || self.missing_unpacked.iter().any(is_near)
            || is_outside(stored, self.valid_stored)
            || is_outside(value, self.valid_unpacked);
        if is_missing { f64::NAN } else { value }
    }

    /// The fill value, if values beyond it may or may not be missing.
    pub fn doubtful_limit(&self) -> Option<f64> {
        self.doubtful_limit
    }

    /// Whether this is taken for a value, though it lies beyond the [`doubtful_limit`](Self::doubtful_limit).
    pub fn is_doubtful(&self, stored: f64) -> bool {
        self.doubtful_limit.is_some_and(|limit| self.reread(stored) / limit > 1.0)
            && !self.unpack(stored).is_nan()
    }
}
