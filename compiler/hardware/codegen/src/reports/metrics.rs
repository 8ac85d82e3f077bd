//! A block's registers, longest paths and bill of materials.

use dslx_ir::{Block, BlockId, InstanceKind, Node, NodeId, NodeMap, Op, Package};
use dslx_protos::{
    BlockInstanceMetrics, BlockMetricsProto, BomEntryProto, BomKindProto, OpProto,
    SourceLocationProto, XlsMetricsProto,
};
use dslx_timing::{DelayModel, TimingGraph};

/// Each instance of another block is an entry of the bill, with that block's own figures.
pub fn metrics(package: &Package, top: BlockId, model: &DelayModel) -> XlsMetricsProto {
    XlsMetricsProto { block_metrics: Some(block_metrics(package, &package.blocks[top], model)) }
}

fn block_metrics(package: &Package, block: &Block, model: &DelayModel) -> BlockMetricsProto {
    let timing = TimingGraph::new(&block.graph, model, |_| 0);
    let reset = block.reset.map(|reset| Op::InputPort(reset.port));
    let from_inputs =
        arrivals(block, &timing, |op| matches!(op, Op::InputPort(_)) && Some(op) != reset.as_ref());
    let from_registers = arrivals(block, &timing, |op| matches!(op, Op::RegisterRead(_)));
    let longest = |arrivals: &NodeMap<Option<u64>>, is_end: fn(&Op) -> bool| {
        let ends = block.graph.iter().filter(|(_, node)| is_end(&node.op));
        ends.filter_map(|(id, _)| arrivals[id]).max().map(u64::cast_signed)
    };
    let is_register = |op: &Op| matches!(op, Op::RegisterWrite { .. });
    let is_output = |op: &Op| matches!(op, Op::OutputPort(_));
    let instances = block.instances.values().filter_map(|instance| {
        let InstanceKind::Block(child) = instance.kind else { return None };
        let block_metrics = Some(block_metrics(package, &package.blocks[child], model));
        Some(BomEntryProto {
            kind: Some(BomKindProto::BlockInstance.into()),
            block_instance_metrics: Some(Box::new(BlockInstanceMetrics {
                name: Some(instance.name.clone()),
                block_metrics,
            })),
            ..Default::default()
        })
    });
    BlockMetricsProto {
        flop_count: Some(
            block.registers.values().map(|register| i64::from(register.ty.flat_width())).sum(),
        ),
        feedthrough_path_exists: Some(longest(&from_inputs, is_output).is_some()),
        delay_model: Some(model.name().to_owned()),
        max_reg_to_reg_delay_ps: longest(&from_registers, is_register),
        max_input_to_reg_delay_ps: longest(&from_inputs, is_register),
        max_reg_to_output_delay_ps: longest(&from_registers, is_output),
        max_feedthrough_path_delay_ps: longest(&from_inputs, is_output),
        bill_of_materials: block
            .graph
            .iter()
            .filter_map(|(_, node)| entry(package, block, node))
            .chain(instances)
            .collect(),
    }
}

/// The longest path to each node from some start.
fn arrivals(
    block: &Block,
    timing: &TimingGraph,
    is_start: impl Fn(&Op) -> bool,
) -> NodeMap<Option<u64>> {
    let mut arrivals = NodeMap::<Option<u64>>::with_capacity(block.graph.len());
    for (id, node) in block.graph.iter() {
        let arcs = timing.arcs_into(id).iter().map(|arc| (arc.from, arc.delay_ps));
        let through = |(from, delay): (NodeId, u64)| Some(arrivals[from]? + delay);
        let wires = timing.drivers(id).map(|driver| (driver, 0));
        let start = (is_start(&node.op) && node.width() > 0).then_some(0);
        arrivals[id] = arcs.chain(wires).filter_map(through).max().or(start);
    }
    arrivals
}

fn entry(package: &Package, block: &Block, node: &Node) -> Option<BomEntryProto> {
    use BomKindProto as Kind;
    let kind = match node.op {
        Op::Add | Op::Sub | Op::Neg => Kind::Adder,
        Op::UMul | Op::SMul | Op::UMulp | Op::SMulp => Kind::Multiplier,
        Op::UDiv | Op::SDiv | Op::UMod | Op::SMod => Kind::Divider,
        Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor | Op::Not | Op::Gate => Kind::Bitwise,
        Op::AndReduce | Op::OrReduce | Op::XorReduce => Kind::BitwiseReduction,
        Op::Shll | Op::Shrl | Op::Shra | Op::DynamicBitSlice | Op::BitSliceUpdate => Kind::Slice,
        Op::ArrayIndex { .. } | Op::ArrayUpdate { .. } | Op::ArraySlice => Kind::Slice,
        Op::Sel { .. } => Kind::Select,
        Op::OneHotSel => Kind::OneHotSelect,
        Op::PrioritySel => Kind::PrioritySelect,
        Op::Decode => Kind::Decode,
        Op::Encode => Kind::Encode,
        Op::OneHot { .. } => Kind::OneHot,
        Op::Eq | Op::Ne | Op::ULt | Op::ULe | Op::UGt | Op::UGe => Kind::Comparison,
        Op::SLt | Op::SLe | Op::SGt | Op::SGe => Kind::Comparison,
        // Wiring, and what is no logic at all.
        #[rustfmt::skip]
        Op::Literal(_) | Op::Identity | Op::Reverse | Op::ZeroExt | Op::SignExt
        | Op::BitSlice { .. } | Op::Concat | Op::Array | Op::ArrayConcat | Op::Tuple
        | Op::TupleIndex(_) | Op::Param | Op::Invoke(_) | Op::Map(_) | Op::CountedFor { .. }
        | Op::DynamicCountedFor { .. } | Op::AfterAll | Op::MinDelay(_) | Op::Send { .. }
        | Op::Receive { .. } | Op::StateRead { .. } | Op::NextValue { .. } | Op::Assert(_)
        | Op::Cover { .. } | Op::Trace(_) | Op::InputPort(_) | Op::OutputPort(_)
        | Op::RegisterRead(_) | Op::RegisterWrite { .. } | Op::InstantiationInput { .. }
        | Op::InstantiationOutput { .. } => return None,
    };
    let location = node.pos.map(|pos| SourceLocationProto {
        file: package.files.get(&pos.file).cloned(),
        line: Some(pos.line.into()),
        col: Some(pos.column.into()),
    });
    Some(BomEntryProto {
        op: Some(OpProto::from_mnemonic(node.op.mnemonic()).into()),
        kind: Some(kind.into()),
        output_width: Some(node.width().into()),
        maximum_input_width: node
            .operands
            .iter()
            .map(|&operand| block.graph.width(operand).into())
            .max(),
        number_of_arguments: Some(node.operands.len() as i64),
        location: location.into_iter().collect(),
        block_instance_metrics: None,
    })
}
