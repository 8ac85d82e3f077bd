//! What each stage does when it is alone in the pipeline and nothing stalls.

use std::collections::BTreeSet;
use std::rc::Rc;

use dslx_ir::{Direction, NodeId};
use rustc_hash::FxHashMap;

use super::layout::{Layout, Role};
use crate::hardware::module::Module;
use crate::logic::{Image, Reason, Register, Terms};
use crate::process::{Channel, Operation, Process};

pub struct Program {
    /// Over the values that the activation receives, each a variable of its own.
    ideal: Vec<Stage>,
    /// The same, over what the hardware has of those values in the present cycle.
    pub present: Vec<Stage>,
    /// The registers that some send or receive depends on, sooner or later.
    pub live: BTreeSet<usize>,
    /// By stage, those of them that it reads.
    pub reads: Vec<BTreeSet<usize>>,
}

pub struct Stage {
    /// Those of each port are in order.
    pub exchanges: Vec<Exchange>,
    pub writes: Vec<Write>,
    /// From the hardware's terms to those of the writes.
    pub image: Rc<Image>,
}

/// A send or receive.
pub struct Exchange {
    pub port: usize,
    /// The register that says it has happened. Without one, it happens when the stage is done.
    pub flag: Option<usize>,
    pub operation: Operation,
    /// Each register that holds a received value, and what it holds.
    pub held: Vec<(usize, NodeId)>,
    pub predicate_image: Rc<Image>,
    pub data_image: Rc<Image>,
}

#[derive(Clone, Copy)]
pub struct Write {
    pub register: usize,
    pub next: NodeId,
    pub enable: NodeId,
    pub loaded: NodeId,
}

/// Reads off one stage.
struct Reader<'a> {
    module: &'a mut Module,
    layout: &'a Layout,
    stage: usize,
    /// What makes the stage the only one, with each of its flags set.
    settings: Vec<(NodeId, NodeId)>,
}

