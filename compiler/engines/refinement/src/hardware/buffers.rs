//! Takes the buffers off a module's ports, one at a time from the outside in.
//!
//! A buffer is a flag that says that it is full, and the registers of one value. Setting the flag to a constant shows
//! what the logic behind it does for an offer, or for room. The module is replaced by that logic once it is proved that
//! the two together are the module, and that the buffer passes on each value once and in order.

use std::rc::Rc;

use dslx_ir::{Direction, NodeId, Op};
use dslx_prove::Limits;

use super::module::{Module, Port};
use crate::logic::{Claim, Image, Oracle, Terms};

pub fn take_off(module: &mut Module, limits: Limits) {
    for direction in [Direction::Receive, Direction::Send] {
        for at in 0..module.ports.len() {
            while module.ports[at].direction == direction && take_one(module, at, limits) {
                module.ports[at].buffers += 1;
            }
        }
    }
}

fn take_one(module: &mut Module, at: usize, limits: Limits) -> bool {
    match module.ports[at].direction {
        Direction::Receive => take_from_input(module, at, limits),
        Direction::Send => take_from_output(module, at, limits),
    }
}

/// A register of a buffer's value.
#[derive(Clone, Copy)]
struct Slot {
    register: usize,
    value: NodeId,
    enable: NodeId,
    loaded: NodeId,
}

impl Module {
    fn slot(&mut self, register: usize) -> Slot {
        let (value, next) = (self.registers[register].value, self.registers[register].next);
        let (enable, loaded) = self.terms.split_load(next, value);
        Slot { register, value, enable, loaded }
    }

    /// All that the module computes, but for one port and some registers.
    fn rest(&self, port: usize, registers: &[usize]) -> Vec<NodeId> {
        let others = self.ports.iter().enumerate().filter(|&(at, _)| at != port);
        let kept = self.registers.iter().enumerate().filter(|(at, _)| !registers.contains(at));
        others.flat_map(|(_, port)| port.outputs()).chain(kept.map(|(_, each)| each.next)).collect()
    }

    /// Drops a buffer's registers, and applies the image to all else.
    fn replace(&mut self, at: usize, port: Port, dropped: &[usize], image: &mut Image) {
        let mut numbers = 0..;
        self.registers.retain(|_| numbers.next().is_some_and(|at| !dropped.contains(&at)));
        let nexts = self.registers.iter_mut().map(|each| &mut each.next);
        for term in nexts.chain(self.ports.iter_mut().flat_map(Port::outputs_mut)) {
            *term = self.terms.rewrite(image, *term);
        }
        self.ports[at] = port;
    }
}

/// That `next` counts what went in less what came out, which never leaves the range of a flag.
fn counts(terms: &mut Terms, [full, next]: [NodeId; 2], [push, pop]: [NodeId; 2]) -> Claim {
    let (stays, comes) = (terms.implies(pop, push), terms.but_not(push, pop));
    let has_room = terms.not(comes);
    let (counted, fits) = (terms.mux(full, stays, comes), terms.mux(full, has_room, stays));
    let always = terms.bool(true);
    Claim::new("", always, vec![[next, counted], [fits, always]])
}

fn take_from_input(module: &mut Module, at: usize, limits: Limits) -> bool {
    let port = module.ports[at].clone();
    let is_touched = module.terms.dependents([port.valid, port.data]);
    let touched = (0..module.registers.len()).filter(|&at| is_touched[module.registers[at].next]);
    let touched = Vec::from_iter(touched);
    let slots = Vec::from_iter(touched.iter().map(|&register| module.slot(register)));
    let others = module.terms.circuit.inputs().iter().copied().filter(|&each| each != port.data);
    let is_mixed = module.terms.dependents(others);
    let (mut slots, rest): (Vec<Slot>, Vec<Slot>) =
        slots.into_iter().partition(|slot| !is_mixed[slot.loaded]);
    let flags = rest.iter().map(|slot| slot.register).filter(|&at| module.registers[at].is_flag());
    let flags = Vec::from_iter(flags);
    let is_shielded = !module.rest(at, &touched).into_iter().any(|term| is_touched[term]);
    if let (true, 1, &[full]) = (is_shielded, rest.len(), &*flags) {
        return take_input_buffer(module, at, full, &slots, false, limits);
    }
    // The logic behind a buffer that an offer can pass straight through is touched too.
    slots.retain(|slot| module.terms.as_literal(slot.loaded).is_none());
    let (set, clear) = (module.terms.bool(true), module.terms.bool(false));
    flags.into_iter().any(|full| {
        let flag = module.registers[full].value;
        let ready =
            module.terms.rewrite(&mut Image::of([(flag, set), (port.valid, set)]), port.ready);
        if ready != clear {
            return false;
        }
        let dropped = Vec::from_iter(slots.iter().map(|slot| slot.register).chain([full]));
        let mut empty = Image::of([(flag, clear)]);
        let rest = module.rest(at, &dropped);
        let rest =
            Vec::from_iter(rest.into_iter().map(|term| module.terms.rewrite(&mut empty, term)));
        let used = module.terms.cone(rest);
        let own = Vec::from_iter(slots.iter().copied().filter(|slot| !used.contains(&slot.value)));
        take_input_buffer(module, at, full, &own, true, limits)
    })
}

