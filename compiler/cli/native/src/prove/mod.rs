//! `dslx prove`

mod counterexample;

use std::path::PathBuf;

use dslx_diag::{Diagnostic, Style, catalogue};
use dslx_flow::{Checked, Findings};
use dslx_frame::{Command, Error, Result, Run, report, write_file, write_stdout};
use dslx_hir::{FunctionId, ItemKind, Module, TestKind};
use dslx_prove::{Verdict, prove_assertions, prove_property};
use dslx_source_commands::LoadFlags;
use dslx_testing::{Case, Outcome, Suite, Totals, junit_xml};
use regex_lite::Regex;

use crate::source_subject::SourceSubject;
use crate::timeout::TimeoutFlag;

pub const COMMAND: Command = Command::new::<Flags>(
    "prove",
    "Prove a module's quickchecks for all inputs",
    "dslx prove alu.x\ndslx prove alu.x add_commutes\ndslx prove alu.x --assertions_of=main",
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
    /// Instead of the quickchecks, proves that no `assert!` or `fail!` can fire in these functions.
    #[arg(long, value_name = "FUNCTIONS", value_delimiter = ',', conflicts_with = "test_filter")]
    assertions_of: Vec<String>,
    #[command(flatten)]
    timeout: TimeoutFlag,
    #[command(flatten)]
    loading: LoadFlags,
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
        let checked = self.loading.load_all(&self.inputs)?;
        let modules: Vec<&Module> =
            checked.modules.iter().map(|&module| &checked.program[module]).collect();
        let goals = modules.iter().map(|module| self.goals(module)).collect::<Vec<_>>();
        let names = || goals.iter().flatten().map(|&id| checked.program[id].name.as_str());
        if let Some(missing) =
            self.assertions_of.iter().find(|wanted| !names().any(|name| name == *wanted))
        {
            return Err(Error::input(format!(
                "there is no function without parametrics named `{missing}`"
            )));
        }
        let is_selected = |name: &str| filter.as_ref().is_none_or(|filter| filter.is_match(name));
        // Proving nothing must not look like success.
        if !names().any(is_selected) {
            return Err(Error::input(match names().collect::<Vec<_>>() {
                all if all.is_empty() => "there is no `#[quickcheck]` to prove".to_owned(),
                all => {
                    format!("`{}` matches none of {}", pattern.unwrap_or_default(), all.join(", "))
                }
            }));
        }
        let mut suites = Vec::new();
        for (module, goals) in modules.iter().zip(&goals) {
            let cases = goals.iter().map(|&id| {
                let function = &checked.program[id];
                let outcome = if is_selected(&function.name) {
                    self.prove(&checked, id)?
                } else {
                    Outcome::Skipped
                };
                Ok(Case {
                    name: function.name.clone(),
                    line: checked.sources.line_column(function.span).line,
                    outcome,
                })
            });
            suites.push(Suite {
                name: module.name.clone(),
                file: checked.sources.name(module.file).to_owned(),
                cases: cases.collect::<Result<_>>()?,
            });
        }
        conclude(&suites)
    }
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
    fn goals(&self, module: &Module) -> Vec<FunctionId> {
        if self.assertions_of.is_empty() {
            let quickcheck = |kind: &TestKind| {
                if let TestKind::Quickcheck { function, .. } = kind {
                    Some(*function)
                } else {
                    None
                }
            };
            return module.tests.iter().filter_map(|test| quickcheck(&test.kind)).collect();
        }
        let named = self.assertions_of.iter().filter_map(|name| module.item(name));
        named
            .filter_map(|item| if let ItemKind::Function(id) = item.kind { Some(id) } else { None })
            .collect()
    }

    fn prove(&self, checked: &Checked, id: FunctionId) -> Result<Outcome> {
        let function = &checked.program[id];
        let source =
            SourceSubject::new(checked, id).map_err(|diagnostic| checked.fail(diagnostic))?;
        let prover = if self.assertions_of.is_empty() { prove_property } else { prove_assertions };
        let (status, diagnostic, test) =
            match prover(source.subject(), &source.domains, self.timeout.limit()) {
                Verdict::Proved => {
                    return write_stdout(format!("[ PROVED  ] {}\n", function.name))
                        .map(|()| Outcome::Passed);
                }
                Verdict::Refuted(found) => {
                    let (diagnostic, test) =
                        counterexample::explain(checked, id, source.subject().package, &found);
                    ("REFUTED", diagnostic, format!("{test}\n"))
                }
                Verdict::Unknown(reason) => {
                    let message =
                        format!("`{}` is neither proved nor refuted: {reason}", function.name);
                    (
                        "UNKNOWN",
                        Diagnostic::new(catalogue::prove::UNPROVED, function.span, message)
                            .help("--timeout sets the time limit"),
                        String::new(),
                    )
                }
            };
        report(&Findings::new(&checked.sources, vec![diagnostic.clone()]));
        write_stdout(format!("[ {status} ] {}\n{test}", function.name))?;
        Ok(Outcome::Failed {
            details: diagnostic.render(&checked.sources, Style::Plain) + &test,
            headline: diagnostic.message.clone(),
        })
    }
}
