//! `dslx build`, with the prover that `--verify` needs.

use dslx_diag::Style;
use dslx_frame::{Command, Error, Result, Run, message_style};
use dslx_hardware_commands::{BuildFlags, Verification, build_command};
use dslx_verilog_reader as reader;

use super::side::{Content, Hardware, Side};
use super::{Comparison, Outcome};

pub const BUILD: Command = build_command::<Build>();

#[derive(clap::Args)]
struct Build {
    #[command(flatten)]
    flags: BuildFlags,
}

impl Run for Build {
    fn run(self) -> Result {
        self.flags.run_with(Some(verify))
    }
}

/// Reads the text back, just as `dslx equiv` would read its file.
fn verify(request: Verification) -> Result {
    let Verification { source_name, source, generated, package, flags, timeout } = request;
    let signature = &generated.output.signature;
    let name = "the generated Verilog";
    let package = package.map(|text| reader::Source { name: "the generated package", text });
    let texts = Vec::from_iter(
        [reader::Source { name, text: generated.verilog() }].into_iter().chain(package),
    );
    let is_reset_active_low = signature.reset.as_ref().is_some_and(|reset| reset.active_low());
    let hardware =
        Hardware::read(&texts, signature.module_name.as_deref(), is_reset_active_low, flags)?;
    let sides = [
        Side { name: source_name, content: Content::of(source, None)? },
        Side { name: name.into(), content: Content::Hardware(hardware) },
    ];
    let comparison = Comparison {
        sides: sides.each_ref(),
        source: None,
        signature: Some(signature),
        options: &generated.options,
        activation_count: None,
        compares_assertions: false,
    };
    match comparison.decide(timeout)? {
        Outcome::Proved(_) if message_style() == Style::Json => Ok(()),
        Outcome::Proved(_) => {
            eprintln!("Verified: the Verilog is equivalent to {}", sides[0].name);
            Ok(())
        }
        Outcome::Refuted(text) => Err(Error::input(format!(
            "the Verilog is NOT equivalent to its source, so nothing is written; {}",
            text.trim_end()
        ))),
        Outcome::Unknown(reason) => Err(Error::input(format!(
            "the Verilog is neither proved nor refuted, so nothing is written: {reason}\n\
             help: --verify_timeout sets the time limit"
        ))),
    }
}
