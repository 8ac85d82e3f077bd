//! The operations that are measured.

use dslx_bits::{Type, Value, ceil_log2};
use dslx_ir::{Function, Graph, Node, NodeId, Op};
use dslx_timing::{Family, Size, Target};

/// For each family, at most `limit` sizes: those that are listed, or else the usual ones.
pub fn sizes(listed: &[Size], limit: usize, target: &Target) -> Vec<Size> {
    let of_family = |family| {
        let mut own = Vec::from_iter(listed.iter().copied().filter(|size| size.family == family));
        if own.is_empty() {
            own.extend(usual(family, target).iter().map(|&(width, count)| Size {
                family,
                width,
                count,
            }));
        }
        own.sort_by_key(|size| (u64::from(size.width) * u64::from(size.count), size.width));
        own.dedup();
        own.truncate(limit);
        own
    };
    Family::ALL.into_iter().flat_map(of_family).collect()
}

/// Widths and counts.
fn usual(family: Family, target: &Target) -> &'static [(u32, u32)] {
    use Family::*;
    match family {
        Not => &[(1, 1), (8, 1)],
        AndOr | Xor => &[(1, 2), (1, 4), (1, 8), (1, 16), (1, 64)],
        // The optimiser splits a product that is too wide for one block.
        Multiply if target.multiplier_block.is_some() => {
            &[(16, 8), (24, 8), (24, 12), (16, 16), (32, 16)]
        }
        Multiply => &[(8, 4), (16, 4), (16, 8), (16, 16), (32, 8), (32, 16)],
        Divide => &[(4, 1), (6, 1), (8, 1), (12, 1)],
        Select | OneHotSelect | PrioritySelect | ArrayIndex | ArrayUpdate => {
            &[(4, 2), (16, 2), (4, 8), (16, 4), (64, 2), (4, 32), (16, 16)]
        }
        Add | Increment | Compare | Equal | Shift | Gate | Decode | Encode | OneHot => {
            &[(4, 1), (8, 1), (16, 1), (32, 1), (64, 1)]
        }
    }
}

/// `a + b + c`. The first sum is a result too, so that synthesis keeps both carry chains.
pub fn chained_adders(width: u32) -> Function {
    let (word, mut graph) = (Type::Bits(width), Graph::new());
    let params = parameters(&mut graph, vec![word.clone(); 3]);
    let first = graph.push(Node::new(Op::Add, &params[..2], word.clone()));
    let second = graph.push(Node::new(Op::Add, &[first, params[2]], word));
    let both = graph.push(Node::new(Op::Concat, &[first, second], Type::Bits(2 * width)));
    Function::new("piece", graph, params, both)
}

/// One operation of that size, whose operands are the parameters, but for the 1 of an increment.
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
        Family::Increment => (Op::Add, one, word),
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
    let params = parameters(&mut graph, operands);
    let mut operands = params.clone();
    if family == Family::Increment {
        let one = Op::Literal(Value::from_u64(width, 1));
        operands.push(graph.push(Node::new(one, &[], result.clone())));
    }
    let result = graph.push(Node::new(op, &operands, result));
    Function::new("piece", graph, params, result)
}

fn parameters(graph: &mut Graph, types: Vec<Type>) -> Vec<NodeId> {
    let param = |(number, ty): (usize, Type)| {
        graph.push(Node {
            name: Some(format!("in{number}").into()),
            ..Node::new(Op::Param, &[], ty)
        })
    };
    types.into_iter().enumerate().map(param).collect()
}
