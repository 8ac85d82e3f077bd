//! The flags with which a proof reads Verilog.

use std::path::PathBuf;

use dslx_frame::{Result, display_name, read_text};

/// What a design uses, and the program that reads it.
#[derive(clap::Args)]
#[group(id = "verilog", multiple = true)]
#[command(next_help_heading = "Reading Verilog")]
pub struct VerilogFlags {
    /// More Verilog, with the modules and packages that the design uses
    #[arg(long, value_name = "FILE,...", value_delimiter = ',')]
    verilog_libraries: Vec<PathBuf>,
    /// Yosys [default: `yosys` on the PATH]
    #[arg(long, value_name = "FILE")]
    yosys_path: Option<String>,
}

impl VerilogFlags {
    /// The name and text of each library.
    pub fn libraries(&self) -> Result<Vec<(String, String)>> {
        self.verilog_libraries
            .iter()
            .map(|path| Ok((display_name(path), read_text(path)?)))
            .collect()
    }

    /// The path of Yosys, or nothing for the one on the `PATH`.
    pub fn yosys(&self) -> &str {
        self.yosys_path.as_deref().unwrap_or("")
    }

    pub(crate) fn is_given(&self) -> bool {
        !self.verilog_libraries.is_empty() || self.yosys_path.is_some()
    }
}
