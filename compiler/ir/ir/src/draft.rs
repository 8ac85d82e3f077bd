//! Builds a function for a caller that is not trusted, node for node as it asks. `Builder` is for the compiler itself.

use dslx_bits::{Type, ceil_log2};
use rustc_hash::FxHashSet;

use crate::text::MAX_NESTING;
use crate::verify::{check_pure, check_size};
use crate::{Function, Graph, Name, Node, NodeId, Op, indexed_type, legal_name};

/// Without a given width, `decode` has a bit for each value of its operand. XLS has the same limit.
const WIDEST_WHOLE_DECODE: u32 = 16;

/// A function that has no result yet. Nothing is shared or folded, and a node that breaks a type rule is refused.
/// Each error is a message for the user. Operands must be nodes of this draft.
#[derive(Default)]
pub struct Draft {
    graph: Graph,
    params: Vec<NodeId>,
    param_names: FxHashSet<Name>,
    is_unchecked: bool,
}

/// Refuses a type that is too large for a value, or too deep for IR text.
pub fn check_type(ty: &Type) -> Result<(), String> {
    fn fits(ty: &Type, levels: u32) -> bool {
        match ty {
            Type::Tuple(fields) => levels > 0 && fields.iter().all(|ty| fits(ty, levels - 1)),
            Type::Array(element, _) => levels > 0 && fits(element, levels - 1),
            Type::Bits(_) | Type::Token => true,
        }
    }
    // A declaration has brackets of its own around the type.
    let levels = MAX_NESTING - 2;
    if fits(ty, levels) {
        check_size(ty)
    } else {
        Err(format!("has a type of more than {levels} levels"))
    }
}

impl Draft {
    /// A draft that takes any node to which it can give a type. The caller must verify its function before any use.
    pub fn unchecked() -> Draft {
        Draft { is_unchecked: true, ..Draft::default() }
    }

    /// What has been built so far.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The next parameter. An empty name is none.
    pub fn param(&mut self, name: &str, ty: Type) -> Result<NodeId, String> {
        check_type(&ty).map_err(|problem| format!("parameter `{name}` {problem}"))?;
        if !name.is_empty() && !self.param_names.insert(name.into()) {
            return Err(format!("there is a parameter named `{name}` already"));
        }
        let id = self.graph.push(Node::new(Op::Param, &[], ty));
        self.params.push(id);
        self.name(id, name);
        Ok(id)
    }

    /// Names a node, unless the name is empty.
    pub fn name(&mut self, id: NodeId, name: &str) {
        self.graph.node_mut(id).name = (!name.is_empty()).then(|| legal_name(name).as_ref().into());
    }

    /// A pure operation whose type follows from its operands. A product is as wide as its two equal operands.
    pub fn add(&mut self, op: Op, operands: &[NodeId]) -> Result<NodeId, String> {
        let ty = self.natural_type(&op, operands).map_err(|problem| about(&op, &problem))?;
        self.add_typed(op, operands, ty)
    }

    /// A pure operation of this type.
    pub fn add_typed(&mut self, op: Op, operands: &[NodeId], ty: Type) -> Result<NodeId, String> {
        assert!(op.is_pure(), "a draft takes only pure operations");
        let node = Node::new(op, operands, ty);
        check_type(&node.ty)
            .and_then(|()| match self.is_unchecked {
                true => Ok(()),
                false => check_pure(&self.graph, &node).and_then(|()| self.check_for_xls(&node)),
            })
            .map_err(|problem| about(&node.op, &problem))?;
        Ok(self.graph.push(node))
    }

    /// `size` elements of an array, from `start` on.
    pub fn array_slice(
        &mut self,
        array: NodeId,
        start: NodeId,
        size: u32,
    ) -> Result<NodeId, String> {
        let whole = self.graph.ty(array);
        let element = whole.as_array().map_or(whole, |(element, _)| element).clone();
        self.add_typed(Op::ArraySlice, &[array, start], Type::array(element, size))
    }

