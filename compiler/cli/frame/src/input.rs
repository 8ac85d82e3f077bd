//! The one place that reads input files, so that all of them may be saved in any usual way.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use crate::{Context, Error, Result};

/// Keeps offsets within 32 bits, and ends a read of an endless device.
const MAX_INPUT_BYTES: u64 = 512 << 20;

/// Kept, so that it can be read twice or passed on to `dslx-native`.
static STANDARD_INPUT: OnceLock<Vec<u8>> = OnceLock::new();

pub(crate) fn consumed_standard_input() -> Option<&'static [u8]> {
    STANDARD_INPUT.get().map(Vec::as_slice)
}

/// What messages call the input at `path`.
pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The text of a file, or of standard input for `-`, as [`decode_text`] gives it.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    decode_text(read_bytes(path)?).map_err(|cause| unreadable(path, cause))
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    let path = path.as_ref();
    if !is_standard_input(path) {
        return File::open(path).and_then(read_limited).map_err(|cause| unreadable(path, cause));
    }
    if let Some(bytes) = consumed_standard_input() {
        return Ok(bytes.to_vec());
    }
    let bytes = read_limited(io::stdin()).context("cannot read standard input")?;
    Ok(STANDARD_INPUT.get_or_init(|| bytes).clone())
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

fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(16 << 10);
    if source.take(MAX_INPUT_BYTES).read_to_end(&mut bytes)? as u64 == MAX_INPUT_BYTES {
        return Err(io::Error::other(format!(
            "an input must be under {} MiB",
            MAX_INPUT_BYTES >> 20
        )));
    }
    Ok(bytes)
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdin"
}

fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::Input(format!("cannot read {}: {cause}", display_name(path)))
}
