//! Takes the words of memories out of a claim, so that its size is that of their addresses.
//!
//! A read is a tree of choices over all the words, each perhaps under a few choices of its own for the writes. That is
//! regrouped into a few sources, each with the one bit that says when it is chosen. A source that is a memory at some
//! address then becomes a new variable, tied only to the other reads of that address. The claim can only get harder.

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::logic::Terms;
use crate::tuning::{MOST_READS, MOST_SOURCES};

/// Some bits of one of a run of words.
#[derive(Clone, PartialEq)]
struct Cell {
    memory: usize,
    first: usize,
    /// They choose the word, the least significant first.
    selectors: Vec<NodeId>,
    start: u32,
    width: u32,
}

#[derive(Clone, PartialEq)]
enum Source {
    Cell(Cell),
    /// A constant, or a choice among constants.
    Table(NodeId),
    Other(NodeId),
}

/// Exactly one of the conditions holds.
type Choice = Vec<(Source, NodeId)>;

pub struct Reads<'a> {
    terms: &'a mut Terms,
    /// The variables of each memory's words.
    memories: &'a [Vec<NodeId>],
    choices: FxHashMap<NodeId, Choice>,
    plain: FxHashMap<NodeId, NodeId>,
    /// Each memory and address so far, and the word there.
    known: Vec<(usize, NodeId, NodeId)>,
}

/// The word at an index, or the last one. Words that are made of fields are chosen field by field, as reads are.
pub fn word_at(terms: &mut Terms, index: NodeId, words: &[NodeId]) -> NodeId {
    let first = &terms[words[0]];
    let widths = match first.op {
        Op::Concat => first.operands.iter().map(|&part| terms.width(part)).collect(),
        _ => vec![first.width()],
    };
    let mut start = terms.width(words[0]);
    let field = |width: u32| {
        start -= width;
        let fields = Vec::from_iter(words.iter().map(|&word| terms.slice(word, start, width)));
        terms.pick(index, &fields)
    };
    let fields = Vec::from_iter(widths.into_iter().map(field));
    terms.concat(&fields)
}

impl<'a> Reads<'a> {
    /// The terms with no words of memories in them, unless they use too many in other ways than by reading.
    pub fn take_out(
        terms: &'a mut Terms,
        memories: &'a [Vec<NodeId>],
        roots: &[NodeId],
    ) -> Option<Vec<NodeId>> {
        let (always, mut choices) = (terms.bool(true), FxHashMap::default());
        for (memory, words) in memories.iter().enumerate() {
            for (first, &word) in words.iter().enumerate() {
                let cell = Cell {
                    memory,
                    first,
                    selectors: Vec::new(),
                    start: 0,
                    width: terms.width(word),
                };
                choices.insert(word, vec![(Source::Cell(cell), always)]);
            }
        }
        let mut cone = Vec::from_iter(
            terms.cone_until(roots.iter().copied(), |term| choices.contains_key(&term)),
        );
        cone.sort_unstable();
        let mut reads =
            Reads { terms, memories, choices, plain: FxHashMap::default(), known: Vec::new() };
        cone.into_iter().try_for_each(|term| reads.visit(term))?;
        roots.iter().map(|&root| reads.value(root)).collect()
    }

    fn visit(&mut self, term: NodeId) -> Option<()> {
        let node = self.terms[term].clone();
        let is_read = |term: &NodeId| self.choices.contains_key(term);
        let choice = match (&node.op, self.terms.as_mux(term)) {
            (_, Some([condition, on_true, on_false]))
                if is_read(&on_true) || is_read(&on_false) =>
            {
                let condition = self.value(condition)?;
                Some(self.choose(condition, [on_true, on_false]))
                    .filter(|choice| choice.len() <= MOST_SOURCES)
            }
            (&Op::BitSlice { start }, _) if is_read(&node.operands[0]) => {
                Some(self.slice(node.operands[0], start, node.width()))
            }
            _ => None,
        };
        if let Some(choice) = choice {
            self.choices.insert(term, choice);
            return Some(());
        }
        let operands: Vec<NodeId> =
            node.operands.iter().map(|&operand| self.value(operand)).collect::<Option<_>>()?;
        let plain = if *operands == *node.operands {
            term
        } else {
            self.terms.make(node.op.clone(), &operands, node.width())
        };
        self.plain.insert(term, plain);
        Some(())
    }

