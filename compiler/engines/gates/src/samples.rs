//! Seeded random arithmetic on so few input bits that tests can try every value of them.

use dslx_bits::{Bits, Type};
use dslx_ir::{Node, NodeId, Op};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Aig, Circuit, Lit, Tree};

const INPUT_WIDTHS: [u32; 3] = [3, 3, 2];
pub const INPUT_VALUES: usize = 1 << 8;

pub struct Sample {
    pub circuit: Circuit,
    /// The inputs, and the result of each step.
    pub words: Vec<NodeId>,
    pub random: ChaCha8Rng,
}

impl Sample {
    pub fn new(seed: u64, steps: usize) -> Sample {
        let mut circuit = Circuit::new();
        let words = INPUT_WIDTHS.map(|width| circuit.input("", &Type::Bits(width)).leaf()).to_vec();
        let mut sample = Sample { circuit, words, random: ChaCha8Rng::seed_from_u64(seed) };
        for _ in 0..steps {
            let word = sample.step();
            sample.words.push(word);
        }
        sample
    }

    pub fn make(&mut self, op: Op, operands: &[NodeId], width: u32) -> NodeId {
        let operands: Vec<Tree> = operands.iter().copied().map(Tree::Leaf).collect();
        self.circuit.lower_pure(&Node::new(op, &[], Type::Bits(width)), &operands).leaf()
    }

    pub fn constant(&mut self, width: u32, value: u64) -> NodeId {
        self.circuit.constant(&Bits::from_u64(64, value).slice(0, width).into()).leaf()
    }

    pub fn resize(&mut self, word: NodeId, width: u32, signed: bool) -> NodeId {
        let op = match (width <= self.circuit.graph().width(word), signed) {
            (true, _) => Op::BitSlice { start: 0 },
            (false, true) => Op::SignExt,
            (false, false) => Op::ZeroExt,
        };
        self.make(op, &[word], width)
    }

    /// A constant, or some earlier word or the top of one, cut or extended.
    pub fn operand(&mut self, width: u32) -> NodeId {
        let (choice, value, signed) = (
            self.random.random_range(0..8u32),
            self.random.random(),
            self.random.random_ratio(1, 3),
        );
        if choice == 0 {
            let narrow = self.constant(3, value);
            return self.resize(narrow, width, signed);
        }
        let word = self.words[self.random.random_range(0..self.words.len() as u32) as usize];
        let own = self.circuit.graph().width(word);
        let start = if choice == 1 { self.random.random_range(0..own) } else { 0 };
        let word = self.circuit.slice(word, start, own - start);
        self.resize(word, width, signed)
    }

    /// A comparison of two words.
    pub fn test(&mut self, width: u32) -> NodeId {
        let op =
            [Op::ULt, Op::SLt, Op::UGe, Op::Eq][self.random.random_range(0..4u32) as usize].clone();
        let sides = [self.operand(width), self.operand(width)];
        self.make(op, &sides, 1)
    }

    fn step(&mut self) -> NodeId {
        let width = self.random.random_range(2..9u32);
        let [a, b, c] = [(); 3].map(|()| self.operand(width));
        match self.random.random_range(0..14u32) {
            0..=2 => self.make(Op::Add, &[a, b], width),
            3 => self.make(Op::Sub, &[a, b], width),
            4 => self.make(Op::UMul, &[a, b], width),
            choice @ (5 | 6) => {
                let factors = [self.operand(3), self.operand(width / 2)];
                self.make(if choice == 5 { Op::UMul } else { Op::SMul }, &factors, width)
            }
            7 => self.make(Op::UDiv, &[a, b], width),
            8 => self.make(Op::UMod, &[a, b], width),
            9 => {
                let condition = self.test(width);
                self.make(Op::Sel { has_default: false }, &[condition, a, b], width)
            }
            choice @ (10 | 11) => {
                let is_less = self.make(if choice == 10 { Op::ULt } else { Op::SLe }, &[a, b], 1);
                let arms = if self.random.random() { [a, b] } else { [b, a] };
                self.make(Op::Sel { has_default: false }, &[is_less, arms[0], arms[1]], width)
            }
            12 => {
                let zero = self.constant(1, 0);
                self.make(Op::Concat, &[a, zero], width + 1)
            }
            _ => self.carry_save([a, b, c], width),
        }
    }

    /// The sum of three words, by a row of full adders and then one addition.
    pub fn carry_save(&mut self, [a, b, c]: [NodeId; 3], width: u32) -> NodeId {
        let sums = self.make(Op::Xor, &[a, b, c], width);
        let pairs = [[a, b], [a, c], [b, c]].map(|pair| self.make(Op::And, &pair, width));
        let (carries, one) = (self.make(Op::Or, &pairs, width), self.constant(1, 1));
        let carries = self.make(Op::Shll, &[carries, one], width);
        self.make(Op::Add, &[sums, carries], width)
    }
}

/// The value of each node of a sample's gates, for each value of the inputs.
pub struct Truth(Vec<Vec<u64>>);

impl Truth {
    pub fn of(aig: &Aig) -> Truth {
        let batch = |first: usize| {
            let input =
                |at: usize| (0..64).map(|lane| ((first + lane) as u64 >> at & 1) << lane).sum();
            aig.simulate(&Vec::from_iter((0..aig.input_count()).map(input)))
        };
        Truth((0..INPUT_VALUES).step_by(64).map(batch).collect())
    }

    pub fn bit(&self, lit: Lit, input: usize) -> bool {
        lit.value(&self.0[input / 64]) >> (input % 64) & 1 == 1
    }

    pub fn table(&self, lit: Lit) -> Vec<u64> {
        self.0.iter().map(|values| lit.value(values)).collect()
    }

    pub fn number(&self, word: &[Lit], signed: bool, input: usize) -> i64 {
        let weight = |at: usize| if signed && at + 1 == word.len() { -1 << at } else { 1 << at };
        (0..word.len()).filter(|&at| self.bit(word[at], input)).map(weight).sum()
    }
}
