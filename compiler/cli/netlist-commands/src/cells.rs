//! `dslx cells`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use dslx_frame::{Command, Context, Error, Result, Run, display_name, note_input, write_output};
use dslx_protos::{CellLibraryProto, Message, TextFormat};
use flate2::bufread::MultiGzDecoder;

pub const COMMAND: Command = Command::new::<Flags>(
    "cells",
    "Condense a Liberty library to what its cells compute",
    "dslx cells --cell_library=cells.lib --output_path=cells.pb",
)
.tool("function_extractor_main");

#[derive(clap::Args)]
struct Flags {
    /// The Liberty file, plain or gzipped, or `-` for standard input
    #[arg(long, value_name = "FILE")]
    cell_library: PathBuf,
    /// Where the CellLibraryProto goes, or `-` for standard output
    #[arg(long, value_name = "FILE")]
    output_path: PathBuf,
    /// Write it as text
    #[arg(long)]
    output_textproto: bool,
}

impl Run for Flags {
    fn run(self) -> Result {
        let library = read_liberty(&self.cell_library)?;
        let bytes = if self.output_textproto {
            library.to_text().into_bytes()
        } else {
            library.encode_to_vec()
        };
        write_output(Some(&self.output_path), bytes)
    }
}

/// Streams the file, so the limit on the size of inputs does not apply.
pub(crate) fn read_liberty(path: &Path) -> Result<CellLibraryProto> {
    note_input(path);
    let name = display_name(path);
    let unreadable = format!("cannot read {name}");
    let source: Box<dyn Read> = match path.as_os_str() == "-" {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).context(&unreadable)?),
    };
    let mut source = BufReader::new(source);
    let library = match source.fill_buf().context(&unreadable)? {
        [0x1f, 0x8b, ..] => dslx_netlist::read_liberty(&mut MultiGzDecoder::new(source)),
        _ => dslx_netlist::read_liberty(&mut source),
    };
    library.map_err(|error| Error::Input(error.in_file(name)))
}
