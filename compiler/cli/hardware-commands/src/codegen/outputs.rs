//! The files that code generation writes.

use std::path::PathBuf;

use dslx_codegen::{Output, reports};
use dslx_frame::{Result, write_files, write_stdout};
use dslx_ir::{Package, PrimaryMap};
use dslx_protos::{
    CodegenFlagsProto, PassMetricsProto, PassPipelineMetricsProto, TextFormat,
    TransformMetricsProto,
};

use crate::scheduling_flags::Scheduling;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Outputs")]
pub struct OutputFlags {
    /// Write the Verilog here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output_verilog_path: Option<PathBuf>,
    /// Write the module's ports, channels and latency, as a text proto
    #[arg(long, value_name = "FILE")]
    output_signature_path: Option<PathBuf>,
    /// Write the IR as it was scheduled
    #[arg(long, value_name = "FILE")]
    output_schedule_ir_path: Option<PathBuf>,
    /// Write the IR of the blocks, with their ports and registers
    #[arg(long, value_name = "FILE")]
    output_block_ir_path: Option<PathBuf>,
    /// Write which source line each line of Verilog comes from, as a text proto
    #[arg(long, value_name = "FILE")]
    output_verilog_line_map_path: Option<PathBuf>,
    /// Write register counts, longest paths and a bill of materials, as a text proto
    #[arg(long, alias = "block_metrics_file", value_name = "FILE")]
    block_metrics_path: Option<PathBuf>,
    /// Write the names of the wires, for --reference_residual_data_path
    #[arg(long, value_name = "FILE")]
    output_residual_data_path: Option<PathBuf>,
    /// Write the Verilog options in effect, as a text proto
    #[arg(long, value_name = "FILE")]
    codegen_options_used_textproto_file: Option<PathBuf>,
    /// Write the size of each block that was built, as a text proto
    #[arg(long, value_name = "FILE")]
    output_codegen_pass_metrics_path: Option<PathBuf>,
    #[arg(skip)]
    pub keeps_off_stdout: bool,
}

impl OutputFlags {
    pub fn write(
        self,
        output: Output,
        used: &CodegenFlagsProto,
        scheduling: &Scheduling,
    ) -> Result {
        let Output { package, verilog, .. } = &output;
        let schedules: Vec<_> =
            output.schedules.iter().map(|(member, schedule)| (*member, schedule)).collect();
        let mut files = scheduling.outputs(package, &schedules);
        let mut add = |path: Option<PathBuf>, text: &dyn Fn() -> String| {
            files.extend(path.map(|path| (path, text())))
        };
        // Only the name, so that the map does not depend on where the build ran.
        let verilog_file = self
            .output_verilog_path
            .as_ref()
            .and_then(|path| path.file_name())
            .unwrap_or_default()
            .to_string_lossy();
        add(self.output_signature_path, &|| output.signature.to_text());
        add(self.output_schedule_ir_path, &|| scheduled_package(&output).to_string());
        add(self.output_block_ir_path, &|| package.to_string());
        add(self.output_verilog_line_map_path, &|| {
            reports::line_map(package, verilog, &verilog_file).to_text()
        });
        add(self.block_metrics_path, &|| {
            reports::metrics(package, output.top, &scheduling.options.delay_model).to_text()
        });
        add(self.output_residual_data_path, &|| reports::residual_data(verilog).to_text());
        add(self.codegen_options_used_textproto_file, &|| used.to_text());
        add(self.output_codegen_pass_metrics_path, &|| pass_metrics(package).to_text());
        // The process is about to end, which frees the graphs far sooner than dropping them would.
        std::mem::forget(output.package);
        match self.output_verilog_path {
            Some(path) => {
                files.push((path, output.verilog.text));
                write_files(&files)
            }
            None if self.keeps_off_stdout => write_files(&files),
            None => write_files(&files).and_then(|()| write_stdout(&output.verilog.text)),
        }
    }
}

fn scheduled_package(output: &Output) -> Package {
    let mut package = Package { top: Some(output.source), ..output.package.clone() };
    if package.top != output.package.top {
        package.blocks = PrimaryMap::new();
    }
    package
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
