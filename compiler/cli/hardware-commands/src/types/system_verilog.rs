//! `dslx sv-types`

use std::path::PathBuf;

use dslx_frame::{Command, Result, Run, write_output};
use dslx_headers::{EnumNaming, FieldOrder, SvOptions, system_verilog};
use dslx_source_commands::LoadFlags;

pub const COMMAND: Command = Command::new::<Flags>(
    "sv-types",
    "Write a module's types and constants as SystemVerilog",
    "dslx sv-types packet.x --sv_enum_case_naming_policy=enum_qualified > packet_types.svh",
);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input.
    input: PathBuf,
    /// How to name the members of an enum: `Idle`, or `Mode_Idle`.
    #[arg(long, value_enum, default_value = "unqualified", value_name = "POLICY")]
    sv_enum_case_naming_policy: Naming,
    /// The order of a struct's fields. `as_declared` matches the bits of generated ports.
    #[arg(long, value_enum, default_value = "as_declared", value_name = "ORDER")]
    sv_struct_field_ordering: Ordering,
    /// Where to write, instead of standard output.
    #[arg(long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
#[value(rename_all = "snake_case")]
enum Naming {
    Unqualified,
    EnumQualified,
}

#[derive(clap::ValueEnum, Clone, Copy)]
#[value(rename_all = "snake_case")]
enum Ordering {
    AsDeclared,
    Reversed,
}

impl Run for Flags {
    fn run(self) -> Result {
        let options = SvOptions {
            enum_naming: match self.sv_enum_case_naming_policy {
                Naming::Unqualified => EnumNaming::Unqualified,
                Naming::EnumQualified => EnumNaming::EnumQualified,
            },
            field_order: match self.sv_struct_field_ordering {
                Ordering::AsDeclared => FieldOrder::AsDeclared,
                Ordering::Reversed => FieldOrder::Reversed,
            },
            is_keyword: dslx_codegen::verilog::is_keyword,
        };
        let checked = self.loading.load(&self.input)?;
        let text = system_verilog(&checked.program, checked.module(), options)
            .map_err(|diagnostic| checked.fail(diagnostic))?;
        write_output(self.output_file.as_deref(), text)
    }
}
