//! IR with no calls, loops or aggregates, in the few operations that gates and solvers both have.
//!
//! It shares no code with the optimiser, so that a proof about the optimiser's work does not rest on it.

mod aggregates;
mod calls;
mod words;

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{Assertion, Builder, Graph, Name, Node, NodeId, Op, Pos};

/// The nodes of a value's bit vectors. A token has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Leaf(NodeId),
    Members(Rc<[Tree]>),
}

impl Default for Tree {
    fn default() -> Tree {
        Tree::Members(Rc::new([]))
    }
}

impl Tree {
    /// The node of a bit vector. It panics on an aggregate, which verified IR rules out.
    pub fn leaf(&self) -> NodeId {
        match self {
            Tree::Leaf(node) => *node,
            Tree::Members(_) => panic!("the verifier found bits here"),
        }
    }

    /// The members of an aggregate, or none for a bit vector.
    pub fn members(&self) -> &[Tree] {
        match self {
            Tree::Members(members) => members,
            Tree::Leaf(_) => &[],
        }
    }

    /// In order, so the most significant comes first.
    pub fn leaves(&self) -> Vec<NodeId> {
        match self {
            Tree::Leaf(node) => vec![*node],
            Tree::Members(members) => members.iter().flat_map(Tree::leaves).collect(),
        }
    }

    fn zip(&self, other: &Tree, combine: &mut impl FnMut(NodeId, NodeId) -> NodeId) -> Tree {
        match self {
            Tree::Leaf(node) => Tree::Leaf(combine(*node, other.leaf())),
            Tree::Members(members) => members
                .iter()
                .zip(other.members())
                .map(|(left, right)| left.zip(right, combine))
                .collect(),
        }
    }
}

impl FromIterator<Tree> for Tree {
    fn from_iter<I: IntoIterator<Item = Tree>>(members: I) -> Tree {
        Tree::Members(members.into_iter().collect())
    }
}

/// An assertion that the lowered code makes.
#[derive(Clone, Debug)]
pub struct Check {
    /// One bit, which is set if the assertion passes or is not reached.
    pub holds: NodeId,
    pub assertion: Arc<Assertion>,
    pub pos: Option<Pos>,
}

/// A design that is past a limit. The text names the limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooLarge(pub String);

impl fmt::Display for TooLarge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for TooLarge {}

/// Its graph has only bits, and only these operations: `Param`, `Literal`, `Not`, and with two operands `And`, `Or`
/// and `Xor`; `Add`, `Sub`, `UMul`, `SMul`, `UDiv`, `UMod`; `Eq`, `ULt`, `SLt`; the shifts and extensions;
/// `BitSlice`, `Concat`, and `Sel` between two cases. Only literals have no bits, and nothing uses those.
#[derive(Default)]
pub struct Circuit {
    builder: Builder,
    inputs: Vec<NodeId>,
    checks: Vec<Check>,
    /// Counts the nodes lowered, since a loop that folds away still takes time.
    work: u64,
    /// A lower limit on that than the usual one.
    most_work: Option<u64>,
}

/// Each node keeps its id.
impl Clone for Circuit {
    fn clone(&self) -> Circuit {
        let mut builder = Builder::new();
        for (id, Node { op, operands, ty, name, .. }) in self.graph().iter() {
            if op.is_pure() && builder.existing(op, operands, ty).is_none() {
                builder.intern(op.clone(), operands, ty.clone());
            } else {
                builder.unshared(op.clone(), operands, ty.clone());
            }
            if let Some(name) = name {
                builder.suggest_name(id, name.clone());
            }
        }
        Circuit {
            builder,
            inputs: self.inputs.clone(),
            checks: self.checks.clone(),
            work: self.work,
            most_work: self.most_work,
        }
    }
}

impl Circuit {
    /// A circuit with no inputs yet.
    pub fn new() -> Circuit {
        Circuit::default()
    }

    /// The word operations that have been built.
    pub fn graph(&self) -> &Graph {
        self.builder.graph()
    }

    /// The `Param` nodes, in the order in which they were made.
    pub fn inputs(&self) -> &[NodeId] {
        &self.inputs
    }

    /// The assertions of all that was lowered since the last call of this, in order.
    pub fn take_checks(&mut self) -> Vec<Check> {
        std::mem::take(&mut self.checks)
    }

    /// A free value. It is one parameter, with member 0 the most significant.
    pub fn input(&mut self, name: impl Into<Name>, ty: &Type) -> Tree {
        let mut left = ty.flat_width();
        let flat = if left == 0 {
            self.builder.uint(0, 0)
        } else {
            self.builder.param(name, Type::Bits(left))
        };
        self.inputs.extend((left > 0).then_some(flat));
        Circuit::tree_of(ty, &mut |width| {
            left -= width;
            self.slice(flat, left, width)
        })
    }

    /// A free value with a parameter for each of its bit vectors that has any bits.
    pub fn separate_inputs(&mut self, ty: &Type) -> Tree {
        Circuit::tree_of(ty, &mut |width| self.input("", &Type::Bits(width)).leaf())
    }

    fn tree_of(ty: &Type, leaf: &mut impl FnMut(u32) -> NodeId) -> Tree {
        match ty {
            Type::Bits(width) => Tree::Leaf(leaf(*width)),
            Type::Tuple(fields) => {
                fields.iter().map(|field| Circuit::tree_of(field, leaf)).collect()
            }
            Type::Array(element, size) => {
                (0..*size).map(|_| Circuit::tree_of(element, leaf)).collect()
            }
            Type::Token => Tree::default(),
        }
    }

    /// A literal for each of the value's bit vectors.
    pub fn constant(&mut self, value: &Value) -> Tree {
        match value {
            Value::Bits(bits) => Tree::Leaf(self.builder.bits(bits.clone())),
            Value::Tuple(members) | Value::Array(members) => {
                members.iter().map(|member| self.constant(member)).collect()
            }
            Value::Token => Tree::default(),
        }
    }

    /// All of a value's bits in one node, with member 0 the most significant.
    pub fn flatten(&mut self, value: &Tree) -> NodeId {
        self.concat(&value.leaves())
    }

    /// Inverts every bit.
    pub fn not(&mut self, bit: NodeId) -> NodeId {
        self.builder.not(bit)
    }

    /// Whether all of these bits are set.
    pub fn all(&mut self, bits: &[NodeId]) -> NodeId {
        if bits.is_empty() { self.builder.bool(true) } else { self.reduce(&Op::And, bits) }
    }

    /// Whether any of these bits is set.
    pub fn any(&mut self, bits: &[NodeId]) -> NodeId {
        if bits.is_empty() { self.builder.bool(false) } else { self.reduce(&Op::Or, bits) }
    }

    /// Whether two values of one type are equal.
    pub fn equal(&mut self, left: &Tree, right: &Tree) -> NodeId {
        let pairs =
            left.leaves().into_iter().zip(right.leaves()).filter(|(left, right)| left != right);
        let equalities: Vec<NodeId> =
            pairs.map(|(left, right)| self.builder.binary(Op::Eq, left, right)).collect();
        self.all(&equalities)
    }

    /// One bit that says whether the word equals any of the choices.
    pub fn is_one_of<'a>(
        &mut self,
        word: NodeId,
        choices: impl IntoIterator<Item = &'a Bits>,
    ) -> NodeId {
        let matches: Vec<NodeId> =
            choices.into_iter().map(|choice| self.equals_bits(word, choice.clone())).collect();
        self.any(&matches)
    }
}
