//! `dslx prove`

mod assertions;
mod counterexample;
mod cure;
mod deadlock;
mod proc_subject;
mod spelling;
mod test_proc;
mod verdicts;

use std::path::PathBuf;

use dslx_diag::Span;
use dslx_flow::Checked;
use dslx_frame::{Command, Error, Result, Run, write_file, write_stdout};
use dslx_hardware_commands::{Given, ShapingFlags};
use dslx_hir::{FunctionId, ItemKind, ModuleId, ProcId, TestKind};
use dslx_prove::{Verdict, prove_assertions, prove_property};
use dslx_source_commands::{ConversionFlags, LoadFlags};
use dslx_temporal::Limits;
use dslx_testing::{Case, Outcome, Suite, Totals, junit_xml};
use regex_lite::Regex;

use self::assertions::AssertionProof;
use self::deadlock::DeadlockProof;
use self::proc_subject::ProcSubject;
use self::verdicts::{Waveforms, fail, unknown, watched};
use crate::source_subject::SourceSubject;
use crate::timeout::TimeoutFlag;

pub const COMMAND: Command = Command::new::<Flags>(
    "prove",
    "Prove quickchecks, assertions or freedom from deadlock",
    "dslx prove alu.x\ndslx prove alu.x add_commutes\ndslx prove alu.x --assertions_of=main\n\
     dslx prove router.x --deadlock_free=Router --pipeline_stages=3",
)
.tool("prove_quickcheck_main");

#[derive(clap::Args)]
struct Flags {
    /// The DSLX files, and then perhaps the name of the one quickcheck to prove.
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Proves only the quickchecks whose whole name matches this regular expression.
    #[arg(long, value_name = "REGEX")]
    test_filter: Option<String>,
    /// Instead of the quickchecks, proves that no `assert!` or `fail!` can fire in these functions and procs.
    #[arg(long, value_name = "NAMES", conflicts_with = "test_filter")]
    assertions_of: Vec<String>,
    /// Instead of the quickchecks, proves that the hardware which `dslx build` makes of these procs cannot deadlock.
    #[arg(long, value_name = "PROCS", conflicts_with = "test_filter")]
    deadlock_free: Vec<String>,
    /// Lets that pass once no procs can stop for good, even if one might wait for ever on a proc that keeps running.
    #[arg(long)]
    allow_undecided_starvation: bool,
    #[command(flatten)]
    waveforms: Waveforms,
    #[command(flatten)]
    timeout: TimeoutFlag,
    #[command(flatten)]
    loading: LoadFlags,
    #[command(flatten)]
    hardware: Given<ShapingFlags>,
    #[command(flatten)]
    conversion: Given<ConversionFlags>,
}

#[derive(Clone, Copy)]
enum Claim {
    Property(FunctionId),
    FunctionAssertions(FunctionId),
    ProcAssertions(ProcId),
    DeadlockFreedom(ProcId),
}

struct Goal<'a> {
    module: ModuleId,
    name: &'a str,
    span: Span,
    claim: Claim,
}

impl Run for Flags {
    fn run(mut self) -> Result {
        let is_name = |last: &mut PathBuf| last.extension().is_none() && !last.exists();
        let name = (self.inputs.len() > 1)
            .then(|| self.inputs.pop_if(is_name))
            .flatten()
            .map(|name| name.to_string_lossy().into_owned());
        let pattern = [name, self.test_filter.clone(), std::env::var("TESTBRIDGE_TEST_ONLY").ok()]
            .into_iter()
            .flatten()
            .find(|pattern| !pattern.is_empty());
        let filter = pattern.as_deref().map(whole_name_filter).transpose()?;
        (self.assertions_of, self.deadlock_free) =
            (names(&self.assertions_of), names(&self.deadlock_free));
        let mut shaping = self.hardware.names.iter().chain(&self.conversion.names);
        if let Some(flag) = shaping.next().filter(|_| self.deadlock_free.is_empty()) {
            return Err(Error::usage(format!("`--{flag}` needs `--deadlock_free`")));
        }
        let tops = [&self.assertions_of[..], &self.deadlock_free].concat();
        let checked = self.loading.load_with_tops(&self.inputs, &tops)?;
        let goals = self.goals(&checked)?;
        let is_selected = |name: &str| filter.as_ref().is_none_or(|filter| filter.is_match(name));
        // Proving nothing must not look like success.
        if !goals.iter().any(|goal| is_selected(goal.name)) {
            return Err(Error::input(match Vec::from_iter(goals.iter().map(|goal| goal.name)) {
                all if all.is_empty() => "there is no `#[quickcheck]` to prove; for other claims, \
                    give --assertions_of=NAME or --deadlock_free=PROC"
                    .to_owned(),
                all => {
                    format!("`{}` matches none of {}", pattern.unwrap_or_default(), all.join(", "))
                }
            }));
        }
        let mut suites = Vec::new();
        for &module in &checked.modules {
            let cases = goals.iter().filter(|goal| goal.module == module).map(|goal| {
                let outcome = if is_selected(goal.name) {
                    self.prove(&checked, goal)?
                } else {
                    Outcome::Skipped
                };
                let name = match goal.claim {
                    Claim::DeadlockFreedom(_) => format!("{} is deadlock-free", goal.name),
                    _ => goal.name.to_owned(),
                };
                Ok(Case { name, line: checked.sources.line_column(goal.span).line, outcome })
            });
            let module = &checked.program[module];
            suites.push(Suite {
                name: module.name.clone(),
                file: checked.sources.name(module.file).to_owned(),
                cases: cases.collect::<Result<_>>()?,
            });
        }
        conclude(&suites)
    }
}

