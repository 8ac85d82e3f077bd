//! `dslx eval`: runs a function of IR.

mod engine;
mod inputs;
mod listings;
mod run;

use std::path::PathBuf;
use std::sync::Arc;

use dslx_bits::Value;
use dslx_eval::{
    BATCH_SIZE, BatchForm, Compiler, NativeCode, NativeFunction, Tiering, Workload,
    break_even_steps, estimate_steps,
};
use dslx_flow::Design;
use dslx_frame::{Command, Context, Error, Result, Run};
use dslx_ir::{FuncId, Package, Top};
use dslx_ir_commands::{
    UnrollFlag, load_design, parse_value, passes_named, read_lines, top_function,
};
use dslx_opt::Options;

use crate::native::{JitFlags, Llvm};
use engine::Engine;
use inputs::InputFlags;
use listings::ListingFlags;
use run::Evaluation;

const NO_NODE_RECORDS: &str =
    "values are not recorded node by node; `dslx test --output_coverage_path` covers the source";

pub const fn command<L: Llvm>() -> Command {
    Command::new::<Flags<L>>(
        "eval",
        "Run a function of IR on given or random arguments",
        "dslx eval adder.ir --input='bits[8]:2; bits[8]:3'\ndslx eval adder.ir --random_inputs=1000000 --optimize_ir --quiet",
    )
    .tool("eval_ir_main")
    .ignoring(&["llvm_jit_main_wrapper_write_is_linked", "trace_zstd_compression_level=", "trace_zstd_window_log="])
    .refusing(&[
        ("output_node_coverage_stats_proto", NO_NODE_RECORDS),
        ("output_node_coverage_stats_textproto", NO_NODE_RECORDS),
        ("test_only_inject_jit_result", "it serves XLS's own tests"),
        ("trace_output", NO_NODE_RECORDS),
        ("output_results_proto", "results go to standard output, and --trace_to_stderr prints traces"),
        ("use_llvm_jit_interpreter", "run `lli` on what `dslx llvm-artifacts` writes"),
    ])
}

#[derive(clap::Args)]
struct Flags<L: Llvm> {
    /// The IR file, or `-` for standard input.
    #[arg(value_name = "FILE")]
    ir: PathBuf,
    /// The function to run, if not the package's top.
    #[arg(long)]
    top: Option<String>,
    /// The result that every run must give.
    #[arg(long, value_name = "VALUE", conflicts_with = "expected_file")]
    expected: Option<String>,
    /// The results that the runs must give, one on each line.
    #[arg(long, value_name = "FILE")]
    expected_file: Option<PathBuf>,
    /// Also runs the optimised function, and compares.
    #[arg(long)]
    optimize_ir: bool,
    /// With --optimize_ir, these passes in place of the standard ones, separated by spaces.
    #[arg(long, value_name = "NAMES")]
    optimize_passes: Option<String>,
    /// With --optimize_ir, compares after every pass, and names the first that changes a result.
    #[arg(long)]
    eval_after_each_pass: bool,
    #[command(flatten)]
    unrolling: UnrollFlag,
    /// Whether a long run moves to native code.
    #[arg(long, default_value_t = true)]
    use_llvm_jit: bool,
    /// Runs both the interpreter and native code, and compares.
    #[arg(long)]
    test_llvm_jit: bool,
    /// How many threads a long run uses. 0 is one for each core.
    #[arg(long, default_value_t = 0, value_name = "N")]
    threads: u16,
    /// Prints no results. Assertions and comparisons still count.
    #[arg(long)]
    quiet: bool,
    /// Prints the function's traces.
    #[arg(long)]
    trace_to_stderr: bool,
    #[command(flatten)]
    jit: JitFlags<L>,
    #[command(flatten)]
    listings: ListingFlags,
    #[command(flatten)]
    inputs: InputFlags,
}

impl<L: Llvm> Run for Flags<L> {
    fn run(self) -> Result {
        self.check()?;
        let mut design = load_design(&self.ir)?;
        let top = top_function(&design.package, self.top.as_deref())?;
        design.package.top = Some(Top::Function(top));
        let package = &design.package;
        let function = &package.functions[top];
        let steps = estimate_steps(package, &function.graph).max(1);
        let inputs = self.inputs.read(function)?;
        let is_long =
            steps.saturating_mul(inputs.count()) > break_even_steps(package, &function.graph);
        let compiler = match self.test_llvm_jit {
            true => Some(L::compiler(self.jit.llvm_opt_level)?),
            false => self.jit.compiler(is_long && self.use_llvm_jit)?,
        };
        self.listings.write::<L>(package, top, self.jit.llvm_opt_level, &inputs)?;
        let expected = self.expected(package, top, inputs.count())?;
        let optimised = self.optimised(&design)?;
        let engines = self.engines(package, &optimised, compiler.as_deref(), inputs.count())?;
        Evaluation {
            inputs: &inputs,
            engines: &engines,
            expected: &expected,
            prints_results: !self.quiet,
            prints_traces: self.trace_to_stderr,
        }
        .run(steps, self.threads.into())
    }
}

