//! Procs and their hardware, in any mix.

use dslx_bits::Type;
use dslx_frame::{Error, Result};
use dslx_ir::{
    Block, ChannelKind, ChannelPorts, Direction, FlopKind, InstanceKind, Package, ProcId, Top,
};
use dslx_protos::{ChannelDirectionProto, ChannelInterfaceProto};
use dslx_prove::Limits;
use dslx_refinement::{Design, Hardware, Options, Verdict, compare};

use super::side::{self, Content, Source};
use super::{Comparison, Outcome, hints};

impl Comparison<'_> {
    /// Whether the hardware is that of procs.
    pub(super) fn has_channels(&self) -> bool {
        if let Some(signature) = self.signature {
            return !signature.channel_interfaces.is_empty();
        }
        let hardware = self.sides.iter().filter_map(|side| side.hardware());
        hardware.map(|each| self.by_flags(each)).any(|each| dslx_refinement::has_channels(&each))
    }

    pub(super) fn procs(&self, limits: Limits) -> Result<Outcome> {
        if self.compares_assertions {
            return Err(Error::usage("for procs, --compare_assertions needs --activation_count"));
        }
        let design = |at: usize| match &self.sides[at].content {
            Content::Hardware(hardware) => self.driven(hardware).map(Design::Hardware),
            Content::Source(source) => {
                let (package, top) = top_proc(&source.design.package).expect("the side is a proc");
                Ok(Design::Procs(package, top))
            }
        };
        let designs = [design(0)?, design(1)?];
        let forms = self.forms_of_procs(limits);
        let hints = forms.iter().filter_map(top_proc).collect();
        let verdict = compare(designs.each_ref(), &Options { limits, hints, ..Options::default() })
            .map_err(|problem| Error::input(format!("the channels differ: {problem}")))?;
        Ok(match verdict {
            Verdict::Proved => Outcome::Proved(format!(
                "\nFor the same inputs, the two send the same values, however their channels stall.\n{}",
                self.assumed_fifos()
            )),
            Verdict::Refuted(counterexample) => {
                let [first, second] = self.names();
                let run = counterexample.to_string().replace('\n', "\n  ");
                Outcome::Refuted(format!(
                    "the first, {first}, and the second, {second}, differ in this run:\n  {run}\n"
                ))
            }
            Verdict::Unknown(reason) => Outcome::Unknown(reason),
        })
    }

    /// They lead from the source to the hardware, or else from the first side to the second.
    fn forms_of_procs(&self, limits: Limits) -> Vec<Package> {
        let route = |source: &Source, at: usize| {
            let package = match &self.sides[at].content {
                Content::Source(source) => &source.design.package,
                Content::Hardware(hardware) => &hardware.package,
            };
            hints::route_of_procs(&source.design, self.options, package, limits)
        };
        match (self.sides.map(side::Side::source), self.source) {
            ([Some(source), _], _) => route(source, 1).forms,
            ([_, Some(source)], _) => route(source, 0).forms,
            (_, Some(source)) => {
                let routes = [route(source, 0), route(source, 1)];
                hints::between(&source.design.package, &routes).into_iter().cloned().collect()
            }
            (_, None) => Vec::new(),
        }
    }

    fn by_flags<'h>(&self, hardware: &'h side::Hardware) -> Hardware<'h> {
        let codegen = &self.options.codegen;
        Hardware {
            suffixes: [&codegen.data_suffix, &codegen.valid_suffix, &codegen.ready_suffix]
                .map(String::clone),
            undefined: hardware.undefined.iter().map(|&(port, _)| port).collect(),
            ..Hardware::new(&hardware.package, hardware.block)
        }
    }

    /// With the ports that the signature names, or else the flags.
    fn driven<'h>(&self, hardware: &'h side::Hardware) -> Result<Hardware<'h>> {
        let (block, mut driven) =
            (&hardware.package.blocks[hardware.block], self.by_flags(hardware));
        let interface = self.stated_interface();
        let port = |name: &str, role: &str| {
            let problem =
                || Error::input(format!("`{}` has no input `{name}` to be its {role}", block.name));
            block.port_named(name).ok_or_else(problem)
        };
        if let Some(reset) = &interface.reset {
            driven.reset = Some((port(&reset.name, "reset")?, reset.is_active_low));
        }
        driven
            .held_high
            .extend(interface.clock_enable.map(|name| port(&name, "clock enable")).transpose()?);
        let stated = self.signature.map_or(&[][..], |signature| &signature.channel_interfaces);
        // Another compiler's ports may have other names, which then speak for themselves.
        driven.channels = stated
            .iter()
            .map(|each| channel(block, each))
            .collect::<Option<_>>()
            .unwrap_or_default();
        if let Some(suffixes) = driven.channels.iter().find_map(|each| suffixes(block, each)) {
            driven.suffixes = suffixes;
        }
        Ok(driven)
    }

    /// A sentence, if some FIFO is a model rather than Verilog.
    fn assumed_fifos(&self) -> &'static str {
        let blocks = self
            .sides
            .iter()
            .filter_map(|side| side.hardware())
            .flat_map(|each| each.package.blocks.values());
        let mut instances = blocks.flat_map(|block| block.instances.values());
        match instances.any(|instance| matches!(instance.kind, InstanceKind::Fifo { .. })) {
            true => "Each FIFO whose module is not given is taken to do what its parameters say.\n",
            false => "",
        }
    }
}

fn top_proc(package: &Package) -> Option<(&Package, ProcId)> {
    match package.top? {
        Top::Proc(id) => Some((package, id)),
        _ => None,
    }
}

/// `None` unless it has valid and ready signals, and the block has them.
fn channel(block: &Block, stated: &ChannelInterfaceProto) -> Option<ChannelPorts> {
    let ports = stated.streaming.as_ref()?;
    let data = block.port_named(ports.data_port_name());
    let is_sent = stated.direction() == ChannelDirectionProto::Send;
    Some(ChannelPorts {
        name: stated.channel_name().to_owned(),
        ty: data.map_or_else(Type::unit, |port| block.ports[port].ty.clone()),
        direction: if is_sent { Direction::Send } else { Direction::Receive },
        kind: ChannelKind::Streaming,
        flop: FlopKind::None,
        data,
        valid: Some(block.port_named(ports.valid_port_name())?),
        ready: Some(block.port_named(ports.ready_port_name())?),
        stage: None,
    })
}

/// What follows a channel's name in those of its ports. The inner modules have the same.
fn suffixes(block: &Block, channel: &ChannelPorts) -> Option<[String; 3]> {
    let suffix =
        |port: Option<_>| Some(block.ports[port?].name.strip_prefix(&channel.name)?.to_owned());
    Some([suffix(channel.data)?, suffix(channel.valid)?, suffix(channel.ready)?])
}
