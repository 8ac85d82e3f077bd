//! A block, as the function of one clock cycle.

use dslx_bits::Type;
use dslx_eval::FlatBlock;
use dslx_ir::{Block, BlockId, Graph, NodeId, NodeMap, Op, Package, Port, PortId, PortKind};

/// The hardware of a function: block IR, or Verilog that has been read as that.
pub struct Pipeline<'a> {
    pub(crate) package: &'a Package,
    pub(crate) id: BlockId,
    undefined: Vec<(PortId, String)>,
    cycle: FlatBlock,
    sources: NodeMap<Option<Source>>,
}

/// What a parameter of the cycle's function is.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Input(PortId),
    Register(usize),
}

impl<'a> Pipeline<'a> {
    /// `undefined` lists the inputs that stand for undefined bits, each with its cause. The error, such as a loop, is
    /// a message for the user.
    pub fn new(
        package: &'a Package,
        block: BlockId,
        undefined: Vec<(PortId, String)>,
    ) -> Result<Pipeline<'a>, String> {
        let (cycle, mut sources) = (FlatBlock::new(package, block)?, NodeMap::new());
        let inputs = cycle.inputs.iter().map(|&port| Source::Input(port));
        for (&param, source) in
            cycle.function.params.iter().zip(inputs.chain((0..).map(Source::Register)))
        {
            sources[param] = Some(source);
        }
        Ok(Pipeline { package, id: block, undefined, cycle, sources })
    }

    pub(crate) fn block(&self) -> &'a Block {
        &self.package.blocks[self.id]
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.cycle.function.graph
    }

    pub(crate) fn source(&self, node: NodeId) -> Option<Source> {
        self.sources[node]
    }

    /// Those that the Verilog has.
    pub(crate) fn ports(&self, kind: PortKind) -> impl Iterator<Item = (PortId, &'a Port)> {
        self.block().ports.iter().filter(move |&(id, port)| {
            port.kind == kind && port.ty.flat_width() > 0 && self.cause_of(id).is_none()
        })
    }

    pub(crate) fn port(&self, kind: PortKind, name: &str) -> Option<PortId> {
        self.ports(kind).find(|(_, port)| port.name == name).map(|(id, _)| id)
    }

    /// Why an input is undefined, if it is one of those.
    pub(crate) fn cause_of(&self, port: PortId) -> Option<&str> {
        self.undefined.iter().find(|(other, _)| *other == port).map(|(_, cause)| &**cause)
    }

    pub(crate) fn is_read(&self, input: PortId) -> bool {
        let graph = &self.block().graph;
        let node = graph.iter().find(|(_, node)| node.op == Op::InputPort(input));
        node.is_some_and(|(id, _)| graph.iter().any(|(_, user)| user.operands.contains(&id)))
    }

    pub(crate) fn register_count(&self) -> usize {
        self.cycle.registers.len()
    }

    pub(crate) fn register_name(&self, register: usize) -> &str {
        &self.cycle.registers[register].0
    }

    pub(crate) fn register_type(&self, register: usize) -> &Type {
        self.graph().ty(self.present(register))
    }

    pub(crate) fn input(&self, port: PortId) -> NodeId {
        self.cycle.function.params[place(&self.cycle.inputs, port)]
    }

    pub(crate) fn output(&self, port: PortId) -> NodeId {
        self.results()[place(&self.cycle.outputs, port)]
    }

    /// What a register holds in this cycle.
    pub(crate) fn present(&self, register: usize) -> NodeId {
        self.cycle.function.params[self.cycle.inputs.len() + register]
    }

    /// What it holds in the next.
    pub(crate) fn next(&self, register: usize) -> NodeId {
        self.results()[self.cycle.outputs.len() + register]
    }

    fn results(&self) -> &[NodeId] {
        &self.graph()[self.cycle.function.result].operands
    }
}

fn place(ports: &[PortId], port: PortId) -> usize {
    ports.binary_search(&port).expect("the port has this direction")
}
