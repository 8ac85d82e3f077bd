//! Turns the words of a circuit into gates.

use dslx_bits::Bits;
use dslx_ir::{Graph, Node, NodeId, NodeMap, Op};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::arithmetic::{invert, resize};
use crate::operations::{Kind, Number, Operation, Term};
use crate::ranges::{Interval, Ranges};
use crate::{Aig, Circuit, Lit, TooLarge, Word};

const MAX_GATES: u64 = 1 << 25;
/// SAT settles shorter words as well as algebra does.
const SHORTEST_JOINED: usize = 4;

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
    /// What the gates compute as words, which lets `sweep` use algebra.
    pub operations: Vec<Operation>,
}

/// Turns all that the roots depend on into gates.
pub fn blast(circuit: &Circuit, roots: &[NodeId], adders: Adders) -> Result<Blasted, TooLarge> {
    let mut blaster = Blaster::new(circuit, adders, None)?;
    let outputs = blaster.add(roots)?;
    Ok(Blasted { aig: blaster.aig, outputs, operations: blaster.operations })
}

fn too_large() -> TooLarge {
    TooLarge(format!("the design has more than {MAX_GATES} gates"))
}

pub(crate) struct Blaster<'a> {
    graph: &'a Graph,
    adders: Adders,
    /// With ranges, a result gets only the bits that it needs. Two forms of a sum then differ less in their gates.
    ranges: Option<Ranges>,
    pub words: NodeMap<Option<Word>>,
    pub aig: Aig,
    pub operations: Vec<Operation>,
    /// A quotient and a remainder come from one divider.
    divisions: FxHashMap<[Word; 2], [Word; 2]>,
}

