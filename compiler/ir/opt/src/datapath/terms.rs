//! Reads a tree of additions, subtractions and products as one sum.

use dslx_bits::Bits;
use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, Replaced, WordCircuit};

/// A node, read as a signed or an unsigned integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Number {
    pub node: NodeId,
    pub signed: bool,
}

/// Everything is modulo two to the power of the width of `constant`, which the coefficients share.
pub struct Sum {
    pub constant: Bits,
    pub terms: Vec<(Bits, Number)>,
    /// Each coefficient here is plus or minus a power of two.
    pub products: Vec<(Bits, [Number; 2])>,
    /// The operations that the sum takes the place of, besides its root.
    pub absorbed: Vec<NodeId>,
}

pub fn is_arithmetic(op: &Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Neg | Op::UMul | Op::SMul)
}

/// A number that is still to be read, times `scale`.
struct Part {
    number: Number,
    scale: Bits,
    /// Nothing outside the sum uses it, so it need not be computed.
    is_private: bool,
}

impl Sum {
    pub fn collect(c: &WordCircuit, live: &Live, root: NodeId) -> Sum {
        let width = c.width(root);
        let mut sum = Sum {
            constant: Bits::zero(width),
            terms: Vec::new(),
            products: Vec::new(),
            absorbed: Vec::new(),
        };
        let mut pending = vec![Part {
            number: Number { node: root, signed: false },
            scale: Bits::from_u64(width, 1),
            is_private: true,
        }];
        while let Some(part) = pending.pop() {
            if part.scale.is_zero() {
                continue;
            }
            match sum.expand(c, &part) {
                Some(inner) => {
                    if part.number.node != root && is_arithmetic(&c[part.number.node].op) {
                        sum.absorbed.push(part.number.node);
                    }
                    let is_private =
                        |number: Number| part.is_private && live.uses(number.node) == 1;
                    pending.extend(inner.into_iter().rev().map(|(scale, number)| Part {
                        number,
                        scale,
                        is_private: is_private(number),
                    }));
                }
                None => sum.terms.push((part.scale, part.number)),
            }
        }
        sum
    }

    /// Takes out the terms and products that have a wanted number in them, if there are any.
    pub fn split_off(&mut self, is_wanted: impl Fn(NodeId) -> bool) -> Option<Sum> {
        let terms = Vec::from_iter(self.terms.extract_if(.., |(_, number)| is_wanted(number.node)));
        let has_wanted =
            |factors: &[Number; 2]| factors.iter().any(|factor| is_wanted(factor.node));
        let products =
            Vec::from_iter(self.products.extract_if(.., |(_, factors)| has_wanted(factors)));
        let constant = Bits::zero(self.constant.width());
        (terms.len() + products.len() > 0).then(|| Sum {
            constant,
            terms,
            products,
            absorbed: Vec::new(),
        })
    }

    /// Moves the sum on to the nodes that a sweep has put in place of its numbers.
    pub fn replace(&mut self, replaced: &Replaced) {
        let terms = self.terms.iter_mut().map(|(_, number)| number);
        let factors = self.products.iter_mut().flat_map(|(_, factors)| factors);
        terms.chain(factors).for_each(|number| number.node = replaced.get(number.node));
    }

