//! `dslx-bundler`: packs, verifies, fetches and installs the toolchain bundle.
//!
//! Nothing is unpacked before its checksum is right, and no entry may leave its folder. An archive
//! or an installed version is whole or absent, even if the program is killed. Packing the same files
//! gives the same bytes.

mod checksum;
mod fetch;
mod install;
mod pack;
mod unpack;

use anyhow::{Context, Result};
use checksum::Checksum;
use clap::{Parser, Subcommand};
use std::fs::{File, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The folders at the top of a bundle.
const DRIVER_FOLDER: &str = "bin";
const TOOLS_FOLDER: &str = "tools";

/// Packs, verifies, fetches and installs the rules_dslx toolchain bundle.
#[derive(Parser)]
#[command(version)]
struct CommandLine {
    #[command(subcommand)]
    job: Job,
}

#[derive(Subcommand)]
#[command(rename_all = "snake_case")]
enum Job {
    /// Packs bin/ and tools/ into a byte-reproducible archive, with ARCHIVE.sha256 beside it
    #[command(after_help = "Example:\n  dslx-bundler pack dist --output=bundle.tar.gz")]
    Pack {
        /// The folder that holds bin/ and tools/
        folder: PathBuf,
        /// The archive to write
        #[arg(long, value_name = "ARCHIVE")]
        output: PathBuf,
    },
    /// Checks an archive's SHA-256
    #[command(after_help = "Example:\n  dslx-bundler verify bundle.tar.gz")]
    Verify {
        archive: PathBuf,
        /// The checksum [default: the one in ARCHIVE.sha256]
        #[arg(long)]
        sha256: Option<Checksum>,
    },
    /// Downloads an archive, and keeps it only if its SHA-256 is right
    #[command(
        after_help = "Example:\n  dslx-bundler fetch URL --sha256=HEX --output=bundle.tar.gz"
    )]
    Fetch {
        /// An http, https or file URL, or a path
        source: String,
        /// The checksum that the archive must have
        #[arg(long)]
        sha256: Checksum,
        /// The archive to write
        #[arg(long, value_name = "ARCHIVE")]
        output: PathBuf,
    },
    /// Fetches an archive and installs it where `auto` and `installed_only` look
    #[command(after_help = "Example:\n  dslx-bundler install bundle.tar.gz --sha256=HEX \
        --installed_tools_root_prefix=/opt/dslx --installed_driver_root_prefix=/opt/dslx-driver")]
    Install {
        /// An http, https or file URL, or a path
        source: String,
        /// The checksum that the archive must have
        #[arg(long)]
        sha256: Checksum,
        /// The tools go to FOLDER/v<version>
        #[arg(long, value_name = "FOLDER")]
        installed_tools_root_prefix: PathBuf,
        /// The driver goes to FOLDER/<version>/bin
        #[arg(long, value_name = "FOLDER")]
        installed_driver_root_prefix: PathBuf,
    },
}

fn main() -> ExitCode {
    match run(CommandLine::parse().job) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(job: Job) -> Result<()> {
    let report = match job {
        Job::Pack { folder, output } => {
            write_whole(&output, |file| pack::pack(&folder, file))?;
            let checksum = Checksum::of(File::open(&output)?)?;
            let line = format!("{checksum}  {}", output.file_name().unwrap_or_default().display());
            write_whole(&checksum::file_beside(&output), |file| Ok(writeln!(file, "{line}")?))?;
            line
        }
        Job::Verify { archive, sha256 } => {
            let expected = sha256.map_or_else(|| Checksum::recorded_for(&archive), Ok)?;
            let name = archive.display().to_string();
            let file = File::open(&archive).with_context(|| format!("cannot read {name}"))?;
            expected.verify(&name, file)?;
            format!("{name}: OK")
        }
        Job::Fetch { source, sha256, output } => {
            write_whole(&output, |file| fetch::fetch(&source, &sha256, file))?;
            format!("{}: OK", output.display())
        }
        Job::Install {
            source,
            sha256,
            installed_tools_root_prefix,
            installed_driver_root_prefix,
        } => {
            let mut archive = tempfile::tempfile().context("cannot make a temporary file")?;
            fetch::fetch(&source, &sha256, &mut archive)?;
            let (tools, driver) = (installed_tools_root_prefix, installed_driver_root_prefix);
            format!("Installed version {}", install::install(&archive, &sha256, &tools, &driver)?)
        }
    };
    Ok(writeln!(std::io::stdout(), "{report}")?)
}

/// Gives `path` the file that `fill` writes, or leaves it as it was.
fn write_whole(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let cannot_write = || format!("cannot write {}", path.display());
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut partial = tempfile::Builder::new()
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)
        .with_context(cannot_write)?;
    fill(partial.as_file_mut())?;
    partial.persist(path).with_context(cannot_write)?;
    Ok(())
}
