//! Checks that a package is well formed. Every consumer of IR relies on it, and may panic on what it refuses.

mod block;
mod effects;
mod proc;
mod signature;
mod values;

use std::fmt;

use cranelift_entity::EntityRef;
use dslx_bits::Type;
use rustc_hash::FxHashSet;

use crate::{Graph, Node, NodeId, Op, Package, Top};
use signature::{Checked, Signature, require};

/// The most bits in a value, flattened. A zero-width member counts as one.
pub const MAX_VALUE_BITS: u64 = 1 << 28;

/// The first rule that a package breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    /// The function, proc or block, or the package itself.
    pub member: String,
    /// Absent if the fault is in a declaration.
    pub node: Option<NodeId>,
    pub message: String,
}

impl fmt::Display for VerifyError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node {
            Some(node) => {
                write!(out, "in `{}`, node {}: {}", self.member, node.index(), self.message)
            }
            None => write!(out, "in `{}`: {}", self.member, self.message),
        }
    }
}

impl std::error::Error for VerifyError {}

/// Checks types, references and the order of effects in every member.
pub fn verify(package: &Package) -> Result<(), VerifyError> {
    verify_declarations(package)?;
    package.members().try_for_each(|member| verify_member(package, member))
}

/// What concerns the package as a whole.
pub(crate) fn verify_declarations(package: &Package) -> Result<(), VerifyError> {
    distinct("function", package.functions.values().map(|function| function.name.as_str()))
        .and_then(|()| distinct("proc", package.procs.values().map(|proc| proc.name.as_str())))
        .and_then(|()| distinct("block", package.blocks.values().map(|block| block.name.as_str())))
        .and_then(|()| proc::check_channels(&package.channels))
        .and_then(|()| {
            require(
                package.top.is_none_or(|top| package.members().any(|member| member == top)),
                || "the top is not in the package".into(),
            )
        })
        .map_err(|message| VerifyError { member: package.name.clone(), node: None, message })
}

/// Checks one function, proc or block, and trusts the rest of the package.
pub fn verify_member(package: &Package, member: Top) -> Result<(), VerifyError> {
    let error =
        |node, message| VerifyError { member: package.name_of(member).to_owned(), node, message };
    let graph = package.graph_of(member);
    for id in graph.ids() {
        check_node(package, member, graph, id).map_err(|problem| {
            error(Some(id), format!("`{}` {problem}", graph[id].op.mnemonic()))
        })?;
    }
    // A block's effects all happen at once, on the clock's edge.
    if let Some(id) = graph.first_out_of_turn().filter(|_| !matches!(member, Top::Block(_))) {
        return Err(error(Some(id), format!("`{}` stands out of turn", graph[id].op.mnemonic())));
    }
    match member {
        Top::Function(id) => check_params(package, id),
        Top::Proc(id) => proc::check(package, id),
        Top::Block(id) => block::check(package, id),
    }
    .map_err(|message| error(None, message))
}

fn check_node(package: &Package, member: Top, graph: &Graph, id: NodeId) -> Checked {
    let node = &graph[id];
    require(node.operands.iter().all(|&operand| operand < id), || {
        "has an operand that does not precede it".into()
    })?;
    check_size(&node.ty)?;
    let signature = Signature { graph, node };
    if node.op.is_pure() {
        values::check(signature)
    } else {
        effects::check(package, member, signature)
    }
}

/// The type rule of a pure node, which need not be in the graph yet.
pub(crate) fn check_pure(graph: &Graph, node: &Node) -> Checked {
    values::check(Signature { graph, node })
}

pub(crate) fn check_size(ty: &Type) -> Checked {
    require(size_of(ty) <= MAX_VALUE_BITS, || {
        format!("has type {ty}, but a value holds at most {MAX_VALUE_BITS} bits")
    })
}

/// Bits, with each empty value counted as one since it takes memory too.
fn size_of(ty: &Type) -> u64 {
    match ty {
        Type::Bits(width) => u64::from(*width),
        Type::Tuple(fields) => fields.iter().map(size_of).fold(0, u64::saturating_add),
        Type::Array(element, size) => size_of(element).saturating_mul((*size).max(1).into()),
        Type::Token => 0,
    }
    .max(1)
}

fn check_params(package: &Package, id: crate::FuncId) -> Checked {
    let function = &package.functions[id];
    let graph = &function.graph;
    require(function.result.index() < graph.len(), || "the result is not in the graph".into())?;
    let mut listed = function.params.clone();
    listed.sort();
    let is_param = |&node: &NodeId| graph[node].op == Op::Param;
    require(graph.ids().filter(is_param).eq(listed), || {
        "the parameter list does not match the `param` nodes".into()
    })
}

fn distinct<'a>(kind: &str, names: impl Iterator<Item = &'a str>) -> Checked {
    let mut seen = FxHashSet::default();
    names.into_iter().try_for_each(|name| {
        require(seen.insert(name), || format!("there is more than one {kind} named `{name}`"))
    })
}