impl Reader<'_> {
    fn new<'a>(module: &'a mut Module, layout: &'a Layout, stage: usize) -> Reader<'a> {
        let mut settings = Vec::new();
        let mut set = |term, value| settings.push((term, module.terms.bool(value)));
        for (register, role) in module.registers.iter().zip(&layout.roles) {
            match *role {
                Role::Valid(at) => set(register.value, at == stage),
                // Stage 0 is never empty, so it is made to have nothing left to offer.
                Role::Happened { stage: at, .. } => set(register.value, at == stage || at == 0),
                Role::Missed { .. } => set(register.value, false),
                _ => {}
            }
        }
        module.ports.iter().for_each(|port| set(port.invitation(), true));
        let mut reader = Reader { module, layout, stage, settings };
        if layout.done[0] != layout.done[stage] {
            let stops = reader.forcing(layout.done[0], false);
            reader.settings.extend(stops);
        }
        reader
    }

    /// A handshake that is a bare variable has its setting already.
    fn forcing(&mut self, term: NodeId, value: bool) -> Option<(NodeId, NodeId)> {
        let terms = &mut self.module.terms;
        (!terms[term].operands.is_empty()).then(|| (term, terms.bool(value)))
    }

    fn image(&mut self, is_done: bool, changes: &[(NodeId, NodeId)]) -> Image {
        let done = self.forcing(self.layout.done[self.stage], is_done);
        Image::of(self.settings.iter().chain(changes).copied().chain(done))
    }

    /// The flags of a port in this stage. An operation waits for those before it, and so reads their flags.
    fn flags(&mut self, port: usize) -> Vec<usize> {
        let (role, registers) =
            (Role::Happened { port, stage: self.stage }, &self.module.registers);
        let mut flags =
            Vec::from_iter((0..registers.len()).filter(|&at| self.layout.roles[at] == role));
        let (values, done) = (
            Vec::from_iter(flags.iter().map(|&at| registers[at].value)),
            self.layout.done[self.stage],
        );
        flags.sort_by_cached_key(|&flag| {
            let reads = self.module.terms.cone_until([registers[flag].next], |term| term == done);
            values.iter().filter(|value| reads.contains(value)).count()
        });
        flags
    }

    /// Settles what a receive gives. Returns its data and whether it finds any, and what its registers hold.
    fn receive(
        &mut self,
        port: usize,
        flag: Option<usize>,
        is_ideal: bool,
    ) -> (Operation, Vec<(usize, NodeId)>) {
        let Module { terms, registers, ports } = &mut *self.module;
        let (own, roles, always) = (&ports[port], &self.layout.roles, terms.bool(true));
        let data = if is_ideal { terms.variable(terms.width(own.data)) } else { own.data };
        let (mut found, mut held) = (None, Vec::new());
        if let Some(flag) = flag {
            let mut arrival = Image::of([(own.data, data), (own.valid, always)]);
            for at in (0..roles.len()).filter(|&at| roles[at] == Role::Held(flag)) {
                let (_, loaded) = terms.split_load(registers[at].next, registers[at].value);
                let mut value = terms.rewrite(&mut arrival, loaded);
                if !is_ideal {
                    value = terms.mux(registers[flag].value, registers[at].value, value);
                }
                self.settings.push((registers[at].value, value));
                held.push((at, value));
            }
        } else {
            self.settings.extend((data != own.data).then_some((own.data, data)));
            if self.layout.is_polled[port] {
                let missed = Role::Missed { port, stage: self.stage };
                let missed = (0..roles.len()).filter(|&at| roles[at] == missed);
                let missed = terms.any(&Vec::from_iter(missed.map(|at| registers[at].value)));
                found = Some(if is_ideal {
                    terms.variable(1)
                } else {
                    terms.but_not(own.valid, missed)
                });
                self.settings.extend(found.map(|found| (own.valid, found)));
            }
        }
        (Operation { predicate: always, data, found, stage: self.stage }, held)
    }

    fn read(mut self, is_ideal: bool) -> Stage {
        let (layout, stage) = (self.layout, self.stage);
        let mut exchanges = Vec::new();
        for port in (0..layout.users.len()).filter(|&port| layout.users[port].contains(&stage)) {
            for flag in self.flags(port).into_iter().map(Some).chain([None]) {
                let data = self.module.ports[port].data;
                let (operation, held) = match self.module.ports[port].direction {
                    Direction::Receive => self.receive(port, flag, is_ideal),
                    Direction::Send => {
                        (Operation { predicate: data, data, found: None, stage }, Vec::new())
                    }
                };
                let (predicate_image, data_image) = Default::default();
                exchanges.push(Exchange {
                    port,
                    flag,
                    operation,
                    held,
                    predicate_image,
                    data_image,
                });
            }
        }
        let (always, never) = (self.module.terms.bool(true), self.module.terms.bool(false));
        for exchange in &mut exchanges {
            let port = self.module.ports[exchange.port].clone();
            let flag = exchange.flag.map(|flag| self.module.registers[flag].clone());
            let pending = flag.iter().map(|flag| (flag.value, never));
            let changes = Vec::from_iter(pending.chain([(port.invitation(), always)]));
            // A flag is set only while its stage is not done.
            let mut image = self.image(flag.is_none(), &changes);
            let happens =
                flag.map_or_else(|| port.transfer(&mut self.module.terms), |flag| flag.next);
            exchange.operation.predicate = self.module.terms.rewrite(&mut image, happens);
            exchange.predicate_image = Rc::new(image);
            if port.direction == Direction::Send {
                let mut image = self.image(true, &changes);
                exchange.operation.data = self.module.terms.rewrite(&mut image, port.data);
                exchange.data_image = Rc::new(image);
            }
        }
        exchanges
            .retain(|exchange| exchange.flag.is_some() || exchange.operation.predicate != never);

        let (mut image, mut writes) = (self.image(true, &[]), Vec::new());
        let Module { terms, registers, .. } = self.module;
        for (at, (register, role)) in registers.iter().zip(&layout.roles).enumerate() {
            if matches!(role, Role::Data(writers) if writers.contains(&stage)) {
                let next = terms.rewrite(&mut image, register.next);
                let (enable, loaded) = terms.split_load(next, register.value);
                writes.push(Write { register: at, next, enable, loaded });
            }
        }
        Stage { exchanges, writes, image: Rc::new(image) }
    }
}