impl<'a> Blaster<'a> {
    pub fn new(
        circuit: &'a Circuit,
        adders: Adders,
        ranges: Option<Ranges>,
    ) -> Result<Blaster<'a>, TooLarge> {
        let graph = circuit.graph();
        let input_count: u64 =
            circuit.inputs().iter().map(|&input| u64::from(graph.width(input))).sum();
        let aig = Aig::new(
            (input_count <= MAX_GATES).then_some(input_count as usize).ok_or_else(too_large)?,
        );
        let mut words = NodeMap::with_capacity(graph.len());
        let mut inputs = (0..aig.input_count()).map(|at| aig.input(at));
        for &input in circuit.inputs() {
            words[input] = Some(inputs.by_ref().take(graph.width(input) as usize).collect());
        }
        let (operations, divisions) = Default::default();
        Ok(Blaster { graph, adders, ranges, words, aig, operations, divisions })
    }

    /// The bits of each root. The gates that are new follow all earlier ones.
    pub fn add(&mut self, roots: &[NodeId]) -> Result<Vec<Word>, TooLarge> {
        let graph = self.graph;
        let mut is_root = NodeMap::<bool>::new();
        roots.iter().for_each(|&root| is_root[root] = true);
        let is_needed = graph.reached_from(|id, _| is_root[id]);
        let mut words = std::mem::take(&mut self.words);
        for (id, node) in graph.iter().filter(|&(id, _)| is_needed[id]) {
            if words[id].is_some() {
                continue;
            }
            let operands: Vec<&[Lit]> =
                node.operands.iter().filter_map(|&operand| words[operand].as_deref()).collect();
            if self.aig.node_count() as u64 + estimate(node, &operands) > MAX_GATES {
                return Err(too_large());
            }
            words[id] = Some(self.word_of(node, &operands));
        }
        self.words = words;
        Ok(roots.iter().filter_map(|&root| self.words[root].clone()).collect())
    }

    fn record(&mut self, result: &[Lit], kind: Kind) {
        self.operations.push(Operation { result: result.to_vec(), kind });
    }

    fn word_of(&mut self, node: &Node, operands: &[&[Lit]]) -> Word {
        let width = node.width() as usize;
        let pair = || [operands[0], operands[1]];
        match &node.op {
            Op::Add | Op::Sub | Op::UMul | Op::SMul => self.sum(&node.op, pair(), width),
            Op::UDiv => self.division(pair())[0].clone(),
            Op::UMod => self.remainder(pair()),
            Op::ULt | Op::SLt => vec![self.less(pair(), node.op == Op::SLt)],
            Op::Eq => vec![self.equal(pair())],
            Op::Sel { .. } => self.choice(operands[0][0], [operands[2], operands[1]]),
            Op::BitSlice { start } => self.slice(operands[0], *start as usize, width),
            Op::Concat => {
                let word: Word =
                    operands.iter().rev().flat_map(|part| part.iter().copied()).collect();
                if width >= SHORTEST_JOINED {
                    self.record(&word, Kind::Joined);
                }
                word
            }
            _ => plain_gates(&mut self.aig, node, operands),
        }
    }

    /// An addition, a subtraction or a multiplication.
    fn sum(&mut self, op: &Op, operands: [&[Lit]; 2], width: usize) -> Word {
        let terms_of = |signs: [bool; 2]| {
            let [left, right] = [0, 1].map(|at| Number::new(operands[at], signs[at]));
            match op {
                Op::UMul | Op::SMul => vec![Term { negative: false, factors: vec![left, right] }],
                _ => vec![
                    Term { negative: false, factors: vec![left] },
                    Term { negative: *op == Op::Sub, factors: vec![right] },
                ],
            }
        };
        // An operand as wide as the result may be read either way.
        let may_read =
            |at: usize, signed: bool| operands[at].len() >= width || signed == (*op == Op::SMul);
        let (terms, range) = match &self.ranges {
            None => (terms_of([0, 1].map(|at| may_read(at, true))), None),
            Some(ranges) => {
                let readings = [[false, false], [true, true], [false, true], [true, false]];
                let (range, terms) = (readings.into_iter())
                    .filter(|signs| may_read(0, signs[0]) && may_read(1, signs[1]))
                    .map(terms_of)
                    .map(|terms| (ranges.of_sum(&terms), terms))
                    .min_by_key(|(range, _)| (range.width() > width, range.span()))
                    .expect("the operation's own reading is allowed");
                (terms, Some(range).filter(|range| range.width() <= width))
            }
        };
        let length = range.as_ref().map_or(width, Interval::width);
        let (aig, adders) = (&mut self.aig, self.adders);
        let low = operands.map(|word| &word[..length.min(word.len())]);
        let (result, carry) = match op {
            Op::Add => aig.add(low[0], low[1], Lit::FALSE, adders),
            Op::Sub => aig.subtract(low[0], low[1], adders),
            _ => (aig.multiply(operands, *op == Op::SMul, length, adders), Lit::FALSE),
        };
        if let Some(&top) = result.last().filter(|_| carry.node() != 0) {
            self.record(&[top, carry], Kind::CarryOut);
        }
        let exact = range.as_ref().map(Interval::is_signed);
        self.record(&result, Kind::Sum { terms, exact });
        if let (Some(ranges), Some(range)) = (&mut self.ranges, &range) {
            ranges.note(&Number::new(&result, range.is_signed()), range);
        }
        resize(&result, width, exact == Some(true))
    }

    /// Clears the bits of an unsigned word that cannot be set, since it is at most `high`.
    fn bounded(&mut self, word: &[Lit], high: BigInt) -> Word {
        let range = Interval { low: BigInt::ZERO, high };
        let word = resize(&word[..range.width().min(word.len())], word.len(), false);
        if let Some(ranges) = &mut self.ranges {
            ranges.note(&Number::new(&word, false), &range);
        }
        word
    }

    fn unsigned_ranges(&self, words: [&[Lit]; 2]) -> Option<[Interval; 2]> {
        let ranges = self.ranges.as_ref()?;
        Some(words.map(|word| ranges.of(&Number::new(word, false))))
    }

    /// The quotient, and the remainder as `Kind::Quotient` has it.
    fn division(&mut self, operands: [&[Lit]; 2]) -> [Word; 2] {
        let key = operands.map(<[Lit]>::to_vec);
        if let Some(known) = self.divisions.get(&key) {
            return known.clone();
        }
        let (mut quotient, mut remainder) = self.aig.divide(operands[0], operands[1], self.adders);
        if let Some([dividend, divisor]) = self.unsigned_ranges(operands) {
            let mut most_left = dividend.high.clone();
            if divisor.low > BigInt::ZERO {
                quotient = self.bounded(&quotient, dividend.high / divisor.low);
                most_left = most_left.min(divisor.high - 1u8);
            }
            remainder = self.bounded(&remainder, most_left);
        }
        let [dividend, divisor] = key.clone();
        let unsigned = |word: &[Lit]| Number::new(word, false);
        let terms = vec![
            Term { negative: false, factors: vec![unsigned(&dividend)] },
            Term { negative: true, factors: vec![unsigned(&quotient), unsigned(&divisor)] },
        ];
        self.record(&quotient, Kind::Quotient { dividend, divisor, remainder: remainder.clone() });
        self.record(&unsigned(&remainder).bits, Kind::Sum { terms, exact: Some(false) });
        self.divisions.entry(key).or_insert([quotient, remainder]).clone()
    }

    /// As the IR has it: zero for a divisor of zero.
    fn remainder(&mut self, operands: [&[Lit]; 2]) -> Word {
        let ([_, left], by_zero) = (self.division(operands), self.aig.is_zero(operands[1]));
        let word: Word = left.iter().map(|&bit| self.aig.and(bit, !by_zero)).collect();
        match self.unsigned_ranges(operands) {
            Some([_, divisor]) => self.bounded(&word, (divisor.high - 1u8).max(BigInt::ZERO)),
            None => word,
        }
    }

    /// The ranges of two numbers, if they may say more than the numbers' bits do.
    fn known_ranges(&self, numbers: &[Number; 2]) -> Option<[Interval; 2]> {
        let ranges = self.ranges.as_ref()?;
        let is_known = numbers.iter().any(|number| ranges.knows(number));
        is_known.then(|| numbers.each_ref().map(|number| ranges.of(number)))
    }

    fn less(&mut self, operands: [&[Lit]; 2], signed: bool) -> Lit {
        let sides = operands.map(|word| Number::new(word, signed));
        match self.known_ranges(&sides) {
            Some([left, right]) if left.high < right.low => return Lit::TRUE,
            Some([left, right]) if left.low >= right.high => return Lit::FALSE,
            _ => {}
        }
        let top = operands[0].len() - 1;
        let [left, right] = operands.map(|word| [&word[..top], &[word[top] ^ signed]].concat());
        let is_less = !self.aig.subtract(&left, &right, self.adders).1;
        self.record(&[is_less], Kind::Less(sides));
        is_less
    }

    fn equal(&mut self, operands: [&[Lit]; 2]) -> Lit {
        if operands[0].len() == 1 {
            return self.aig.equal(operands[0], operands[1]);
        }
        if let Some([left, right]) =
            self.known_ranges(&operands.map(|word| Number::new(word, false)))
            && (left.high < right.low || right.high < left.low)
        {
            return Lit::FALSE;
        }
        let is_equal = self.aig.equal(operands[0], operands[1]);
        self.record(&[is_equal], Kind::Equal(operands.map(<[Lit]>::to_vec)));
        is_equal
    }

    fn choice(&mut self, condition: Lit, arms: [&[Lit]; 2]) -> Word {
        let word = self.aig.select(condition, arms[0], arms[1]);
        if word.len() == 1 || arms.contains(&word.as_slice()) {
            return word;
        }
        self.record(&word, Kind::Choice { condition, arms: arms.map(<[Lit]>::to_vec) });
        for signed in [false, true] {
            if self.ranges.is_some()
                && let Some([first, second]) =
                    self.known_ranges(&arms.map(|arm| Number::new(arm, signed)))
                && let Some(ranges) = &mut self.ranges
            {
                ranges.note(&Number::new(&word, signed), &first.hull(second));
            }
        }
        word
    }

    fn slice(&mut self, whole: &[Lit], start: usize, width: usize) -> Word {
        let word = whole[start..][..width].to_vec();
        // The top of a number has that number's range, scaled down.
        if let Some(ranges) = self.ranges.as_mut().filter(|_| start > 0 && width > 1) {
            for signed in [false, true] {
                let number = Number::new(&whole[..start + width], signed);
                if ranges.knows(&number) {
                    ranges
                        .note(&Number::new(&word, signed), &ranges.of(&number).shifted_down(start));
                }
            }
        }
        word
    }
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

/// The operations about which nothing is recorded.
fn plain_gates(aig: &mut Aig, node: &Node, operands: &[&[Lit]]) -> Word {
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
        Op::Shll => reversed(&aig.shift_down(&reversed(operands[0]), operands[1], Lit::FALSE)),
        Op::Shrl => aig.shift_down(operands[0], operands[1], Lit::FALSE),
        Op::Shra => aig.shift_down(operands[0], operands[1], operands[0][width - 1]),
        Op::ZeroExt | Op::SignExt => resize(operands[0], width, node.op == Op::SignExt),
        other => unreachable!("a circuit has no `{}`", other.mnemonic()),
    }
}
