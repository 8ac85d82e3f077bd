//! One run of `dslx test`: picks the tests, runs them, and writes the reports.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use dslx_diag::Style;
use dslx_flow::Checked;
use dslx_frame::{Context, Error, Result, check_outputs, message_style, warn, write_file};
use dslx_hir::{ItemKind, Module, Test, TestKind};
use dslx_testing::{
    Accelerator, Case, Coverage, Engine, IrEngine, Log, Outcome, SourceEngine, Stimulus, Suite,
    Totals, junit_xml, run_test,
};
use regex_lite::Regex;

use super::bazel::Environment;
use super::console::Console;
use super::{Plan, TestFlags};

/// With no seed given, every run tries the same cases, so a cached result stays true.
const DEFAULT_SEED: u64 = 1;

pub(super) struct Session<'a> {
    flags: &'a TestFlags,
    checked: &'a Checked,
    selection: Selection,
    accelerator: Option<Accelerator<'a>>,
    console: Console<'a>,
    suites: Vec<Suite>,
}

/// What the flags and the environment say together.
pub(super) struct Selection {
    environment: Environment,
    filter: Option<Regex>,
    pub seed: u64,
    /// How many tests the filter has let through.
    matched: u64,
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
        Ok(Selection { filter: filter.transpose()?, environment, seed, matched: 0 })
    }

    pub fn has_every_test(&self) -> bool {
        self.filter.is_none() && (0..2).all(|position| self.environment.shard.has(position))
    }
}

impl<'a> Session<'a> {
    pub fn new(
        flags: &'a TestFlags,
        checked: &'a Checked,
        selection: Selection,
        accelerator: Option<Accelerator<'a>>,
    ) -> Self {
        Session {
            flags,
            checked,
            selection,
            accelerator,
            console: Console::new(&checked.sources),
            suites: Vec::new(),
        }
    }

    pub fn run(mut self, plan: Plan<'_>) -> Result {
        let Checked { program, sources, .. } = self.checked;
        let settings = self.flags.settings();
        check_outputs(self.outputs())?;
        match plan {
            Plan::Ir(backend) => {
                self.run_modules(&mut IrEngine::new(program, sources, settings, backend))?
            }
            Plan::Source { compare } => {
                let coverage_paths: Vec<PathBuf> = self
                    .flags
                    .output_coverage_path
                    .iter()
                    .chain(&self.selection.environment.coverage_paths)
                    .cloned()
                    .collect();
                self.accelerator.take_if(|_| !coverage_paths.is_empty());
                let mut engine = SourceEngine::new(
                    program,
                    settings,
                    self.flags.recording(!coverage_paths.is_empty()),
                );
                if let Some(backend) = compare {
                    engine
                        .compare_with(Box::new(IrEngine::new(program, sources, settings, backend)));
                }
                self.run_modules(&mut engine)?;
                if !coverage_paths.is_empty() {
                    let lcov = Coverage::new(program, sources, engine.evaluator(), &|file| {
                        !self.checked.is_standard_library(file)
                    })
                    .to_string();
                    let lcov = self.selection.environment.name_sources(lcov);
                    coverage_paths.iter().try_for_each(|path| write_report(path, &lcov))?;
                }
            }
        }
        self.finish()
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

    fn run_modules(&mut self, engine: &mut dyn Engine) -> Result {
        let Checked { program, sources, modules, .. } = self.checked;
        let modules = || modules.iter().map(|&module| &program[module]);
        if let Some(name) = &self.flags.fuzz_test
            && modules().all(|module| self.fuzz_test(module).is_none())
        {
            return Err(Error::input(format!(
                "--fuzz_test: there is no function `{name}` without parametrics"
            )));
        }
        for module in modules() {
            let fuzzed = self.fuzz_test(module);
            let tests =
                if self.flags.fuzz_test.is_some() { fuzzed.as_slice() } else { &module.tests[..] };
            let mut cases = Vec::new();
            for test in tests {
                if let Some(outcome) = self.consider(module, test, engine)? {
                    cases.push(Case {
                        name: test.name.clone(),
                        line: sources.line_column(test.span).line,
                        outcome,
                    });
                }
            }
            self.suites.push(Suite {
                name: module.name.clone(),
                file: sources.name(module.file).to_owned(),
                cases,
            });
        }
        Ok(())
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

    /// Gives nothing for a test that is another shard's.
    fn consider(
        &mut self,
        module: &Module,
        test: &Test,
        engine: &mut dyn Engine,
    ) -> Result<Option<Outcome>> {
        let selection = &mut self.selection;
        if selection.filter.as_ref().is_some_and(|filter| !filter.is_match(&test.name)) {
            return Ok(Some(Outcome::Skipped));
        }
        selection.matched += 1;
        if !selection.environment.shard.has(selection.matched - 1) {
            return Ok(None);
        }
        let outcome = self.run_one(test, engine);
        if let (Some(path), Some(waveform)) =
            (self.waveform_path(module, test), engine.take_waveform())
        {
            write_report(&path, &waveform)?;
        }
        Ok(Some(outcome))
    }

    fn run_one(&mut self, test: &Test, engine: &mut dyn Engine) -> Outcome {
        let Checked { program, sources, .. } = self.checked;
        let stimulus = Stimulus {
            seed: self.selection.seed,
            corner_cases: self.flags.corner_cases,
            accelerator: self.accelerator,
        };
        self.console.start(test);
        let result = run_test(program, test, engine, stimulus, &mut self.console);
        engine.take_traffic().iter().for_each(|traffic| self.console.notice(&traffic.to_string()));
        let Err(diagnostic) = result else {
            self.console.pass();
            return Outcome::Passed;
        };
        self.console.fail(test, &diagnostic.render(sources, message_style()));
        Outcome::Failed {
            headline: diagnostic.message.clone(),
            details: diagnostic.render(sources, Style::Plain),
        }
    }

    fn finish(mut self) -> Result {
        for path in self.flags.output_xml_path.iter().chain(&self.selection.environment.xml_path) {
            write_report(path, &junit_xml(&self.suites))?;
        }
        let totals = Totals::of(&self.suites);
        if totals.skipped > 0 && self.selection.matched == 0 {
            warn(
                "the test filter matches no test; it must match a whole name, as `.*adder.*` does",
            );
        }
        self.console.summarise(totals);
        if totals.failed == 0 { Ok(()) } else { Err(Error::Reported) }
    }
}

fn write_report(path: &Path, text: &str) -> Result {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder).context(format!("cannot make {}", folder.display()))?;
    }
    write_file(path, text)
}
