//! Terms as gates, which are simulated in 64 *lanes* at once.

use dslx_bits::Bits;
use dslx_eval::RandomStream;
use dslx_gates::{Adders, Aig, Lit, Word, blast};
use dslx_ir::NodeId;
use rustc_hash::FxHashMap;

use super::{Reason, Register, Terms};

/// Random values from a fixed seed.
pub struct Dice {
    stream: RandomStream,
    position: u64,
    /// Values that the design treats specially.
    thresholds: Vec<u64>,
}

impl Dice {
    pub fn new(seed: u64, thresholds: Vec<u64>) -> Dice {
        Dice { stream: RandomStream::new(seed), position: 0, thresholds }
    }

    pub fn roll(&mut self) -> u64 {
        self.position += 1;
        self.stream.word(self.position)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.roll() % limit as u64) as usize
    }

    /// Fills the bits of one number. Each lane keeps its habits from call to call: the low ones are uniform, sparse
    /// or dense, and the high ones mostly small, extreme or at a threshold.
    pub fn fill(&mut self, bits: &mut [u64]) {
        const SPARSE: u64 = 0x0000_0000_00ff_0000;
        const DENSE: u64 = 0x0000_0000_ff00_0000;
        const SPECIAL: u64 = 0xffff_ffff_0000_0000;
        let width = bits.len();
        let special = if width > 1 { SPECIAL & (self.roll() | self.roll()) } else { 0 };
        let (half, quarter, eighth) = (self.roll(), self.roll(), self.roll());
        let (small, extreme) =
            (special & half & (quarter | eighth), special & half & !quarter & !eighth);
        let small_bits = if self.roll() & 1 == 0 { 2 } else { self.below(width.clamp(1, 16)) };
        let (is_high, flips_top) = (self.roll(), self.roll());
        let thresholds = [special & !half & quarter, special & !half & !quarter].map(|lanes| {
            let at = self.below(self.thresholds.len().max(1));
            (lanes, self.thresholds.get(at).copied().unwrap_or(0))
        });
        for (at, bit) in bits.iter_mut().enumerate() {
            let (uniform, rare) = (self.roll(), self.roll());
            let rare = rare & rare.rotate_left(17) & uniform;
            *bit = uniform & !(SPARSE | DENSE | special) | rare & SPARSE | !rare & DENSE;
            *bit |= if at < small_bits { uniform & small } else { 0 };
            *bit |= extreme & (is_high ^ if at + 1 == width { flips_top } else { 0 });
            for (lanes, value) in thresholds {
                *bit |= if at < 64 && value >> at & 1 == 1 { lanes } else { 0 };
            }
        }
    }

    /// A number with the habits of one lane.
    pub fn number(&mut self, width: u32, lane: u32) -> Bits {
        let mut bits = vec![0; width as usize];
        self.fill(&mut bits);
        Bits::from_bit_fn(width, |at| bits[at as usize] >> lane & 1 == 1)
    }
}

/// Some terms and all under them.
pub struct Gates {
    pub aig: Aig,
    words: FxHashMap<NodeId, Word>,
    /// Those among the terms, in order.
    pub variables: Vec<NodeId>,
}

impl Gates {
    pub fn new(terms: &Terms, roots: impl IntoIterator<Item = NodeId>) -> Result<Gates, Reason> {
        let mut cone = Vec::from_iter(terms.cone(roots));
        cone.sort_unstable();
        let blasted = blast(&terms.circuit, &cone, Adders::Ripple).map_err(|limit| limit.0)?;
        let variables = cone.iter().copied().filter(|&term| terms.is_variable(term)).collect();
        let words = cone.into_iter().zip(blasted.outputs).collect();
        Ok(Gates { aig: blasted.aig, words, variables })
    }

    pub fn word(&self, term: NodeId) -> &[Lit] {
        &self.words[&term]
    }

    pub fn bit(&self, term: NodeId) -> Lit {
        self.word(term)[0]
    }

    /// Where a variable's bits are among the inputs.
    pub fn inputs_of(&self, variable: NodeId) -> std::ops::Range<usize> {
        let word = self.word(variable);
        word[0].node() - 1..word[0].node() - 1 + word.len()
    }

    pub fn differ(&mut self, left: NodeId, right: NodeId) -> Lit {
        let pairs = self.words[&left].iter().zip(&self.words[&right]);
        let same = Vec::from_iter(pairs.map(|(&left, &right)| !self.aig.xor(left, right)));
        !self.aig.all(&same)
    }

    pub fn random_inputs(&self, dice: &mut Dice) -> Vec<u64> {
        let mut inputs = vec![0; self.aig.input_count()];
        self.variables.iter().for_each(|&each| dice.fill(&mut inputs[self.inputs_of(each)]));
        inputs
    }

    /// Gives the registers that have a first value that value.
    pub fn reset(&self, registers: &[Register], inputs: &mut [u64]) {
        for register in registers {
            let bits = register.init.iter().flat_map(Bits::iter);
            let lanes = inputs[self.inputs_of(register.value)].iter_mut();
            lanes.zip(bits).for_each(|(lanes, bit)| *lanes = u64::from(bit).wrapping_neg());
        }
    }

    /// Gives the registers their next values, from the value of each node.
    pub fn advance(&self, registers: &[Register], values: &[u64], inputs: &mut [u64]) {
        for register in registers {
            let lanes = inputs[self.inputs_of(register.value)].iter_mut();
            lanes.zip(self.word(register.next)).for_each(|(lanes, bit)| *lanes = bit.value(values));
        }
    }
}
