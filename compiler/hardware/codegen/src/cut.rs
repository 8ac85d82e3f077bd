//! The registers between two stages: one for each run of bits that a later stage reads.

use std::ops::Range;

use dslx_bits::Type;
use dslx_ir::{Graph, NodeId};
use dslx_verilog::layout;

use crate::draft::{BlockDraft, Flop};
use crate::liveness::Liveness;

/// Each register, with the value that it is to load.
#[derive(Default)]
pub struct Cut(Vec<(Flop, NodeId)>);

impl Cut {
    pub fn load(self, draft: &mut BlockDraft, enable: Option<NodeId>) {
        for (flop, value) in self.0 {
            draft.load(flop, value, enable);
        }
    }
}

/// One value on its way across a cut.
pub struct Crossing<'a> {
    pub graph: &'a Graph,
    pub liveness: &'a Liveness,
    /// What the names of the registers start with.
    pub prefix: &'a str,
    /// The bits that are read after the cut.
    pub live: &'a [Range<u32>],
}

/// All of the value that crosses, or some bits or a member of it.
struct Part {
    /// In the block.
    value: NodeId,
    /// The node of the scheduled graph that is just this part, if there is one.
    source: Option<NodeId>,
    name: String,
    /// Its first bit in the whole value.
    start: u32,
}

impl Crossing<'_> {
    /// What `value`, the block's copy of the node `id`, is after the cut. Its dead bits are zero.
    pub fn carry(
        &self,
        draft: &mut BlockDraft,
        cut: &mut Cut,
        id: NodeId,
        value: NodeId,
    ) -> NodeId {
        let node = &self.graph[id];
        let name = match (
            node.name.as_ref().or(self.liveness.borrowed_names[id].as_ref()),
            &node.origin,
        ) {
            (Some(name), _) => self.prefixed(name),
            (None, Some(origin)) => self.prefixed(&origin.name) + "_part",
            (None, None) => self.prefixed(node.op.mnemonic()),
        };
        let outer = draft.set_pos(node.pos);
        let after = self.register(draft, cut, Part { value, source: Some(id), name, start: 0 });
        draft.set_pos(outer);
        after
    }

    fn prefixed(&self, name: &str) -> String {
        format!("{}_{}", self.prefix, name.trim_start_matches('_'))
    }

    fn live_within(&self, start: u32, width: u32) -> &[Range<u32>] {
        let runs = &self.live[self.live.partition_point(|run| run.end <= start)..];
        &runs[..if width == 0 { 0 } else { runs.partition_point(|run| run.start < start + width) }]
    }

    fn register(&self, draft: &mut BlockDraft, cut: &mut Cut, part: Part) -> NodeId {
        let ty = draft.ty(part.value).clone();
        let Some(first) = self.live_within(part.start, ty.flat_width()).first() else {
            return draft.zero(&ty);
        };
        if draft.graph().as_literal(part.value).is_some() {
            return part.value;
        }
        let is_whole = first.start <= part.start && part.start + ty.flat_width() <= first.end;
        match ty {
            _ if is_whole && !ty.contains_token() => {
                let flop = draft.data_flop(&part.name, &ty);
                cut.0.push((flop, part.value));
                flop.value
            }
            Type::Bits(width) => self.register_runs(draft, cut, &part, width),
            _ => self.register_members(draft, cut, &part, &ty),
        }
    }

    fn register_runs(
        &self,
        draft: &mut BlockDraft,
        cut: &mut Cut,
        word: &Part,
        width: u32,
    ) -> NodeId {
        let (mut parts, mut done) = (Vec::new(), 0);
        for run in self.live_within(word.start, width) {
            let (low, high) =
                (run.start.saturating_sub(word.start), width.min(run.end - word.start));
            let name = match high - low {
                1 => format!("{}_{low}", word.name),
                _ => format!("{}_{}_{low}", word.name, high - 1),
            };
            let value = draft.slice(word.value, low, high - low);
            let run = Part { value, source: None, name, start: word.start + low };
            parts.extend([draft.uint(low - done, 0), self.register(draft, cut, run)]);
            done = high;
        }
        parts.push(draft.uint(width - done, 0));
        parts.retain(|&part| draft.width(part) > 0);
        parts.reverse();
        draft.concat(&parts)
    }

    fn register_members(
        &self,
        draft: &mut BlockDraft,
        cut: &mut Cut,
        whole: &Part,
        ty: &Type,
    ) -> NodeId {
        let is_tuple = matches!(ty, Type::Tuple(_));
        let member = |(index, (offset, member)): (u32, (u32, &Type))| {
            let start = whole.start + offset;
            if self.live_within(start, member.flat_width()).is_empty() {
                return draft.zero(member);
            }
            let place = draft.uint(32, index.into());
            let value = match is_tuple {
                true => draft.tuple_index(whole.value, index),
                false => draft.array_index(whole.value, &[place]),
            };
            let read = |tuple| self.liveness.field_reads.get(&(tuple, index)).copied();
            let source = whole.source.and_then(read);
            let name = match source.and_then(|read| self.graph[read].name.as_ref()) {
                _ if member.flat_width() == ty.flat_width() => whole.name.clone(),
                Some(name) => self.prefixed(name),
                None => format!("{}_{index}", whole.name),
            };
            self.register(draft, cut, Part { value, source, name, start })
        };
        let members: Vec<NodeId> = (0..).zip(layout::members(ty)).map(member).collect();
        if is_tuple { draft.tuple(&members) } else { draft.array(&members) }
    }
}
