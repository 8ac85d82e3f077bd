//! Installs a bundle. Each half is extracted beside its place and then renamed into it, so a
//! version's folder is whole or absent.

use crate::checksum::Checksum;
use crate::unpack::unpack;
use crate::{DRIVER_FOLDER, TOOLS_FOLDER};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// Records which archive an installed folder came from.
const RECEIPT: &str = "archive.sha256";

#[derive(Deserialize)]
struct Manifest {
    version: String,
}

/// Returns the version that is now installed.
pub fn install(
    archive: &File,
    checksum: &Checksum,
    tools_prefix: &Path,
    driver_prefix: &Path,
) -> Result<String> {
    let tools = Staging::new(tools_prefix, TOOLS_FOLDER)?;
    unpack(archive, TOOLS_FOLDER, &tools.folder)?;
    let driver = Staging::new(driver_prefix, DRIVER_FOLDER)?;
    unpack(archive, DRIVER_FOLDER, &driver.folder)?;
    let staged_tools = tools.folder.join(TOOLS_FOLDER);
    let version = read_version(&staged_tools)?;

    let mut moves = Vec::new();
    for (staged, place) in [
        (&driver.folder, driver_prefix.join(&version)),
        (&staged_tools, tools_prefix.join(format!("v{version}"))),
    ] {
        if !is_installed(&place, checksum)? {
            fs::write(staged.join(RECEIPT), checksum.to_string())?;
            moves.push((staged, place));
        }
    }
    for (staged, place) in moves {
        fs::rename(staged, &place).with_context(|| format!("cannot write {}", place.display()))?;
    }
    Ok(version)
}

fn read_version(tools: &Path) -> Result<String> {
    let text =
        fs::read(tools.join("bundle.json")).context("the archive has no tools/bundle.json")?;
    let Manifest { version } = serde_json::from_slice(&text).context("in tools/bundle.json")?;
    let is_version = version.starts_with(|first: char| first.is_ascii_digit())
        && version.chars().all(|it| it.is_ascii_alphanumeric() || ".-+".contains(it));
    ensure!(is_version, "tools/bundle.json has `{version}` for a version");
    Ok(version)
}

/// Whether this very archive is already there. Anything else in its place is never overwritten.
fn is_installed(place: &Path, checksum: &Checksum) -> Result<bool> {
    let receipt = fs::read_to_string(place.join(RECEIPT));
    let installed = receipt.is_ok_and(|text| text == checksum.to_string());
    ensure!(
        installed || !place.exists(),
        "{} exists, and is not from this archive; remove it first",
        place.display()
    );
    Ok(installed)
}

/// A hidden folder that one installer at a time may use. What a killed one left is cleared away.
struct Staging {
    folder: PathBuf,
    _lock: File,
}

impl Staging {
    fn new(prefix: &Path, half: &str) -> Result<Self> {
        let prepare = || {
            fs::create_dir_all(prefix)?;
            let lock = File::create(prefix.join(format!(".{half}.lock")))?;
            lock.lock()?;
            let folder = prefix.join(format!(".{half}.partial"));
            if folder.exists() {
                fs::remove_dir_all(&folder)?;
            }
            fs::create_dir(&folder)?;
            std::io::Result::Ok(Staging { folder, _lock: lock })
        };
        prepare().with_context(|| format!("cannot write in {}", prefix.display()))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // It is gone if it was renamed into place, and the next install clears it otherwise.
        let _ = fs::remove_dir_all(&self.folder);
    }
}
