//! `dslx build`: DSLX to Verilog in one process.

use std::path::PathBuf;
use std::time::Duration;

use dslx_flow::codegen::verilog::Dialect;
use dslx_flow::flags::HardwareFlags;
use dslx_flow::{Design, Generated, HardwareOptions, Part};
use dslx_frame::{Command, Error, Result, Run, display_name, warn};
use dslx_source_commands::{ConversionFlags, LoadFlags, SvPackageFlags};

use crate::flags::{self, OutputFlags, Selection, TableFlags, VerilogFlags};

pub const COMMAND: Command = build_command::<BuildFlags>();

/// `dslx build`, run by flags that hold [`BuildFlags`].
pub const fn build_command<A: Run>() -> Command {
    Command::new::<A>(
        "build",
        "Turn DSLX into Verilog, in one step",
        "dslx build adder.x -o adder.sv\n\
         dslx build fir.x --top=filter --clock_period_ps=500 --delay_model=asap7 --verify -o fir.sv",
    )
    .ignoring(flags::FLAGS_WITHOUT_EFFECT)
    .refusing(flags::REFUSED_FLAGS)
}

/// The flags of `dslx build`.
#[derive(clap::Args)]
pub struct BuildFlags {
    /// The DSLX file, or `-` for standard input
    input: PathBuf,
    /// The function or proc, with any parametrics, as in `fir<16, 8>` [default: `main`, or else the last in the file]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Read the Verilog back through Yosys, and write nothing unless it is proved equivalent to the source
    #[arg(long)]
    verify: bool,
    /// Give up on that proof after this long, such as `90s` or `1h30m`. `0` or `inf` is never
    #[arg(long, value_name = "DURATION", default_value = "10m", value_parser = parse_timeout)]
    verify_timeout: Duration,
    #[command(flatten)]
    hardware: TableFlags<Standalone>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    sv_package: SvPackageFlags,
    #[command(flatten)]
    loading: LoadFlags,
    #[command(flatten)]
    verilog: VerilogFlags,
}

/// The flags with which `dslx build` shapes hardware, for a command that must know how some was made.
#[derive(clap::Args)]
pub struct ShapingFlags {
    #[command(flatten)]
    hardware: TableFlags<Standalone>,
}

/// What `--verify` is to prove.
pub struct Verification<'a> {
    /// What messages call the DSLX.
    pub source_name: String,
    /// As it was converted, before any pass.
    pub source: Design<'static>,
    /// Its Verilog, which has not been written.
    pub generated: &'a Generated<'a>,
    /// The text of the package with the types of the ports, if there is one.
    pub package: Option<&'a str>,
    /// How to read the Verilog.
    pub flags: &'a VerilogFlags,
    /// For the whole proof.
    pub timeout: Option<Duration>,
}

struct Standalone;

impl Selection for Standalone {
    fn defaults() -> HardwareFlags {
        HardwareFlags::standalone()
    }
}

/// A time limit as a flag spells it. Zero is none.
pub fn parse_timeout(text: &str) -> std::result::Result<Duration, humantime::DurationError> {
    if text == "inf" { Ok(Duration::ZERO) } else { humantime::parse_duration(text) }
}

impl ShapingFlags {
    /// Checks the flags, and prints any warnings about them.
    pub fn options(&self) -> Result<HardwareOptions> {
        flags::options(&self.hardware.resolve()?)
    }
}

impl Run for BuildFlags {
    fn run(self) -> Result {
        self.run_with(None)
    }
}

impl BuildFlags {
    /// Runs the command. Without a `verifier`, which fails unless it has a proof, `--verify` needs `dslx-native`.
    pub fn run_with(mut self, verifier: Option<fn(Verification) -> Result>) -> Result {
        let verifier = self.verify.then(|| verifier.ok_or(Error::NeedsNative)).transpose()?;
        if verifier.is_none() && self.verilog.is_given() {
            return Err(Error::usage("--verilog_libraries and --yosys_path need --verify"));
        }
        let given = self.hardware.resolve()?;
        let options = flags::options(&given)?;
        let mut conversion = self.conversion.options(&self.loading)?;
        conversion.sv_package = self.sv_package.request()?;
        if conversion.sv_package.is_some()
            && options.codegen.verilog.dialect != Dialect::SystemVerilog
        {
            return Err(Error::usage("--output_sv_package_path needs --use_system_verilog"));
        }
        if let Some(path) = self.outputs.plain_verilog_path()
            && options.codegen.verilog.dialect == Dialect::SystemVerilog
            && !self.hardware.has("use_system_verilog")
        {
            warn(format!(
                "{} gets SystemVerilog; for Verilog-2005, add --nouse_system_verilog",
                path.display()
            ));
        }
        let checked = self.loading.load_with_top(&[&self.input], self.top.as_deref())?;
        let generated = checked.build(self.top.as_deref(), &conversion, options)?;
        if conversion.sv_package.is_some() || verifier.is_some() {
            let top = self.top.as_deref().filter(|top| !top.is_empty());
            let source = checked
                .convert(Part::Top(top.map_or_else(|| checked.default_top(), Ok)?), &conversion)?;
            let package = self.sv_package.file(&source);
            if let Some(verify) = verifier {
                verify(Verification {
                    source_name: display_name(&self.input),
                    source,
                    generated: &generated,
                    package: package.as_ref().map(|(_, text)| &**text),
                    flags: &self.verilog,
                    timeout: Some(self.verify_timeout).filter(|timeout| !timeout.is_zero()),
                })?;
            }
            self.outputs.other_files.extend(package);
        }
        self.outputs.write(generated, &given)
    }
}
