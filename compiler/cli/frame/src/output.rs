//! Writing results, so that a killed tool or a full disk leaves a file either old or new.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::{Context, Error, Result, check_outputs};

/// As many as Linux follows.
const MAX_SYMBOLIC_LINKS: usize = 40;

/// Writes and flushes. If the reader has gone, the command ends quietly.
pub fn write_stdout(contents: impl AsRef<[u8]>) -> Result {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(contents.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Error::ClosedPipe),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes to `path` if there is one, and otherwise to standard output.
pub fn write_output(path: Option<&Path>, contents: impl AsRef<[u8]>) -> Result {
    write_file(path.unwrap_or(Path::new("-")), contents)
}

/// Replaces a file in one step, through any symbolic link. `-` is standard output. It refuses
/// to replace an input.
pub fn write_file(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result {
    write_files(&[(path, contents)])
}

/// Like [`write_file`], but replaces no file until all have been written.
pub fn write_files(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result {
    check_outputs(files.iter().map(|(path, _)| path))?;
    let cannot_write = |path: &Path| format!("cannot write {}", path.display());
    let mut drafts = Vec::new();
    for (path, contents) in files {
        let (path, contents) = (path.as_ref(), contents.as_ref());
        if is_standard_output(path) {
            write_stdout(contents)?;
        } else if is_stream(path) {
            let stream = OpenOptions::new().append(true).open(path);
            stream.and_then(|mut stream| stream.write_all(contents)).context(cannot_write(path))?;
        } else {
            drafts.push((path, PendingFile::write(path, contents).context(cannot_write(path))?));
        }
    }
    drafts.into_iter().try_for_each(|(path, draft)| draft.publish().context(cannot_write(path)))
}

pub(crate) fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdout"
}

/// Whether `path` is a device, a pipe or an open descriptor, none of which can be replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

/// A file beside its destination, removed unless it is published.
struct PendingFile {
    temporary: PathBuf,
    destination: PathBuf,
    published: bool,
}

impl PendingFile {
    fn write(path: &Path, contents: &[u8]) -> io::Result<Self> {
        let destination = follow_links(path)?;
        let permissions = fs::metadata(&destination).ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("the file is read-only"));
        }
        let (temporary, mut file) = create_beside(&destination)?;
        let draft = PendingFile { temporary, destination, published: false };
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        file.write_all(contents)?;
        Ok(draft)
    }

    fn publish(mut self) -> io::Result<()> {
        fs::rename(&self.temporary, &self.destination)?;
        self.published = true;
        Ok(())
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if !self.published {
            // The error that led here is the one to report.
            let _ = fs::remove_file(&self.temporary);
        }
    }
}

fn create_beside(destination: &Path) -> io::Result<(PathBuf, File)> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let path = destination.with_file_name(format!(".dslx-{}-{serial}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return Ok((path, result?)),
        }
    }
}

/// Unlike `fs::canonicalize`, this allows a link to a file that does not exist yet.
pub(crate) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMBOLIC_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