/// Splits lists at their commas, but not at those in parametrics: `Fir<16, 8>,Mac` is two names.
fn names(lists: &[String]) -> Vec<String> {
    let mut depth = 0;
    let mut separates = |each: char| {
        depth += i32::from("<({[".contains(each)) - i32::from(">)}]".contains(each));
        each == ',' && depth <= 0
    };
    let mut names = Vec::new();
    lists
        .iter()
        .for_each(|list| names.extend(list.split(&mut separates).map(|own| own.trim().to_owned())));
    names
}

fn whole_name_filter(pattern: &str) -> Result<Regex> {
    let whole = Regex::new(pattern).and_then(|_| Regex::new(&format!("^(?:{pattern})$")));
    whole.map_err(|error| {
        Error::usage(format!("the filter `{pattern}` is not a regular expression: {error}"))
    })
}

fn conclude(suites: &[Suite]) -> Result {
    if let Some(path) = std::env::var_os("XML_OUTPUT_FILE").filter(|path| !path.is_empty()) {
        write_file(path, junit_xml(suites))?;
    }
    let Totals { ran, failed, skipped } = Totals::of(suites);
    write_stdout(format!("{ran} test(s) ran; {failed} failed; {skipped} skipped.\n"))?;
    if failed == 0 { Ok(()) } else { Err(Error::Reported) }
}

impl Flags {
    fn goals<'a>(&self, checked: &'a Checked) -> Result<Vec<Goal<'a>>> {
        let (program, mut goals) = (&checked.program, Vec::new());
        if self.assertions_of.is_empty() && self.deadlock_free.is_empty() {
            for &module in &checked.modules {
                for test in &program[module].tests {
                    if let TestKind::Quickcheck { function, .. } = test.kind {
                        let (name, span) = (&program[function].name, program[function].span);
                        goals.push(Goal { module, name, span, claim: Claim::Property(function) });
                    }
                }
            }
        }
        for (names, is_hardware) in [(&self.assertions_of, false), (&self.deadlock_free, true)] {
            for wanted in names {
                let (count, mut is_parametric) = (goals.len(), false);
                // Hardware is made from the first file.
                for &module in checked.modules.iter().take(if is_hardware { 1 } else { usize::MAX })
                {
                    let Some(item) = program[module].item(wanted) else { continue };
                    is_parametric |= matches!(item.kind, ItemKind::Parametric);
                    let claim = match item.kind {
                        ItemKind::Proc(id) if is_hardware => Claim::DeadlockFreedom(id),
                        ItemKind::Proc(id) => Claim::ProcAssertions(id),
                        ItemKind::Function(id) if !is_hardware => Claim::FunctionAssertions(id),
                        _ => continue,
                    };
                    goals.push(Goal { module, name: &item.name, span: item.span, claim });
                }
                if goals.len() == count {
                    let kind = if is_hardware { "proc" } else { "function or proc" };
                    return Err(Error::input(match is_parametric {
                        true => format!(
                            "`{wanted}` has parametrics: give them values, as in '{wanted}<8>'"
                        ),
                        false => format!("there is no {kind} named `{wanted}`"),
                    }));
                }
            }
        }
        Ok(goals)
    }

    fn prove(&self, checked: &Checked, goal: &Goal) -> Result<Outcome> {
        let limits = Limits { clock: self.timeout.limit().into(), effort: None };
        let waveforms = &self.waveforms;
        match goal.claim {
            Claim::Property(id) | Claim::FunctionAssertions(id) => {
                prove_function(checked, goal, id, limits)
            }
            Claim::ProcAssertions(id) => {
                let subject =
                    ProcSubject::new(checked, (goal.module, goal.name, id), &Default::default())?;
                AssertionProof { subject, source: self.loading.options()?, waveforms }.run(limits)
            }
            Claim::DeadlockFreedom(id) => {
                let conversion = self.conversion.flags.options(&self.loading)?;
                let subject = ProcSubject::new(checked, (goal.module, goal.name, id), &conversion)?;
                let options = self.hardware.flags.options()?;
                let is_lenient = self.allow_undecided_starvation;
                DeadlockProof { subject, conversion, options, is_lenient, waveforms }.run(limits)
            }
        }
    }
}

fn prove_function(
    checked: &Checked,
    goal: &Goal,
    id: FunctionId,
    limits: Limits,
) -> Result<Outcome> {
    let source = SourceSubject::new(checked, id).map_err(|diagnostic| checked.fail(diagnostic))?;
    let verdict = watched(goal.name, limits, |limits| match goal.claim {
        Claim::Property(_) => prove_property(source.subject(), &source.domains, limits.clock),
        _ => prove_assertions(source.subject(), &source.domains, limits.clock),
    });
    match verdict {
        Verdict::Proved => {
            write_stdout(format!("[ PROVED  ] {}\n", goal.name)).map(|()| Outcome::Passed)
        }
        Verdict::Refuted(found) => {
            let (diagnostic, test) =
                counterexample::explain(checked, (id, goal.name), source.subject().package, &found);
            fail(checked, "REFUTED", goal.name, diagnostic, &format!("{test}\n"))
        }
        Verdict::Unknown(reason) => unknown(checked, goal.name, goal.span, &reason),
    }
}
