//! One run of `dslx test`: picks the tests, runs them, and writes the reports.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use dslx_flow::Checked;
use dslx_frame::{Context, Error, Result, check_outputs, warn, write_file};
use dslx_hir::{ItemKind, Module, Test, TestKind};
use dslx_testing::{
    Accelerator, Case, Coverage, Outcome, Stimulus, Suite, Totals, is_long_quickcheck, junit_xml,
};
use regex_lite::Regex;

use super::bazel::Environment;
use super::console::Console;
use super::pool::Report;
use super::runner::{Ending, Runner};
use super::{Plan, Software, TestFlags};

/// With no seed given, every run tries the same cases, so a cached result stays true.
const DEFAULT_SEED: u64 = 1;

pub(super) struct Session<'a> {
    flags: &'a TestFlags,
    checked: &'a Checked,
    selection: Selection,
    accelerator: Option<Accelerator<'a>>,
}

/// What the flags and the environment say together.
pub(super) struct Selection {
    environment: Environment,
    filter: Option<Regex>,
    pub seed: u64,
}

impl Selection {
    pub fn new(flags: &TestFlags) -> Result<Selection> {
        let environment = Environment::read()?;
        let pattern = flags
            .test_filter
            .as_ref()
            .filter(|pattern| !pattern.is_empty())
            .or(environment.test_filter.as_ref());
        let filter = pattern.map(|pattern| {
            let whole = Regex::new(pattern).and_then(|_| Regex::new(&format!("^(?:{pattern})$")));
            whole.map_err(|error| {
                Error::usage(format!(
                    "the test filter `{pattern}` is not a regular expression: {error}"
                ))
            })
        });
        let seed = match flags.seed {
            Some(0) => {
                SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_nanos() as u64).max(1)
            }
            Some(seed) => seed as u64,
            None => environment.seed.filter(|&seed| seed != 0).unwrap_or(DEFAULT_SEED),
        };
        Ok(Selection { filter: filter.transpose()?, environment, seed })
    }

    pub fn has_every_test(&self) -> bool {
        self.filter.is_none() && (0..2).all(|position| self.environment.shard.has(position))
    }

    fn lets_through(&self, test: &Test) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.is_match(&test.name))
    }

    pub fn has_long_quickcheck(
        &self,
        flags: &TestFlags,
        Checked { program, modules, .. }: &Checked,
    ) -> bool {
        let tests = modules.iter().flat_map(|&module| &program[module].tests);
        tests.filter(|test| flags.fuzz_test.is_none() && self.lets_through(test)).any(|test| {
            match test.kind {
                TestKind::Quickcheck { function, cases } => {
                    is_long_quickcheck(program, function, cases, flags.eager_jit)
                }
                _ => false,
            }
        })
    }
}

/// A test that is to run, and where its case is in the suites.
struct Chosen<'a> {
    test: &'a Test,
    suite: usize,
    case: usize,
}

impl<'a> Session<'a> {
    pub fn new(
        flags: &'a TestFlags,
        checked: &'a Checked,
        selection: Selection,
        accelerator: Option<Accelerator<'a>>,
    ) -> Self {
        Session { flags, checked, selection, accelerator }
    }

    pub fn run(self, plan: Plan<'_>) -> Result {
        let Checked { program, sources, modules, .. } = self.checked;
        let (flags, environment) = (self.flags, &self.selection.environment);
        check_outputs(self.outputs())?;
        let modules = Vec::from_iter(modules.iter().map(|&module| &program[module]));
        let tests = self.tests_of(&modules)?;
        let (mut suites, chosen) = self.choose(&modules, &tests);

        let coverage_paths =
            Vec::from_iter(flags.output_coverage_path.iter().chain(&environment.coverage_paths));
        let counts_coverage =
            !coverage_paths.is_empty() && !matches!(plan, Plan::Software(Software::Ir(_)));
        let runner = Runner {
            program,
            sources,
            tests: chosen.iter().map(|chosen| chosen.test).collect(),
            settings: flags.settings(),
            recording: flags.recording(counts_coverage),
            stimulus: Stimulus {
                seed: self.selection.seed,
                corner_cases: flags.corner_cases,
                accelerator: self.accelerator.filter(|_| !counts_coverage),
            },
        };
        let (mut console, mut unended) = (Console::default(), chosen.iter());
        let evaluator = runner.run(plan, flags.threads.into(), &mut |report| match report {
            Report::Message(message) => {
                console.show(message);
                Ok(())
            }
            Report::Ended(Ending { outcome, waveform }) => {
                let &Chosen { test, suite, case } = unended.next().expect("each test ends once");
                suites[suite].cases[case].outcome = outcome;
                let file = self.waveform_path(modules[suite], test).zip(waveform);
                file.map_or(Ok(()), |(path, waveform)| write_report(&path, &waveform))
            }
        })?;
        if counts_coverage {
            let is_wanted = |file| !self.checked.is_standard_library(file);
            let lcov = environment
                .name_sources(Coverage::new(program, sources, &evaluator, &is_wanted).to_string());
            coverage_paths.iter().try_for_each(|path| write_report(path, &lcov))?;
        }
        let has_match = tests
            .iter()
            .flat_map(|tests| tests.iter())
            .any(|test| self.selection.lets_through(test));
        self.finish(&suites, has_match, console)
    }

