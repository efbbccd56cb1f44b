//! The files of checkpoints and precursors.
//!
//! A file is one line of JSON that says which run it is of, then that run's numbers in little-endian
//! order, and last the CRC-32 of those numbers.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::error::Error;
use crate::solver::{Flow, Real, Y};

const VERSION: u32 = 1;

/// A header holds the farm and the blades. Beyond this size the file is something else.
const LONGEST_HEADER: u64 = 1 << 26;

/// Another machine's mathematics may round a derived setting otherwise.
const SAME_NUMBER: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Checkpoint,
    Precursor,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Checkpoint => "checkpoint",
            Self::Precursor => "precursor",
        }
    }

    fn format(self) -> String {
        format!("leeward-les-{}", self.name())
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
    /// The steps that the run has made.
    step: usize,
    /// All that sets the run, by name.
    run: Map<String, Value>,
}

/// State that a file holds. One method lists it for both ways, so that they cannot differ.
pub(crate) trait Stored {
    fn exchange(&mut self, archive: &mut Archive<'_>);
}

enum Stream<'a> {
    Reading(&'a mut dyn Read),
    Writing(&'a mut dyn Write),
}

/// The numbers of a file, on their way in or out.
pub(crate) struct Archive<'a> {
    stream: Stream<'a>,
    checksum: crc32fast::Hasher,
    /// The first failure, after which nothing more is done.
    outcome: io::Result<()>,
}

impl Archive<'_> {
    pub fn number(&mut self, number: &mut f64) {
        self.numbers(std::slice::from_mut(number));
    }

    pub fn numbers<T: Real>(&mut self, numbers: &mut [T]) {
        if self.outcome.is_err() {
            return;
        }
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(numbers);
        let swap_if_big_endian = |bytes: &mut [u8]| {
            if cfg!(target_endian = "big") {
                bytes.chunks_exact_mut(size_of::<T>()).for_each(<[u8]>::reverse);
            }
        };
        swap_if_big_endian(bytes);
        self.outcome = match &mut self.stream {
            Stream::Reading(reader) => reader.read_exact(bytes),
            Stream::Writing(writer) => writer.write_all(bytes),
        };
        self.checksum.update(bytes);
        swap_if_big_endian(bytes);
    }
}

/// Passes all of `state` through `stream`, and returns the checksum.
fn pass(stream: Stream<'_>, state: &mut dyn Stored) -> io::Result<[u8; 4]> {
    let mut archive = Archive { stream, checksum: crc32fast::Hasher::new(), outcome: Ok(()) };
    state.exchange(&mut archive);
    archive.outcome.map(|()| archive.checksum.finalize().to_le_bytes())
}

impl<T: Real> Stored for Flow<T> {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        let grid = *self.grid();
        for plane in self.levels_mut().iter_mut().flat_map(|level| level.planes_mut()) {
            (0..grid.cells[Y]).for_each(|row| archive.numbers(&mut plane[grid.row(row)]));
            plane.wrap(&grid);
        }
    }
}

fn failure(path: &Path, reason: impl Into<String>) -> Error {
    Error::File { path: path.into(), reason: reason.into() }
}

/// Refuses a `path` that could not be written, before any time is spent.
pub(crate) fn check_folder(path: &Path) -> Result<(), Error> {
    let has_folder =
        std::path::absolute(path).is_ok_and(|path| path.parent().is_some_and(Path::is_dir));
    has_folder.then_some(()).ok_or_else(|| failure(path, "its folder does not exist"))
}

