//! `dslx opt`

use std::fs;
use std::path::{Path, PathBuf};

use dslx_flow::Design;
use dslx_frame::{
    Command, Context, Error, Result, Run, check_outputs, write_file, write_files, write_stdout,
};
use dslx_opt::{DEFAULT_MAX_UNROLLED_NODES, Options, Pass};
use dslx_protos::{OptFlagsProto, RamRewritesProto, TextFormat};

use crate::{load_design, read_message};

const FIRST_DUMP: &str = "00.start.ir";
const NAME_PASSES: &str = "name the passes with --passes";

pub const COMMAND: Command =
    Command::new::<Flags>("opt", "Flatten and optimise IR", "dslx opt adder.ir > adder.opt.ir")
        .tool("opt_main")
        .ignoring(&[
            "area_model=",
            "convert_array_index_to_select=",
            "debug_optimizations",
            "delay_model=",
            "force_resource_sharing",
            "optimize_for_best_case_throughput",
            "split_next_value_selects=",
            "use_context_narrowing_analysis",
        ])
        .refusing(&[
            ("bisect_inject_passes", NAME_PASSES),
            ("bisect_inject_passes_count", NAME_PASSES),
            ("passes_proto", NAME_PASSES),
            ("passes_textproto", NAME_PASSES),
            ("pipeline_proto", NAME_PASSES),
            ("pipeline_textproto", NAME_PASSES),
            ("inline_procs", "procs stay separate, and the code generator joins them with FIFOs"),
            ("opt_options_proto", "give the options as flags"),
            ("passes_profile", "--ir_dump_path shows what each pass does"),
            ("pass_metrics_path", "--ir_dump_path shows what each pass does"),
        ]);

/// The limit of every command that flattens IR. Those that write Verilog have it among their other flags.
#[derive(clap::Args, Clone, Copy)]
pub struct UnrollFlag {
    /// The most nodes that one function or proc may grow to as calls and loops are expanded.
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_UNROLLED_NODES)]
    pub max_unrolled_nodes: u64,
}

impl UnrollFlag {
    /// The options that run these passes under this limit.
    pub fn with_passes(self, passes: &[Pass]) -> Options {
        Options { max_unrolled_nodes: self.max_unrolled_nodes, ..Options::with_passes(passes) }
    }
}

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input.
    #[arg(required_unless_present = "list_passes")]
    input: Option<PathBuf>,
    /// The function or proc to keep, if not the package's own top.
    #[arg(long)]
    top: Option<String>,
    /// Where the optimised IR goes.
    #[arg(long, default_value = "-")]
    output_path: PathBuf,
    /// A second place for it.
    #[arg(long)]
    alsologto: Option<PathBuf>,
    /// 0 only flattens, 1 also narrows, 2 also simplifies in context, 3 also restructures.
    #[arg(long, default_value_t = dslx_flow::codegen::Options::default().opt_level, value_parser = clap::value_parser!(u32).range(0..=3))]
    opt_level: u32,
    /// Let arms that never run together use one multiplier, divider, shifter or adder.
    #[arg(long, default_value_t = true)]
    enable_resource_sharing: bool,
    #[command(flatten)]
    unrolling: UnrollFlag,
    /// Describe every pass, and stop.
    #[arg(long)]
    list_passes: bool,
    /// Run these passes, separated by spaces, in place of the standard ones.
    #[arg(long)]
    passes: Option<String>,
    /// Leave these passes out.
    #[arg(long, value_delimiter = ',')]
    skip_passes: Vec<String>,
    /// Stop after this many passes.
    #[arg(long)]
    passes_bisect_limit: Option<usize>,
    /// Fail if that limit cuts the pipeline short.
    #[arg(long)]
    passes_bisect_limit_is_error: bool,
    /// A folder for the IR as it is after each pass.
    #[arg(long)]
    ir_dump_path: Option<PathBuf>,
    /// First give abstract RAMs the channels of real ones, as these RamRewritesProtos say.
    #[arg(long, value_name = "FILE,...", value_delimiter = ',')]
    ram_rewrites_pb: Vec<PathBuf>,
    /// Write the options in effect, as a text proto.
    #[arg(long, value_name = "FILE")]
    opt_options_used_textproto_file: Option<PathBuf>,
}