    /// The parts that this one is the sum of, if it can be taken apart.
    fn expand(
        &mut self,
        c: &WordCircuit,
        Part { number, scale, is_private }: &Part,
    ) -> Option<Vec<(Bits, Number)>> {
        let (id, width) = (number.node, scale.width());
        // Bits above the node's own cannot reach the sum, so neither its reading nor its wrapping matters.
        let is_modular = c.width(id).saturating_add(scale.trailing_zeros()) >= width;
        let reading = |at: usize, signed: bool| Number { node: c[id].operands[at], signed };
        let same = |at: usize| reading(at, number.signed);
        match c[id].op {
            Op::Literal(_) => {
                self.constant = self
                    .constant
                    .add(&c.constant(id)?.resize(width, number.signed).umul(scale, width));
                Some(Vec::new())
            }
            Op::SignExt if is_modular || number.signed => {
                Some(vec![(scale.clone(), reading(0, true))])
            }
            Op::Concat => {
                let parts = &c[id].operands;
                let at = parts.iter().position(|&part| !c.is_zero(part))?;
                let below = parts[at + 1..]
                    .iter()
                    .map(|&part| c.is_zero(part).then(|| u64::from(c.width(part))))
                    .sum::<Option<u64>>()?;
                Some(vec![(scale.shll_by(below), reading(at, number.signed && at == 0))])
            }
            Op::Add | Op::Sub | Op::Neg
                if *is_private && (is_modular || c.is_exact(id, number.signed)) =>
            {
                Some(match c[id].op {
                    Op::Add => vec![(scale.clone(), same(0)), (scale.clone(), same(1))],
                    Op::Sub => vec![(scale.clone(), same(0)), (scale.neg(), same(1))],
                    _ => vec![(scale.neg(), same(0))],
                })
            }
            Op::UMul | Op::SMul if *is_private => {
                let signed = c[id].op == Op::SMul;
                if !is_modular && (signed != number.signed || !c.is_exact(id, signed)) {
                    return None;
                }
                if let Some(factor) = c.constant(c[id].operands[1]) {
                    return Some(vec![(
                        scale.umul(&factor.resize(width, signed), width),
                        reading(0, signed),
                    )]);
                }
                is_single_digit(scale).then(|| {
                    self.products.push((scale.clone(), [reading(0, signed), reading(1, signed)]));
                    Vec::new()
                })
            }
            _ => None,
        }
        // Under a coefficient of several digits, each part would need several rows.
        .filter(|inner| inner.len() < 2 || is_single_digit(scale))
    }
}

/// Joins the terms of one number, k * x + j * x = (k + j) * x, and then groups those whose coefficients have several
/// digits and the same magnitude. Every other term is a group by itself.
pub fn by_coefficient(mut terms: Vec<(Bits, Number)>) -> Vec<Vec<(Bits, Number)>> {
    terms.sort_by_key(|&(_, number)| number);
    terms.dedup_by(|(scale, number), (total, kept)| {
        let is_same = number == kept;
        if is_same {
            *total = total.add(scale);
        }
        is_same
    });
    let (mut singles, mut groups, mut places) =
        (Vec::new(), Vec::<Vec<_>>::new(), FxHashMap::default());
    for (scale, number) in terms {
        if signed_digits(&scale).len() < 2 {
            singles.push(vec![(scale, number)]);
            continue;
        }
        let place = *places.entry(scale.abs()).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push((scale, number));
    }
    singles.extend(groups);
    singles
}

/// The width and signedness that hold the sum of a group, in which a member counts as negative if its coefficient is
/// not the first one's.
pub fn exact_width(c: &WordCircuit, members: &[(Bits, Number)]) -> (u32, bool) {
    let scale = &members[0].0;
    let signed = members.iter().any(|(own, number)| number.signed || own != scale);
    let widths = members
        .iter()
        .map(|(_, number)| c.width(number.node) + u32::from(signed && !number.signed));
    let width = widths.max().unwrap_or(0) + dslx_bits::ceil_log2(members.len() as u64);
    (width.min(scale.width()), signed)
}

fn is_single_digit(scale: &Bits) -> bool {
    scale.is_power_of_two() || scale.neg().is_power_of_two()
}

/// The fewest powers of two, each added or (if `true`) subtracted, that make this number.
pub fn signed_digits(number: &Bits) -> Vec<(u32, bool)> {
    let (mut digits, mut carry) = (Vec::new(), false);
    for place in 0..number.width() {
        if number.bit(place) != carry {
            carry = place + 1 < number.width() && number.bit(place + 1);
            digits.push((place, carry));
        }
    }
    digits
}
