//! From IR to Verilog, and the files that describe the result.

use dslx_codegen::{Generator, Output, ResetOptions, reports};
use dslx_ir::{Package, PrimaryMap};
use dslx_opt::Pass;
use dslx_protos::{
    CodegenResidualData, PackageInterfaceProto, PassMetricsProto, PassPipelineMetricsProto,
    TransformMetricsProto, VerilogLineMap, XlsMetricsProto,
};

use crate::files::NO_FILES;
use crate::flags::HardwareFlags;
use crate::origin::Origin;
use crate::{Design, Findings, Result, Schedules, interface};

/// What hardware to make of a design. The defaults are those of `dslx codegen`.
#[derive(Clone, Debug)]
pub struct HardwareOptions {
    /// Otherwise the module is combinational: it has no clock and no registers.
    pub is_pipeline: bool,
    /// A pipeline needs a stage count or a clock period. Without one, only the delay model is used,
    /// for the metrics.
    pub scheduling: dslx_schedule::Options,
    /// Ports, registers and the text. The flow fills its `generator` and `sv_types` from the fields here.
    pub codegen: dslx_codegen::Options,
    /// Whether ports get the types that `#[sv_type]` names.
    pub emit_sv_types: bool,
    /// Where those types come from, for a design that was read as IR.
    pub interface: Option<PackageInterfaceProto>,
    /// What the steps that choose for the user may choose.
    pub fallbacks: Fallbacks,
}

/// What [`Checked::build`](crate::Checked::build) and its like put where `codegen` has nothing.
#[derive(Clone, Debug)]
pub struct Fallbacks {
    /// For a design that needs a reset.
    pub reset: Option<ResetOptions>,
    /// Whether the module is named as in the source, rather than as in the IR.
    pub names_module: bool,
}

impl Default for HardwareOptions {
    fn default() -> HardwareOptions {
        HardwareOptions::of_defaults(&HardwareFlags::default())
    }
}

impl HardwareOptions {
    /// The defaults of `dslx build`, whose Verilog needs no other module.
    pub fn standalone() -> HardwareOptions {
        HardwareOptions::of_defaults(&HardwareFlags::standalone())
    }

    fn of_defaults(flags: &HardwareFlags) -> HardwareOptions {
        flags.options(&NO_FILES, None).expect("the defaults are valid")
    }

    /// The standard passes of this level of optimisation.
    pub fn optimiser(&self) -> dslx_opt::Options {
        self.codegen.word_optimiser(Pass::standard(self.codegen.opt_level))
    }

    /// Whether there is a stage count or a clock period to schedule for.
    pub fn has_stages_or_clock(&self) -> bool {
        self.scheduling.pipeline_stages.is_some() || self.scheduling.clock_period_ps.is_some()
    }

    /// Gives the module the fallback reset, unless it has a reset.
    pub fn ensure_reset(&mut self) {
        self.codegen.reset = self.codegen.reset.take().or_else(|| self.fallbacks.reset.clone());
    }
}

/// Verilog, and all that is known about it.
pub struct Generated<'f> {
    /// The blocks, their schedules, the signature and the text.
    pub output: Output,
    /// The options in effect, with all that the flow chose filled in.
    pub options: HardwareOptions,
    /// Warnings and notes for the user.
    pub warnings: Findings,
    origin: Origin<'f>,
}

impl<'f> Design<'f> {
    /// Optimises the top as these options ask. [`Design::generate`] then never does worse than it would at level 2.
    pub fn optimise_for(&mut self, options: &HardwareOptions) -> Result {
        self.unoptimised = Some(self.package.clone());
        self.optimise(&options.optimiser())
    }