impl Run for Flags {
    fn run(self) -> Result {
        let Some(input) = self.input.as_ref().filter(|_| !self.list_passes) else {
            return write_stdout(
                Pass::ALL
                    .iter()
                    .map(|pass| format!("{:<14}{}\n", pass.name, pass.summary))
                    .collect::<String>(),
            );
        };
        let options = self.unrolling.with_passes(&self.pipeline()?);
        let mut design = load_design(input)?;
        design.select_top(self.top.as_deref())?;
        let mut rams = RamRewritesProto::default();
        for path in &self.ram_rewrites_pb {
            rams.rewrites.extend(read_message::<RamRewritesProto>(path)?.rewrites);
        }
        design.rewrite_rams(&rams)?;
        let copies = [&self.output_path].into_iter().chain(&self.alsologto);
        if let Some(folder) = &self.ir_dump_path {
            let names = options.passes.iter().enumerate();
            let names =
                names.flat_map(|(at, pass)| [true, false].map(|is| dump_name(at, pass, is)));
            let dumps = names.chain([FIRST_DUMP.into()]).map(|name| folder.join(name));
            check_outputs(
                copies.clone().chain(&self.opt_options_used_textproto_file).cloned().chain(dumps),
            )?;
            dump_each_pass(&design, &options, folder)?;
        }
        design.optimise(&options)?;
        let (text, used) = (design.package.to_string(), self.used_options(rams));
        let record = self.opt_options_used_textproto_file.iter().map(|path| (path, &used));
        write_files(&Vec::from_iter(copies.map(|path| (path, &text)).chain(record)))
    }
}

impl Flags {
    fn used_options(&self, ram_rewrites: RamRewritesProto) -> String {
        let used = OptFlagsProto {
            top: self.top.clone(),
            ir_dump_path: self.ir_dump_path.as_ref().map(|path| path.display().to_string()),
            skip_passes: self.skip_passes.clone(),
            opt_level: Some(self.opt_level.into()),
            ram_rewrites: Some(ram_rewrites).filter(|all| !all.rewrites.is_empty()),
            enable_resource_sharing: Some(self.enable_resource_sharing),
            passes_bisect_limit: self.passes_bisect_limit.map(|limit| limit as i64),
            passes_bisect_limit_is_error: Some(self.passes_bisect_limit_is_error),
        };
        // The message has no field for a list of our passes.
        let passes = self.passes.as_ref().map(|names| Vec::from_iter(names.split_whitespace()));
        let comment = passes.map(|names| format!("# --passes={}\n", names.join(" ")));
        comment.unwrap_or_default() + &used.to_text()
    }

    fn pipeline(&self) -> Result<Vec<Pass>> {
        let mut passes = match &self.passes {
            Some(names) => passes_named(names.split_whitespace())?,
            None => Pass::standard(self.opt_level).to_vec(),
        };
        let skipped = passes_named(
            self.skip_passes.iter().map(String::as_str).filter(|name| !name.is_empty()),
        )?;
        passes.retain(|pass| {
            !skipped.contains(pass) && (self.enable_resource_sharing || pass.name != "share")
        });
        if let Some(limit) = self.passes_bisect_limit.filter(|&limit| limit < passes.len()) {
            if self.passes_bisect_limit_is_error {
                return Err(Error::input(format!(
                    "--passes_bisect_limit={limit} stops the pipeline before `{}`",
                    passes[limit].name
                )));
            }
            passes.truncate(limit);
        }
        Ok(passes)
    }
}

/// The passes of these names, or an error that lists all that there are.
pub fn passes_named<'a>(names: impl Iterator<Item = &'a str>) -> Result<Vec<Pass>> {
    let unknown = |name| {
        let known: Vec<&str> = Pass::ALL.iter().map(|pass| pass.name).collect();
        Error::usage(format!(
            "there is no pass named `{name}`; the passes are {}",
            known.join(", ")
        ))
    };
    names.map(|name| Pass::named(name).ok_or_else(|| unknown(name))).collect()
}

fn dump_name(index: usize, pass: &Pass, has_changed: bool) -> String {
    format!(
        "{:02}.{}.{}.ir",
        index + 1,
        pass.name,
        if has_changed { "changed" } else { "unchanged" }
    )
}

/// Each file is written before the next pass starts, so the last one is the input of a pass that fails.
fn dump_each_pass(original: &Design, options: &Options, folder: &Path) -> Result {
    fs::create_dir_all(folder).context(format!("cannot create {}", folder.display()))?;
    let mut before = original.package.to_string();
    write_file(folder.join(FIRST_DUMP), &before)?;
    for (index, pass) in options.passes.iter().enumerate() {
        let mut design = original.clone();
        design
            .optimise(&Options { passes: options.passes[..=index].to_vec(), ..options.clone() })?;
        let after = design.package.to_string();
        write_file(folder.join(dump_name(index, pass, after != before)), &after)?;
        before = after;
    }
    Ok(())
}
