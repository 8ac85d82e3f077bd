//! From a machine to gates, and from a trace of bits back to values.
//!
//! What the roots do not depend on is dropped three times: whole registers, then their bit vectors, and then single
//! bits. So a datapath that control ignores never becomes gates.

use dslx_bits::{Bits, Value};
use dslx_gates::{Adders, Aig, Circuit, Lit, Tree, Word, blast};
use dslx_ir::{Graph, NodeId, NodeMap, Op};
use rustc_hash::FxHashMap;

use super::{Claims, Definition, Latch, System, Trace};
use crate::tuning::{MOST_OPERATIONS, SWITCHES};
use crate::{Machine, Run};

/// For each input and register of a machine that matters, and each of its bit vectors, the system's input for each bit.
#[derive(Default)]
pub(crate) struct Places(FxHashMap<NodeId, Vec<Vec<Option<Lit>>>>);

/// A machine's logic as words.
struct Words {
    circuit: Circuit,
    trees: NodeMap<Tree>,
    /// By the circuit's parameter.
    registers: FxHashMap<NodeId, (NodeId, Option<Bits>)>,
}

/// The register, the condition under which nothing is claimed, and the value, of a hint that says what a register holds.
fn as_definition(machine: &Machine, hint: NodeId) -> Option<(NodeId, Option<NodeId>, NodeId)> {
    let graph = machine.builder.graph();
    let equation = |id: NodeId| match (&graph[id].op, &graph[id].operands[..]) {
        (Op::Eq, &[left, right]) => {
            [(left, right), (right, left)].into_iter().find(|own| machine.next_of(own.0).is_some())
        }
        _ => None,
    };
    match (&graph[hint].op, &graph[hint].operands[..]) {
        (Op::Or, &[left, right]) => [(left, right), (right, left)]
            .into_iter()
            .find_map(|(unless, own)| equation(own).map(|own| (own.0, Some(unless), own.1))),
        _ => equation(hint).map(|(register, value)| (register, None, value)),
    }
}

/// Those that depend on no free input.
fn hints_about_state(machine: &Machine, hints: &[NodeId]) -> Vec<NodeId> {
    let mut is_free = NodeMap::<bool>::new();
    machine.inputs.iter().for_each(|&input| is_free[input] = true);
    for (id, node) in machine.builder.graph().iter() {
        is_free[id] = is_free[id] || node.operands.iter().any(|&operand| is_free[operand]);
    }
    hints.iter().copied().filter(|&hint| !is_free[hint]).collect()
}

impl Words {
    fn new(machine: &Machine, is_needed: &NodeMap<bool>) -> Result<Words, String> {
        let (mut circuit, mut trees) = (Circuit::new(), NodeMap::<Tree>::new());
        for (id, node) in machine.builder.graph().iter().filter(|&(id, _)| is_needed[id]) {
            let size = circuit.graph().len() as u64 + node.ty.leaf_count();
            if size > MOST_OPERATIONS as u64 {
                return Err(format!("the design has more than {MOST_OPERATIONS} operations"));
            }
            trees[id] = if node.op == Op::Param {
                circuit.separate_inputs(&node.ty)
            } else {
                let operands = Vec::from_iter(node.operands.iter().map(|&own| trees[own].clone()));
                circuit.lower_pure(node, &operands)
            };
        }
        let mut registers = FxHashMap::default();
        for register in machine.registers.iter().filter(|register| is_needed[register.now]) {
            let init = register.init.as_ref().map(Value::leaves);
            let leaves =
                trees[register.now].leaves().into_iter().zip(trees[register.next].leaves());
            for (at, (now, next)) in leaves.enumerate() {
                if circuit.graph().width(now) > 0 {
                    registers.insert(now, (next, init.as_ref().map(|init| init[at].clone())));
                }
            }
        }
        Ok(Words { circuit, trees, registers })
    }

    fn cone(&self, roots: &[NodeId]) -> NodeMap<bool> {
        let (mut is_needed, mut pending) = (NodeMap::<bool>::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_needed[id], true) {
                pending.extend(&self.circuit.graph()[id].operands);
                pending.extend(self.registers.get(&id).map(|&(next, _)| next));
            }
        }
        is_needed
    }
}

