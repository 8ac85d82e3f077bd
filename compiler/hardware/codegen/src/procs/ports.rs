//! The ports of a proc's block: after the clock and reset all inputs, and then all outputs.

use dslx_bits::Type;
use dslx_diag::{Message, catalogue};
use dslx_ir::{ChannelKind, ChannelPorts, Direction, PortId, PortKind};

use super::assembly::Adapter;
use super::shell::Shell;
use crate::IDLE_PORT;
use crate::draft::{BlockDraft, Pin, port_names};

pub struct OuterPorts {
    /// Each with its end. A channel that leads to a RAM has no ports.
    pub channels: Vec<(usize, ChannelPorts)>,
    pub idle: Option<PortId>,
    /// For each adapter, in the order of its pins.
    pub ram_pins: Vec<Vec<Pin>>,
}

/// Ports in the order that they are asked for, before they are sorted by direction.
#[derive(Default)]
struct Requests {
    names: Vec<String>,
    shapes: Vec<(PortKind, Type)>,
}

impl Requests {
    fn add(&mut self, name: String, kind: PortKind, ty: &Type) -> usize {
        self.names.push(name);
        self.shapes.push((kind, ty.clone()));
        self.names.len() - 1
    }
}

pub fn add(
    draft: &mut BlockDraft,
    shell: &Shell,
    adapters: &[Adapter],
    is_top: bool,
    notes: &mut Vec<Message>,
) -> Result<OuterPorts, Message> {
    let options = draft.options;
    let mut is_for_ram = vec![false; shell.ends.len()];
    for &end in adapters.iter().flat_map(|adapter| &adapter.ends) {
        if std::mem::replace(&mut is_for_ram[end], true) {
            let text =
                format!("--ram_configurations names channel `{}` twice", shell.ends[end].name);
            return Err(Message::new(catalogue::hardware::BAD_RAM, text));
        }
    }
    let mut requests = Requests::default();
    let mut channels = Vec::new();
    for &at in shell.ports.iter().filter(|&&at| !is_for_ram[at]) {
        let end = &shell.ends[at];
        let (forward, back) = match end.direction {
            Direction::Receive => (PortKind::Input, PortKind::Output),
            Direction::Send => (PortKind::Output, PortKind::Input),
        };
        let mut add =
            |suffix: &str, kind, ty: &Type| requests.add(format!("{}{suffix}", end.name), kind, ty);
        let data = add(if end.is_streaming { &options.data_suffix } else { "" }, forward, &end.ty);
        let valid = end.is_streaming.then(|| add(&options.valid_suffix, forward, &Type::BOOL));
        let ready = end.has_ready.then(|| add(&options.ready_suffix, back, &Type::BOOL));
        channels.push((at, data, valid, ready));
    }
    let idle = options
        .add_idle_output
        .then(|| requests.add(IDLE_PORT.into(), PortKind::Output, &Type::BOOL));
    let pins = |adapter: &Adapter| -> Vec<usize> {
        adapter
            .pins
            .iter()
            .map(|(name, kind, ty)| requests.add(format!("{}_{name}", adapter.ram.name), *kind, ty))
            .collect()
    };
    let ram_pins: Vec<Vec<usize>> = adapters.iter().map(pins).collect();

    // A channel gives way to the idle port, which the parent knows by its name.
    let taken = requests.names.iter().filter(|name| *name == IDLE_PORT).count();
    if let Some(at) = requests.names.iter().position(|name| name == IDLE_PORT).filter(|_| taken > 1)
    {
        requests.names[at].push('_');
    }
    let fixed: Vec<&str> = draft.block.ports.values().map(|port| port.name.as_str()).collect();
    let names = port_names(&fixed, &requests.names, options.dialect(), |_| None, notes);
    let mut ids = vec![None; names.len()];
    for wanted in [PortKind::Input, PortKind::Output] {
        for (at, (kind, ty)) in
            requests.shapes.iter().enumerate().filter(|(_, (kind, _))| *kind == wanted)
        {
            ids[at] = Some(draft.port(&names[at], *kind, ty.clone()));
        }
    }
    let id = |at: usize| ids[at].expect("every port is an input or an output");
    let describe = |(at, data, valid, ready): (usize, usize, Option<usize>, Option<usize>)| {
        let end = &shell.ends[at];
        draft.block.ports[id(data)].sv_type =
            options.sv_types.named.get(&end.name).filter(|_| is_top).cloned();
        let ports = ChannelPorts {
            name: end.name.clone(),
            ty: end.ty.clone(),
            direction: end.direction,
            kind: if end.is_streaming { ChannelKind::Streaming } else { ChannelKind::SingleValue },
            flop: end.flop,
            data: Some(id(data)),
            valid: valid.map(id),
            ready: ready.map(id),
            stage: None,
        };
        (at, ports)
    };
    Ok(OuterPorts {
        channels: channels.into_iter().map(describe).collect(),
        idle: idle.map(id),
        ram_pins: ram_pins
            .into_iter()
            .map(|pins| pins.into_iter().map(|at| Pin::Port(id(at))).collect())
            .collect(),
    })
}
