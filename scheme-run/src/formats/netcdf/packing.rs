//! From stored numbers to values: sections 2.5.1 and 8.1 of the CF conventions.

use netcdf_reader::{NcAttrValue, NcType, NcVariable};

use super::file::text;
use crate::formats::Fallible;

pub(super) struct Packing {
    /// What makes a negative number the unsigned one that it stands for, or 0.
    wrap: f64,
    missing: Vec<f64>,
    valid_stored: [f64; 2],
    valid_unpacked: [f64; 2],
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

impl Packing {
    pub fn of(variable: &NcVariable) -> Fallible<Self> {
        let value = |name: &str| variable.attribute(name).map(|attribute| &attribute.value);
        // Some writers store a number as text.
        let numbers = |name: &str| {
            value(name)
                .and_then(NcAttrValue::as_f64_vec)
                .or_else(|| Some(vec![text(variable, name)?.parse().ok()?]))
        };
        let factor = |name: &str| match (value(name), numbers(name).as_deref()) {
            (None, _) => Ok(None),
            (_, Some(&[number])) if number.is_finite() => Ok(Some(number)),
            _ => Err(format!("the {name} of `{}` is not a number; correct it", variable.name)),
        };
        let scale_and_offset = match (factor("scale_factor")?, factor("add_offset")?) {
            (None, None) => None,
            (scale, offset) => Some((scale.unwrap_or(1.0), offset.unwrap_or(0.0))),
        };
        let is_integer = !matches!(variable.dtype, NcType::Float | NcType::Double);
        let is_unsigned =
            is_integer && text(variable, "_Unsigned").is_some_and(|flag| flag.eq_ignore_ascii_case("true"));
        let wrap = if is_unsigned { 256f64.powi(variable.dtype.size()? as i32) } else { 0.0 };
        let as_stored = |number: f64| match variable.dtype {
            NcType::Float => f64::from(number as f32),
            _ if number < 0.0 => number + wrap,
            _ => number,
        };

        let fill = numbers("_FillValue")
            .unwrap_or_else(|| default_fill(&variable.dtype).filter(|_| !is_unsigned).into_iter().collect());
        let missing =
            fill.into_iter().chain(numbers("missing_value").unwrap_or_default()).map(as_stored).collect();

        let [mut valid_stored, mut valid_unpacked] = [[f64::NEG_INFINITY, f64::INFINITY]; 2];
        for (name, entry, end) in
            [("valid_min", 0, 0), ("valid_max", 0, 1), ("valid_range", 0, 0), ("valid_range", 1, 1)]
        {
            let Some(&limit) = numbers(name).unwrap_or_default().get(entry) else { continue };
            // A limit should have the stored type. One of the unpacked type is in unpacked units.
            let is_real = matches!(value(name), Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_)));
            if is_real && is_integer && scale_and_offset.is_some() {
                valid_unpacked[end] = limit;
            } else {
                valid_stored[end] = as_stored(limit);
            }
        }
        let is_single = |name| value(name).is_none_or(|value| matches!(value, NcAttrValue::Floats(_)));
        let unpacks_to_f32 =
            variable.dtype.size()? <= 2 && is_single("scale_factor") && is_single("add_offset");
        Ok(Self { wrap, missing, valid_stored, valid_unpacked, scale_and_offset, unpacks_to_f32 })
    }

    pub fn unpack(&self, stored: f64) -> f64 {
        let stored = if stored < 0.0 { stored + self.wrap } else { stored };
        let value = match self.scale_and_offset {
            None => stored,
            Some((scale, offset)) if self.unpacks_to_f32 => {
                (stored as f32 * scale as f32 + offset as f32).into()
            }
            Some((scale, offset)) => stored * scale + offset,
        };
        let is_outside = |x: f64, [least, most]: [f64; 2]| x < least || x > most;
        let is_missing = self.missing.contains(&stored)
            || is_outside(stored, self.valid_stored)
            || is_outside(value, self.valid_unpacked);
        if is_missing { f64::NAN } else { value }
    }
}