fn are_disjoint_slices(terms: &Terms, slots: &[Slot], data: NodeId) -> bool {
    let span = |slot: &Slot| match terms[slot.loaded].op {
        Op::BitSlice { start } if terms[slot.loaded].operands[0] == data => {
            Some((start, start + terms.width(slot.loaded)))
        }
        _ => (slot.loaded == data).then(|| (0, terms.width(data))),
    };
    slots.iter().map(span).collect::<Option<Vec<_>>>().is_some_and(|mut spans| {
        spans.sort_unstable();
        spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
    })
}

/// The slots may hold any function of the value. A first stage that only computes is thus a buffer too.
fn take_input_buffer(
    module: &mut Module,
    at: usize,
    full: usize,
    slots: &[Slot],
    has_bypass: bool,
    limits: Limits,
) -> bool {
    let dropped = Vec::from_iter(slots.iter().map(|slot| slot.register).chain([full]));
    let (rest, port) = (module.rest(at, &dropped), module.ports[at].clone());
    let (full, next_full) = (module.registers[full].value, module.registers[full].next);
    let terms = &mut module.terms;
    let (always, never) = (terms.bool(true), terms.bool(false));

    // While the buffer is empty its slots may hold anything, even what no value would give them.
    let is_plain = are_disjoint_slices(terms, slots, port.data);
    if has_bypass && !is_plain {
        return false;
    }
    let contents = |terms: &mut Terms, is_full, data| {
        let mut of_data = Image::of([(port.data, data)]);
        Image::of(slots.iter().map(|slot| {
            let loaded = terms.rewrite(&mut of_data, slot.loaded);
            (slot.value, if is_plain { loaded } else { terms.mux(is_full, loaded, slot.value) })
        }))
    };
    let mut inner = Image::of([(full, never)]);
    if !has_bypass {
        inner = contents(terms, port.valid, port.data);
        inner.set(full, port.valid);
        inner.set(port.valid, never);
    }
    let is_left = terms.rewrite(&mut inner, next_full);
    let inner_ready = terms.but_not(port.valid, is_left);

    let held = terms.variable(terms.width(port.data));
    let mut holding = contents(terms, full, held);
    let (valid, data) = match has_bypass {
        true => (terms.or(full, port.valid), terms.mux(full, held, port.data)),
        false => (full, held),
    };
    let joined = [(port.valid, valid), (port.data, data)];
    let pop = terms.rewrite(&mut Image::of(joined), inner_ready);
    let [ready, next_full] = [port.ready, next_full].map(|term| terms.rewrite(&mut holding, term));
    let push = terms.and(port.valid, ready);
    let loads = slots.iter().map(|slot| [terms.rewrite(&mut holding, slot.enable), push]).collect();
    let mut claims = vec![
        counts(terms, [full, next_full], [push, pop]),
        Claim::new("", next_full, loads),
        Claim::new("", terms.but_not(port.valid, full), vec![[ready, always]]),
    ];
    if has_bypass {
        let mut behind = Image::of(joined.into_iter().chain([(full, never)]));
        let pair = |term| {
            let term = terms.rewrite(&mut holding, term);
            [term, terms.rewrite(&mut behind, term)]
        };
        let pairs = rest.into_iter().map(pair).collect();
        claims.push(Claim::new("", always, pairs).guided_by(&Rc::new(behind)));
    }
    let is_buffer = Claim::all_hold(&claims, terms, limits);
    if is_buffer {
        module.replace(at, Port { ready: inner_ready, ..port }, &dropped, &mut inner);
    }
    is_buffer
}

fn take_from_output(module: &mut Module, at: usize, limits: Limits) -> bool {
    let port = module.ports[at].clone();
    let (always, reads) = (module.terms.bool(true), module.terms.cone([port.valid]));
    port.shown.is_empty()
        && (0..module.registers.len()).any(|full| {
            let register = &module.registers[full];
            let may_be_full = register.is_flag() && reads.contains(&register.value);
            let mut filled = Image::of([(register.value, always)]);
            if !may_be_full || module.terms.rewrite(&mut filled, port.valid) != always {
                return false;
            }
            let stored = module.terms.rewrite(&mut filled, port.data);
            [true, false].into_iter().any(|refills| {
                take_output_buffer(module, at, full, stored, refills, limits).is_some()
            })
        })
}