    fn slice(&mut self, term: NodeId, start: u32, width: u32) -> Choice {
        let part = |(source, condition): &(Source, NodeId)| {
            let source = match source {
                Source::Cell(cell) => {
                    Source::Cell(Cell { start: cell.start + start, width, ..cell.clone() })
                }
                Source::Table(word) => Source::Table(self.terms.slice(*word, start, width)),
                Source::Other(word) => Source::Other(self.terms.slice(*word, start, width)),
            };
            (source, *condition)
        };
        self.choices[&term].iter().map(part).collect()
    }

    fn choose(&mut self, condition: NodeId, cases: [NodeId; 2]) -> Choice {
        let (always, never) = (self.terms.bool(true), self.terms.bool(false));
        let [mut on_true, on_false] = cases.map(|case| {
            self.choices.get(&case).cloned().unwrap_or_else(|| {
                let plain = self.plain[&case];
                let is_constant = self.terms.as_literal(plain).is_some();
                vec![(
                    if is_constant { Source::Table(plain) } else { Source::Other(plain) },
                    always,
                )]
            })
        });
        let mut choice = Choice::new();
        for (low, if_false) in on_false {
            let mut join = |high: &Source| match (high, &low) {
                _ if *high == low => Some(low.clone()),
                (&Source::Table(high), &Source::Table(low)) => {
                    Some(Source::Table(self.terms.mux(condition, high, low)))
                }
                (Source::Cell(high), Source::Cell(low)) => {
                    let size = 1 << low.selectors.len();
                    let is_next = low.first % (2 * size) == 0
                        && *high == Cell { first: low.first + size, ..low.clone() };
                    let selectors = low.selectors.iter().copied().chain([condition]).collect();
                    is_next.then(|| Source::Cell(Cell { selectors, ..low.clone() }))
                }
                _ => None,
            };
            let joined =
                on_true.iter().enumerate().find_map(|(at, (high, _))| Some((at, join(high)?)));
            let (source, if_true) =
                joined.map_or((low, never), |(at, source)| (source, on_true.remove(at).1));
            choice.push((source, self.terms.mux(condition, if_true, if_false)));
        }
        choice.extend(
            on_true
                .into_iter()
                .map(|(source, if_true)| (source, self.terms.and(condition, if_true))),
        );
        choice
    }

    fn value(&mut self, term: NodeId) -> Option<NodeId> {
        if let Some(&plain) = self.plain.get(&term) {
            return Some(plain);
        }
        let mut value = None;
        for (source, condition) in self.choices[&term].clone() {
            let word = match source {
                Source::Cell(cell) => self.read(&cell)?,
                Source::Table(word) | Source::Other(word) => word,
            };
            value = Some(value.map_or(word, |other| self.terms.mux(condition, word, other)));
        }
        self.plain.insert(term, value?);
        value
    }

    fn read(&mut self, cell: &Cell) -> Option<NodeId> {
        let (terms, words) = (&mut *self.terms, &self.memories[cell.memory]);
        let level = cell.selectors.len() as u32;
        let run = terms.literal(Bits::from_u64(
            ceil_log2(words.len() as u64) - level,
            (cell.first >> level) as u64,
        ));
        let address = terms
            .concat(&Vec::from_iter([run].into_iter().chain(cell.selectors.iter().rev().copied())));
        let earlier =
            Vec::from_iter(self.known.iter().copied().filter(|read| read.0 == cell.memory));
        let word = match earlier.iter().find(|read| read.1 == address) {
            Some(read) => read.2,
            None if self.known.len() == MOST_READS => return None,
            None => {
                let mut word = terms.variable(terms.width(words[0]));
                for (_, other, value) in earlier {
                    let is_same = terms.equal(address, other);
                    word = terms.mux(is_same, value, word);
                }
                self.known.push((cell.memory, address, word));
                word
            }
        };
        Some(terms.slice(word, cell.start, cell.width))
    }
}