/// Replaces the file at `path` by the `state` that this `run` has after `step`.
pub(crate) fn save(
    path: &Path,
    kind: Kind,
    run: Map<String, Value>,
    step: usize,
    state: &mut dyn Stored,
) -> Result<(), Error> {
    let header = Header { format: kind.format(), version: VERSION, step, run };
    let mut write = |file: &mut File| {
        let mut writer = BufWriter::with_capacity(1 << 20, file);
        serde_json::to_writer(&mut writer, &header)?;
        writer.write_all(b"\n")?;
        let checksum = pass(Stream::Writing(&mut writer), state)?;
        writer.write_all(&checksum)?;
        writer.flush()
    };
    leeward_core::replace_file_by(path, &mut write)
        .map_err(|error| failure(path, format!("cannot write the {}: {error}", kind.name())))
}

/// A file whose header has been read.
pub(crate) struct Saved<'p> {
    path: &'p Path,
    kind: Kind,
    header: Header,
    reader: BufReader<File>,
}

impl<'p> Saved<'p> {
    /// The file at `path`, if there is one.
    pub fn open(path: &'p Path, kind: Kind) -> Result<Option<Self>, Error> {
        let unreadable = |error| failure(path, format!("cannot read the {}: {error}", kind.name()));
        let mut reader = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => BufReader::with_capacity(1 << 20, opened.map_err(unreadable)?),
        };
        let mut line = Vec::new();
        reader.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line).map_err(unreadable)?;
        let foreign =
            || failure(path, format!("it is no {} of an LES, and is left as it is", kind.name()));
        let header: Value = serde_json::from_slice(&line).map_err(|_| foreign())?;
        if header["format"] != kind.format() {
            return Err(foreign());
        }
        if header["version"] != VERSION {
            let version = &header["version"];
            return Err(failure(
                path,
                format!("it has version {version}, and this release reads {VERSION}"),
            ));
        }
        let header = serde_json::from_value(header).map_err(|_| foreign())?;
        Ok(Some(Self { path, kind, header, reader }))
    }

    pub fn step(&self) -> usize {
        self.header.step
    }

    /// The number that its run has under `name`.
    pub fn number(&self, name: &str) -> Result<f64, Error> {
        let number =
            self.header.run.get(name).and_then(Value::as_f64).filter(|&number| number > 0.0);
        number.ok_or_else(|| self.refuse(format!("it is damaged, and lacks its {name}")))
    }

    pub fn refuse(&self, reason: String) -> Error {
        failure(self.path, reason)
    }

    /// Refuses a file whose run differs from this `run` in anything that it names.
    pub fn check(&self, run: &Map<String, Value>) -> Result<(), Error> {
        let saved = |name: &str| self.header.run.get(name).unwrap_or(&Value::Null);
        let Some((name, own)) = run.iter().find(|(name, own)| !is_same(saved(name), own)) else {
            return Ok(());
        };
        let values = match own {
            Value::Array(_) | Value::Object(_) => String::new(),
            _ => format!(" ({} there, and {own} here)", saved(name)),
        };
        let kind = self.kind.name();
        Err(self.refuse(format!(
            "the {kind} is of a run that differs in its {name}{values}; name another file"
        )))
    }

    /// Reads the numbers into `state`, which after a failure is of no use.
    pub fn read(mut self, state: &mut dyn Stored) -> Result<(), Error> {
        let mut rest = Vec::new();
        let checksum = pass(Stream::Reading(&mut self.reader), state).and_then(|checksum| {
            self.reader.by_ref().take(5).read_to_end(&mut rest).map(|_| checksum)
        });
        match checksum {
            Ok(checksum) if rest == checksum => Ok(()),
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                Err(self.refuse(error.to_string()))
            }
            _ => Err(self.refuse(format!("the {} is damaged or cut short", self.kind.name()))),
        }
    }
}

fn is_same(saved: &Value, own: &Value) -> bool {
    match (saved, own) {
        (Value::Number(a), Value::Number(b)) if a.is_f64() || b.is_f64() => {
            let (a, b) = (a.as_f64().unwrap_or(f64::NAN), b.as_f64().unwrap_or(f64::NAN));
            (a - b).abs() <= SAME_NUMBER * a.abs().max(b.abs())
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        _ => saved == own,
    }
}
