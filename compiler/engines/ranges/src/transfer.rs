//! The intervals of each operation of a circuit, from those of its operands.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, Graph, Node, Op};

use crate::intervals::{Intervals, KnownBits, wrapped};
use crate::tuning::SHIFT_AMOUNTS;

type Run = (Bits, Bits);

/// One for each node of a circuit's graph, in order.
pub fn intervals_of(graph: &Graph) -> Vec<Intervals> {
    let mut all: Vec<Intervals> = Vec::with_capacity(graph.len());
    for (_, node) in graph.iter() {
        let operands: Vec<&Intervals> = node.operands.iter().map(|id| &all[id.index()]).collect();
        let intervals = transfer(node, &operands);
        all.push(intervals);
    }
    all
}

fn transfer(node: &Node, operands: &[&Intervals]) -> Intervals {
    let width = node.width();
    match (&node.op, operands) {
        (Op::Literal(value), _) => Intervals::point(value.bits().clone()),
        (Op::Not, [a]) => each(a.runs(), |(least, greatest)| vec![(greatest.not(), least.not())]),
        (Op::And | Op::Or | Op::Xor, [a, b]) => bitwise(&node.op, a, b),
        (Op::Add | Op::Sub | Op::UMul | Op::SMul, [a, b]) => arithmetic(&node.op, a, b, width),
        (Op::UDiv, [a, b]) => pairs(a.runs(), b.runs(), quotients),
        (Op::UMod, [a, b]) => pairs(a.runs(), b.runs(), remainders),
        (Op::Eq | Op::ULt | Op::SLt, [a, b]) => comparison(&node.op, a, b),
        (Op::Shll, [a, amount]) => shifted_left(a, amount),
        (Op::Shrl, [a, amount]) => {
            pairs(a.runs(), amount.runs(), |a, by| vec![(a.0.shrl(&by.1), a.1.shrl(&by.0))])
        }
        (Op::Shra, [a, amount]) => pairs(&a.by_sign(), amount.runs(), |a, by| match a.0.msb() {
            true => vec![(a.0.shra(&by.0), a.1.shra(&by.1))],
            false => vec![(a.0.shra(&by.1), a.1.shra(&by.0))],
        }),
        (Op::ZeroExt | Op::SignExt, [a]) => {
            let extend = |end: &Bits| end.resize(width, node.op == Op::SignExt);
            each(&a.by_sign(), |run| vec![(extend(&run.0), extend(&run.1))])
        }
        (&Op::BitSlice { start }, [a]) => each(a.runs(), |(least, greatest)| {
            wrapped(&least.shrl_by(start.into()), &greatest.shrl_by(start.into()), width)
        }),
        (Op::Concat, [first, rest @ ..]) => rest.iter().fold((*first).clone(), |high, low| {
            pairs(high.runs(), low.runs(), |a, b| vec![(a.0.concat(&b.0), a.1.concat(&b.1))])
        }),
        (Op::Sel { .. }, [condition, on_false, on_true]) => match condition.as_point() {
            Some(bit) => (*if bit.is_zero() { on_false } else { on_true }).clone(),
            None => Intervals::union(on_false.runs().iter().chain(on_true.runs()).cloned()),
        },
        _ => Intervals::full(width),
    }
}

fn each(runs: &[Run], image: impl Fn(&Run) -> Vec<Run>) -> Intervals {
    Intervals::union(runs.iter().flat_map(image))
}

fn pairs(left: &[Run], right: &[Run], image: impl Fn(&Run, &Run) -> Vec<Run>) -> Intervals {
    each(left, |a| right.iter().flat_map(|b| image(a, b)).collect())
}

fn bitwise(op: &Op, a: &Intervals, b: &Intervals) -> Intervals {
    let (x, y, width) = (a.known_bits(), b.known_bits(), a.width());
    let (both, [x_zeros, y_zeros]) = (x.mask.and(&y.mask), [&x, &y].map(|k| k.mask.xor(&k.value)));
    let (ones, zeros) = match op {
        Op::And => (x.value.and(&y.value), x_zeros.or(&y_zeros)),
        Op::Or => (x.value.or(&y.value), x_zeros.and(&y_zeros)),
        _ => (x.value.xor(&y.value).and(&both), x.value.xor(&y.value).not().and(&both)),
    };
    let by_bits = Intervals::with_bits(&KnownBits { mask: ones.or(&zeros), value: ones });
    [a, b].iter().fold(by_bits, |all, operand| match op {
        Op::And => {
            all.intersect(&Intervals::between(Bits::zero(width), operand.greatest().clone()))
        }
        Op::Or => all.intersect(&Intervals::between(operand.least().clone(), Bits::ones(width))),
        _ => all,
    })
}

