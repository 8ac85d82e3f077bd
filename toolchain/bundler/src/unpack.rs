//! Extracts an archive, and refuses whatever could reach outside the folder.

use anyhow::{Context, Result, bail, ensure};
use flate2::read::GzDecoder;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Component, Path};
use tar::{Archive, Entry, EntryType};

/// Whether a path leads only downwards. When all names and links do, no chain of them escapes.
pub fn stays_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

/// Extracts the archive's `top_folder` to `destination/top_folder`, and checks all other entries.
pub fn unpack(mut archive: &File, top_folder: &str, destination: &Path) -> Result<()> {
    const DAMAGED: &str = "the archive is not a whole .tar.gz file";
    archive.rewind()?;
    let mut archive = Archive::new(GzDecoder::new(archive));
    for entry in archive.entries().context(DAMAGED)? {
        let mut entry = entry.context(DAMAGED)?;
        let name = entry.path().context(DAMAGED)?.into_owned();
        check(&entry, &name).with_context(|| format!("refusing the entry {}", name.display()))?;
        if name.strip_prefix(".").unwrap_or(&name).starts_with(top_folder) {
            entry
                .unpack_in(destination)
                .with_context(|| format!("cannot extract {}", name.display()))?;
        }
    }
    let extracted = destination.join(top_folder).symlink_metadata();
    ensure!(extracted.is_ok_and(|it| it.is_dir()), "the archive has no folder {top_folder}/");
    Ok(())
}

fn check(entry: &Entry<impl Read>, name: &Path) -> Result<()> {
    ensure!(stays_inside(name), "it leaves the target folder");
    match entry.header().entry_type() {
        EntryType::Regular | EntryType::Directory => {}
        EntryType::Symlink => {
            let target = entry.link_name()?.unwrap_or_default();
            ensure!(stays_inside(&target), "it links outside its folder, to {}", target.display());
        }
        _ => bail!("it is not a file, a folder or a symbolic link"),
    }
    Ok(())
}
