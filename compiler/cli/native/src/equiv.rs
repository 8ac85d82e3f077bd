//! `dslx equiv`

use std::path::PathBuf;

use dslx_bits::{FormatPreference, Value};
use dslx_frame::{Command, Error, Result, Run, display_name, write_stdout};
use dslx_ir::{FuncId, Package};
use dslx_ir_commands::{load_package, top_function};
use dslx_prove::{Counterexample, Subject, Verdict, Violation, prove_equivalence};

use crate::timeout::TimeoutFlag;

pub const COMMAND: Command = Command::new::<Flags>(
    "equiv",
    "Prove two IR functions equivalent",
    "dslx equiv alu.ir alu.opt.ir --timeout=5m",
)
.tool("check_ir_equivalence_main")
.refusing(&[("activation_count", "only functions can be compared, not procs")]);

#[derive(clap::Args)]
struct Flags {
    /// The two IR files.
    #[arg(required = true, num_args = 2, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The function in both files, if not each one's top.
    #[arg(long)]
    top: Option<String>,
    /// The function in the second file, if it has another name there.
    #[arg(long)]
    second_top: Option<String>,
    /// Also requires that the two fail an assertion for the same inputs.
    #[arg(long)]
    compare_assertions: bool,
    /// The exit code for a proof.
    #[arg(long, default_value_t = 0)]
    match_exit_code: u8,
    /// The exit code for a counterexample. With no verdict it is always 1.
    #[arg(long, default_value_t = 1)]
    mismatch_exit_code: u8,
    #[command(flatten)]
    timeout: TimeoutFlag,
}

impl Run for Flags {
    fn run(self) -> Result {
        let load = |at: usize, top: Option<&str>| -> Result<(Package, FuncId)> {
            let package = load_package(&self.inputs[at])?;
            top_function(&package, top).map(|function| (package, function))
        };
        let sides = [
            load(0, self.top.as_deref())?,
            load(1, self.second_top.as_deref().or(self.top.as_deref()))?,
        ];
        let subjects =
            sides.each_ref().map(|(package, function)| Subject { package, function: *function });
        let verdict = prove_equivalence(subjects, self.compare_assertions, self.timeout.limit());
        let (report, code) = match verdict
            .map_err(|problem| Error::input(format!("the signatures differ: {problem}")))?
        {
            Verdict::Proved => ("Verified equivalent\n".to_owned(), self.match_exit_code),
            Verdict::Refuted(counterexample) => {
                (self.describe(&counterexample), self.mismatch_exit_code)
            }
            Verdict::Unknown(reason) => {
                return Err(Error::input(format!(
                    "neither proved nor refuted: {reason}\nhelp: --timeout sets the time limit"
                )));
            }
        };
        write_stdout(report)?;
        if code == 0 { Ok(()) } else { std::process::exit(code.into()) }
    }
}

impl Flags {
    fn describe(&self, Counterexample { arguments, violation }: &Counterexample) -> String {
        let show = |value: &Value| value.format(FormatPreference::Hex);
        let outcomes = match violation {
            Violation::ResultsDiffer(results) => results.each_ref().map(show),
            Violation::AssertionsDiffer(failures) => failures.each_ref().map(|failure| {
                failure.as_ref().map_or("no assertion fails".to_owned(), ToString::to_string)
            }),
            Violation::ReturnsFalse | Violation::Asserts(_) => {
                unreachable!("these are about one function")
            }
        };
        let sides = self
            .inputs
            .iter()
            .zip(outcomes)
            .map(|(input, outcome)| format!("  {}: {outcome}\n", display_name(input)));
        let arguments: Vec<String> = arguments.iter().map(show).collect();
        format!(
            "Verified NOT equivalent; results differ for input: {}\n{}",
            arguments.join("; "),
            sides.collect::<String>()
        )
    }
}
