//! An open NetCDF file, and its attributes.

use std::path::Path;
use std::sync::Arc;

use ndarray::ArrayD;
use netcdf_reader::{
    FileStorage, NcFile, NcGroup, NcMetadataMode, NcOpenOptions, NcSliceInfo, NcSliceInfoElem, NcType,
    NcVariable,
};

use super::VERSION_ATTRIBUTE;
use crate::formats::{Fallible, VERSION};
use crate::memory;

pub(super) struct File {
    inner: NcFile,
    /// Those in groups have names such as `group/name`.
    pub variables: Vec<NcVariable>,
    /// Those of characters or strings, named likewise.
    pub texts: Vec<NcVariable>,
    /// Whether mepde wrote it.
    pub is_ours: bool,
}

fn damaged(error: netcdf_reader::Error) -> String {
    format!(
        "it is cut short, damaged or not NetCDF that can be read here ({error}); copy it again, or convert it with nccopy"
    )
}

fn collect(group: &NcGroup, prefix: &str, variables: &mut Vec<NcVariable>) {
    for variable in &group.variables {
        variables.push(NcVariable { name: format!("{prefix}{}", variable.name), ..variable.clone() });
    }
    for inner in &group.groups {
        collect(inner, &format!("{prefix}{}/", inner.name), variables);
    }
}

/// `name` may also be a path from the root.
fn find_beside<'a>(variables: &'a [NcVariable], near: &NcVariable, name: &str) -> Option<&'a NcVariable> {
    if let Some(path) = name.strip_prefix('/') {
        return variables.iter().find(|other| other.name == path);
    }
    // The search goes outward by itself.
    let name = name.trim_start_matches("../");
    let mut groups = near.name.rmatch_indices('/').map(|(at, _)| &near.name[..=at]).chain([""]);
    groups.find_map(|group| variables.iter().find(|other| other.name.strip_prefix(group) == Some(name)))
}

impl File {
    pub fn open(path: &Path) -> Fallible<Self> {
        // Read by ranges and with a small cache: a mapped file would count against the memory.
        let options = NcOpenOptions {
            chunk_cache_bytes: 8 << 20,
            metadata_mode: NcMetadataMode::Lossy,
            ..Default::default()
        };
        let inner = NcFile::from_storage_with_options(Arc::new(FileStorage::open(path)?), options)
            .map_err(damaged)?;
        let root = inner.root_group().map_err(damaged)?;
        let version = root.attribute(VERSION_ATTRIBUTE).and_then(|attribute| attribute.value.as_f64());
        if let Some(later) = version.filter(|&version| version > VERSION.into()) {
            return Err(format!(
                "it has format version {later}, and this mepde knows only {VERSION}; use a later mepde"
            )
            .into());
        }
        let mut variables = Vec::new();
        collect(root, "", &mut variables);
        let is_text = |variable: &mut NcVariable| matches!(variable.dtype, NcType::Char | NcType::String);
        let texts = variables.extract_if(.., is_text).collect();
        variables.retain(|variable| variable.dtype.is_primitive());
        let file = Self { inner, variables, texts, is_ours: version.is_some() };
        if file.inner.as_classic().is_some() {
            // A cut is found now, and not when the run reaches the last record.
            for variable in &file.variables {
                let last =
                    variable.shape().into_iter().map(|size| size.checked_sub(1).map(NcSliceInfoElem::Index));
                last.collect::<Option<_>>().map(|last| file.slice(variable, last)).transpose()?;
            }
        }
        Ok(file)
    }

    pub fn root(&self) -> Fallible<&NcGroup> {
        Ok(self.inner.root_group()?)
    }

    /// The variable of this name in the group of `near`, or in the nearest group around it.
    pub fn beside(&self, near: &NcVariable, name: &str) -> Option<&NcVariable> {
        find_beside(&self.variables, near, name)
    }

    /// The same among the variables of text.
    pub fn text_beside(&self, near: &NcVariable, name: &str) -> Option<&NcVariable> {
        find_beside(&self.texts, near, name)
    }

    /// The variables of numbers that the `coordinates` attribute of this one names.
    pub fn auxiliaries(&self, variable: &NcVariable) -> Vec<&NcVariable> {
        let names = text(variable, "coordinates").unwrap_or_default();
        names.split([' ', ',', '\t', '\n']).filter_map(|name| self.beside(variable, name)).collect()
    }

    /// Values as they are stored, not unpacked.
    pub fn slice(&self, variable: &NcVariable, selections: Vec<NcSliceInfoElem>) -> Fallible<ArrayD<f64>> {
        Ok(self
            .inner
            .read_variable_slice_as_f64(&variable.name, &NcSliceInfo { selections })
            .map_err(damaged)?)
    }

    /// All values as they are stored.
    pub fn whole(&self, variable: &NcVariable) -> Fallible<Vec<f64>> {
        memory::available().require::<f64>(variable.num_elements()?.try_into()?, 2)?;
        Ok(self.inner.read_variable_as_f64(&variable.name).map_err(damaged)?.into_raw_vec_and_offset().0)
    }
}

/// An attribute's text, unless it is blank.
pub(super) fn text(variable: &NcVariable, attribute: &str) -> Option<String> {
    let text = variable.attribute(attribute)?.value.as_string()?;
    Some(text.trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty())
}

/// The same in lower case, or nothing.
pub(super) fn words(variable: &NcVariable, attribute: &str) -> String {
    text(variable, attribute).unwrap_or_default().to_lowercase()
}

/// A variable's name without its groups.
pub(super) fn own_name(variable: &NcVariable) -> &str {
    variable.name.rsplit('/').next().unwrap_or_default()
}
