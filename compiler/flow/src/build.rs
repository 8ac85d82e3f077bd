//! The sequences of steps that choose for the user what the options leave open.

use std::path::PathBuf;

use dslx_codegen::Stage;
use dslx_hir::ItemKind;
use dslx_ir::Top;
use dslx_schedule::{OnUnmetClock, Throughput};

use crate::origin::Origin;
use crate::{
    Checked, Design, Error, Files, Findings, Generated, HardwareOptions, Part, Result, RootFile,
    SourceOptions, check,
};

/// A millisecond, which any stage meets.
pub(crate) const NO_CLOCK_LIMIT_PS: u64 = 1_000_000_000;

/// Unless the options say otherwise, hardware under test has some stages, so that the tests cross registers.
const TESTED_FUNCTION_STAGES: u32 = 2;
const TESTED_PROC_PERIOD_PS: u64 = 1000;

/// The options of the whole flow. The defaults are those of `dslx build`.
#[derive(Clone, Debug)]
pub struct Options {
    /// The function or proc to build. By default `main`, or else the last in the file.
    pub top: Option<String>,
    /// Finding and checking DSLX.
    pub source: SourceOptions,
    /// Converting it to IR.
    pub conversion: dslx_lower::Options,
    /// Optimising, scheduling and generating.
    pub hardware: HardwareOptions,
}

impl Default for Options {
    fn default() -> Options {
        let (top, source, conversion) = Default::default();
        Options { top, source, conversion, hardware: HardwareOptions::standalone() }
    }
}

/// Takes a DSLX file to Verilog, as `dslx build` does. The warnings of all the steps come with the result.
pub fn compile(
    files: &dyn Files,
    path: impl Into<PathBuf>,
    options: Options,
) -> Result<Generated<'static>> {
    let Options { top, source, mut conversion, hardware } = options;
    let checked = check(files, &[RootFile::new(path)], &source)?;
    conversion.source_roots.extend(source.search_paths);
    let mut generated = checked.build(top.as_deref(), &conversion, hardware)?;
    let later = std::mem::replace(&mut generated.warnings, checked.findings());
    generated.warnings.diagnostics.extend(later.diagnostics);
    Ok(generated)
}

impl Checked {
    /// Converts, optimises and generates `top`, or else [the default](Checked::default_top).
    ///
    /// The module is named as in the source, and gets a reset if it needs one. With no stage count or clock, a
    /// function gets one stage, and a proc the fewest that its channels allow.
    pub fn build(
        &self,
        top: Option<&str>,
        conversion: &dslx_lower::Options,
        mut options: HardwareOptions,
    ) -> Result<Generated<'static>> {
        let top = top.filter(|top| !top.is_empty()).map_or_else(|| self.default_top(), Ok)?;
        let mut design = self.convert(Part::Top(top), conversion)?;
        // The optimiser drops functions, and the stored options describe them all.
        options.interface.get_or_insert_with(|| design.interface());
        design.optimise_for(&options)?;

        if options.codegen.module_name.is_none() && options.fallbacks.names_module {
            let name = if top == "main" { &self.program[self.module()].name } else { top };
            // `fir<16, 8>` is the module `fir_16_8`.
            let words = name.split(|each: char| "<>{}[](),:+-*/ ".contains(each));
            let name = match name.contains('<') {
                true => words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_"),
                false => name.to_owned(),
            };
            options.codegen.module_name = Some(dslx_codegen::verilog::legal_name(&name).into());
        }
        if design.is_proc() || options.codegen.output_valid_signal.is_some() {
            options.ensure_reset();
        }
        if options.has_stages_or_clock() {
            return design.generate(options);
        }
        if !design.is_proc() {
            options.scheduling.pipeline_stages = Some(1);
            return design.generate(options);
        }
        // A proc may need several stages for its channels alone, and then lose throughput by them.
        options.scheduling.clock_period_ps = Some(NO_CLOCK_LIMIT_PS);
        design.clone().generate(options.clone()).or_else(|_| {
            options.scheduling.minimize_worst_case_throughput = true;
            design.generate(options)
        })
    }

    /// `main`, or else the last function or proc of the first root file. Definitions precede their
    /// uses, so that one is the outermost.
    pub fn default_top(&self) -> Result<&str> {
        let (program, module) = (&self.program, &self.program[self.module()]);
        let designs = module.items.iter().filter(|item| match item.kind {
            ItemKind::Function(function) => !program[function].test_only,
            ItemKind::Proc(proc) => !program[proc].test_only,
            _ => false,
        });
        let top = designs.max_by_key(|item| item.name == "main").map(|item| item.name.as_str());
        top.ok_or_else(|| {
            Error::Input(format!(
                "`{}` has no function or proc without parametrics to build; \
                 for one that has them, give their values, as in --top='name<8>'",
                module.name
            ))
        })
    }

    /// The Verilog of a pipeline called `name`, whose stages are these functions, and the warnings.
    /// `options` describe the module that joins them.
    pub fn stitch(
        &self,
        name: &str,
        stage_names: &[String],
        conversion: &dslx_lower::Options,
        options: &dslx_codegen::Options,
    ) -> Result<(String, Findings)> {
        let max_unrolled_nodes = options.max_unrolled_nodes;
        let optimiser = dslx_opt::Options { max_unrolled_nodes, ..Default::default() };
        let mut stages = Vec::new();
        let mut origin =
            Origin::Converted { sources: self.sources.clone(), files: Default::default() };
        for name in stage_names {
            let mut design = self.convert(Part::Top(name), conversion)?;
            if !design.package.procs.is_empty() {
                let problem = format!("`{name}` is a proc, but a stage must be a function");
                return Err(Error::Input(problem));
            }
            design.optimise(&optimiser)?;
            origin.join(design.origin);
            stages.push(Stage { name: name.clone(), package: design.package });
        }
        let stitched = dslx_codegen::stitch(name, stages, options);
        let stitched = stitched.map_err(|error| origin.fail(error))?;
        Ok((stitched.verilog, origin.findings(&stitched.messages)))
    }
}

impl<'f> Design<'f> {
    fn is_proc(&self) -> bool {
        matches!(self.package.top, Some(Top::Proc(_)))
    }

    /// Optimises and generates the top for its tests to run on: with a reset, and with several
    /// stages unless the options give a stage count or a clock.
    pub fn build_for_tests(mut self, mut options: HardwareOptions) -> Result<Generated<'f>> {
        let is_proc = self.is_proc();
        if !options.has_stages_or_clock() {
            let scheduling = &mut options.scheduling;
            scheduling.pipeline_stages = (!is_proc).then_some(TESTED_FUNCTION_STAGES);
            scheduling.clock_period_ps = is_proc.then_some(TESTED_PROC_PERIOD_PS);
            scheduling.on_unmet_clock = OnUnmetClock::UseShortestPeriod;
            if scheduling.worst_case_throughput == Throughput::Default {
                scheduling.worst_case_throughput = Throughput::Unbounded;
            }
        }
        options.ensure_reset();
        // Without a valid signal, assertions would also judge what the registers hold at power-on.
        let codegen = &mut options.codegen;
        let has_control =
            codegen.input_valid_signal.is_some() || codegen.load_enable_signal.is_some();
        if !is_proc && !has_control && options.is_pipeline {
            codegen.input_valid_signal = Some("arguments_are_valid".into());
        }
        self.optimise_for(&options)?;
        self.generate(options)
    }
}
