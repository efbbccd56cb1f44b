//! A NetCDF file as the mapping that windIO makes of it: `{data, dims}` for each variable.

use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use netcdf_reader::{NcAttrValue, NcFile, NcType, NcVariable};

use super::tree::{Entry, Node};
use crate::file::read_bytes;
use crate::{Error, Location, MAX_FILE_BYTES};

/// The most numbers in one file, which may be far more than its bytes if it is compressed.
const MAX_VALUES: u64 = 100_000_000;
/// NetCDF leaves 9.97e36 in cells that were never written.
const UNWRITTEN: f64 = 9.9e36;

#[derive(Debug)]
pub(super) struct NetCdf {
    /// As the user or the including file spelled it.
    pub file: PathBuf,
    /// The same file, whatever the working directory becomes.
    pub absolute: PathBuf,
    contents: OnceLock<Node>,
}

impl NetCdf {
    pub fn new(file: &Path) -> Self {
        let absolute = file.canonicalize().unwrap_or_else(|_| file.into());
        Self { file: file.into(), absolute, contents: OnceLock::new() }
    }

    pub fn contents(&self) -> Result<&Node, Error> {
        if let Some(contents) = self.contents.get() {
            return Ok(contents);
        }
        let bytes = read_bytes(&self.absolute, MAX_FILE_BYTES)?;
        let (file, at) = (&self.file, Location::new(&self.file));
        // The decoder is not ours, and no damaged file may bring the caller down.
        let contents = catch_unwind(|| decode(file, bytes))
            .unwrap_or_else(|_| Err(at.invalid("not valid NetCDF: it is damaged")))?;
        Ok(self.contents.get_or_init(|| contents))
    }
}

fn decode(path: &Path, bytes: Vec<u8>) -> Result<Node, Error> {
    let damaged = |cause| Location::new(path).invalid(format!("not valid NetCDF: {cause}"));
    let file = NcFile::from_vec(bytes).map_err(damaged)?;
    let variables = file.variables().map_err(damaged)?;
    let size = |v: &NcVariable| v.dimensions.iter().map(|d| d.size).fold(1, u64::saturating_mul);
    if variables.iter().map(size).fold(0, u64::saturating_add) > MAX_VALUES {
        return Err(Location::new(path).limit(MAX_VALUES, "values"));
    }
    let mut entries = Vec::new();
    for variable in variables {
        let name = variable.name.as_str();
        let mut dims: Vec<_> = variable.dimensions.iter().map(|d| d.name.as_str()).collect();
        let data = if matches!(variable.dtype, NcType::String | NcType::Char) {
            dims.truncate(1);
            let texts = file.read_variable_as_strings(name).map_err(damaged)?;
            Node::list(texts.iter().map(String::as_str))
        } else {
            let array = file.read_variable_unpacked_masked(name).map_err(damaged)?;
            let values = array.iter().map(|&v| if v > UNWRITTEN { f64::NAN } else { v });
            Node::array(array.shape()[..dims.len().min(array.ndim())].to_vec(), values.collect())
        };
        let mut field = Node::map([("data", data), ("dims", Node::list(dims))]);
        if let Some(units) = units(variable) {
            field.at("attrs").set("units", units);
        }
        entries.push(Entry::new(name, field));
    }
    Ok(entries.into())
}

fn units(variable: &NcVariable) -> Option<&str> {
    match &variable.attributes.iter().find(|attribute| attribute.name == "units")?.value {
        NcAttrValue::Chars(text) => Some(text),
        NcAttrValue::Strings(texts) => texts.first().map(String::as_str),
        _ => None,
    }
}
