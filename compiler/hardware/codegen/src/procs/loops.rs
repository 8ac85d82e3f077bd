//! Finds handshakes that depend on themselves, through several procs, with no register on the way.

use std::collections::BTreeSet;

use dslx_ir::{Block, BlockId, InstanceId, InstanceKind, Name, NodeId, NodeMap, Op, SecondaryMap};
use rustc_hash::FxHashMap;

/// For each output of a block, the inputs that reach it within a cycle.
type Paths = FxHashMap<Name, Vec<Name>>;

#[derive(Default)]
pub struct LoopFinder {
    paths: SecondaryMap<BlockId, Paths>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Visit {
    #[default]
    Never,
    Open,
    Done,
}

impl LoopFinder {
    /// Takes each block after those that it instantiates. The error has the outputs of instances on a loop.
    pub fn add(&mut self, id: BlockId, block: &Block) -> Result<(), Vec<(InstanceId, Name)>> {
        let through = self.instance_paths(block);
        let sources = |node: NodeId| {
            through.get(&node).map_or(&block.graph[node].operands[..], Vec::as_slice)
        };
        let order = sort(block, sources)?;

        let mut inputs = NodeMap::<BTreeSet<NodeId>>::new();
        let mut matters = NodeMap::<bool>::with_capacity(block.graph.len());
        for &node in order.iter().rev() {
            // What only leads into registers cannot be part of a path through the block.
            if matters[node] || matches!(block.graph[node].op, Op::OutputPort(_)) {
                matters[node] = true;
                sources(node).iter().for_each(|&source| matters[source] = true);
            }
        }
        for node in order.into_iter().filter(|&node| matters[node]) {
            let mut reached: BTreeSet<NodeId> =
                sources(node).iter().flat_map(|&source| &inputs[source]).copied().collect();
            let port_name = |node: NodeId| match block.graph[node].op {
                Op::InputPort(port) | Op::OutputPort(port) => {
                    Name::from(block.ports[port].name.as_str())
                }
                _ => unreachable!("the node is a port"),
            };
            match block.graph[node].op {
                Op::InputPort(_) if block.graph.width(node) > 0 => drop(reached.insert(node)),
                Op::OutputPort(_) => drop(self.paths[id].insert(
                    port_name(node),
                    reached.iter().map(|&input| port_name(input)).collect(),
                )),
                _ => {}
            }
            inputs[node] = reached;
        }
        Ok(())
    }

    /// For each output of an instance, the nodes of the inputs that reach it.
    fn instance_paths(&self, block: &Block) -> FxHashMap<NodeId, Vec<NodeId>> {
        let mut inputs = SecondaryMap::<InstanceId, FxHashMap<&str, NodeId>>::new();
        for (id, node) in block.graph.iter() {
            if let Op::InstantiationInput { instance, port } = &node.op {
                inputs[*instance].insert(port, id);
            }
        }
        let mut through = FxHashMap::default();
        for (id, node) in block.graph.iter().filter(|(_, node)| node.width() > 0) {
            let Op::InstantiationOutput { instance, port } = &node.op else { continue };
            let inputs = &inputs[*instance];
            let ports: Vec<&str> = match (&block.instances[*instance].kind, &**port) {
                (InstanceKind::Block(child), _) => {
                    self.paths[*child].get(port).into_iter().flatten().map(|name| &**name).collect()
                }
                (InstanceKind::Extern(_), _) => inputs.keys().copied().collect(),
                (InstanceKind::Fifo { config, .. }, "push_ready")
                    if !config.register_push_outputs =>
                {
                    vec!["pop_ready"]
                }
                (InstanceKind::Fifo { config, .. }, "pop_valid" | "pop_data")
                    if config.bypass && !config.register_pop_outputs =>
                {
                    vec![if &**port == "pop_valid" { "push_valid" } else { "push_data" }]
                }
                _ => Vec::new(),
            };
            let mut sources: Vec<NodeId> =
                ports.into_iter().filter_map(|port| inputs.get(port).copied()).collect();
            sources.sort_unstable();
            through.insert(id, sources);
        }
        through
    }
}

/// The nodes, each after its sources.
fn sort<'a>(
    block: &Block,
    sources: impl Fn(NodeId) -> &'a [NodeId],
) -> Result<Vec<NodeId>, Vec<(InstanceId, Name)>> {
    let mut visits = NodeMap::<Visit>::with_capacity(block.graph.len());
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in block.graph.ids() {
        if visits[root] == Visit::Never {
            visits[root] = Visit::Open;
            path.push((root, sources(root).iter()));
        }
        while let Some((node, unvisited)) = path.last_mut() {
            match unvisited.next().map(|&source| (source, visits[source])) {
                Some((_, Visit::Done)) => {}
                Some((source, Visit::Never)) => {
                    visits[source] = Visit::Open;
                    path.push((source, sources(source).iter()));
                }
                Some((source, Visit::Open)) => {
                    let on_loop =
                        path.iter().map(|(node, _)| *node).skip_while(|&node| node != source);
                    let outputs = on_loop.filter_map(|node| match &block.graph[node].op {
                        Op::InstantiationOutput { instance, port } => {
                            Some((*instance, port.clone()))
                        }
                        _ => None,
                    });
                    return Err(outputs.collect());
                }
                None => {
                    visits[*node] = Visit::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
