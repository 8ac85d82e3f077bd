//! Which arrays of a function or proc an FPGA keeps in block RAM.

use dslx_ir::{Graph, Node, NodeId, NodeMap, Op, SecondaryMap, StateId};

/// In bits. Yosys builds a table of up to this size from LUTs, whatever registers it has around it.
const LARGEST_TABLE_IN_LOGIC: u32 = 2048;

/// In bits. A family without distributed RAM has only flip-flops for a state array that is not in a
/// block RAM, so the limit is lower than for a table.
pub const LARGEST_STATE_IN_LOGIC: u32 = 512;

/// The smallest distributed RAMs of FPGAs are this deep.
pub const FEWEST_MEMORY_WORDS: u32 = 16;

/// A memory that is reset has a flag for each word, which costs more than it saves on narrower words.
pub const NARROWEST_RESET_MEMORY: u32 = 8;

/// No RAM has more write ports, so an array with more updates is as well off in registers.
pub const MOST_WRITE_PORTS: usize = 4;

/// Whether this is a constant that is large enough for a block RAM.
pub fn is_large_table(node: &Node) -> bool {
    matches!(node.op, Op::Literal(_)) && node.width() > LARGEST_TABLE_IN_LOGIC
}

/// The large tables of a graph, and the large state arrays that will be written as memories.
#[derive(Default)]
pub struct BlockRams {
    arrays: SecondaryMap<StateId, Uses>,
}

#[derive(Clone, Default)]
struct Uses {
    updates: usize,
    /// Updates at fixed places alone leave plain registers.
    has_variable_update: bool,
    /// It is sent, compared or replaced as a whole, and so stays one wide register.
    is_seen_whole: bool,
}

impl BlockRams {
    /// Follows each large state array through its updates, and the selects between them.
    pub fn of(graph: &Graph) -> BlockRams {
        let mut arrays = SecondaryMap::<StateId, Uses>::new();
        if !graph.iter().any(|(_, node)| large_state(node).is_some()) {
            return BlockRams { arrays };
        }
        let mut owners = NodeMap::<Option<StateId>>::new();
        for (id, node) in graph.iter() {
            let owner_of = |at: usize| owners[node.operands[at]];
            // What the node is a version of, and the first operand that must not be one.
            let (owner, others) = match node.op {
                Op::StateRead { .. } => (large_state(node), 0),
                Op::ArrayIndex { .. } if node.operands.len() > 1 => (None, 1),
                Op::ArrayUpdate { .. } if node.operands.len() == 3 => {
                    if let Some(state) = owner_of(0) {
                        arrays[state].updates += 1;
                        arrays[state].has_variable_update |=
                            graph.as_literal(node.operands[2]).is_none();
                    }
                    (owner_of(0), 1)
                }
                Op::Sel { .. } | Op::PrioritySel
                    if (2..node.operands.len()).all(|at| owner_of(at) == owner_of(1)) =>
                {
                    (owner_of(1), node.operands.len())
                }
                Op::NextValue { state, .. } => {
                    let is_own = owner_of(0) == Some(state);
                    arrays[state].is_seen_whole |= !is_own;
                    (None, usize::from(is_own))
                }
                _ => (None, 0),
            };
            for state in (others..node.operands.len()).filter_map(owner_of) {
                arrays[state].is_seen_whole = true;
            }
            owners[id] = owner;
        }
        BlockRams { arrays }
    }

    /// Whether this node of the same graph is one of them.
    pub fn holds(&self, graph: &Graph, array: NodeId) -> bool {
        let is_memory = |state| {
            let Uses { updates, has_variable_update, is_seen_whole } = self.arrays[state];
            has_variable_update && updates <= MOST_WRITE_PORTS && !is_seen_whole
        };
        is_large_table(&graph[array]) || large_state(&graph[array]).is_some_and(is_memory)
    }
}

/// The element that a node reads, if it has the shape of a block RAM.
fn large_state(node: &Node) -> Option<StateId> {
    let Op::StateRead { state, .. } = node.op else { return None };
    let (word, size) = node.ty.as_array()?;
    let fits = size >= FEWEST_MEMORY_WORDS && word.flat_width() >= NARROWEST_RESET_MEMORY;
    (fits && node.width() > LARGEST_STATE_IN_LOGIC).then_some(state)
}