    /// Shapes the logic for the target, as [`Design::generate`] does at level 3 before it schedules.
    pub fn shape_datapath(&mut self, options: &HardwareOptions) -> Result {
        let (target, delay_model) =
            (options.codegen.target, options.scheduling.delay_model.clone());
        let shaper = dslx_opt::Options { target, delay_model, ..options.optimiser() };
        dslx_opt::shape_datapath(&mut self.package, &shaper)
            .map_err(|fault| self.origin.fail(fault))
    }

    /// Schedules the top and writes its Verilog. A design that still has calls or loops is optimised first.
    pub fn generate(self, mut options: HardwareOptions) -> Result<Generated<'f>> {
        if options.interface.is_none() && self.sv_types.is_some() {
            options.interface = Some(self.interface());
        }
        options.scheduling.target = options.codegen.target;
        options.codegen.generator = match options.is_pipeline {
            true => Generator::Pipeline(Box::new(options.scheduling.clone())),
            false => Generator::Combinational,
        };
        if let Some(described) = options.interface.as_ref().filter(|_| options.emit_sv_types) {
            options.codegen.sv_types = interface::port_types(described, &self.package);
        }
        let Design { package, unoptimised, origin, .. } = self;
        let output = dslx_codegen::generate_optimised(package, unoptimised, &options.codegen)
            .map_err(|error| origin.fail(error))?;
        Ok(Generated { warnings: origin.findings(&output.messages), output, options, origin })
    }
}

impl Generated<'_> {
    /// The text of all the modules.
    pub fn verilog(&self) -> &str {
        &self.output.verilog.text
    }

    /// Whether that text is SystemVerilog, rather than Verilog-2005.
    pub fn is_system_verilog(&self) -> bool {
        self.options.codegen.verilog.dialect == dslx_codegen::verilog::Dialect::SystemVerilog
    }

    /// The stages of each function and proc.
    pub fn schedules(&self) -> Schedules<'_> {
        Schedules {
            package: &self.output.package,
            each: self.output.schedules.iter().map(|(member, own)| (*member, own)).collect(),
            delay_model: &self.options.scheduling.delay_model,
            origin: &self.origin,
        }
    }

    /// The IR as it was scheduled, without the blocks that were made from it.
    pub fn scheduled_package(&self) -> Package {
        let mut package = Package { top: Some(self.output.source), ..self.output.package.clone() };
        if package.top != self.output.package.top {
            package.blocks = PrimaryMap::new();
        }
        package
    }

    /// Which line of the source each line of `verilog_file` comes from.
    pub fn line_map(&self, verilog_file: &str) -> VerilogLineMap {
        reports::line_map(&self.output.package, &self.output.verilog, verilog_file)
    }

    /// Register counts, the longest paths and a bill of materials.
    pub fn metrics(&self) -> XlsMetricsProto {
        reports::metrics(
            &self.output.package,
            self.output.top,
            &self.options.scheduling.delay_model,
        )
    }

    /// The names of the wires, for a later run to keep.
    pub fn residual_data(&self) -> CodegenResidualData {
        reports::residual_data(&self.output.verilog)
    }

    /// The size of each block that was built.
    pub fn pass_metrics(&self) -> PassPipelineMetricsProto {
        pass_metrics(&self.output.package)
    }
}

/// One pass for each block. Durations are left out, since they differ from run to run.
fn pass_metrics(package: &Package) -> PassPipelineMetricsProto {
    let passes = (0..).zip(package.blocks.values()).map(|(number, block)| PassMetricsProto {
        pass_name: Some(format!("build {}", block.name)),
        changed: Some(1),
        pass_numbers: vec![number],
        transformation_metrics: Some(TransformMetricsProto {
            nodes_added: Some(block.graph.len() as i64),
            ..Default::default()
        }),
        ..Default::default()
    });
    let count = Some(package.blocks.len() as i64);
    let all = PassMetricsProto {
        pass_name: Some("codegen".to_owned()),
        changed: count,
        nested_results: passes.collect(),
        ..Default::default()
    };
    PassPipelineMetricsProto { total_passes: count, pass_metrics: Some(all) }
}
