//! The files that scheduling and code generation write.

use std::path::{Path, PathBuf};

use dslx_flow::flags::HardwareFlags;
use dslx_flow::{Disk, Files, Generated, Schedules};
use dslx_frame::{Result, allow_rewrite, check_outputs, report, write_files, write_stdout};
use dslx_protos::{CodegenResidualData, TextFormat};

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
    #[command(flatten)]
    schedule: ScheduleOutputFlags,
    /// What the command has for other flags. All files are written together, or none is.
    #[arg(skip)]
    pub other_files: Vec<(PathBuf, String)>,
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Outputs")]
pub struct ScheduleOutputFlags {
    /// Write each node's stage and delay, as a text proto
    #[arg(long, value_name = "FILE")]
    output_schedule_path: Option<PathBuf>,
    /// Write an HTML page of the stages, their registers and their critical paths
    #[arg(long, value_name = "FILE")]
    output_pipeline_report_path: Option<PathBuf>,
    /// Write the scheduling options in effect, as a text proto
    #[arg(long, value_name = "FILE")]
    scheduling_options_used_textproto_file: Option<PathBuf>,
    /// Write the scheduling passes that ran, as a text proto
    #[arg(long, value_name = "FILE")]
    output_scheduling_pass_metrics_path: Option<PathBuf>,
}

impl ScheduleOutputFlags {
    /// The path and text of each file that the flags ask for.
    pub fn files(self, schedules: &Schedules, flags: &HardwareFlags) -> Vec<(PathBuf, String)> {
        let mut files = Vec::new();
        let mut add = |path: Option<PathBuf>, text: &dyn Fn() -> String| {
            files.extend(path.map(|path| (path, text())))
        };
        add(self.output_schedule_path, &|| schedules.to_message().to_text());
        add(self.scheduling_options_used_textproto_file, &|| flags.scheduling_as_used().to_text());
        add(self.output_scheduling_pass_metrics_path, &|| schedules.pass_metrics().to_text());
        add(self.output_pipeline_report_path, &|| schedules.to_html());
        files
    }
}

fn holds(path: &Path, data: &CodegenResidualData) -> bool {
    let files: &dyn Files = &Disk;
    files.is_file(path)
        && files.read_message(path).is_ok_and(|stored: CodegenResidualData| stored == *data)
}

impl OutputFlags {
    /// The file for the Verilog, if its name ends in `.v`.
    pub fn plain_verilog_path(&self) -> Option<&Path> {
        self.output_verilog_path.as_deref().filter(|path| path.extension() == Some("v".as_ref()))
    }

    /// Prints the warnings, and writes all that the flags ask for.
    pub fn write(self, generated: Generated, flags: &HardwareFlags) -> Result {
        self.write_files(generated, flags)?.map_or(Ok(()), write_stdout)
    }

    /// Like [`OutputFlags::write`], but gives the Verilog back if no flag names a file for it.
    pub fn write_files(
        self,
        generated: Generated,
        flags: &HardwareFlags,
    ) -> Result<Option<String>> {
        report(&generated.warnings);
        let mut files = self.schedule.files(&generated.schedules(), flags);
        files.extend(self.other_files);
        let mut add = |path: Option<PathBuf>, text: &dyn Fn() -> String| {
            files.extend(path.map(|path| (path, text())))
        };
        // Only the name, so that the map does not depend on where the build ran.
        let verilog_file = self.output_verilog_path.as_ref().and_then(|path| path.file_name());
        let verilog_file = verilog_file.unwrap_or_default().to_string_lossy();
        add(self.output_signature_path, &|| generated.output.signature.to_text());
        add(self.output_schedule_ir_path, &|| generated.scheduled_package().to_string());
        add(self.output_block_ir_path, &|| generated.output.package.to_string());
        add(self.output_verilog_line_map_path, &|| generated.line_map(&verilog_file).to_text());
        add(self.block_metrics_path, &|| generated.metrics().to_text());
        // Each run hands its names on to the next, so this one file may be updated in place.
        let reference = flags.codegen.reference_residual_data.as_ref();
        if let Some(path) = &self.output_residual_data_path
            && reference.is_some_and(|data| holds(path, data))
        {
            allow_rewrite(path);
        }
        add(self.output_residual_data_path, &|| generated.residual_data().to_text());
        add(self.codegen_options_used_textproto_file, &|| {
            flags.codegen_as_used(&generated).to_text()
        });
        add(self.output_codegen_pass_metrics_path, &|| generated.pass_metrics().to_text());
        // The process is about to end, which frees the graphs far sooner than dropping them would.
        std::mem::forget(generated.output.package);
        let mut verilog = Some(generated.output.verilog.text);
        files.extend(self.output_verilog_path.and_then(|path| Some((path, verilog.take()?))));
        let stdout = verilog.is_some().then_some(Path::new("-"));
        check_outputs(files.iter().map(|(path, _)| path.as_path()).chain(stdout))?;
        write_files(&files).map(|()| verilog)
    }
}
