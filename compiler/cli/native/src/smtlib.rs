//! `dslx smtlib`

use std::path::{Path, PathBuf};

use dslx_frame::{Command, Context, Error, Result, Run, warn, write_output};
use dslx_hir::{ItemKind, TestKind};
use dslx_ir_commands::{load_package, top_function};
use dslx_prove::{Obligation, Subject, standalone_script};
use dslx_source_commands::LoadFlags;

use crate::source_subject::SourceSubject;

pub const COMMAND: Command = Command::new::<Flags>(
    "smtlib",
    "Write a function as an SMT-LIB 2 script",
    "dslx smtlib alu.x --top=main > alu.smt2 && z3 alu.smt2",
)
.tool("smtlib_emitter_main");

#[derive(clap::Args)]
struct Flags {
    /// A DSLX file, whose tests and quickchecks become obligations, or an IR file.
    #[arg(value_name = "FILE", required_unless_present = "ir_path", conflicts_with = "ir_path")]
    input: Option<PathBuf>,
    /// The IR file, as a flag.
    #[arg(long, value_name = "FILE")]
    ir_path: Option<PathBuf>,
    /// The function, if not `main` in DSLX or the package's top in IR.
    #[arg(long)]
    top: Option<String>,
    /// Where to write the script, if not to standard output.
    #[arg(long, value_name = "FILE")]
    output_path: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let input = self
            .input
            .as_ref()
            .or(self.ir_path.as_ref())
            .ok_or_else(|| Error::usage("name a DSLX or IR file"))?;
        let script = if input.extension().is_some_and(|extension| extension == "x") {
            self.script_of_source(input)?
        } else {
            let package = load_package(input)?;
            standalone_script(
                Subject {
                    function: top_function(&package, self.top.as_deref())?,
                    package: &package,
                },
                &[],
                &[],
            )?
        };
        write_output(self.output_path.as_deref(), script)
    }
}

impl Flags {
    fn script_of_source(&self, path: &Path) -> Result<String> {
        let checked = self.loading.load_with_top(&[path], self.top.as_deref())?;
        let (module, name) =
            (&checked.program[checked.modules[0]], self.top.as_deref().unwrap_or("main"));
        let top = module
            .item(name)
            .and_then(|item| if let ItemKind::Function(id) = item.kind { Some(id) } else { None });
        let top = top.context(format!(
            "{} has no function named `{name}`; name one, and any parametrics, with --top",
            path.display()
        ))?;
        let top =
            SourceSubject::new(&checked, top).map_err(|diagnostic| checked.fail(diagnostic))?;
        let mut tests = Vec::new();
        for test in &module.tests {
            let (TestKind::Function(function) | TestKind::Quickcheck { function, .. }) = test.kind
            else {
                continue;
            };
            match SourceSubject::new(&checked, function) {
                Ok(source) => tests.push((&test.name, source)),
                Err(reason) => warn(format!("`{}` is left out: {}", test.name, reason.message)),
            }
        }
        let obligations = tests.iter().map(|(name, source)| Obligation {
            name: name.to_string(),
            subject: source.subject(),
            domains: source.domains.clone(),
        });
        Ok(standalone_script(top.subject(), &top.domains, &obligations.collect::<Vec<_>>())?)
    }
}
