//! Decides what is emitted for a graph, so that neither the code nor its work grows with the size of a value.
//!
//! IR spells a cast between bits and an array element by element, and that becomes one loop. An update copies its array
//! only if something can still read the old one.

use dslx_bits::Type;
use dslx_ir::{EntityRef, Graph, Node, NodeId, NodeMap, Op, Operands};

use super::state_writes::{StatePart, state_parts};
use crate::layout::field_offsets;
use crate::tuning::SHORTEST_LOOP;

/// How a node is done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// As its operation says.
    Plain,
    /// `bits`. An array of its bits from `start` up, with element 0 the most significant.
    Unpack { start: u32 },
    /// `array`. The inverse.
    Pack,
    /// `array, value, indices.., condition`. A choice between an array and an update of it.
    UpdateIf { condition_is: bool },
    /// The tuple that ends a loop's body, built in the carry. Each flag says that a field is there already.
    WriteBack(Vec<bool>),
    /// The operands of each part, and then any predicate.
    WriteState(Vec<StatePart>),
}

#[derive(Clone)]
pub(super) struct Task {
    pub form: Form,
    pub operands: Operands,
    /// Nothing else will read the memory of the first operand, so the node may put its own value there.
    pub takes_first: bool,
}

pub(super) struct Agenda {
    /// `None` for a node whose value is not needed.
    pub tasks: NodeMap<Option<Task>>,
    /// Whether the result is in the carry's memory when the tasks are done.
    pub is_result_in_carry: bool,
}

impl Agenda {
    /// `carry` is the parameter of a loop's body whose memory is the body's to write, and is also where its result goes.
    pub fn new(
        graph: &Graph,
        result: Option<NodeId>,
        carry: Option<NodeId>,
        is_word: impl Fn(&Type) -> bool,
    ) -> Agenda {
        let mut tasks = needed_tasks(graph, result);
        let in_memory = |id: NodeId| !is_word(graph.ty(id));
        let lives = Lives::new(graph, &tasks, result, in_memory);
        // Whether each node is the only holder of its memory, and where that is in the carry.
        let (mut is_owner, mut home) = (NodeMap::<bool>::new(), NodeMap::<Option<usize>>::new());
        for (id, node) in graph.iter().filter(|&(id, _)| in_memory(id)) {
            let Some(task) = &mut tasks[id] else { continue };
            match (&node.op, task.operands.as_slice()) {
                (Op::Param, _) if Some(id) == carry => (is_owner[id], home[id]) = (true, Some(0)),
                (Op::Param | Op::Literal(_) | Op::StateRead { .. }, _) => {}
                (Op::TupleIndex(index), &[tuple]) => {
                    is_owner[id] = is_owner[tuple] && !lives.is_used_whole[tuple];
                    let fields = graph.ty(tuple).as_tuple().unwrap_or_default();
                    home[id] = home[tuple]
                        .and_then(|home| Some(home + field_offsets(fields).nth(*index as usize)?));
                }
                _ if points_into_operand(node, task) => {}
                (_, [first, others @ ..]) if can_overwrite_first(node, task) => {
                    let first = *first;
                    task.takes_first =
                        is_owner[first] && lives.ends_at(first, id) && !others.contains(&first);
                    (is_owner[id], home[id]) = (true, home[first].filter(|_| task.takes_first));
                }
                _ => is_owner[id] = true,
            }
        }
        let mut is_result_in_carry = result.is_some_and(|result| home[result].is_some());
        if let Some(result) =
            result.filter(|result| carry.is_some() && result.index() + 1 == graph.len())
            && let (Op::Tuple, Some(task)) = (&graph[result].op, &mut tasks[result])
        {
            let offsets = field_offsets(graph.ty(result).as_tuple().unwrap_or_default());
            let is_there =
                task.operands.iter().zip(offsets).map(|(&field, at)| home[field] == Some(at));
            (task.form, is_result_in_carry) = (Form::WriteBack(is_there.collect()), true);
        }
        Agenda { tasks, is_result_in_carry }
    }
}

/// Whether a node in memory is a pointer into one of its operands, with no copy made.
fn points_into_operand(node: &Node, task: &Task) -> bool {
    task.form == Form::Plain
        && matches!(
            node.op,
            Op::Identity
                | Op::TupleIndex(_)
                | Op::ArrayIndex { .. }
                | Op::Sel { .. }
                | Op::PrioritySel
                | Op::Gate
        )
}

fn can_overwrite_first(node: &Node, task: &Task) -> bool {
    matches!(task.form, Form::UpdateIf { .. })
        || matches!(
            node.op,
            Op::ArrayUpdate { .. }
                | Op::BitSliceUpdate
                | Op::CountedFor { .. }
                | Op::DynamicCountedFor { .. }
        )
}

/// How long the memory of each node is read.
#[derive(Default)]
struct Lives {
    /// The last node that has it as an operand.
    last_user: NodeMap<usize>,
    /// The last that reads it through another node's pointer.
    last_indirect: NodeMap<usize>,
    /// Whether anything but one `tuple_index` for each field uses it.
    is_used_whole: NodeMap<bool>,
}

impl Lives {
    fn new(
        graph: &Graph,
        tasks: &NodeMap<Option<Task>>,
        result: Option<NodeId>,
        in_memory: impl Fn(NodeId) -> bool,
    ) -> Lives {
        let (mut lives, mut fields) = (Lives::default(), rustc_hash::FxHashSet::default());
        if let Some(result) = result {
            (lives.last_indirect[result], lives.is_used_whole[result]) = (usize::MAX, true);
        }
        for (id, node) in graph.iter().rev() {
            let Some(task) = &tasks[id] else { continue };
            let end = lives.last_user[id].max(lives.last_indirect[id]);
            for &operand in &task.operands {
                lives.last_user[operand] = lives.last_user[operand].max(id.index());
                if in_memory(id) && points_into_operand(node, task) {
                    lives.last_indirect[operand] = lives.last_indirect[operand].max(end);
                }
                let is_new_field =
                    matches!(node.op, Op::TupleIndex(index) if fields.insert((operand, index)));
                lives.is_used_whole[operand] |= !is_new_field;
            }
        }
        lives
    }