fn compared_constants(graph: &Graph, is_needed: &NodeMap<bool>) -> Vec<(usize, u64)> {
    let comparisons = graph.iter().filter(|&(id, node)| is_needed[id] && node.op.is_comparison());
    let mut constants: Vec<(usize, u64)> = comparisons
        .flat_map(|(_, node)| node.operands.iter().filter_map(|&own| graph.as_literal_bits(own)))
        .filter_map(|bits| Some((bits.width() as usize, bits.to_u64()?)))
        .collect();
    constants.sort_unstable();
    constants.dedup();
    constants
}

impl System {
    /// The error names a limit.
    pub fn new(
        machine: &Machine,
        bad: NodeId,
        hints: &[NodeId],
    ) -> Result<(System, Places), String> {
        let hints = hints_about_state(machine, hints);
        let wanted = || hints.iter().chain(&machine.assumptions).copied().chain([bad]);
        let is_used = machine.cone(wanted());
        let holders = Vec::from_iter(machine.holders.iter().copied().filter(|own| is_used[own.1]));
        let is_used = machine.cone(wanted().chain(holders.iter().map(|holder| holder.0)));
        let mut words = Words::new(machine, &is_used)?;
        let Words { circuit, trees, .. } = &mut words;
        let assumptions = Vec::from_iter(machine.assumptions.iter().map(|&own| trees[own].leaf()));
        let mut roots = vec![trees[bad].leaf(), circuit.all(&assumptions)];
        let mut is_definition = Vec::new();
        for &hint in &hints {
            match as_definition(machine, hint) {
                Some((register, ..)) if machine.builder.width(register) == 0 => continue,
                Some((register, unless, value)) => {
                    let unless = unless.map_or(circuit.any(&[]), |own| trees[own].leaf());
                    let [register, value] =
                        [register, value].map(|own| circuit.flatten(&trees[own]));
                    roots.extend([register, unless, value]);
                    is_definition.push(true);
                }
                None => {
                    roots.push(trees[hint].leaf());
                    is_definition.push(false);
                }
            }
        }
        roots.extend(holders.iter().map(|holder| trees[holder.0].leaf()));
        let is_needed = words.cone(&roots);
        let (circuit, graph) = (&words.circuit, words.circuit.graph());
        let leaves = Vec::from_iter(circuit.inputs().iter().copied().filter(|&own| is_needed[own]));
        let claimed = roots.len();
        for &leaf in &leaves {
            roots.extend([leaf, words.registers.get(&leaf).map_or(leaf, |&(next, _)| next)]);
        }
        let gates = blast(circuit, &roots, Adders::Ripple).map_err(|limit| limit.0)?;
        let (claimed, leaf_bits) = gates.outputs.split_at(claimed);

        let mut latches = FxHashMap::default();
        for (leaf, bits) in leaves.iter().zip(leaf_bits.chunks(2)) {
            let Some((_, init)) = words.registers.get(leaf) else { continue };
            for (at, (now, &next)) in (0..).zip(bits[0].iter().zip(&bits[1])) {
                latches
                    .insert(now.node(), Latch { next, init: init.as_ref().map(|own| own.bit(at)) });
            }
        }
        let (mut system, nodes) = System::renumbered(&gates.aig, &latches, claimed);
        let translate = |lit: Lit| nodes[lit.node()].map(|own| own ^ lit.is_inverted());
        let mut claimed = claimed
            .iter()
            .map(|word| Word::from_iter(word.iter().filter_map(|&lit| translate(lit))));
        let mut next_word = || claimed.next().expect("each root has its bits");
        (system.bad, system.constraint) = (next_word()[0], next_word()[0]);
        for is_definition in is_definition {
            if is_definition {
                let (register, when, value) = (next_word(), !next_word()[0], next_word());
                let each = register.into_iter().zip(value);
                system.hints.definitions.extend(each.map(|(latch, value)| Definition {
                    latch,
                    when,
                    value,
                }));
            } else {
                system.hints.facts.push(next_word()[0]);
            }
        }
        let conditions = Vec::from_iter(holders.iter().map(|_| next_word()[0]));
        system.constants = compared_constants(graph, &is_needed);

        let mut bits_of = FxHashMap::default();
        for (leaf, bits) in leaves.iter().zip(leaf_bits.chunks(2)) {
            let bits = Vec::from_iter(bits[0].iter().map(|&lit| translate(lit)));
            let (list, word) = match words.registers.contains_key(leaf) {
                true => (&mut system.words, Word::from_iter(bits.iter().map_while(|&bit| bit))),
                false => (&mut system.input_words, bits.iter().flatten().copied().collect()),
            };
            list.extend(Some(word).filter(|word| !word.is_empty()));
            bits_of.insert(*leaf, bits);
        }
        for (&(_, register), is_held) in holders.iter().zip(conditions) {
            let leaves = words.trees[register].leaves();
            let held = leaves.iter().filter_map(|leaf| bits_of.get(leaf));
            let held = held.map(|bits| Word::from_iter(bits.iter().map_while(|&bit| bit)));
            system.holders.extend(held.filter(|word| !word.is_empty()).map(|word| (is_held, word)));
        }
        let mut places = Places::default();
        let params =
            machine.inputs.iter().copied().chain(machine.registers.iter().map(|own| own.now));
        for param in params.filter(|&param| is_used[param]) {
            let bits = |leaf: NodeId| bits_of.remove(&leaf).unwrap_or_default();
            places.0.insert(param, words.trees[param].leaves().into_iter().map(bits).collect());
        }
        Ok((system, places))
    }

