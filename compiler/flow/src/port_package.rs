//! A SystemVerilog package with the types of a design's ports.

use dslx_codegen::verilog::{is_keyword, legal_name};
use dslx_lower::SvPackage;

use crate::{Design, Error, Result};

/// The value of [`dslx_lower::Options::sv_package`] that asks for a package of this name.
pub fn sv_package(name: &str) -> Result<SvPackage> {
    if name.is_empty() || legal_name(name) != name {
        return Err(Error::Input(format!("{name:?} cannot name a SystemVerilog package")));
    }
    Ok(SvPackage { name: name.to_owned(), is_keyword })
}

impl Design<'_> {
    /// The text of the package, if this design was converted with [`sv_package`].
    pub fn sv_package(&self) -> Option<&str> {
        self.sv_types.as_ref()?.package.as_deref()
    }
}
