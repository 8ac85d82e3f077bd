//! Guesses the interface of a pipeline that has no signature, from what its ports do.
//!
//! A port gets a role only where it must have one, since a role narrows what is compared.

use dslx_ir::{Function, Port, PortId, PortKind};

use crate::binding::is_port_of;
use crate::flushing::Flush;
use crate::interface::IDLE_PORT;
use crate::unroll::{Probe, Scenario, Unroller};
use crate::{Interface, Pipeline, Reset};

/// The code generators put the reset, the clock enable and the load enables first among the inputs.
const LEADING_CONTROLS: usize = 3;

impl Pipeline<'_> {
    /// `known`, with what it leaves open filled in. The parameters of `function`, if that is known, are no controls.
    ///
    /// The latency stays open if the outputs never cease to depend on the registers.
    pub fn infer_interface(&self, known: &Interface, function: Option<&Function>) -> Interface {
        let mut interface = known.clone();
        let is_argument = |port: &Port| {
            let is_of = |function: &Function| {
                (0..function.params.len()).any(|at| is_port_of(function.param_name(at), &port.name))
            };
            function.is_some_and(is_of)
        };
        let candidates = self.ports(PortKind::Input).enumerate().filter(|(at, (_, port))| {
            (port.ty.flat_width() == 1 || *at < LEADING_CONTROLS)
                && !is_argument(port)
                && !known.is_control(&port.name)
        });
        let mut candidates = Vec::from_iter(candidates.map(|(_, (id, _))| id));
        interface.reset = interface.reset.or_else(|| self.find_reset(&candidates));
        candidates.retain(|&port| !interface.is_control(self.name(port)));
        for port in self.needed_to_flush(&interface, &candidates) {
            let role = match self.width(port) {
                1 if interface.clock_enable.is_none() && self.stops_all(&interface, port) => {
                    &mut interface.clock_enable
                }
                1 => &mut interface.input_valid,
                _ => &mut interface.load_enables,
            };
            role.get_or_insert_with(|| self.name(port).to_owned());
        }
        interface.latency = interface.latency.or(self.latency(&interface));
        match function {
            Some(function) => self.name_spare_ports(&mut interface, function, &candidates),
            None => self.find_valid_outputs(&mut interface),
        }
        let is_guess = known.reset.is_none() && self.block().reset.is_none() && function.is_none();
        if is_guess
            && interface.output_valid.is_none()
            && self.is_reset_like_an_argument(&interface) == Some(true)
        {
            interface.reset = None;
        }
        interface
    }

    /// The cycles after which the outputs follow from the inputs alone, with all enables set. The latency that the
    /// interface states is not used.
    pub fn latency(&self, interface: &Interface) -> Option<u32> {
        Flush::new(self, &self.held_to_run(interface)).latency()
    }

    fn name(&self, port: PortId) -> &str {
        &self.block().ports[port].name
    }

    fn width(&self, port: PortId) -> u32 {
        self.block().ports[port].ty.flat_width()
    }

    fn held_to_run(&self, interface: &Interface) -> Vec<(PortId, bool)> {
        let level = |name| {
            interface.reset.as_ref().is_none_or(|reset| reset.name != name || reset.is_active_low)
        };
        let held = |name| Some((self.port(PortKind::Input, name)?, level(name)));
        interface.controls().filter_map(|(name, ..)| held(name)).collect()
    }

    /// The block's own, or else an input that is named like a reset and acts like one.
    fn find_reset(&self, candidates: &[PortId]) -> Option<Reset> {
        if let Some(reset) = self.block().reset {
            let (is_active_low, is_asynchronous) = (reset.active_low, reset.asynchronous);
            return Some(Reset {
                name: self.name(reset.port).into(),
                is_active_low,
                is_asynchronous,
            });
        }
        candidates.iter().find_map(|&port| {
            let name = self.name(port).to_ascii_lowercase();
            let is_named_so =
                self.width(port) == 1 && (name.contains("rst") || name.contains("reset"));
            let level = is_named_so.then(|| self.resetting_level(port, &[]))??;
            Some(Reset {
                name: self.name(port).into(),
                is_active_low: !level,
                is_asynchronous: false,
            })
        })
    }

    /// The level at which alone an input makes more registers load constants, while some others are held.
    fn resetting_level(&self, port: PortId, others: &[(PortId, bool)]) -> Option<bool> {
        let held = [false, true].map(|level| [&[(port, level)], others].concat());
        let [low, high] = held.each_ref().map(|held| Flush::new(self, held));
        let only = |one: &Flush, other: &Flush| {
            let is_reset = |&at: &usize| one.loads_constant(at) && !other.loads_constant(at);
            (0..self.register_count()).filter(is_reset).count()
        };
        let (by_low, by_high) = (only(&low, &high), only(&high, &low));
        (by_low != by_high).then_some(by_high > by_low)
    }

    /// Whether what looks like the reset may be a parameter of that name: it acts only along with the arguments.
    fn is_reset_like_an_argument(&self, interface: &Interface) -> Option<bool> {
        let (reset, latency) = (&interface.reset.as_ref()?.name, interface.latency?);
        let port = self.port(PortKind::Input, reset)?;
        let mut scenario = interface.computing(latency);
        (0..=latency).for_each(|cycle| scenario.release(cycle, reset));
        let mut unroller = Unroller::new(self, &scenario);
        let outputs =
            self.ports(PortKind::Output).map(|(id, _)| unroller.value(Probe::Output(latency, id)));
        let outputs = Vec::from_iter(outputs);
        let (_, read) = unroller.finish(&outputs);
        let acts_later =
            read.iter().any(|probe| matches!(*probe, Probe::Input(1.., id) if id == port));
        let others = self.held_to_run(interface).into_iter().filter(|&(other, _)| other != port);
        let disabled = Vec::from_iter(others.map(|(other, _)| (other, false)));
        let overrides_enables =
            !disabled.is_empty() && self.resetting_level(port, &disabled).is_some();
        Some(!acts_later && !overrides_enables)
    }

    /// The fewest of the candidates that must be set for the registers to let go of what they hold.
    fn needed_to_flush(&self, interface: &Interface, candidates: &[PortId]) -> Vec<PortId> {
        let flushes = |set: &[PortId]| {
            let mut held = self.held_to_run(interface);
            held.extend(set.iter().map(|&port| (port, true)));
            Flush::new(self, &held).latency().is_some()
        };
        if candidates.is_empty() || flushes(&[]) || !flushes(candidates) {
            return Vec::new();
        }
        let mut needed = candidates.to_vec();
        for at in (0..needed.len()).rev() {
            let port = needed.remove(at);
            if !flushes(&needed) {
                needed.insert(at, port);
            }
        }
        needed
    }

    /// Whether every register plainly holds while an input is low.
    fn stops_all(&self, interface: &Interface, port: PortId) -> bool {
        let mut scenario = Scenario::up_to(1);
        scenario.force(0, self.name(port), 0, false);
        if let Some(reset) = &interface.reset {
            scenario.force(0, &reset.name, 0, reset.is_active_low);
        }
        let mut unroller = Unroller::new(self, &scenario);
        (0..self.register_count()).all(|at| {
            unroller.value(Probe::Register(1, at)) == unroller.value(Probe::Register(0, at))
        })
    }

    /// A function has one result, so any other output is a control.
    fn name_spare_ports(&self, interface: &mut Interface, function: &Function, inputs: &[PortId]) {
        let outputs =
            self.ports(PortKind::Output).filter(|(_, port)| !interface.is_control(&port.name));
        let mut spare = Vec::from_iter(outputs.map(|(id, _)| id));
        let width = function.result_type().flat_width();
        if spare.len() > usize::from(width > 0)
            && let Some(at) = spare.iter().position(|&port| self.name(port) == IDLE_PORT)
        {
            interface.idle = Some(self.name(spare.remove(at)).into());
        }
        let fits = |&port: &PortId| self.width(port) == width;
        let result = spare.iter().position(|port| fits(port) && self.name(*port) == "out");
        if let Some(at) = result.or(spare.iter().rposition(fits)) {
            spare.remove(at);
        }
        let (&[output], None) = (&spare[..], &interface.output_valid) else { return };
        if interface.input_valid.is_none() {
            // It enables no register, or else a single rank, which made it look like a clock enable.
            let is_spare = |&&port: &&PortId| {
                self.width(port) == 1
                    && self.is_read(port)
                    && !interface.is_control(self.name(port))
            };
            let input = inputs.iter().find(is_spare).map(|&port| self.name(port).to_owned());
            interface.input_valid = input.or_else(|| interface.clock_enable.take());
        }
        if interface.input_valid.is_some() && self.width(output) == 1 {
            interface.output_valid = Some(self.name(output).into());
        }
    }

    /// The outputs that the valid input alone decides.
    fn find_valid_outputs(&self, interface: &mut Interface) {
        let valid =
            interface.input_valid.as_ref().and_then(|name| self.port(PortKind::Input, name));
        let (Some(valid), Some(latency)) = (valid, interface.latency) else { return };
        let held = [false, true].map(|is_valid| {
            let with_level = |(port, level)| (port, if port == valid { is_valid } else { level });
            Vec::from_iter(self.held_to_run(interface).into_iter().map(with_level))
        });
        let flushes = held.each_ref().map(|held| {
            let mut flush = Flush::new(self, held);
            (0..latency).all(|_| flush.step());
            flush
        });
        for (id, port) in self.ports(PortKind::Output).filter(|(_, port)| port.ty.flat_width() == 1)
        {
            let role = match flushes.each_ref().map(|flush| flush.level(id)) {
                [Some(false), Some(true)] => &mut interface.output_valid,
                [Some(true), Some(false)] if port.name == IDLE_PORT => &mut interface.idle,
                _ => continue,
            };
            role.get_or_insert_with(|| port.name.clone());
        }
    }
}
