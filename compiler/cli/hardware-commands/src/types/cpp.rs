//! `dslx cpp-types`

use std::path::PathBuf;

use dslx_frame::{Command, Error, Result, Run, write_output};
use dslx_headers::cpp_header;
use dslx_source_commands::LoadFlags;

pub const COMMAND: Command = Command::new::<Flags>(
    "cpp-types",
    "Write a module's types as a C++ header",
    "dslx cpp-types packet.x --namespaces=chip::net > packet.h",
);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input.
    input: PathBuf,
    /// The namespace of the types, such as `chip::net`. By default, the global one.
    #[arg(long, default_value = "", hide_default_value = true, value_name = "PATH")]
    namespaces: String,
    /// Where to write, instead of standard output.
    #[arg(long, value_name = "FILE")]
    output_header_path: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let namespaces: Vec<&str> =
            self.namespaces.split("::").filter(|name| !name.is_empty()).collect();
        if let Some(name) = namespaces.iter().find(|name| !is_identifier(name)) {
            return Err(Error::usage(format!("--namespaces: `{name}` is not a C++ identifier")));
        }
        let checked = self.loading.load(&self.input)?;
        write_output(
            self.output_header_path.as_deref(),
            cpp_header(&checked.program, checked.module(), &namespaces),
        )
    }
}

fn is_identifier(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
