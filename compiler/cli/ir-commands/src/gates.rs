//! `dslx gates`

use std::path::PathBuf;

use dslx_frame::{Command, Error, Result, Run, write_files, write_stdout};
use dslx_gates::{Adders, Circuit, Effort, Lit, Port, Tree, blast, sweep, write_aiger};

use crate::{load_package, top_function};

pub const COMMAND: Command = Command::new::<Flags>(
    "gates",
    "Count the and-inverter gates of an IR function, and their depth",
    "dslx gates adder.opt.ir --output_aiger=adder.aig",
);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input.
    input: PathBuf,
    /// The function, if not the package's top.
    #[arg(long)]
    top: Option<String>,
    /// Merges the gates that are proved to compute the same function.
    #[arg(long, default_value_t = true)]
    fraig: bool,
    #[arg(long, value_enum, default_value = "prefix")]
    adder_mapping: AdderMapping,
    /// Also writes the figures here, as JSON.
    #[arg(long, value_name = "FILE")]
    output_json: Option<PathBuf>,
    /// Also writes the gates here: as binary AIGER if the name ends in `.aig`, and otherwise as its text form.
    #[arg(long, value_name = "FILE")]
    output_aiger: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum AdderMapping {
    /// Logarithmic depth.
    Prefix,
    /// The fewest gates.
    RippleCarry,
}

impl Run for Flags {
    fn run(self) -> Result {
        let package = load_package(&self.input)?;
        let id = top_function(&package, self.top.as_deref())?;
        let function = &package.functions[id];
        let params =
            || function.param_types().enumerate().map(|(at, ty)| (function.param_name(at), ty));
        let mut circuit = Circuit::new();
        let inputs: Vec<Tree> = params().map(|(name, ty)| circuit.input(name, ty)).collect();
        let result = circuit.call(&package, id, &inputs)?;
        let result = circuit.flatten(&result);
        let adders = match self.adder_mapping {
            AdderMapping::Prefix => Adders::Prefix,
            AdderMapping::RippleCarry => Adders::Ripple,
        };
        let mut blasted = blast(&circuit, &[result], adders).map_err(Error::input)?;
        let mut outputs = blasted.outputs.swap_remove(0);
        let mut aig = blasted.aig.pruned(&mut outputs);
        if self.fraig {
            let swept = sweep(
                &aig,
                &[],
                Lit::FALSE,
                Effort { conflicts_per_pair: 100, total_work: 100_000_000 },
                &|| false,
            );
            outputs.iter_mut().for_each(|bit| *bit = swept.translate(*bit));
            aig = swept.aig.pruned(&mut outputs);
        }
        let figures = [
            ("inputs", aig.input_count()),
            ("outputs", outputs.len()),
            ("gates", aig.gate_count()),
            ("depth", aig.depth(&outputs) as usize),
        ];
        let mut files = Vec::new();
        if let Some(path) = &self.output_json {
            files.push((
                path,
                format!(
                    "{{{}}}\n",
                    figures.map(|(name, figure)| format!("\"{name}\": {figure}")).join(", ")
                )
                .into_bytes(),
            ));
        }
        if let Some(path) = &self.output_aiger {
            let input_ports: Vec<Port> =
                params().map(|(name, ty)| Port { name, width: ty.flat_width() }).collect();
            let is_binary = path.extension().is_some_and(|extension| extension == "aig");
            files.push((
                path,
                write_aiger(
                    &aig,
                    &outputs,
                    &input_ports,
                    &[Port { name: "out", width: outputs.len() as u32 }],
                    is_binary,
                ),
            ));
        }
        write_files(&files)?;
        write_stdout(format!(
            "function: {}\n{}",
            function.name,
            figures.map(|(name, figure)| format!("{name}: {figure}\n")).concat()
        ))
    }
}
