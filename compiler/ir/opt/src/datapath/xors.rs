//! Flattens deep networks of XORs, such as CRCs, scramblers and LFSRs, and shares what their outputs have in common.
//!
//! Before: 64 shift-and-XOR steps in a row. After: each output bit is a balanced XOR of input bits, in which the
//! pairs that most outputs contain are computed once.

use std::collections::BTreeMap;

use dslx_bits::Bits;
use dslx_ir::{EntityRef, NodeId, Op};
use rustc_hash::FxHashMap;

use super::pairs::{Sharing, Signal};
use crate::circuit::{Live, Replaced, WordCircuit};
use crate::shorthand::MUX;
use crate::tuning::xors::{MAX_INNER_BITS, MAX_INPUT_BITS, MIN_DEPTH};

/// Nodes in order, each linear over GF(2) in its operands. Only those marked as outputs are used from outside.
type Network = Vec<(NodeId, bool)>;

/// Bit `i + 1` is set if input bit `i` is part of the XOR, and bit 0 if the result is inverted.
type Form = Bits;

struct Plan {
    inputs: Vec<(NodeId, u32)>,
    sharing: Sharing,
    inverted: Vec<bool>,
    built: FxHashMap<usize, NodeId>,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let loops = c.loops(&live);
    let (mut plans, mut places) = (Vec::new(), FxHashMap::default());
    for network in networks(c, &live) {
        let Some(plan) = Plan::new(c, &network) else { continue };
        let mut first_bit = 0;
        for &(output, _) in network.iter().filter(|(_, is_output)| *is_output) {
            places.insert(output, (plans.len(), first_bit));
            first_bit += c.width(output) as usize;
        }
        plans.push(plan);
    }
    if plans.is_empty() {
        return;
    }
    c.sweep(&live, |c, id, replaced| {
        let &(plan, first) = places.get(&id)?;
        let bits: Vec<NodeId> = (first..first + c.width(id) as usize)
            .rev()
            .map(|bit| plans[plan].output(c, bit, replaced, &|input| loops.feeds_back(input, id)))
            .collect();
        Some(c.concat(&bits))
    });
}

fn is_linear(c: &WordCircuit, id: NodeId) -> bool {
    let operands = &c[id].operands;
    let are_constant = |ids: &[NodeId]| ids.iter().all(|&id| c.constant(id).is_some());
    match c[id].op {
        Op::Xor
        | Op::Not
        | Op::XorReduce
        | Op::BitSlice { .. }
        | Op::Concat
        | Op::SignExt
        | Op::Reverse => true,
        Op::And => are_constant(&operands[1..]),
        MUX => operands.len() == 3 && are_constant(&operands[1..]),
        _ => false,
    }
}

/// The deep ones. A value that anything else uses ends one network, and is an input to the next.
fn networks(c: &WordCircuit, live: &Live) -> Vec<Network> {
    let count = c.graph().len();
    let (mut is_inner, mut depth) = (vec![false; count], vec![0; count]);
    for &id in &live.order {
        is_inner[id.index()] = is_linear(c, id);
        if !is_inner[id.index()] {
            c[id].operands.iter().for_each(|operand| is_inner[operand.index()] = false);
        }
    }
    c.roots().for_each(|root| is_inner[root.index()] = false);
    let linear: Vec<NodeId> = live.order.iter().copied().filter(|&id| is_linear(c, id)).collect();
    for &id in &linear {
        let deepest = c[id]
            .operands
            .iter()
            .filter(|operand| is_inner[operand.index()])
            .map(|operand| depth[operand.index()])
            .max();
        depth[id.index()] = deepest.unwrap_or(0) + u32::from(c[id].op == Op::Xor);
    }
    // Union-find over the cones of the deep outputs.
    let mut parent: Vec<Option<usize>> = vec![None; count];
    let root_of = |parent: &mut [Option<usize>], mut at: usize| {
        while let Some(above) = parent[at].filter(|&above| above != at) {
            parent[at] = parent[above];
            at = above;
        }
        at
    };
    for &id in linear.iter().rev() {
        if !is_inner[id.index()] && depth[id.index()] >= MIN_DEPTH {
            parent[id.index()] = Some(id.index());
        }
        for operand in c[id].operands.iter().filter(|operand| is_inner[operand.index()]) {
            if parent[id.index()].is_some() {
                let (theirs, ours) =
                    (root_of(&mut parent, operand.index()), root_of(&mut parent, id.index()));
                parent[theirs] = Some(ours);
            }
        }
    }
    let mut networks: BTreeMap<usize, Network> = BTreeMap::new();
    for id in linear {
        if parent[id.index()].is_some() {
            networks
                .entry(root_of(&mut parent, id.index()))
                .or_default()
                .push((id, !is_inner[id.index()]));
        }
    }
    networks.into_values().collect()
}

