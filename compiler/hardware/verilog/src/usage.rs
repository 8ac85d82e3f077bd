//! Which nets are needed, which are written in place, and which bits nothing reads.

use cranelift_entity::SecondaryMap;

use crate::module::{CheckKind, Driver, Item, Module, NetId, Operator, Part};
use crate::signal::{Piece, Signal};
use crate::thresholds::DEEPEST_EXPRESSION;

#[derive(Clone, Default)]
struct NetUsage {
    is_live: bool,
    is_inline: bool,
    /// Some reader needs a name: it takes only a part, or is not an expression.
    needs_name: bool,
    readers: u32,
    is_read_whole: bool,
    /// The first bit and the width of each partial read.
    parts: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reader {
    Expression,
    /// Takes only names.
    Statement,
    /// A statement that a macro may remove, so that it does not keep a lint tool content.
    Guarded,
}

pub struct Usage {
    nets: SecondaryMap<NetId, NetUsage>,
    pending: Vec<NetId>,
}

impl Usage {
    pub fn of(module: &Module, max_inline_depth: u32) -> Usage {
        let nets = SecondaryMap::with_capacity(module.nets.len());
        let mut usage = Usage { nets, pending: Vec::new() };
        for port in &module.ports {
            usage.keep(port.net);
            usage.nets[port.net].is_read_whole = port.is_output;
        }
        for item in &module.items {
            usage.visit_item(module, item);
        }
        while let Some(net) = usage.pending.pop() {
            usage.visit_driver(module, &module.nets[net].driver);
        }
        usage.choose_inline(module, max_inline_depth.min(DEEPEST_EXPRESSION));
        usage
    }

    pub fn is_inline(&self, net: NetId) -> bool {
        self.nets[net].is_inline
    }

    /// Whether the text has a name for the net.
    pub fn is_declared(&self, net: NetId) -> bool {
        self.nets[net].is_live && !self.nets[net].is_inline
    }

    /// The bits that are declared but that no hardware reads.
    pub fn unread(&self, module: &Module) -> Vec<Piece> {
        let mut unread = Vec::new();
        for (net, declared) in module.nets.iter() {
            let usage = &self.nets[net];
            if !usage.is_live || usage.is_read_whole {
                continue;
            }
            let mut parts = usage.parts.clone();
            parts.sort_unstable();
            let mut start = 0;
            for (from, width) in parts.into_iter().chain([(declared.width, 0)]) {
                if from > start {
                    unread.push(Piece::Slice { net, start, width: from - start });
                }
                start = start.max(from + width);
            }
        }
        unread
    }

    fn keep(&mut self, net: NetId) {
        if !std::mem::replace(&mut self.nets[net].is_live, true) {
            self.pending.push(net);
        }
    }

    fn read(&mut self, module: &Module, signal: &Signal, reader: Reader) {
        for (net, start, width) in signal.pieces().filter_map(Piece::source) {
            self.keep(net);
            let is_whole = width == module.nets[net].width;
            let usage = &mut self.nets[net];
            usage.readers += 1;
            usage.needs_name |= !is_whole || reader != Reader::Expression;
            if reader != Reader::Guarded {
                usage.is_read_whole |= is_whole;
                if !usage.is_read_whole {
                    usage.parts.push((start, width));
                }
            }
        }
    }

    fn visit_parts(&mut self, module: &Module, parts: &[Part], reader: Reader) {
        for part in parts {
            match part {
                Part::Verbatim(_) => {}
                Part::Read(signal) => self.read(module, signal, reader),
                Part::Drive(signal) => self.read(module, signal, Reader::Guarded),
                Part::Label(label) => self.keep(*label),
            }
        }
    }

    fn visit_item(&mut self, module: &Module, item: &Item) {
        match item {
            Item::Declare(_) | Item::Update(_) => {}
            Item::Assign { value, .. } => self.read(module, value, Reader::Expression),
            Item::Instance(instance) => {
                self.keep(instance.label);
                instance.outputs.iter().for_each(|(_, net)| self.keep(*net));
                for (_, signal) in &instance.inputs {
                    self.read(module, signal, Reader::Expression);
                }
            }
            Item::Text(text) => self.visit_parts(module, &text.parts, Reader::Statement),
            Item::Check(check) => {
                self.read(module, &check.condition, Reader::Guarded);
                match &check.kind {
                    CheckKind::Assert { label, .. } | CheckKind::Cover { label } => {
                        self.keep(*label)
                    }
                    CheckKind::CustomAssert(parts) => {
                        self.visit_parts(module, parts, Reader::Guarded)
                    }
                    CheckKind::Trace(parts) => {
                        let mut read = |value: &Signal| self.read(module, value, Reader::Guarded);
                        parts.iter().for_each(|part| part.for_each_signal(&mut read));
                    }
                }
            }
        }
    }

    fn visit_driver(&mut self, module: &Module, driver: &Driver) {
        match driver {
            Driver::Port | Driver::Statement | Driver::Label => {}
            Driver::Register(register) => {
                if let Some(clock) = module.clock {
                    self.nets[clock].is_read_whole = true;
                }
                if let Some((reset, _)) = &register.reset {
                    self.read(module, reset, Reader::Statement);
                }
                for (value, enable) in &register.writes {
                    for signal in enable.iter().chain([value]) {
                        self.read(module, signal, Reader::Expression);
                    }
                }
            }
            Driver::Memory(memory) => {
                if let Some(clock) = module.clock {
                    self.nets[clock].is_read_whole = true;
                }
                if let Some(pause) = &memory.pause {
                    self.read(module, pause, Reader::Guarded);
                }
                for write in &memory.writes {
                    for signal in [&write.enable, &write.address, &write.value] {
                        self.read(module, signal, Reader::Expression);
                    }
                }
            }
            Driver::Table(table) => self.keep(table.index),
            Driver::Logic(operator, operands) => {
                let selects =
                    matches!(operator, Operator::PartSelect | Operator::Word | Operator::Lookup);
                for (at, operand) in operands.iter().enumerate() {
                    let is_selected = selects && at == 0;
                    self.read(
                        module,
                        operand,
                        if is_selected { Reader::Statement } else { Reader::Expression },
                    );
                }
            }
        }
    }

    /// Logic only reads earlier logic, so one pass in order knows each operand's depth.
    fn choose_inline(&mut self, module: &Module, max_depth: u32) {
        let mut depths = SecondaryMap::<NetId, u32>::with_capacity(module.nets.len());
        for (id, net) in module.nets.iter() {
            let Driver::Logic(operator, operands) = &net.driver else { continue };
            let usage = &mut self.nets[id];
            let sources = operands.iter().flat_map(Signal::pieces).filter_map(Piece::source);
            let depth = 1 + sources.map(|(source, ..)| depths[source]).max().unwrap_or(0);
            // `~x` is shorter than any name for it.
            let is_brief =
                *operator == Operator::Not && depth == 1 && operands[0].pieces().len() == 1;
            if (usage.readers == 1 || is_brief)
                && !usage.needs_name
                && *operator != Operator::SignedProduct
                && net.name.is_none()
                && depth < max_depth
            {
                usage.is_inline = true;
                depths[id] = depth;
            }
        }
    }
}
