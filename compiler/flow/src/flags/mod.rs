//! The options of hardware by the names that XLS gives them, for callers that get them as text.
//!
//! Defaults, then any stored options, then the flags fill two messages, which are a [`HardwareFlags`].
//! The typed [`HardwareOptions`] come from those alone, so the messages are an exact record of a run.
//!
//! ```
//! use dslx_flow::Memory;
//! use dslx_flow::flags::HardwareFlags;
//!
//! let (files, mut flags) = (Memory::default(), HardwareFlags::default());
//! flags.parse(&["--pipeline_stages=3", "--reset", "rst_n", "--reset_active_low"], &files)?;
//! let options = flags.options(&files, None)?;
//! assert_eq!(options.scheduling.pipeline_stages, Some(3));
//! assert!(options.codegen.reset.is_some_and(|reset| reset.active_low));
//! # Ok::<(), dslx_flow::Error>(())
//! ```

mod codegen;
mod feedback;
mod lists;
mod scheduling;
mod table;
mod words;

use std::ffi::OsStr;

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::hardware::FLAG_HAS_NO_EFFECT;
use dslx_protos::{GeneratorKind, IOKindProto, Message};

pub use self::codegen::CodegenFlagsProto;
pub use self::feedback::{FindTools, SynthesisTools};
pub use self::scheduling::{SOLVER_FLAGS, SchedulingOptionsFlagsProto};
pub use self::table::{Choices, Flag, Value};
use crate::{Error, Fallbacks, Files, Findings, Generated, HardwareOptions, Result};

/// The flags that shape the Verilog, in the order in which they take effect.
pub fn codegen_flags() -> impl Iterator<Item = &'static Flag> {
    [&codegen::STORED_OPTIONS].into_iter().chain(codegen::FIELD_FLAGS).chain(codegen::OTHER_FLAGS)
}

/// The flags of scheduling, in the order in which they take effect.
pub fn scheduling_flags() -> impl Iterator<Item = &'static Flag> {
    let fields = scheduling::FIELD_FLAGS;
    [&scheduling::STORED_OPTIONS].into_iter().chain(fields).chain(scheduling::OTHER_FLAGS)
}

/// The value of each flag of code generation and scheduling. The defaults are those of `codegen_main`.
#[derive(Clone, Debug, PartialEq)]
pub struct HardwareFlags {
    /// What `--codegen_options_proto` stores.
    pub codegen: CodegenFlagsProto,
    /// What `--scheduling_options_proto` stores.
    pub scheduling: SchedulingOptionsFlagsProto,
    /// It only decides whether a run succeeds, so it is not stored.
    pub max_unrolled_nodes: Option<u64>,
}

impl Default for HardwareFlags {
    fn default() -> HardwareFlags {
        let (codegen, scheduling) = (codegen::defaults(), scheduling::defaults());
        HardwareFlags { codegen, scheduling, max_unrolled_nodes: None }
    }
}

impl HardwareFlags {
    /// The defaults of `dslx build`. Its Verilog is to stand alone, so it has its own FIFOs.
    pub fn standalone() -> HardwareFlags {
        let mut flags = HardwareFlags::default();
        flags.codegen.fifo_module = None;
        flags
    }

    /// The defaults of `dslx test`. Skid buffers keep ready signals from looping through the procs.
    pub fn for_tests() -> HardwareFlags {
        let mut flags = HardwareFlags::standalone();
        flags.codegen.flop_inputs_kind = Some(IOKindProto::SkidBuffer.into());
        flags
    }

    /// These values, with those of `--use_fdo` filled in: all the defaults for [`Flag::help`].
    pub fn with_feedback_defaults(self) -> HardwareFlags {
        let mut scheduling = feedback::defaults();
        overlay(&mut scheduling, &self.scheduling);
        HardwareFlags { scheduling, ..self }
    }

    /// Takes every field that `stored` sets.
    pub fn overlay_codegen(&mut self, stored: &CodegenFlagsProto) {
        // Merging would join the lists.
        let own = &mut self.codegen;
        own.assertion_macro_names.retain(|_| stored.assertion_macro_names.is_empty());
        own.ram_configurations.retain(|_| stored.ram_configurations.is_empty());
        own.randomize_order_seed.retain(|_| stored.randomize_order_seed.is_empty());
        overlay(own, stored);
    }