/// The forms of a node's bits, and how many gates it takes.
fn forms_of(c: &WordCircuit, id: NodeId, operands: &[&[Form]], one: &Form) -> (Vec<Form>, usize) {
    let first = operands[0];
    let is_variable = |form: &&Form| form.significant_bits() > 1;
    let zero = one.xor(one);
    let parity = |terms: &mut dyn Iterator<Item = &Form>, gates: &mut usize| {
        let (form, count) = terms.fold((zero.clone(), 0), |(all, count), term| {
            (sum(&all, term), count + usize::from(is_variable(&term)))
        });
        *gates += count.saturating_sub(1);
        form
    };
    let scaled = |form: &Form, by: bool| if by { form.clone() } else { zero.clone() };
    let mut gates = 0;
    let form = |bit: usize| match c[id].op {
        Op::Xor => parity(&mut operands.iter().map(|operand| &operand[bit]), &mut gates),
        Op::XorReduce => parity(&mut first.iter(), &mut gates),
        Op::Not => first[bit].xor(one),
        Op::BitSlice { start } => first[start as usize + bit].clone(),
        Op::SignExt => first[bit.min(first.len() - 1)].clone(),
        Op::Reverse => first[first.len() - 1 - bit].clone(),
        Op::And => scaled(&first[bit], operands[1..].iter().all(|mask| mask[bit] == *one)),
        MUX => sum(&scaled(&first[0], operands[1][bit] != operands[2][bit]), &operands[1][bit]),
        _ => unreachable!("only linear nodes are in a network"),
    };
    if c[id].op == Op::Concat {
        return (operands.iter().rev().flat_map(|part| part.iter().cloned()).collect(), 0);
    }
    let forms = (0..c.width(id) as usize).map(form).collect();
    (forms, gates)
}

/// Many terms are zero, and a wide form is quicker to share than to make.
fn sum(one: &Form, other: &Form) -> Form {
    match (one.is_zero(), other.is_zero()) {
        (true, _) => other.clone(),
        (_, true) => one.clone(),
        _ => one.xor(other),
    }
}

impl Plan {
    /// `None` if the network is too large to tabulate, or would grow much by flattening.
    fn new(c: &WordCircuit, network: &Network) -> Option<Plan> {
        let is_member =
            |id: NodeId| network.binary_search_by_key(&id, |&(member, _)| member).is_ok();
        let mut outside: Vec<NodeId> = network
            .iter()
            .flat_map(|&(id, _)| &c[id].operands)
            .copied()
            .filter(|&id| !is_member(id))
            .collect();
        outside.sort_unstable();
        outside.dedup();
        let variables = || outside.iter().copied().filter(|&id| c.constant(id).is_none());
        let input_bits: u64 = variables().map(|id| u64::from(c.width(id))).sum();
        if input_bits > MAX_INPUT_BITS
            || network.iter().map(|&(id, _)| u64::from(c.width(id))).sum::<u64>() > MAX_INNER_BITS
        {
            return None;
        }
        let (form_width, mut inputs) = (input_bits as u32 + 1, Vec::new());
        let one = Bits::single_bit(form_width, 0);
        let mut forms: FxHashMap<NodeId, Vec<Form>> = FxHashMap::default();
        for &id in &outside {
            let form = |bit| match c.constant(id) {
                Some(bits) => Bits::from_u64(form_width, bits.bit(bit).into()),
                None => {
                    inputs.push((id, bit));
                    Bits::single_bit(form_width, inputs.len() as u32)
                }
            };
            forms.insert(id, (0..c.width(id)).map(form).collect());
        }
        let mut gates_before = 0;
        for &(id, _) in network {
            let operands: Vec<&[Form]> =
                c[id].operands.iter().map(|operand| forms[operand].as_slice()).collect();
            let (own, gates) = forms_of(c, id, &operands, &one);
            gates_before += gates;
            forms.insert(id, own);
        }
        let outputs =
            || network.iter().filter(|(_, is_output)| *is_output).flat_map(|(id, _)| &forms[id]);
        let sums = outputs()
            .map(|form| form.set_bits().filter_map(|bit| (bit as usize).checked_sub(1)).collect())
            .collect();
        let sharing = Sharing::new(inputs.len(), sums);
        let inverted = outputs().map(|form| form.bit(0)).collect();
        (sharing.gates() <= 2 * gates_before).then(|| Plan {
            inputs,
            sharing,
            inverted,
            built: FxHashMap::default(),
        })
    }

    fn output(
        &mut self,
        c: &mut WordCircuit,
        bit: usize,
        replaced: &Replaced,
        feeds_back: &dyn Fn(NodeId) -> bool,
    ) -> NodeId {
        let (mut ahead, mut inside) = (Vec::new(), Vec::new());
        for signal in self.sharing.sums[bit].clone() {
            let terms = if self.has_input(signal, feeds_back) { &mut inside } else { &mut ahead };
            terms.push(self.signal(c, signal, replaced));
        }
        ahead.push(c.bool(false));
        let parity = c.balanced_in_loop(&Op::Xor, &ahead, &inside);
        if self.inverted[bit] { c.not(parity) } else { parity }
    }

    fn has_input(&self, signal: usize, is_wanted: &dyn Fn(NodeId) -> bool) -> bool {
        match self.sharing.signals[signal] {
            Signal::Input => is_wanted(self.inputs[signal].0),
            Signal::Pair(halves) => halves.iter().any(|&half| self.has_input(half, is_wanted)),
        }
    }

    fn signal(&mut self, c: &mut WordCircuit, signal: usize, replaced: &Replaced) -> NodeId {
        if let Some(&built) = self.built.get(&signal) {
            return built;
        }
        let node = match self.sharing.signals[signal] {
            Signal::Input => c.slice(replaced.get(self.inputs[signal].0), self.inputs[signal].1, 1),
            Signal::Pair(halves) => {
                let [left, right] = halves.map(|half| self.signal(c, half, replaced));
                c.xor(left, right)
            }
        };
        self.built.insert(signal, node);
        node
    }
}