    /// Every file that the run may write. A flag may repeat a path that the environment gives.
    fn outputs(&self) -> Vec<PathBuf> {
        let (flags, environment) = (self.flags, &self.selection.environment);
        let results =
            BTreeSet::from_iter(flags.output_xml_path.iter().chain(&environment.xml_path));
        let coverage = BTreeSet::from_iter(
            flags.output_coverage_path.iter().chain(&environment.coverage_paths),
        );
        let mut paths = Vec::from_iter(results.into_iter().chain(coverage).cloned());
        for module in self.checked.modules.iter().map(|&module| &self.checked.program[module]) {
            let procs =
                module.tests.iter().filter(|test| matches!(test.kind, TestKind::Proc { .. }));
            paths.extend(procs.filter_map(|test| self.waveform_path(module, test)));
        }
        paths
    }

    fn waveform_path(&self, module: &Module, test: &Test) -> Option<PathBuf> {
        let outputs = self.selection.environment.outputs.clone().unwrap_or_default();
        let folder = outputs.join(self.flags.output_vcd_dir.as_ref()?);
        Some(folder.join(format!("{}.{}.vcd", module.name, test.name)))
    }

    /// The tests of each module, or what `--fuzz_test` puts in their place.
    fn tests_of<'m>(&self, modules: &[&'m Module]) -> Result<Vec<Cow<'m, [Test]>>> {
        let Some(name) = &self.flags.fuzz_test else {
            return Ok(modules.iter().map(|module| Cow::Borrowed(&module.tests[..])).collect());
        };
        let tests: Vec<Cow<[Test]>> =
            modules.iter().map(|module| self.fuzz_test(module).into_iter().collect()).collect();
        if tests.iter().all(|tests| tests.is_empty()) {
            return Err(Error::input(format!(
                "--fuzz_test: there is no function `{name}` without parametrics"
            )));
        }
        Ok(tests)
    }

    /// The suites, with every case skipped so far, and the tests to run. Those of other shards are in neither.
    fn choose<'t>(
        &self,
        modules: &[&Module],
        tests: &'t [Cow<[Test]>],
    ) -> (Vec<Suite>, Vec<Chosen<'t>>) {
        let (mut suites, mut chosen, mut positions) = (Vec::new(), Vec::new(), 0..);
        let (sources, shard) = (&self.checked.sources, &self.selection.environment.shard);
        for (module, tests) in modules.iter().zip(tests) {
            let mut cases = Vec::new();
            for test in tests.iter() {
                if self.selection.lets_through(test) {
                    if !positions.next().is_some_and(|position| shard.has(position)) {
                        continue;
                    }
                    chosen.push(Chosen { test, suite: suites.len(), case: cases.len() });
                }
                let line = sources.line_column(test.span).line;
                cases.push(Case { name: test.name.clone(), line, outcome: Outcome::Skipped });
            }
            let file = sources.name(module.file).to_owned();
            suites.push(Suite { name: module.name.clone(), file, cases });
        }
        (suites, chosen)
    }

    /// The test that `--fuzz_test` asks for, if this module has the function.
    fn fuzz_test(&self, module: &Module) -> Option<Test> {
        let item = module.item(self.flags.fuzz_test.as_ref()?)?;
        let ItemKind::Function(function) = item.kind else { return None };
        let given = module.fuzz_domains.iter().find(|(owner, _)| *owner == function);
        let domains = given.map(|(_, domains)| domains.clone()).unwrap_or_default();
        let kind = TestKind::Fuzz { function, domains, count: self.flags.fuzz_cases };
        Some(Test { name: item.name.clone(), span: item.span, kind })
    }

    fn finish(&self, suites: &[Suite], has_match: bool, mut console: Console) -> Result {
        for path in self.flags.output_xml_path.iter().chain(&self.selection.environment.xml_path) {
            write_report(path, &junit_xml(suites))?;
        }
        let totals = Totals::of(suites);
        if totals.skipped > 0 && !has_match {
            warn(
                "the test filter matches no test; it must match a whole name, as `.*adder.*` does",
            );
        }
        console.summarise(totals);
        if totals.failed == 0 { Ok(()) } else { Err(Error::Reported) }
    }
}

fn write_report(path: &Path, text: &str) -> Result {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder).context(format!("cannot make {}", folder.display()))?;
    }
    write_file(path, text)
}