    fn ends_at(&self, value: NodeId, user: NodeId) -> bool {
        self.last_user[value] == user.index() && self.last_indirect[value] < user.index()
    }
}

fn needed_tasks(graph: &Graph, result: Option<NodeId>) -> NodeMap<Option<Task>> {
    let (casts, uses) = (Casts::find(graph), graph.use_counts());
    let (mut tasks, mut is_needed) = (NodeMap::<Option<Task>>::new(), NodeMap::<bool>::new());
    for (id, node) in graph.iter().rev() {
        if !is_needed[id] && node.op.is_pure() && Some(id) != result {
            continue;
        }
        let is_long = |array: NodeId| graph.ty(array).leaf_count() >= SHORTEST_LOOP as u64;
        let (form, operands) = match (casts.pieces[id], casts.packs[id]) {
            (Some((bits, start)), _) if node.op == Op::Array && is_long(id) => {
                (Form::Unpack { start }, Operands::from_slice(&[bits]))
            }
            (_, Some(array)) if is_long(array) => (Form::Pack, Operands::from_slice(&[array])),
            _ if let Op::NextValue { state, .. } = node.op => {
                let parts = state_parts(graph, state, node.operands[0]);
                let operands =
                    parts.iter().flat_map(StatePart::operands).chain(node.predicate()).collect();
                (Form::WriteState(parts), operands)
            }
            _ => update_if(graph, node, &uses)
                .unwrap_or_else(|| (Form::Plain, node.operands.clone())),
        };
        operands.iter().for_each(|&operand| is_needed[operand] = true);
        tasks[id] = Some(Task { form, operands, takes_first: false });
    }
    tasks
}

/// The condition of a select between two cases, and its cases for true and for false.
pub(super) fn as_choice(graph: &Graph, node: &Node) -> Option<[NodeId; 3]> {
    let choice = match (&node.op, node.operands.as_slice()) {
        (Op::Sel { .. }, &[condition, on_false, on_true]) => [condition, on_true, on_false],
        (Op::PrioritySel, &[condition, on_true, on_false]) => [condition, on_true, on_false],
        _ => return None,
    };
    (graph.width(choice[0]) == 1).then_some(choice)
}

fn update_if(graph: &Graph, node: &Node, uses: &NodeMap<u32>) -> Option<(Form, Operands)> {
    let [condition, on_true, on_false] = as_choice(graph, node)?;
    let is_update_of = |new: NodeId, old: NodeId| {
        matches!(graph[new].op, Op::ArrayUpdate { .. })
            && graph[new].operands[0] == old
            && uses[new] == 1
    };
    let condition_is = is_update_of(on_true, on_false);
    let update = &graph[if condition_is { on_true } else { on_false }];
    (node.ty.as_array().is_some() && (condition_is || is_update_of(on_false, on_true))).then(|| {
        (
            Form::UpdateIf { condition_is },
            update.operands.iter().copied().chain([condition]).collect(),
        )
    })
}

/// The nodes that only hold another's bits in another shape.
#[derive(Default)]
struct Casts {
    /// A slice, or an array of slices that follow each other: the bits that it is part of, and where it starts.
    pieces: NodeMap<Option<(NodeId, u32)>>,
    /// A concatenation of all the elements of this array.
    packs: NodeMap<Option<NodeId>>,
}

impl Casts {
    fn find(graph: &Graph) -> Casts {
        let mut casts = Casts::default();
        for (id, node) in graph.iter().filter(|(_, node)| node.width() > 0) {
            match node.op {
                Op::BitSlice { start } => {
                    let (bits, base) =
                        casts.pieces[node.operands[0]].unwrap_or((node.operands[0], 0));
                    casts.pieces[id] = Some((bits, base + start));
                }
                Op::Array => casts.pieces[id] = casts.piece(graph, node),
                Op::Concat => casts.packs[id] = casts.pack(graph, node),
                _ => {}
            }
        }
        casts
    }

    fn piece(&self, graph: &Graph, array: &Node) -> Option<(NodeId, u32)> {
        let last = *array.operands.last()?;
        let ((bits, start), width) = (self.pieces[last]?, graph.width(last));
        let follows = |(&element, at): (&NodeId, u32)| {
            self.pieces[element] == Some((bits, start.saturating_add(at.saturating_mul(width))))
        };
        array.operands.iter().rev().zip(0..).all(follows).then_some((bits, start))
    }

    fn pack(&self, graph: &Graph, concat: &Node) -> Option<NodeId> {
        let element_of = |part: NodeId| {
            let element = &graph[self.packs[part].unwrap_or(part)];
            match (&element.op, element.operands.as_slice()) {
                (Op::ArrayIndex { .. }, &[array, index]) => {
                    Some((array, graph.as_literal_bits(index)?.to_u64()?))
                }
                _ => None,
            }
        };
        let (array, _) = element_of(concat.operands[0])?;
        let is_whole = graph.ty(array).as_array()?.1 as usize == concat.operands.len();
        let is_in_order = concat
            .operands
            .iter()
            .zip(0..)
            .all(|(&part, at)| element_of(part) == Some((array, at)));
        (is_whole && is_in_order).then_some(array)
    }
}
