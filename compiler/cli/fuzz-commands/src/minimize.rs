//! `dslx minimize`: shrinks IR that shows a fault.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use dslx_eval_commands::Llvm;
use dslx_frame::{Command, Context, Error, Result, Run, write_output};
use dslx_fuzz::{
    Case, Freedom, Inputs, Runner, check_inputs, first_failing_pass, minimise, read_arguments,
};
use dslx_ir_commands::load_package;
use dslx_opt::Pass;
use dslx_protos::SampleOptionsProto;
use regex_lite::Regex;

use crate::{jit_for, silence_panics};

const ANY_EDIT: &str = "the kinds of edit cannot be chosen; let --test_executable reject IR that has lost what must stay";

pub const fn command<L: Llvm>() -> Command {
    Command::new::<Flags<L>>(
        "minimize",
        "Shrink IR that shows a fault",
        "dslx minimize big.ir --test_optimizer --input='bits[32]:42; bits[1]:0'\n\
         dslx minimize big.ir --test_executable=./still_fails.sh > small.ir",
    )
    .tool("ir_minimizer_main")
    .ignoring(&[
        "failed_attempt_limit=",
        "simplifications_between_tests=",
        "failed_attempts_between_tests_limit=",
        "verify_ir",
        "can_extract_segments",
        "can_extract_single_proc",
        "can_extract_state_elements",
        "extract_segments_limit=",
    ])
    .refusing(&[
        ("can_inline", ANY_EDIT),
        ("can_inline_everything", ANY_EDIT),
        ("can_minimize_bitwidth", ANY_EDIT),
        ("can_remove_asserts", ANY_EDIT),
        ("can_remove_receives", ANY_EDIT),
        ("can_remove_sends", ANY_EDIT),
        ("can_remove_state_elements", ANY_EDIT),
        ("preserve_channels", ANY_EDIT),
        ("simplify_top_only", ANY_EDIT),
        ("test_only_inject_jit_result", "it serves XLS's own tests"),
    ])
}

#[derive(clap::Args)]
struct Flags<L: Llvm> {
    /// The IR file, or `-` for standard input
    file: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// The fault is that the JIT and the interpreter disagree on --input
    #[arg(long)]
    test_llvm_jit: bool,
    /// The fault is that optimising fails, or changes the result for --input
    #[arg(long)]
    test_optimizer: bool,
    /// The fault is that this program, given the path of the IR, exits with 0
    #[arg(long, value_name = "PROGRAM")]
    test_executable: Option<PathBuf>,
    /// Arguments that come before the path
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    test_executable_args: Vec<String>,
    /// The fault is that the program exits with anything but 0
    #[arg(long)]
    test_executable_crash_is_bug: bool,
    /// The program's standard error must match this too
    #[arg(long, value_name = "REGEX")]
    test_executable_stderr_regex: Option<Regex>,
    /// The function's arguments, with `;` between them
    #[arg(long)]
    input: Option<String>,
    /// Lets parameters come and go. The arguments that are left go to standard error
    #[arg(long)]
    can_remove_params: bool,
    /// Tries each pass of the optimiser as a step
    #[arg(long, visible_alias = "use_optimization_passes")]
    use_optimization_pipeline: bool,
    /// The most times that the test is run
    #[arg(long, default_value_t = 100_000)]
    total_attempt_limit: u64,
    /// Where the IR goes [default: standard output]
    #[arg(long, value_name = "FILE")]
    output_path: Option<PathBuf>,
    #[arg(skip)]
    llvm: PhantomData<L>,
}

impl<L: Llvm> Run for Flags<L> {
    fn run(self) -> Result {
        if [self.test_llvm_jit, self.test_optimizer, self.test_executable.is_some()]
            .iter()
            .filter(|&&given| given)
            .count()
            != 1
        {
            return Err(Error::usage(
                "give one of --test_llvm_jit, --test_optimizer and --test_executable",
            ));
        }
        if self.test_executable.is_none() && self.input.is_none() {
            return Err(Error::usage("--test_llvm_jit and --test_optimizer need --input"));
        }
        let options = SampleOptionsProto {
            use_jit: Some(self.test_llvm_jit),
            optimize_ir: Some(self.test_optimizer),
            ..Default::default()
        };
        let jit = jit_for::<L>(&options)?;
        let mut package = load_package(&self.file)?;
        package.top = Some(package.resolve_top(self.top.as_deref()).map_err(Error::input)?);
        let inputs = self
            .input
            .as_deref()
            .map(read_arguments)
            .transpose()
            .context("--input")?
            .map(|call| Inputs::Calls(vec![call]));
        inputs.iter().try_for_each(|inputs| check_inputs(&package, inputs)).context("--input")?;
        let whole = Case { package, inputs };

        silence_panics();
        let scratch = tempfile::tempdir()?;
        let test = |case: &Case| match (&self.test_executable, &case.inputs) {
            (None, Some(inputs)) => Ok(Runner::new(&options, inputs, jit.as_deref(), &mut ())
                .run_package(case.package.clone())
                .is_err()),
            (program, _) => self.run_program(
                program.as_ref().expect("the flags were checked"),
                &scratch.path().join("candidate.ir"),
                case,
            ),
        };
        if !test(&whole)? {
            return Err(Error::input(
                "the IR does not show the fault to begin with, so there is nothing to minimise",
            ));
        }
        let freedom = Freedom {
            changes_parameters: self.can_remove_params,
            passes: if self.use_optimization_pipeline {
                Pass::standard(3).to_vec()
            } else {
                Vec::new()
            },
            max_attempts: self.total_attempt_limit,
        };
        let (before, mut trouble) = (whole.node_count(), None);
        let least = minimise(whole, &freedom, &mut |case| {
            trouble.is_none() && test(case).map_err(|error| trouble = Some(error)).unwrap_or(false)
        });
        trouble.map_or(Ok(()), Err)?;
        eprintln!("note: {} of {before} nodes are left", least.node_count());
        if let Some(inputs) = &least.inputs {
            if self.can_remove_params {
                eprintln!("note: the arguments are now: {}", inputs.text().trim_end());
            }
            self.test_optimizer
                .then(|| first_failing_pass(&least.package, &options, inputs))
                .flatten()
                .inspect(|note| eprintln!("note: {note}"));
        }
        write_output(self.output_path.as_deref(), least.package.to_string())
    }
}

impl<L: Llvm> Flags<L> {
    fn run_program(&self, program: &Path, path: &Path, case: &Case) -> Result<bool> {
        std::fs::write(path, case.package.to_string())
            .context(format!("cannot write {}", path.display()))?;
        let output = std::process::Command::new(program)
            .args(&self.test_executable_args)
            .arg(path)
            .stdin(Stdio::null())
            .output();
        let output = output.context(format!("cannot run {}", program.display()))?;
        let matches = self
            .test_executable_stderr_regex
            .as_ref()
            .is_none_or(|regex| regex.is_match(&String::from_utf8_lossy(&output.stderr)));
        Ok(output.status.success() != self.test_executable_crash_is_bug && matches)
    }
}
