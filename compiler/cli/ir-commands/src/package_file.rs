//! Reads a file of IR.

use std::path::Path;

use dslx_flow::Design;
use dslx_frame::{Error, FILES, Result};
use dslx_ir::{FuncId, Package, Top};

/// The verified design in a file, or in standard input for `-`.
pub fn load_design(path: &Path) -> Result<Design<'static>> {
    Ok(Design::read(FILES, path)?)
}

/// [`load_design`], for a command that takes no further step of the flow.
pub fn load_package(path: &Path) -> Result<Package> {
    Ok(load_design(path)?.package)
}

/// What `--top` means, for a command that only takes functions.
pub fn top_function(package: &Package, name: Option<&str>) -> Result<FuncId> {
    match package.resolve_top(name).map_err(Error::input)? {
        Top::Function(id) => Ok(id),
        other => Err(Error::input(format!(
            "`{}` is not a function, and this command takes only functions",
            package.name_of(other)
        ))),
    }
}