    /// A system of the gates that the roots depend on, and where each of those nodes is in it.
    fn renumbered(
        aig: &Aig,
        latches: &FxHashMap<usize, Latch>,
        roots: &[Word],
    ) -> (System, Vec<Option<Lit>>) {
        let (mut is_needed, mut pending) = (vec![false; aig.node_count()], roots.concat());
        while let Some(node) = pending.pop().map(Lit::node) {
            if !std::mem::replace(&mut is_needed[node], true) {
                pending.extend(aig.fanin(node).into_iter().flatten());
                pending.extend(latches.get(&node).map(|latch| latch.next));
            }
        }
        let (kept, free): (Vec<usize>, Vec<usize>) = (1..=aig.input_count())
            .filter(|&node| is_needed[node])
            .partition(|node| latches.contains_key(node));
        let mut copy = Aig::new(kept.len() + free.len() + SWITCHES);
        let mut nodes = vec![None; aig.node_count()];
        nodes[0] = Some(Lit::FALSE);
        for (at, &node) in kept.iter().chain(&free).enumerate() {
            nodes[node] = Some(copy.input(at));
        }
        let translate = |nodes: &[Option<Lit>], lit: Lit| {
            nodes[lit.node()].expect("what is needed has been copied") ^ lit.is_inverted()
        };
        for (node, [left, right]) in aig.gates().filter(|&(node, _)| is_needed[node]) {
            nodes[node] = Some(copy.and(translate(&nodes, left), translate(&nodes, right)));
        }
        let latch = |node| Latch { next: translate(&nodes, latches[node].next), ..latches[node] };
        let system = System {
            aig: copy,
            latches: kept.iter().map(latch).collect(),
            input_count: free.len(),
            constraint: Lit::TRUE,
            bad: Lit::FALSE,
            words: Vec::new(),
            holders: Vec::new(),
            input_words: Vec::new(),
            constants: Vec::new(),
            hints: Claims::default(),
            invariant: Claims::default(),
        };
        (system, nodes)
    }
}

impl Places {
    /// Bits that do not matter are zero.
    pub fn run(&self, machine: &Machine, system: &System, trace: &Trace, safe_steps: usize) -> Run {
        let value = |param: NodeId, is_set: &dyn Fn(Lit) -> bool| {
            let mut leaves = self.0.get(&param).into_iter().flatten();
            machine.builder.ty(param).value_from_fn(&mut |width| {
                let bits = leaves.next().map_or(&[][..], Vec::as_slice);
                Bits::from_bit_fn(width, |at| {
                    bits.get(at as usize).copied().flatten().is_some_and(is_set)
                })
            })
        };
        let is_set_at_first = |lit| system.latch_number(lit).is_some_and(|own| trace.start[own]);
        let start = machine.registers.iter().map(|register| {
            register.init.clone().unwrap_or_else(|| value(register.now, &is_set_at_first))
        });
        let step = |bits: &Vec<bool>| {
            let is_set = |lit| system.input_number(lit).is_some_and(|own| bits[own]);
            machine.inputs.iter().map(|&input| value(input, &is_set)).collect()
        };
        Run { start: start.collect(), inputs: trace.inputs.iter().map(step).collect(), safe_steps }
    }
}