impl Stage {
    fn exchange_terms(&self) -> impl Iterator<Item = NodeId> {
        self.exchanges.iter().flat_map(|each| [each.operation.predicate, each.operation.data])
    }
}

impl Program {
    pub fn read(module: &mut Module, layout: &Layout) -> Result<Program, Reason> {
        let [mut ideal, mut present] = [true, false].map(|is_ideal| {
            let stage = |stage| Reader::new(module, layout, stage).read(is_ideal);
            Vec::from_iter((0..layout.done.len()).map(stage))
        });
        let terms = &module.terms;
        let numbers: FxHashMap<NodeId, usize> =
            module.registers.iter().map(|each| each.value).zip(0..).collect();
        let registers_under = |roots: Vec<NodeId>| {
            BTreeSet::from_iter(
                terms.cone(roots).iter().filter_map(|term| numbers.get(term)).copied(),
            )
        };
        let reads_of = |stage: &Stage, live: &BTreeSet<usize>| {
            let writes = stage.writes.iter().filter(|write| live.contains(&write.register));
            let written = writes.flat_map(|write| [write.enable, write.loaded]);
            registers_under(written.chain(stage.exchange_terms()).collect())
        };
        let mut live = BTreeSet::new();
        let reads = loop {
            let reads = Vec::from_iter(ideal.iter().map(|stage| reads_of(stage, &live)));
            let count = live.len();
            live.extend(reads.iter().flatten());
            if live.len() == count {
                break reads;
            }
        };
        if let Some(&odd) = live.iter().find(|&&at| !matches!(layout.roles[at], Role::Data(_))) {
            let name = &module.registers[odd].name;
            return Err(format!("the register `{name}` belongs to no stage and to no buffer"));
        }
        for stage in ideal.iter_mut().chain(&mut present) {
            stage.writes.retain(|write| live.contains(&write.register));
        }
        Ok(Program { ideal, present, live, reads })
    }

    /// Runs the stages one after the other. Also gives the port of each channel.
    pub fn process(&self, module: &Module) -> (Process, Vec<usize>) {
        let (mut terms, registers) = (Terms::default(), &module.registers);
        let variable = |&at: &usize| (at, terms.variable(module.terms.width(registers[at].value)));
        let first = Vec::from_iter(self.live.iter().map(variable));
        let mut values = FxHashMap::from_iter(first.iter().copied());
        let mut operations = vec![Vec::new(); module.ports.len()];
        for stage in &self.ideal {
            let mut image =
                Image::of(values.iter().map(|(&at, &value)| (registers[at].value, value)));
            let mut copy = |term| terms.import(&module.terms, &mut image, term);
            for Exchange { port, operation, .. } in &stage.exchanges {
                let (predicate, data) = (copy(operation.predicate), copy(operation.data));
                let found = operation.found.map(&mut copy);
                operations[*port].push(Operation { predicate, data, found, ..*operation });
            }
            values.extend(stage.writes.iter().map(|write| (write.register, copy(write.next))));
        }

        // What is written before it is read, as pipeline registers are, is not state.
        let mut roots = Vec::from_iter(
            operations.iter().flatten().flat_map(|each| [each.predicate, each.data]),
        );
        let (mut state, mut rest) = (Vec::new(), first);
        loop {
            let (read, count) = (terms.cone(roots.drain(..)), state.len());
            state.extend(rest.extract_if(.., |(_, value)| read.contains(value)));
            roots.extend(state[count..].iter().map(|(at, _)| values[at]));
            if roots.is_empty() {
                break;
            }
        }
        state.sort_unstable();
        let register = |(at, value): (usize, NodeId)| Register {
            value,
            next: values[&at],
            ..registers[at].clone()
        };
        let state = state.into_iter().map(register).collect();

        let ports =
            Vec::from_iter((0..operations.len()).filter(|&port| !operations[port].is_empty()));
        let channel = |&at: &usize| Channel {
            direction: module.ports[at].direction,
            fields: vec![module.terms.width(module.ports[at].data)],
            operations: std::mem::take(&mut operations[at]),
        };
        let channels = ports.iter().map(channel).collect();
        let (requests, replies) = Default::default();
        (Process { terms, state, channels, requests, replies, is_hardware: true }, ports)
    }
}