/// Works at a width at which nothing overflows, as signed numbers, and wraps the result.
fn arithmetic(op: &Op, a: &Intervals, b: &Intervals, width: u32) -> Intervals {
    let (wide, signed) = ((a.width() + b.width()).max(width) + 2, *op == Op::SMul);
    let [a, b] = [a, b].map(|operand| {
        let runs = if signed { operand.by_sign() } else { operand.runs().to_vec() };
        let widen = |run: &Run| (run.0.resize(wide, signed), run.1.resize(wide, signed));
        runs.iter().map(widen).collect::<Vec<_>>()
    });
    pairs(&a, &b, |a, b| match op {
        Op::Add => wrapped(&a.0.add(&b.0), &a.1.add(&b.1), width),
        Op::Sub => wrapped(&a.0.sub(&b.1), &a.1.sub(&b.0), width),
        _ => {
            let corners = [(&a.0, &b.0), (&a.0, &b.1), (&a.1, &b.0), (&a.1, &b.1)];
            let mut products = corners.map(|(a, b)| a.smul(b, wide));
            products.sort_by(Bits::scmp);
            wrapped(&products[0], &products[3], width)
        }
    })
}

/// Division by zero gives all ones.
fn quotients(a: &Run, b: &Run) -> Vec<Run> {
    let ones = Bits::ones(a.0.width());
    match (b.0.is_zero(), b.1.is_zero()) {
        (true, true) => vec![(ones.clone(), ones)],
        (true, false) => vec![(a.0.udiv(&b.1), a.1.clone()), (ones.clone(), ones)],
        _ => vec![(a.0.udiv(&b.1), a.1.udiv(&b.0))],
    }
}

/// The remainder by zero is zero.
fn remainders(a: &Run, b: &Run) -> Vec<Run> {
    let width = a.0.width();
    if a.1.ult(&b.0) {
        return vec![a.clone()];
    }
    if b.0 == b.1 && a.0.udiv(&b.0) == a.1.udiv(&b.0) {
        return vec![(a.0.umod(&b.0), a.1.umod(&b.0))];
    }
    let greatest = if a.1.ult(&b.1) { a.1.clone() } else { b.1.sub(&Bits::from_u64(width, 1)) };
    vec![(Bits::zero(width), greatest)]
}

fn comparison(op: &Op, a: &Intervals, b: &Intervals) -> Intervals {
    let is_less = if *op == Op::SLt { Bits::slt } else { Bits::ult };
    pairs(&a.by_sign(), &b.by_sign(), |a, b| {
        let (always, sometimes) = match op {
            Op::Eq => (a.0 == a.1 && a == b, a.0.ule(&b.1) && b.0.ule(&a.1)),
            _ => (is_less(&a.1, &b.0), is_less(&a.0, &b.1)),
        };
        vec![(Bits::from_bool(always), Bits::from_bool(sometimes))]
    })
}

fn shifted_left(a: &Intervals, amount: &Intervals) -> Intervals {
    let width = a.width();
    // All amounts from the width up give zero.
    let clamp = |end: &Bits| end.to_u64_saturating().min(width.into());
    if clamp(amount.greatest()) - clamp(amount.least()) > SHIFT_AMOUNTS {
        return Intervals::full(width);
    }
    pairs(a.runs(), amount.runs(), |run, by| {
        let shifted = |by: u64| {
            let [least, greatest] =
                [&run.0, &run.1].map(|end| end.zero_extend(2 * width).shll_by(by));
            if by == u64::from(width) {
                vec![(Bits::zero(width), Bits::zero(width))]
            } else {
                wrapped(&least, &greatest, width)
            }
        };
        (clamp(&by.0)..=clamp(&by.1)).flat_map(shifted).collect()
    })
}
