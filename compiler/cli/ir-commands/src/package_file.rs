//! Reads a file of IR.

use std::path::Path;

use dslx_diag::{Diagnostic, SourceMap, Span, Style, catalogue};
use dslx_frame::{Error, Result, display_name, read_text};
use dslx_ir::{FuncId, Package, Top};

/// The verified package in a file, or in standard input for `-`.
pub fn load_package(path: &Path) -> Result<Package> {
    let text = read_text(path)?;
    dslx_ir::parse(&text).map_err(|error| {
        let word = text[error.offset..]
            .find(|char: char| !char.is_ascii_alphanumeric() && !"_.".contains(char))
            .unwrap_or(0);
        let sources = SourceMap::new();
        let file = sources.add(display_name(path), text.as_str());
        let span = Span { file, start: error.offset as u32, end: (error.offset + word) as u32 };
        eprintln!(
            "{}",
            Diagnostic::new(catalogue::ir::INVALID_IR, span, error.message)
                .render(&sources, Style::Plain)
        );
        Error::Reported
    })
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
