//! The protocol buffers that describe generated hardware.

mod metrics;
mod signature;

use dslx_ir::{BlockId, Channel, InstanceId, InstanceKind, Package, SecondaryMap};
use dslx_protos::{
    BlockResidualData, CodegenResidualData, NodeResidualData, SourceSpan, VerilogLineMap,
    VerilogLineMapping,
};
use dslx_verilog::{LineMapping, ModuleNames, NetName, Verilog};

pub use self::metrics::metrics;
pub(crate) use self::signature::signature;

/// What the signature says that the top block does not.
#[derive(Default)]
pub(crate) struct Interface {
    /// Of the top, if it is a pipeline.
    pub timing: Option<Timing>,
    /// Of the procs below it.
    pub inner_timing: SecondaryMap<BlockId, Option<Timing>>,
    /// The channels inside, each with its FIFO.
    pub channels: Vec<(InstanceId, Channel)>,
    pub probes: SecondaryMap<BlockId, Option<crate::Probes>>,
}

/// A pipeline's figures while nothing stalls it.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    pub latency: u32,
    /// The most cycles from one activation to the next.
    pub interval: u32,
}

/// The block and all below it, each after those that it instantiates.
pub(crate) fn blocks_under(package: &Package, top: BlockId) -> Vec<BlockId> {
    let mut is_under = SecondaryMap::<BlockId, bool>::new();
    is_under[top] = true;
    for (id, block) in package.blocks.iter().rev() {
        for instance in block.instances.values() {
            if let (InstanceKind::Block(child), true) = (&instance.kind, is_under[id]) {
                is_under[*child] = true;
            }
        }
    }
    package.blocks.keys().filter(|&id| is_under[id]).collect()
}

/// Lines count from 0 on both sides.
pub fn line_map(package: &Package, verilog: &Verilog, verilog_file: &str) -> VerilogLineMap {
    let span = |first: u32, last: u32| {
        Some(SourceSpan { line_start: Some(first.into()), line_end: Some(last.into()) })
    };
    let mapping =
        |&LineMapping { source, first_line, last_line }: &LineMapping| VerilogLineMapping {
            source_file: package.files.get(&source.file).cloned(),
            source_span: span(source.line, source.line),
            verilog_file: Some(verilog_file.to_owned()),
            verilog_span: span(first_line, last_line),
        };
    VerilogLineMap { mapping: verilog.line_map.iter().map(mapping).collect() }
}

/// Each `node_id` is the digest of a net's expression.
pub fn residual_data(verilog: &Verilog) -> CodegenResidualData {
    let node = |net: &NetName| NodeResidualData {
        node_name: Some(net.name.clone()),
        node_id: Some(net.shape.into()),
        emitted_inline: None,
    };
    let block = |names: &ModuleNames| BlockResidualData {
        block_name: Some(names.module.clone()),
        nodes: names.nets.iter().map(node).collect(),
    };
    CodegenResidualData { blocks: verilog.names.iter().map(block).collect() }
}

/// The inverse of `residual_data`.
pub fn earlier_names(data: &CodegenResidualData) -> Vec<ModuleNames> {
    let net = |node: &NodeResidualData| NetName {
        name: node.node_name().to_owned(),
        shape: node.node_id() as u32,
    };
    let names = |block: &BlockResidualData| ModuleNames {
        module: block.block_name().to_owned(),
        nets: block.nodes.iter().map(net).collect(),
    };
    data.blocks.iter().map(names).collect()
}
