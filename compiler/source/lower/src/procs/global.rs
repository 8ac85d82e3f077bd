//! Channels scoped to the package: a flat list, with one IR proc for each instance.

use dslx_bits::{Type, Value};
use dslx_hir::Direction;
use dslx_interp::{Hierarchy, InstanceId};
use dslx_ir::{ChannelId, ChannelOps, ChannelRef, Graph, Node, Op, ProcId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::channels::{self, DeclaredNames};
use crate::body::Ends;
use crate::converter::Converter;
use crate::{Result, mangle};

impl Converter<'_> {
    pub(super) fn global_design(&mut self, design: &Hierarchy) -> Result<ProcId> {
        let ids = self.global_channels(design);
        let mut procs = Vec::new();
        for (instance, path) in design.instances.iter().zip(self.instance_paths(design)) {
            let mut ends = Ends::default();
            for (end, attributes) in channels::members(self.program, instance) {
                let channel = &mut self.package.channels[ids[&end.channel]];
                channels::apply_protocol(
                    attributes,
                    &mut channel.strictness,
                    &mut channel.flow_control,
                );
                channels::apply_attributes(channel, &attributes.channel);
                ends.insert(end.key(), ChannelRef::Global(ids[&end.channel]));
            }
            let name = mangle::proc(self.program, &self.program[instance.proc], &path);
            let proc = self.behaviour(design, instance, name, ends)?;
            procs.push(self.package.procs.push(proc));
        }
        self.occupy_unused_ends(design, &ids, &procs);
        Ok(procs[0])
    }

    fn global_channels(
        &mut self,
        design: &Hierarchy,
    ) -> FxHashMap<dslx_interp::ChannelId, ChannelId> {
        let mut ids = FxHashMap::default();
        for port in channels::ports(self.program, &design.instances[0]) {
            let name = self.channel_names.claim(format!("{}__{}", self.package.name, port.name));
            self.record_channel_sv_type("", &name, port.payload);
            let ops = if port.direction == Direction::In {
                ChannelOps::ReceiveOnly
            } else {
                ChannelOps::SendOnly
            };
            let channel = self.plain_channel(name, &design.channels[port.channel], ops);
            ids.insert(port.channel, self.package.channels.push(channel));
        }
        let mut declared_names = DeclaredNames::default();
        for (index, source) in
            design.channels.iter().enumerate().filter(|(_, channel)| channel.port.is_none())
        {
            let name = self.channel_names.claim(format!(
                "{}__{}",
                self.package.name,
                declared_names.next(source)
            ));
            self.record_channel_sv_type("", &name, source.payload);
            let channel = self.declared_channel(name, source);
            ids.insert(index, self.package.channels.push(channel));
        }
        ids
    }

    /// `Top_0`, `Top__Middle_0`, `Top__Middle_0__Leaf_1`: the top has no number when it is a parent.
    fn instance_paths(&self, design: &Hierarchy) -> Vec<String> {
        let mut counts: FxHashMap<(InstanceId, &str), usize> = FxHashMap::default();
        let mut paths: Vec<String> = Vec::new();
        for instance in &design.instances {
            let name = self.program[instance.proc].name.as_str();
            paths.push(match instance.parent {
                None => self.numbered(instance.proc, 0),
                Some(parent) => {
                    let number =
                        *counts.entry((parent, name)).and_modify(|count| *count += 1).or_default();
                    let above = if parent == 0 {
                        &self.program[design.instances[0].proc].name
                    } else {
                        &paths[parent]
                    };
                    format!("{above}__{}", self.numbered(instance.proc, number))
                }
            });
        }
        paths
    }

    /// Every end of a package's channel must have an operation, so one without gets one that never fires.
    fn occupy_unused_ends(
        &mut self,
        design: &Hierarchy,
        ids: &FxHashMap<dslx_interp::ChannelId, ChannelId>,
        procs: &[ProcId],
    ) {
        let nodes = procs.iter().flat_map(|&proc| self.package.procs[proc].graph.iter());
        let used: FxHashSet<(ChannelRef, bool)> = nodes
            .filter_map(|(_, node)| Some((node.op.channel()?, matches!(node.op, Op::Send { .. }))))
            .collect();
        for (index, source) in design.channels.iter().enumerate() {
            let (channel, definition) =
                (ChannelRef::Global(ids[&index]), &self.package.channels[ids[&index]]);
            for (sends, outside) in [(true, ChannelOps::ReceiveOnly), (false, ChannelOps::SendOnly)]
            {
                if definition.ops != outside && !used.contains(&(channel, sends)) {
                    add_idle_operation(
                        &mut self.package.procs[procs[source.owner]].graph,
                        channel,
                        &definition.ty,
                        sends,
                    );
                }
            }
        }
    }
}

fn add_idle_operation(graph: &mut Graph, channel: ChannelRef, ty: &Type, sends: bool) {
    let mut literal = |value: Value, ty: Type| graph.push(Node::new(Op::Literal(value), &[], ty));
    let (token, never) =
        (literal(Value::Token, Type::Token), literal(Value::from_bool(false), Type::BOOL));
    let node = match sends {
        true => Node::new(
            Op::Send { channel },
            &[token, literal(ty.zero(), ty.clone()), never],
            Type::Token,
        ),
        false => Node::new(
            Op::Receive { channel, blocking: true },
            &[token, never],
            Type::tuple([Type::Token, ty.clone()]),
        ),
    };
    graph.push(node);
}
