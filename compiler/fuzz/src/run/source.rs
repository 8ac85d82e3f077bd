//! Checks, interprets and converts a sample's DSLX.

use dslx_diag::{Span, Style};
use dslx_flow::{Disk, Part, RootFile, SourceOptions};
use dslx_hir::{Direction, ItemKind};
use dslx_interp::{Evaluator, Network, Observer};
use dslx_ir::Package;

use super::behaviour::{Behaviour, Returned, Streams};
use crate::sample::{Inputs, MODULE_NAME, Sample};

pub struct Source {
    checked: dslx_flow::Checked,
    top: String,
    options: dslx_lower::Options,
}

#[derive(Default)]
struct Traces(Vec<String>);

impl Observer for Traces {
    fn trace(&mut self, _: Span, text: &str) {
        self.0.push(text.to_owned());
    }
}

impl Source {
    pub fn new(sample: &Sample) -> Result<Source, String> {
        let (mut top, mut options) = ("main".to_owned(), dslx_lower::Options::default());
        for flag in &sample.options.ir_converter_args {
            match flag.split_once('=') {
                Some(("--top", name)) => top = name.to_owned(),
                Some(("--lower_to_proc_scoped_channels", value)) => {
                    options.proc_scoped_channels = value == "true"
                }
                _ => return Err(format!("a sample cannot have the converter flag `{flag}`")),
            }
        }
        let root = RootFile::with_text(sample.source_name(), sample.source.as_str());
        // Random programs are full of what the warnings are for.
        let lenient = SourceOptions { checker: Default::default(), ..Default::default() };
        let checked =
            dslx_flow::check(&Disk, &[root], &lenient).map_err(|error| error.to_string())?;
        Ok(Source { checked, top, options })
    }

    pub fn convert(&self) -> Result<Package, String> {
        let design = self.checked.convert(Part::Top(&self.top), &self.options);
        design.map(|design| design.package).map_err(|error| error.to_string())
    }

    /// The inputs must fit the converted design. An index out of range does what it does in hardware.
    pub fn interpret(&self, inputs: &Inputs, ticks: u64) -> Result<Behaviour, String> {
        let mut evaluator = Evaluator::new(dslx_interp::Options {
            checks_ranges: false,
            trace_verbosity: Some(0),
            ..Default::default()
        });
        let assertion = |failure: dslx_interp::Failure| match failure.label {
            Some(_) => Ok(()),
            None => Err(failure.diagnostic.render(&self.checked.sources, Style::Plain)),
        };
        match (
            self.checked.program[self.checked.module()].item(&self.top).map(|item| &item.kind),
            inputs,
        ) {
            (Some(&ItemKind::Function(function)), Inputs::Calls(calls)) => {
                let call = |arguments: &Vec<_>| {
                    let mut traces = Traces::default();
                    match evaluator.call(&self.checked.program, function, arguments, &mut traces) {
                        Ok(value) => Ok(Some(Returned::new(value, traces.0))),
                        Err(failure) => assertion(failure).map(|()| None),
                    }
                };
                calls.iter().map(call).collect::<Result<_, _>>().map(Behaviour::Calls)
            }
            (Some(&ItemKind::Proc(proc)), Inputs::Channels(inputs)) => {
                let streams = Network::new(&mut evaluator, &self.checked.program, proc, &mut ())
                    .and_then(|network| self.run_network(network, inputs, ticks));
                streams
                    .map(Some)
                    .or_else(|failure| assertion(failure).map(|()| None))
                    .map(Behaviour::Streams)
            }
            _ => Err(format!("`{}` is not a function or proc that takes these inputs", self.top)),
        }
    }

    fn run_network(
        &self,
        mut network: Network,
        inputs: &[(String, Vec<dslx_bits::Value>)],
        ticks: u64,
    ) -> Result<Streams, dslx_interp::Failure> {
        let prefix = if self.options.proc_scoped_channels {
            "_".to_owned()
        } else {
            format!("{MODULE_NAME}__")
        };
        let mut outputs = Vec::new();
        for (id, channel) in network.design().channels.clone().into_iter().enumerate() {
            let indices: Vec<String> = channel.indices.iter().map(u32::to_string).collect();
            let name = format!(
                "{prefix}{}{}{}",
                channel.name,
                if indices.is_empty() { "" } else { "__" },
                indices.join("_")
            );
            match channel.port {
                Some(Direction::Out) => outputs.push((name, id)),
                Some(Direction::In) => {
                    let values =
                        inputs.iter().filter(|input| input.0 == name).flat_map(|input| &input.1);
                    values.for_each(|value| network.push(id, value.clone()));
                }
                None => {}
            }
        }
        for _ in 0..ticks {
            if !network.tick(&mut ())? {
                break;
            }
        }
        Ok(outputs
            .into_iter()
            .map(|(name, id)| (name, std::iter::from_fn(|| network.pop(id)).collect()))
            .collect())
    }
}
