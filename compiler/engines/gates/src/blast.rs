//! Turns the words of a circuit into gates.

use dslx_bits::Bits;
use dslx_ir::{Node, NodeId, NodeMap, Op};

use crate::arithmetic::{invert, resize};
use crate::{Aig, Circuit, Lit, TooLarge, Word};

const MAX_GATES: u64 = 1 << 25;

/// How additions become gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adders {
    /// The fewest gates, and the easiest for a solver.
    Ripple,
    /// Logarithmic depth, as synthesis would make them.
    Prefix,
}

/// A circuit as gates.
pub struct Blasted {
    /// Its inputs are the bits of the circuit's, in order, each least significant first.
    pub aig: Aig,
    /// The bits of each root.
    pub outputs: Vec<Word>,
    /// The results of additions and multiplications, which `sweep` can compare as numbers.
    pub sums: Vec<Word>,
}

/// Turns all that the roots depend on into gates.
pub fn blast(circuit: &Circuit, roots: &[NodeId], adders: Adders) -> Result<Blasted, TooLarge> {
    let graph = circuit.graph();
    let too_large = || TooLarge(format!("the design has more than {MAX_GATES} gates"));
    let input_count: u64 =
        circuit.inputs().iter().map(|&input| u64::from(graph.width(input))).sum();
    let mut aig =
        Aig::new((input_count <= MAX_GATES).then_some(input_count as usize).ok_or_else(too_large)?);
    let mut words = NodeMap::<Word>::with_capacity(graph.len());
    let mut inputs = (0..aig.input_count()).map(|at| aig.input(at));
    for &input in circuit.inputs() {
        words[input] = inputs.by_ref().take(graph.width(input) as usize).collect();
    }
    let mut is_root = NodeMap::<bool>::new();
    roots.iter().for_each(|&root| is_root[root] = true);
    let is_needed = graph.reached_from(|id, _| is_root[id]);
    let mut sums = Vec::new();
    for (id, node) in graph.iter().filter(|&(id, node)| is_needed[id] && node.op != Op::Param) {
        let operands: Vec<&[Lit]> =
            node.operands.iter().map(|&operand| words[operand].as_slice()).collect();
        if aig.node_count() as u64 + estimate(node, &operands) > MAX_GATES {
            return Err(too_large());
        }
        words[id] = gates_of(&mut aig, node, &operands, adders);
        if matches!(node.op, Op::Add | Op::Sub | Op::UMul | Op::SMul) {
            sums.push(words[id].clone());
        }
    }
    Ok(Blasted { aig, outputs: roots.iter().map(|&root| words[root].clone()).collect(), sums })
}

impl Circuit {
    /// The value of each of `inputs`, from the values of the inputs of its gates.
    pub fn input_values(&self, bits: &[bool]) -> Vec<Bits> {
        let mut bits = bits.iter();
        self.inputs()
            .iter()
            .map(|&input| {
                Bits::from_bit_fn(self.graph().width(input), |_| bits.next() == Some(&true))
            })
            .collect()
    }
}

/// Roughly how many gates a node takes, so that a huge one is refused before it is built.
fn estimate(node: &Node, operands: &[&[Lit]]) -> u64 {
    let widest =
        operands.iter().map(|operand| operand.len() as u64).fold(node.width().into(), u64::max);
    match node.op {
        Op::UMul | Op::SMul | Op::UDiv | Op::UMod => {
            8 * (operands[0].len() as u64 * operands[1].len() as u64).max(widest)
        }
        Op::Shll | Op::Shrl | Op::Shra => 3 * widest * u64::from(widest.ilog2() + 1),
        _ => 8 * widest,
    }
}

fn gates_of(aig: &mut Aig, node: &Node, operands: &[&[Lit]], adders: Adders) -> Word {
    let width = node.width() as usize;
    let mut bitwise = |gate: fn(&mut Aig, Lit, Lit) -> Lit| {
        operands[0].iter().zip(operands[1]).map(|(&a, &b)| gate(aig, a, b)).collect()
    };
    let reversed = |word: &[Lit]| word.iter().rev().copied().collect::<Word>();
    match &node.op {
        Op::Literal(value) => value.bits().iter().map(|bit| Lit::FALSE ^ bit).collect(),
        Op::Not => invert(operands[0]),
        Op::And => bitwise(Aig::and),
        Op::Or => bitwise(Aig::or),
        Op::Xor => bitwise(Aig::xor),
        Op::Add => aig.add(operands[0], operands[1], Lit::FALSE, adders).0,
        Op::Sub => aig.subtract(operands[0], operands[1], adders).0,
        Op::UMul | Op::SMul => {
            aig.multiply([operands[0], operands[1]], node.op == Op::SMul, width, adders)
        }
        Op::UDiv => aig.divide(operands[0], operands[1], adders).0,
        Op::UMod => aig.divide(operands[0], operands[1], adders).1,
        Op::Eq => vec![aig.equal(operands[0], operands[1])],
        Op::ULt => vec![!aig.subtract(operands[0], operands[1], adders).1],
        Op::SLt => {
            let top = operands[0].len() - 1;
            let [left, right] =
                [0, 1].map(|at| [&operands[at][..top], &[!operands[at][top]]].concat());
            vec![!aig.subtract(&left, &right, adders).1]
        }
        Op::Shll => reversed(&aig.shift_down(&reversed(operands[0]), operands[1], Lit::FALSE)),
        Op::Shrl => aig.shift_down(operands[0], operands[1], Lit::FALSE),
        Op::Shra => aig.shift_down(operands[0], operands[1], operands[0][width - 1]),
        Op::ZeroExt | Op::SignExt => resize(operands[0], width, node.op == Op::SignExt),
        Op::BitSlice { start } => operands[0][*start as usize..][..width].to_vec(),
        Op::Concat => operands.iter().rev().flat_map(|part| part.iter().copied()).collect(),
        Op::Sel { .. } => aig.select(operands[0][0], operands[2], operands[1]),
        other => unreachable!("a circuit has no `{}`", other.mnemonic()),
    }
}
