//! The operations that are measured.

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{Function, Graph, Node, NodeId, Op};
use dslx_timing::{Family, Size};

/// For each family, at most `limit` sizes: those that are listed, or else the usual ones.
pub fn sizes(listed: &[Size], limit: usize) -> Vec<Size> {
    let of_family = |family| {
        let mut own = Vec::from_iter(listed.iter().copied().filter(|size| size.family == family));
        if own.is_empty() {
            own.extend(usual(family).iter().map(|&(width, count)| Size { family, width, count }));
        }
        own.sort_by_key(|size| (u64::from(size.width) * u64::from(size.count), size.width));
        own.dedup();
        own.truncate(limit);
        own
    };
    Family::ALL.into_iter().flat_map(of_family).collect()
}

/// Widths and counts.
fn usual(family: Family) -> &'static [(u32, u32)] {
    use Family::*;
    match family {
        Not => &[(1, 1), (8, 1)],
        AndOr | Xor => &[(1, 2), (1, 4), (1, 8), (1, 16), (1, 32), (1, 64)],
        Multiply => &[(8, 4), (8, 8), (16, 4), (16, 8), (16, 16), (32, 8), (32, 16), (32, 32)],
        Divide => &[(4, 1), (6, 1), (8, 1), (12, 1), (16, 1)],
        Select | OneHotSelect | PrioritySelect | ArrayIndex | ArrayUpdate => {
            &[(4, 2), (16, 2), (4, 8), (16, 4), (64, 2), (4, 32), (32, 8), (16, 32)]
        }
        Add | Increment | Compare | Equal | Shift | Gate | Decode | Encode | OneHot => {
            &[(4, 1), (8, 1), (16, 1), (24, 1), (32, 1), (64, 1), (128, 1)]
        }
    }
}

/// One operation of that size, whose operands are the parameters.
pub fn function(Size { family, width, count }: Size) -> Function {
    let (bit, word) = (Type::Bits(1), Type::Bits(width));
    let index = |choices: u32| Type::Bits(ceil_log2(choices.into()).max(1));
    let array = Type::array(word.clone(), count);
    let cases = |selector: Type| [vec![selector], vec![word.clone(); count as usize]].concat();
    let (one, two) = (vec![word.clone()], vec![word.clone(); 2]);
    let (op, operands, result) = match family {
        Family::Not => (Op::Not, one, word),
        Family::AndOr => (Op::OrReduce, vec![Type::Bits(count)], bit),
        Family::Xor => (Op::XorReduce, vec![Type::Bits(count)], bit),
        Family::Add => (Op::Add, two, word),
        Family::Increment => (Op::Neg, one, word),
        Family::Compare => (Op::ULt, two, bit),
        Family::Equal => (Op::Eq, two, bit),
        Family::Multiply => {
            let longer = Type::Bits(width.saturating_sub(count).max(count));
            (Op::UMul, vec![longer, Type::Bits(count)], word)
        }
        Family::Divide => (Op::UDiv, two, word),
        Family::Shift => (Op::Shll, vec![word.clone(), index(width.saturating_add(1))], word),
        Family::Select => {
            let has_default = !count.is_power_of_two();
            (Op::Sel { has_default }, cases(index(count)), word)
        }
        Family::OneHotSelect => (Op::OneHotSel, cases(Type::Bits(count)), word),
        Family::PrioritySelect => (Op::PrioritySel, cases(Type::Bits(count - 1)), word),
        Family::Gate => (Op::Gate, vec![bit, word.clone()], word),
        Family::Decode => (Op::Decode, vec![index(width)], word),
        Family::Encode => (Op::Encode, one, index(width)),
        Family::OneHot => (Op::OneHot { lsb_prio: true }, one, Type::Bits(width + 1)),
        Family::ArrayIndex => {
            (Op::ArrayIndex { assumed_in_bounds: false }, vec![array, index(count)], word)
        }
        Family::ArrayUpdate => (
            Op::ArrayUpdate { assumed_in_bounds: false },
            vec![array.clone(), word, index(count)],
            array,
        ),
    };
    let mut graph = Graph::new();
    let param = |(number, ty): (usize, Type)| {
        graph.push(Node {
            name: Some(format!("in{number}").into()),
            ..Node::new(Op::Param, &[], ty)
        })
    };
    let params: Vec<NodeId> = operands.into_iter().enumerate().map(param).collect();
    let result = graph.push(Node::new(op, &params, result));
    Function::new("piece", graph, params, result)
}
