//! SHA-256 checksums.

use anyhow::{Context, Error, Result, ensure};
use sha2::{Digest, Sha256};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, fs};

/// 64 hexadecimal digits, in lower case.
#[derive(Clone, PartialEq)]
pub struct Checksum(String);

/// Where an archive's checksum is recorded.
pub fn file_beside(archive: &Path) -> PathBuf {
    archive.with_added_extension("sha256")
}

impl Checksum {
    pub fn of(mut contents: impl Read) -> io::Result<Self> {
        let mut hasher = Sha256::new();
        io::copy(&mut contents, &mut hasher)?;
        Ok(Checksum(format!("{:x}", hasher.finalize())))
    }

    /// Reads the file beside an archive, in the format of `sha256sum`.
    pub fn recorded_for(archive: &Path) -> Result<Self> {
        let path = file_beside(archive);
        let cannot_read = || format!("cannot read {}", path.display());
        let bytes = fs::read(&path).with_context(cannot_read)?;
        ensure!(!bytes.contains(&0), "{} is UTF-16; save it as UTF-8", path.display());
        let text = String::from_utf8_lossy(&bytes);
        let mut words = text.trim_start_matches('\u{feff}').split_whitespace();
        words.next().unwrap_or_default().parse().with_context(cannot_read)
    }

    pub fn verify(&self, name: &str, contents: impl Read) -> Result<()> {
        let actual = Checksum::of(contents).with_context(|| format!("cannot read {name}"))?;
        ensure!(
            actual == *self,
            "{name} has the wrong SHA-256\n  expected: {self}\n  actual:   {actual}"
        );
        Ok(())
    }
}

impl FromStr for Checksum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let well_formed = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        ensure!(well_formed, "a SHA-256 is 64 hexadecimal digits, and `{text}` is not");
        Ok(Checksum(text.to_ascii_lowercase()))
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
