//! Embeds the standard library, as a table of import paths and texts.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn find_modules(
    folder: &Path,
    prefix: &str,
    modules: &mut Vec<(String, PathBuf)>,
) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            find_modules(&path, &format!("{name}."), modules)?;
        } else if path.extension().is_some_and(|extension| extension == "x") {
            modules.push((name, path));
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../source/stdlib");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut modules = Vec::new();
    if folder.is_dir() {
        find_modules(&folder, "", &mut modules)?;
    }
    modules.sort();
    let mut table = String::from("&[\n");
    for (name, path) in modules {
        writeln!(table, "    ({name:?}, include_str!({path:?})),")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("stdlib.rs"), table + "]")?)
}