    /// The number of zeros above the highest set bit, or below the lowest, at the width of the value.
    pub fn count_zeros(&mut self, mut value: NodeId, leading: bool) -> Result<NodeId, String> {
        let ty = self.graph.ty(value).clone();
        if !ty.is_bits() {
            return Err(format!("zeros can be counted only in bits, not in {ty}"));
        }
        if leading {
            value = self.add(Op::Reverse, &[value])?;
        }
        let first = self.add(Op::OneHot { lsb_prio: true }, &[value])?;
        let count = self.add(Op::Encode, &[first])?;
        self.add_typed(Op::ZeroExt, &[count], ty)
    }

    /// The function so far, which the verifier accepts unless the draft is unchecked.
    pub fn to_function(&self, name: &str, result: NodeId) -> Result<Function, String> {
        let undotted = name.replace('.', "_");
        if name.starts_with('.') || legal_name(&undotted) != undotted {
            return Err(format!("`{name}` cannot be the name of a function in IR"));
        }
        Ok(Function::new(name, self.graph.clone(), self.params.clone(), result))
    }

    /// Where the operands are wrong, any type will do: the verifier's rule then says what is wrong with them.
    fn natural_type(&self, op: &Op, operands: &[NodeId]) -> Result<Type, String> {
        let types: Vec<&Type> = operands.iter().map(|&id| self.graph.ty(id)).collect();
        let operand = |at: usize| types.get(at).map_or_else(Type::unit, |&ty| ty.clone());
        let (first, width) = (operand(0), operand(0).flat_width());
        let total = |size: fn(&Type) -> u32| {
            types.iter().fold(0u32, |total, ty| total.saturating_add(size(ty)))
        };
        Ok(match op {
            Op::Literal(value) => value.ty(),
            Op::AndReduce | Op::OrReduce | Op::XorReduce => Type::BOOL,
            _ if op.is_comparison() => Type::BOOL,
            Op::UMul | Op::SMul | Op::UMulp | Op::SMulp if first != operand(1) => {
                return Err(format!("needs {first} as operand 1, but has {}", operand(1)));
            }
            Op::UMulp | Op::SMulp => Type::tuple([first.clone(), first]),
            Op::Concat => Type::Bits(total(Type::flat_width)),
            Op::Decode if width > WIDEST_WHOLE_DECODE => {
                return Err(format!(
                    "needs a width, since its operand has more than {WIDEST_WHOLE_DECODE} bits"
                ));
            }
            Op::Decode => Type::Bits(1 << width),
            Op::Encode => Type::Bits(ceil_log2(width.into())),
            Op::OneHot { .. } => Type::Bits(width + 1),
            Op::Sel { .. } | Op::OneHotSel | Op::PrioritySel | Op::Gate => operand(1),
            Op::Array => Type::array(first, types.len() as u32),
            Op::ArrayIndex { .. } => {
                indexed_type(&first, types.len().saturating_sub(1)).unwrap_or(&first).clone()
            }
            Op::ArrayConcat => Type::array(
                indexed_type(&first, 1).unwrap_or(&first).clone(),
                total(|ty| ty.as_array().map_or(0, |(_, size)| size)),
            ),
            Op::Tuple => Type::tuple(types.iter().map(|&ty| ty.clone())),
            Op::TupleIndex(index) => {
                first.as_tuple().and_then(|all| all.get(*index as usize)).unwrap_or(&first).clone()
            }
            Op::AfterAll => Type::Token,
            _ => first,
        })
    }

    /// Our verifier accepts a few nodes that XLS's does not, and what is built here must be IR for both.
    fn check_for_xls(&self, node: &Node) -> Result<(), String> {
        let Some(first) = node.operands.first().map(|&id| self.graph.ty(id)) else { return Ok(()) };
        let problem = match node.op {
            Op::SignExt if first.flat_width() == 0 => "needs an operand with a sign bit".to_owned(),
            Op::DynamicBitSlice if node.width() > first.flat_width() => {
                format!("cannot take {} bits from {first}", node.width())
            }
            Op::ArraySlice if matches!(node.ty, Type::Array(_, 0)) => {
                "must take at least one element".to_owned()
            }
            Op::ArrayIndex { .. } if first.as_array().is_none() => {
                format!("needs an array as operand 0, but has {first}")
            }
            _ => return Ok(()),
        };
        Err(problem)
    }
}

fn about(op: &Op, problem: &str) -> String {
    format!("`{}` {problem}", op.mnemonic())
}
