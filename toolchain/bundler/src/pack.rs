//! Writes an archive that depends only on names, contents and which files are executable.

use crate::unpack::stays_inside;
use crate::{DRIVER_FOLDER, TOOLS_FOLDER};
use anyhow::{Context, Result, ensure};
use flate2::{Compression, write::GzEncoder};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tar::{Builder, EntryType, Header};

/// 2000-01-01: some programs take a time of zero for a missing file.
const MODIFIED: u64 = 946_684_800;

pub fn pack(root: &Path, output: &mut File) -> Result<()> {
    let mut archive = Builder::new(GzEncoder::new(output, Compression::default()));
    let mut pending = vec![PathBuf::from(TOOLS_FOLDER), PathBuf::from(DRIVER_FOLDER)];
    while let Some(name) = pending.pop() {
        let path = root.join(&name);
        let children = append(&mut archive, &path, &name)
            .with_context(|| format!("cannot pack {}", path.display()))?;
        pending.extend(children.into_iter().rev());
    }
    archive.into_inner()?.finish()?;
    Ok(())
}

/// Appends one entry, and returns the sorted names of what it holds.
fn append(archive: &mut Builder<impl Write>, path: &Path, name: &Path) -> Result<Vec<PathBuf>> {
    let metadata = fs::symlink_metadata(path)?;
    let mut header = Header::new_gnu();
    header.set_mtime(MODIFIED);
    header.set_uid(0);
    header.set_gid(0);
    header.set_size(0);
    header.set_mode(0o755);

    let mut children = Vec::new();
    if metadata.is_dir() {
        header.set_entry_type(EntryType::Directory);
        archive.append_data(&mut header, name, io::empty())?;
        for child in fs::read_dir(path)? {
            children.push(name.join(child?.file_name()));
        }
        children.sort();
    } else if metadata.is_symlink() {
        let target = fs::read_link(path)?;
        ensure!(stays_inside(&target), "it links outside its folder, to {}", target.display());
        header.set_entry_type(EntryType::Symlink);
        archive.append_link(&mut header, name, target)?;
    } else {
        ensure!(metadata.is_file(), "it is not a file, a folder or a link");
        if metadata.permissions().mode() & 0o100 == 0 {
            header.set_mode(0o644);
        }
        header.set_entry_type(EntryType::Regular);
        header.set_size(metadata.len());
        archive.append_data(&mut header, name, File::open(path)?)?;
    }
    Ok(children)
}
