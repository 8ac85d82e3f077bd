//! `dslx equiv`

use std::path::PathBuf;

use dslx_bits::{FormatPreference, Value};
use dslx_frame::{Command, Error, Result, Run, display_name, write_stdout};
use dslx_ir::{FuncId, Package, Top};
use dslx_ir_commands::{load_package, top_function};
use dslx_prove::{
    Counterexample, Subject, Verdict, Violation, prove_equivalence, unroll_activations,
};

use crate::timeout::TimeoutFlag;

pub const COMMAND: Command = Command::new::<Flags>(
    "equiv",
    "Prove two IR functions or procs equivalent",
    "dslx equiv alu.ir alu.opt.ir --timeout=5m",
)
.tool("check_ir_equivalence_main")
.tool_defaults(&["--mismatch_exit_code=255"]);

#[derive(clap::Args)]
struct Flags {
    /// The two IR files.
    #[arg(required = true, num_args = 2, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The function or proc in both files, if not each one's top.
    #[arg(long)]
    top: Option<String>,
    /// The function in the second file, if it has another name there.
    #[arg(long)]
    second_top: Option<String>,
    /// For procs: compares all that they receive and send in this many activations from their reset.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    activation_count: Option<u32>,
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
        let (sides, legend) = self.sides()?;
        let subjects =
            sides.each_ref().map(|(package, function)| Subject { package, function: *function });
        let verdict = prove_equivalence(subjects, self.compare_assertions, self.timeout.limit());
        let (report, code) = match verdict
            .map_err(|problem| Error::input(format!("the signatures differ: {problem}")))?
        {
            Verdict::Proved => {
                let bound = self.activation_count.filter(|_| !legend.is_empty());
                let bound =
                    bound.map(|count| format!(" for {count} activation(s)")).unwrap_or_default();
                (format!("Verified equivalent{bound}\n"), self.match_exit_code)
            }
            Verdict::Refuted(counterexample) => {
                (self.describe(&counterexample) + &legend, self.mismatch_exit_code)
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
    /// The two functions to compare, and for procs, how to read their arguments and results.
    fn sides(&self) -> Result<([(Package, FuncId); 2], String)> {
        let [first, second] = [load_package(&self.inputs[0])?, load_package(&self.inputs[1])?];
        let names = [self.top.as_deref(), self.second_top.as_deref().or(self.top.as_deref())];
        let (Ok(Top::Proc(one)), Ok(Top::Proc(other))) =
            (first.resolve_top(names[0]), second.resolve_top(names[1]))
        else {
            let tops = [top_function(&first, names[0])?, top_function(&second, names[1])?];
            return Ok(([(first, tops[0]), (second, tops[1])], String::new()));
        };
        let count = self.activation_count.ok_or_else(|| {
            Error::usage("procs are compared for some activations only: say how many with --activation_count")
        })?;
        let unrolled =
            unroll_activations([(&first, one), (&second, other)], count).map_err(Error::Input)?;
        let legend = format!(
            "The input is the values on offer: {}. Each result has, for {}, how many values moved, and those that were sent.\n",
            unrolled.parameters.join("; "),
            unrolled.channels.join(", ")
        );
        Ok((unrolled.sides, legend))
    }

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
