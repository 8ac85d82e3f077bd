//! Whether several operations on one channel can happen in the same activation.
//!
//! Hardware is right either way, since such operations take turns. A proof only makes it smaller.

use dslx_bits::Type;
use dslx_diag::{Message, catalogue};
use dslx_ir::{Assertion, ChannelRef, Direction, Graph, Node, NodeId, Op, Package, Strictness};

use super::shell::Shell;
use crate::thresholds::EXCLUSION_CONFLICT_LIMIT;

fn predicates(graph: &Graph, operations: &[NodeId]) -> Option<Vec<NodeId>> {
    operations.iter().map(|&operation| graph[operation].predicate()).collect()
}

/// Whether at most one of these sends or receives can be proved to happen.
pub fn are_exclusive(package: &Package, graph: &Graph, operations: &[NodeId]) -> bool {
    let prove = |predicates: Vec<NodeId>| {
        dslx_gates::at_most_one_holds(package, graph, &predicates, EXCLUSION_CONFLICT_LIMIT)
    };
    operations.len() < 2 || predicates(graph, operations).and_then(prove) == Some(true)
}

/// Marks the shell's exclusive ends. A promise to be checked at run time gets its assertion, and
/// one that cannot be proved is withdrawn, so that the scheduler keeps the operations in order.
pub fn settle(package: &mut Package, shell: &mut Shell, messages: &mut Vec<Message>) {
    let users = shell.users(&package.procs[shell.proc].graph);
    for (end, users) in shell.ends.iter_mut().zip(users) {
        let proc = &package.procs[shell.proc];
        end.is_exclusive = are_exclusive(package, &proc.graph, &users);
        if end.is_exclusive || !end.is_streaming {
            continue;
        }
        let (last, name) = (&proc.graph[users[users.len() - 1]], &end.name);
        let channel = last.op.channel().expect("the user is a send or receive");
        let verb = if end.direction == Direction::Send { "sends" } else { "receives" };
        match (proc.channel(package, channel).strictness, predicates(&proc.graph, &users)) {
            (Strictness::RuntimeMutuallyExclusive, Some(predicates)) => {
                let message = format!("Two {verb} on channel `{name}` happen in one activation.");
                let assertion =
                    Assertion { message, label: Some(format!("{}_is_exclusive", end.label())) };
                assert_at_most_one(&mut package.procs[shell.proc].graph, &predicates, assertion);
                end.is_exclusive = true;
            }
            (Strictness::ProvenMutuallyExclusive | Strictness::RuntimeMutuallyExclusive, _) => {
                let text = format!(
                    "the {verb} on channel `{}` cannot be proved mutually exclusive, so they take turns in source order",
                    end.source_name(package)
                );
                let warning = Message::new(catalogue::hardware::NOT_MUTUALLY_EXCLUSIVE, text).help(
                    "declare the channel with `strictness=\"total_order\"` if that is intended",
                );
                let places = users.iter().rev().map(|&user| package.place(proc.graph[user].pos));
                messages.push(places.fold(warning, |warning, place| warning.at(place, "")));
                let scope = package.procs[shell.proc].scope.as_mut();
                *match channel {
                    ChannelRef::Global(id) => &mut package.channels[id].strictness,
                    ChannelRef::Interface(id) => {
                        &mut scope.expect("it has interfaces").interfaces[id].strictness
                    }
                } = Strictness::ArbitraryStaticOrder;
            }
            _ => {}
        }
    }
}

/// At most one bit of `x` is set if `x & (x - 1)` is zero.
fn assert_at_most_one(graph: &mut Graph, conditions: &[NodeId], assertion: Assertion) {
    let ty = Type::Bits(conditions.len() as u32);
    let mut add =
        |op, operands: &[NodeId], ty: &Type| graph.push(Node::new(op, operands, ty.clone()));
    let all = add(Op::Concat, conditions, &ty);
    let (zero, minus_one) =
        (add(Op::Literal(ty.zero()), &[], &ty), add(Op::Literal(ty.ones()), &[], &ty));
    let less = add(Op::Add, &[all, minus_one], &ty);
    let others = add(Op::And, &[all, less], &ty);
    let (holds, token) =
        (add(Op::Eq, &[others, zero], &Type::BOOL), add(Op::AfterAll, &[], &Type::Token));
    add(Op::Assert(assertion.into()), &[token, holds], &Type::Token);
}