/// `stored` is the port's data while the buffer is full, which may be any function of registers. A last stage that
/// only computes is thus a buffer too. `refills` says whether it has room in the cycle in which its value leaves.
fn take_output_buffer(
    module: &mut Module,
    at: usize,
    full_register: usize,
    stored: NodeId,
    refills: bool,
    limits: Limits,
) -> Option<()> {
    let port = module.ports[at].clone();
    let (full, next_full) =
        (module.registers[full_register].value, module.registers[full_register].next);
    let register_of = |variable| module.registers.iter().position(|each| each.value == variable);
    let read: Option<Vec<usize>> =
        module.terms.support([stored]).into_iter().map(register_of).collect();
    let slots = Vec::from_iter(read?.into_iter().map(|register| module.slot(register)));
    let registers = Vec::from_iter(slots.iter().map(|slot| slot.register).chain([full_register]));
    let elsewhere = module.rest(at, &registers).into_iter().chain([next_full]);
    let elsewhere = elsewhere.chain(slots.iter().flat_map(|slot| [slot.enable, slot.loaded]));
    let shown = module.ports.iter().flat_map(|port| port.shown.iter().copied());
    let used = module.terms.cone(elsewhere.chain(shown));

    let terms = &mut module.terms;
    let (always, never) = (terms.bool(true), terms.bool(false));
    let mut roomy = Image::of([(full, never), (port.ready, never)]);
    let inner_valid = terms.rewrite(&mut roomy, next_full);
    let is_empty = terms.not(full);
    let room = if refills { terms.or(is_empty, port.ready) } else { is_empty };
    let (push, pop) = (terms.and(inner_valid, room), port.transfer(terms));
    let has_bypass = port.valid != full;
    let valid = if has_bypass { terms.or(full, inner_valid) } else { full };
    let mut claims = vec![
        counts(terms, [full, next_full], [push, pop]),
        Claim::new("", always, vec![[port.valid, valid]]),
    ];
    let enables = slots.iter().map(|slot| slot.enable);
    let mut oracle = Oracle::new(
        terms,
        Claim::roots(&claims).into_iter().chain(enables).chain([push, next_full]),
        limits,
    )
    .ok()?;
    claims.drain(..).all(|claim| claim.holds(terms, &mut oracle)).then_some(())?;

    // The registers that are not the buffer's own belong to the logic behind it, which must keep them meanwhile.
    let (own, shown): (Vec<Slot>, Vec<Slot>) = slots.into_iter().partition(|slot| {
        let differ = oracle.gates.differ(slot.enable, push);
        !used.contains(&slot.value) && oracle.never(&[oracle.bit(next_full), differ])
    });
    let nexts = shown.iter().map(|slot| (slot.value, module.registers[slot.register].next));
    let loads = Vec::from_iter(own.iter().map(|slot| (slot.value, slot.loaded)).chain(nexts));
    let pairs =
        Vec::from_iter(loads.iter().map(|&(_, load)| [load, terms.rewrite(&mut roomy, load)]));
    let mut filled = Image::of(loads.iter().zip(&pairs).map(|(load, pair)| (load.0, pair[1])));
    let inner_data = terms.rewrite(&mut filled, stored);
    terms.rewrite(&mut roomy, port.data);
    let roomy = Rc::new(roomy);
    claims.push(Claim::new("", push, pairs).guided_by(&roomy));
    let passes = terms.but_not(port.valid, full);
    if has_bypass {
        claims.push(Claim::new("", passes, vec![[port.data, inner_data]]).guided_by(&roomy));
    }

    let dropped = Vec::from_iter(own.iter().map(|slot| slot.register).chain([full_register]));
    let rest = module.rest(at, &dropped);
    let terms = &mut module.terms;
    let mut behind = Image::of([(full, terms.not(room)), (port.ready, never)]);
    let pairs = rest.into_iter().map(|term| [term, terms.rewrite(&mut behind, term)]).collect();
    claims.push(Claim::new("", always, pairs).guided_by(&Rc::new(behind)));
    Claim::all_hold(&claims, terms, limits).then_some(())?;

    let mut inner = Image::of([(full, terms.not(port.ready)), (port.ready, never)]);
    let shown = shown.iter().map(|slot| slot.value).collect();
    let port = Port { data: inner_data, valid: inner_valid, shown, must_be_steady: false, ..port };
    module.replace(at, port, &dropped, &mut inner);
    Some(())
}