impl<L: Llvm> Flags<L> {
    fn check(&self) -> Result {
        if !self.optimize_ir && (self.eval_after_each_pass || self.optimize_passes.is_some()) {
            return Err(Error::usage(
                "--eval_after_each_pass and --optimize_passes need --optimize_ir",
            ));
        }
        if self.jit.eager_jit && !self.use_llvm_jit {
            return Err(Error::usage("--eager_jit contradicts --use_llvm_jit=false"));
        }
        Ok(())
    }

    /// None, one for all runs, or one for each.
    fn expected(&self, package: &Package, top: FuncId, count: u64) -> Result<Vec<Value>> {
        let lines =
            match (&self.expected_file, self.expected.as_ref().filter(|text| !text.is_empty())) {
                (Some(path), _) => read_lines(path)?,
                (None, text) => {
                    text.map(|text| ("--expected".to_owned(), text.clone())).into_iter().collect()
                }
            };
        if let Some(path) = self.expected_file.as_ref().filter(|_| lines.len() as u64 != count) {
            return Err(Error::input(format!(
                "{} has {} result(s) for {count} input(s)",
                path.display(),
                lines.len()
            )));
        }
        lines
            .iter()
            .map(|(place, text)| {
                parse_value(text, package.functions[top].result_type()).context(place)
            })
            .collect()
    }

    /// Each form of the package to compare with, and what to call it.
    fn optimised(&self, design: &Design) -> Result<Vec<(String, Package)>> {
        if !self.optimize_ir {
            return Ok(Vec::new());
        }
        let passes = match &self.optimize_passes {
            Some(names) => passes_named(names.split_whitespace())?,
            None => Options::default().passes,
        };
        let after = |count: usize| {
            let mut design = design.clone();
            design.optimise(&self.unrolling.with_passes(&passes[..count]))?;
            let name = match passes[..count].last() {
                _ if !self.eval_after_each_pass => "after optimizations".to_owned(),
                Some(pass) => format!("after pass {count}, `{}`", pass.name),
                None => "after flattening".to_owned(),
            };
            Ok((name, design.package))
        };
        (if self.eval_after_each_pass { 0 } else { passes.len() }..=passes.len())
            .map(after)
            .collect()
    }

    /// The first one's results are printed, and the others must give the same.
    fn engines<'p>(
        &self,
        package: &'p Package,
        optimised: &'p [(String, Package)],
        compiler: Option<&'p dyn Compiler>,
        count: u64,
    ) -> Result<Vec<Engine<'p>>> {
        let mut engines = Vec::new();
        let original = if optimised.is_empty() { "actual" } else { "before optimizations" };
        let forms = std::iter::once((original, package))
            .chain(optimised.iter().map(|(name, package)| (name.as_str(), package)));
        for (name, package) in forms {
            let top = top_function(package, None)?;
            let engine =
                |name: String| Engine { compiler, ..Engine::interpreter(name, package, top) };
            let Some(compiler) = compiler else {
                engines.push(engine(name.to_owned()));
                continue;
            };
            if self.test_llvm_jit {
                let by = |what: &str| {
                    engine(if optimised.is_empty() {
                        what.to_owned()
                    } else {
                        format!("{what}, {name}")
                    })
                };
                let code = compiler
                    .function(package, &package.functions[top])
                    .context("the JIT failed")?;
                engines.extend([by("interpreter"), by("JIT").with_code(NativeCode::Calls(code))]);
                for (form, what) in
                    [(BatchForm::Lanes, "vectorised JIT"), (BatchForm::Planes, "bit-sliced JIT")]
                {
                    let batch = compiler.batch(package, top, form);
                    engines.extend(batch.map(|batch| by(what).with_code(NativeCode::Batch(batch))));
                }
                continue;
            }
            let takes_batches = count >= BATCH_SIZE as u64 && !self.trace_to_stderr;
            let workload = if takes_batches {
                Workload::Batches { count, to_beat: None }
            } else {
                Workload::Calls
            };
            let tiering = Tiering { compiler, is_eager: self.jit.eager_jit };
            let native = NativeFunction::start(tiering, Arc::new(package.clone()), top, workload);
            let native = Some(native.context("the JIT failed")?);
            engines.push(Engine { native, takes_batches, ..engine(name.to_owned()) });
        }
        Ok(engines)
    }
}
