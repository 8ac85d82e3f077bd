//! The bits that need a register wherever they cross from one stage to the next.
//!
//! Wiring is made again in each stage that uses it, so only the bits of logic are ever registered,
//! and of those only the ones that a later stage reads.

use dslx_ir::{EntityRef, Graph, NodeId};
use dslx_timing::{Lists, Wiring};

/// Bits of one node that all have the same users.
pub(crate) struct Net<'a> {
    pub source: u32,
    pub start: u32,
    pub width: u32,
    pub users: &'a [u32],
}

pub(crate) struct Nets {
    /// Each net's source, start and width.
    ranges: Vec<(u32, u32, u32)>,
    users: Lists<u32>,
}

#[derive(Clone, Copy)]
struct Use {
    source: u32,
    start: u32,
    end: u32,
    user: u32,
}

impl Nets {
    /// The end of the pipeline, numbered after the last node, uses `result`.
    pub fn new(graph: &Graph, wiring: &Wiring, result: Option<NodeId>) -> Nets {
        let logic = graph.iter().filter(|&(id, _)| wiring.is_logic(id));
        let operands = logic.flat_map(|(id, node)| {
            node.operands.iter().map(move |&operand| (operand, id.as_u32()))
        });
        let mut uses = Vec::with_capacity(2 * graph.len());
        for (operand, user) in operands.chain(result.map(|result| (result, graph.len() as u32))) {
            uses.extend(wiring.segments(operand).iter().map(|segment| Use {
                source: segment.source.as_u32(),
                start: segment.start,
                end: segment.start + segment.source_bits(),
                user,
            }));
        }
        let by_source = Lists::grouped(graph.len(), &uses, |used| used.source as usize);
        let mut nets = Nets {
            ranges: Vec::with_capacity(graph.len()),
            users: Lists::with_capacity(graph.len()),
        };
        let mut open = Vec::new();
        for source in graph.ids() {
            uses.clear();
            uses.extend_from_slice(&by_source[source.index()]);
            uses.sort_by_key(|used| used.start);
            nets.split(&uses, &mut open);
        }
        nets
    }

    /// Cuts a node's bits wherever one of its uses, which are sorted by start, begins or ends.
    fn split(&mut self, mut uses: &[Use], open: &mut Vec<Use>) {
        let mut position = 0;
        loop {
            let starting = uses.iter().take_while(|used| used.start == position).count();
            open.extend_from_slice(&uses[..starting]);
            uses = &uses[starting..];
            let Some(cut) =
                open.iter().map(|used| used.end).chain(uses.first().map(|used| used.start)).min()
            else {
                return;
            };
            if let Some(first) = open.first() {
                self.ranges.push((first.source, position, cut - position));
                self.users.push(open.iter().map(|used| used.user));
            }
            open.retain(|used| used.end > cut);
            position = cut;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Net<'_>> {
        self.ranges.iter().enumerate().map(|(index, &(source, start, width))| Net {
            source,
            start,
            width,
            users: &self.users[index],
        })
    }

    /// The register bits that follow each stage.
    pub fn bits_after(&self, stages: &[u32], stage_count: u32) -> Vec<u64> {
        let mut changes = vec![0i64; stage_count as usize];
        for net in self.iter() {
            let born = stages[net.source as usize];
            let last_use = net.users.iter().map(|&user| stages[user as usize]).fold(born, u32::max);
            changes[born as usize] += i64::from(net.width);
            changes[last_use as usize] -= i64::from(net.width);
        }
        let running = changes.into_iter().scan(0, |live, change| {
            *live += change;
            Some(*live as u64)
        });
        running.collect()
    }
}