    /// Takes every field that `stored` sets.
    pub fn overlay_scheduling(&mut self, stored: &SchedulingOptionsFlagsProto) {
        let own = &mut self.scheduling;
        own.io_constraints.retain(|_| stored.io_constraints.is_empty());
        own.additional_channel_delay_ps.retain(|_| stored.additional_channel_delay_ps.is_empty());
        own.arc_worst_case_throughput.retain(|_| stored.arc_worst_case_throughput.is_empty());
        overlay(own, stored);
    }

    /// Sets each flag for whose name `value_of` gives a value. Stored options go under the other flags.
    pub fn set<'v>(
        &mut self,
        files: &dyn Files,
        value_of: impl Fn(&str) -> Option<&'v OsStr>,
    ) -> Result {
        for flag in codegen_flags().chain(scheduling_flags()) {
            match value_of(flag.name) {
                Some(path) if flag.value == Value::File && path.is_empty() => {}
                Some(value) => (flag.set)(self, files, value)?,
                None => {}
            }
        }
        Ok(())
    }

    /// Checks the flags, and reads the delay model if that is a file. Without `find_tools`,
    /// `--use_fdo` is an error.
    pub fn options(
        &self,
        files: &dyn Files,
        find_tools: Option<FindTools>,
    ) -> Result<HardwareOptions> {
        let opt_level = u32::try_from(self.scheduling.opt_level()).ok().filter(|level| *level <= 3);
        let scheduling = scheduling::from_message(&self.scheduling, files, find_tools)?;
        let opt_level =
            opt_level.ok_or_else(|| Error::options("--opt_level must be from 0 to 3"))?;
        let codegen = codegen::from_message(&self.codegen)?;
        Ok(HardwareOptions {
            is_pipeline: self.codegen.generator() != GeneratorKind::Combinational,
            codegen: dslx_codegen::Options {
                target: scheduling.target,
                opt_level,
                multi_proc: self.scheduling.multi_proc(),
                max_unrolled_nodes: self.max_unrolled_nodes.unwrap_or(codegen.max_unrolled_nodes),
                ..codegen
            },
            scheduling,
            emit_sv_types: self.codegen.emit_sv_types(),
            interface: self.codegen.package_interface.clone(),
            fallbacks: Fallbacks {
                reset: codegen::fallback_reset(&self.codegen),
                names_module: self.codegen.module_name.is_none(),
            },
        })
    }

    /// About flags that do nothing, whatever the design.
    pub fn warnings(&self) -> Findings {
        let mut findings = Findings::default();
        if self.scheduling.clock_margin_percent() > 0 && self.scheduling.clock_period_ps() == 0 {
            let text = "--clock_margin_percent has no effect without --clock_period_ps";
            findings.diagnostics.push(Diagnostic::without_span(FLAG_HAS_NO_EFFECT, text));
        }
        findings
    }

    /// The options of scheduling, with the delay model named even if it is the target's own.
    pub fn scheduling_as_used(&self) -> SchedulingOptionsFlagsProto {
        let delay_model = scheduling::delay_model_name(&self.scheduling).ok().map(str::to_owned);
        SchedulingOptionsFlagsProto { delay_model, ..self.scheduling.clone() }
    }

    /// The options of code generation, with what the flow chose for `generated` where they left it open.
    pub fn codegen_as_used(&self, generated: &Generated) -> CodegenFlagsProto {
        let (mut used, chosen) = (self.codegen.clone(), &generated.options);
        used.module_name = used.module_name.or_else(|| chosen.codegen.module_name.clone());
        used.reset = used.reset.or_else(|| Some(chosen.codegen.reset.as_ref()?.name.clone()));
        used.package_interface = chosen.interface.clone();
        used
    }
}

fn overlay<M: Message>(below: &mut M, above: &M) {
    below.merge(&above.encode_to_vec()[..]).expect("a message can read what it has written");
}

/// An empty text is how a flag or a stored option says "none".
pub(crate) fn given(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
