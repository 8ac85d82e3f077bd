//! How the flow reads files, and the encodings in which text may be saved.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use dslx_protos::{Message, TextFormat};

use crate::{Error, Result};

/// Keeps offsets within 32 bits, and ends a read of an endless device.
const MAX_INPUT_BYTES: u64 = 512 << 20;

/// Where sources, delay models and stored options come from.
pub trait Files: Sync {
    /// All the bytes of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Whether there is such a file. An import is the first of its candidates for which this holds.
    fn is_file(&self, path: &Path) -> bool;

    /// What messages call the file.
    fn name(&self, path: &Path) -> String {
        path.display().to_string()
    }
}

impl dyn Files + '_ {
    /// The bytes of a file, or an error that names it.
    pub fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        self.read(path).map_err(|cause| self.unreadable(path, cause))
    }

    /// The text of a file, as [`decode_text`] gives it.
    pub fn read_text(&self, path: &Path) -> Result<String> {
        self.read(path).and_then(decode_text).map_err(|cause| self.unreadable(path, cause))
    }

    /// A protocol buffer, in binary or as text.
    pub fn read_message<M: Message + TextFormat + Default>(&self, path: &Path) -> Result<M> {
        let (bytes, name) = (self.read_bytes(path)?, path.display());
        let is_text = bytes.starts_with(&[0xff, 0xfe])
            || !bytes.iter().any(|&byte| byte < b' ' && !byte.is_ascii_whitespace());
        if !is_text {
            return M::decode(&bytes[..]).map_err(|error| Error::Input(format!("{name}: {error}")));
        }
        let text = decode_text(bytes).map_err(|error| Error::Input(format!("{name}: {error}")))?;
        M::from_text(&text).map_err(|error| Error::Input(format!("{name}:{error}")))
    }

    pub(crate) fn unreadable(&self, path: &Path, cause: io::Error) -> Error {
        Error::Input(format!("cannot read {}: {cause}", self.name(path)))
    }
}

/// The file system. A relative path starts at the current folder.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        read_expecting(file, size)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }
}

/// Files that exist only in memory. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Memory(BTreeMap<PathBuf, Vec<u8>>);

pub(crate) static NO_FILES: Memory = Memory(BTreeMap::new());

impl Memory {
    /// Adds a file. It is found only under this spelling of its path.
    pub fn with(mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) -> Memory {
        self.0.insert(path.into(), contents.into());
        self
    }
}

impl Files for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }
}

/// Text with `\n` line endings and no byte-order mark, from UTF-8 or UTF-16. A byte that is not
/// part of valid UTF-8 is read as Latin-1.
pub fn decode_text(bytes: Vec<u8>) -> io::Result<String> {
    let text = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(io::Error::other("it is UTF-32 text; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => {
            from_utf16(&bytes, u16::from_le_bytes)?
        }
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => {
            from_utf16(&bytes, u16::from_be_bytes)?
        }
        _ => String::from_utf8(bytes).unwrap_or_else(|error| from_mixed_latin1(error.as_bytes())),
    };
    let text = match text.strip_prefix('\u{feff}') {
        Some(rest) => rest.to_owned(),
        None => text,
    };
    Ok(match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    })
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> io::Result<String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text: Option<String> =
        char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.ok()).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| {
        io::Error::other("it starts as UTF-16 text but is not valid; save it as UTF-8")
    })
}

fn from_mixed_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// Reads to the end, and refuses an input that is too large or endless.
pub fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    read_expecting(source, 0)
}

/// A file that has the `expected` size takes one read, and one more to see its end.
fn read_expecting(mut source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; if expected < MAX_INPUT_BYTES { expected as usize + 1 } else { 1 }];
    let first = match source.read(&mut bytes) {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
        Ok(0) => return Ok(Vec::new()),
        result => result?,
    };
    bytes.truncate(first);
    source.take(MAX_INPUT_BYTES - first as u64).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == MAX_INPUT_BYTES {
        return Err(io::Error::other(format!(
            "an input must be under {} MiB",
            MAX_INPUT_BYTES >> 20
        )));
    }
    Ok(bytes)
}
