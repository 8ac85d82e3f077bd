//! The folder that a sample leaves.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use dslx_frame::{Context, Result, write_file};
use dslx_fuzz::{Sample, Witness};
use dslx_protos::TextFormat;
use sha2::{Digest, Sha256};

use crate::child::this_program;

/// Where the files of one sample go.
pub struct Folder {
    path: PathBuf,
    result: Result,
}

impl Folder {
    pub fn create(path: PathBuf, sample: &Sample) -> Result<Folder> {
        fs::create_dir_all(&path).context(format!("cannot make {}", path.display()))?;
        write_file(path.join(sample.source_name()), &sample.source)?;
        write_file(path.join("args.txt"), sample.inputs.text())?;
        write_file(path.join("options.pbtxt"), sample.options.to_text())?;
        Ok(Folder { path, result: Ok(()) })
    }

    /// Says whether every artefact was written.
    pub fn close(self) -> Result {
        self.result
    }
}

impl Witness for Folder {
    fn artefact(&mut self, name: &str, contents: &dyn Fn() -> String) {
        if self.result.is_ok() {
            self.result = write_file(self.path.join(name), contents());
        }
    }
}

/// Writes a failing sample's folder, and has another process fill it.
pub fn save_crasher(
    crash_path: &Path,
    sample: &Sample,
    exception: &str,
    origin: &str,
    minimises: bool,
) -> Result<PathBuf> {
    let hash: String =
        Sha256::digest(&sample.source)[..4].iter().map(|byte| format!("{byte:02x}")).collect();
    let (path, name) =
        (Folder::create(crash_path.join(&hash), sample)?.path, format!("crasher_{hash}.x"));
    write_file(path.join(&name), sample.to_reproducer(Some(exception)))?;
    write_file(path.join("exception.txt"), format!("{exception}\n"))?;
    write_file(
        path.join("revision.txt"),
        format!("dslx {}\n{origin}\n", env!("CARGO_PKG_VERSION")),
    )?;
    write_file(
        path.join("run.sh"),
        format!(
            "#!/bin/sh\nexec \"${{DSLX:-dslx}}\" run-crasher \"$(dirname \"$0\")/{name}\" \"$@\"\n"
        ),
    )?;
    fs::set_permissions(path.join("run.sh"), fs::Permissions::from_mode(0o755))?;
    let mut replay = this_program()?;
    replay
        .args(["run-crasher", &format!("--minimize_ir={minimises}"), "--run_dir=.", &name])
        .current_dir(&path);
    replay.stdout(Stdio::null()).stderr(File::create(path.join("run_crasher.stderr"))?).status()?;
    Ok(path)
}
