//! Turns a hierarchy of blocks into one function of a clock cycle.

mod registers;

use dslx_bits::{Type, Value};
use dslx_ir::{
    Block, BlockId, Builder, FuncId, Function, InstanceId, InstanceKind, MAX_VALUE_BITS, NodeId,
    NodeMap, Op, Operands, Package, PortId, PortKind, RegisterId, SecondaryMap,
};
use rustc_hash::FxHashMap;

use crate::queue_model::Fifo;

/// Instantiation can double the size of a design at every level.
const MAX_NODES: usize = 1 << 25;

/// One clock cycle: `(inputs.., registers..) -> (outputs.., next registers..)`.
pub struct FlatBlock {
    /// It may call functions of the package.
    pub function: Function,
    /// The ports behind the function's first parameters.
    pub inputs: Vec<PortId>,
    /// The ports behind the first fields of its result.
    pub outputs: Vec<PortId>,
    /// The path of each register, as `instance::name`, and its value at power-on: the reset value, or zero.
    pub registers: Vec<(String, Value)>,
    /// By register, whether a reset gives it that value.
    pub is_reset: Vec<bool>,
    /// The top first, and each before those under it.
    pub scopes: Vec<FlatScope>,
}

/// Where the top block, or one instance of a block, is in a [`FlatBlock`].
#[derive(Clone, Debug)]
pub struct FlatScope {
    /// Its definition.
    pub block: BlockId,
    /// What the paths of its registers start with.
    pub prefix: String,
    /// The scope that instantiates it, and the instance there.
    pub parent: Option<(usize, InstanceId)>,
    /// The function's node for each of the block's. That of a write or an output is its data.
    pub nodes: NodeMap<Option<NodeId>>,
}

/// One block in the hierarchy.
struct Scope<'p> {
    block: &'p Block,
    prefix: String,
    parent: Option<(usize, InstanceId)>,
    /// The scope of each block instance, and the first register of each FIFO or delay line.
    children: SecondaryMap<InstanceId, usize>,
    registers: SecondaryMap<RegisterId, usize>,
    ports: SecondaryMap<PortId, Option<NodeId>>,
    /// What drives each input of an instance.
    drivers: FxHashMap<(InstanceId, &'p str), NodeId>,
    built: NodeMap<Option<NodeId>>,
    is_open: NodeMap<bool>,
}

/// A node of one scope.
type Site = (usize, NodeId);

struct Flattener<'p> {
    package: &'p Package,
    builder: Builder,
    scopes: Vec<Scope<'p>>,
    registers: Vec<(String, Value)>,
    is_reset: Vec<bool>,
    register_params: Vec<NodeId>,
}

impl FlatBlock {
    /// The error, such as a combinational loop, is a message for the user.
    pub fn new(package: &Package, top: BlockId) -> Result<FlatBlock, String> {
        let block = &package.blocks[top];
        let ports = |kind| {
            block
                .ports
                .iter()
                .filter(|(_, port)| port.kind == kind)
                .map(|(id, _)| id)
                .collect::<Vec<_>>()
        };
        let (inputs, outputs) = (ports(PortKind::Input), ports(PortKind::Output));
        let mut flat = Flattener {
            package,
            builder: Builder::new(),
            scopes: Vec::new(),
            registers: Vec::new(),
            is_reset: Vec::new(),
            register_params: Vec::new(),
        };
        flat.add_scopes(block)?;
        let mut params = Vec::new();
        for &port in &inputs {
            params.push(
                flat.builder.param(block.ports[port].name.as_str(), block.ports[port].ty.clone()),
            );
            let node = flat.port_node(0, port);
            flat.scopes[0].built[node] = params.last().copied();
        }
        for scope in 0..flat.scopes.len() {
            flat.scopes[scope].block.graph.ids().try_for_each(|node| flat.build((scope, node)))?;
        }
        let mut results: Vec<NodeId> =
            outputs.iter().map(|&port| flat.built((0, flat.port_node(0, port)))).collect();
        results.extend(flat.next_registers());
        params.extend(flat.register_params);
        // The simulator takes this tuple apart, so it must stay one even when it is constant.
        let ty = Type::tuple(results.iter().map(|&result| flat.builder.ty(result).clone()));
        let result = flat.builder.unshared(Op::Tuple, &results, ty);
        let mut ids = vec![top];
        for (parent, instance) in flat.scopes.iter().filter_map(|scope| scope.parent) {
            if let InstanceKind::Block(id) = flat.scopes[parent].block.instances[instance].kind {
                ids.push(id);
            }
        }
        let describe = |(Scope { prefix, parent, built, .. }, block)| FlatScope {
            block,
            prefix,
            parent,
            nodes: built,
        };
        Ok(FlatBlock {
            function: Function::new(&block.name, flat.builder.finish(), params, result),
            inputs,
            outputs,
            registers: flat.registers,
            is_reset: flat.is_reset,
            scopes: flat.scopes.into_iter().zip(ids).map(describe).collect(),
        })
    }
}

impl<'p> Scope<'p> {
    fn new(block: &'p Block, prefix: String, parent: Option<(usize, InstanceId)>) -> Scope<'p> {
        let (mut ports, mut drivers) = (SecondaryMap::new(), FxHashMap::default());
        for (id, node) in block.graph.iter() {
            match &node.op {
                Op::InputPort(port) | Op::OutputPort(port) => ports[*port] = Some(id),
                Op::InstantiationInput { instance, port } => {
                    drivers.insert((*instance, &**port), node.operands[0]);
                }
                _ => {}
            }
        }
        let (children, registers) = (SecondaryMap::new(), SecondaryMap::new());
        Scope {
            block,
            prefix,
            parent,
            children,
            registers,
            ports,
            drivers,
            built: NodeMap::new(),
            is_open: NodeMap::new(),
        }
    }
}

impl<'p> Flattener<'p> {
    fn add_scopes(&mut self, top: &'p Block) -> Result<(), String> {
        self.scopes.push(Scope::new(top, String::new(), None));
        let (mut at, mut size) = (0, 0);
        while let Some(&Scope { block, .. }) = self.scopes.get(at) {
            size += block.graph.len() + block.instances.len() * 16;
            if size > MAX_NODES {
                return Err(format!(
                    "`{}` has more than {MAX_NODES} nodes once flattened",
                    top.name
                ));
            }
            let prefix = self.scopes[at].prefix.clone();
            for (id, register) in block.registers.iter() {
                self.scopes[at].registers[id] = self.registers.len();
                self.add_register(
                    format!("{prefix}{}", register.name),
                    &register.ty,
                    register.reset_value.clone(),
                )?;
            }
            for (id, instance) in block.instances.iter() {
                let prefix = format!("{prefix}{}::", instance.name);
                self.scopes[at].children[id] = self.registers.len();
                match &instance.kind {
                    InstanceKind::Block(child) => {
                        self.scopes[at].children[id] = self.scopes.len();
                        self.scopes.push(Scope::new(
                            &self.package.blocks[*child],
                            prefix,
                            Some((at, id)),
                        ));
                    }
                    InstanceKind::Fifo { ty, config, .. } => {
                        for (name, ty) in ["slots", "front", "count"]
                            .into_iter()
                            .zip(Fifo::register_types(ty, config))
                        {
                            let reset_value = (name != "slots").then(|| ty.zero());
                            self.add_register(format!("{prefix}{name}"), &ty, reset_value)?;
                        }
                    }
                    InstanceKind::DelayLine { ty, latency: latency @ 1.., .. } => {
                        self.add_register(
                            format!("{prefix}line"),
                            &Type::array(ty.clone(), *latency),
                            None,
                        )?;
                    }
                    InstanceKind::DelayLine { .. } | InstanceKind::Extern(_) => {}
                }
            }
            at += 1;
        }
        Ok(())
    }

    fn add_register(
        &mut self,
        name: String,
        ty: &Type,
        reset_value: Option<Value>,
    ) -> Result<(), String> {
        if ty.leaf_count().max(ty.flat_width().into()) > MAX_VALUE_BITS {
            return Err(format!("`{name}` would hold more than {MAX_VALUE_BITS} bits"));
        }
        self.register_params.push(self.builder.param(name.as_str(), ty.clone()));
        self.is_reset.push(reset_value.is_some());
        self.registers.push((name, reset_value.unwrap_or_else(|| ty.zero())));
        Ok(())
    }

    fn port_node(&self, scope: usize, port: PortId) -> NodeId {
        self.scopes[scope].ports[port].expect("each data port has a node")
    }

    fn built(&self, (scope, node): Site) -> NodeId {
        self.scopes[scope].built[node].expect("sources are built before their users")
    }

    /// Builds a node after all that it follows within the cycle, with a stack of its own since graphs are deep.
    fn build(&mut self, root: Site) -> Result<(), String> {
        let mut stack = vec![root];
        while let Some(&site @ (scope, node)) = stack.last() {
            if self.scopes[scope].built[node].is_some() {
                stack.pop();
                continue;
            }
            let sources = self.sources(site);
            let missing: Vec<Site> = sources
                .iter()
                .copied()
                .filter(|&(scope, node)| self.scopes[scope].built[node].is_none())
                .collect();
            if missing.is_empty() {
                let operands: Operands = sources.iter().map(|&source| self.built(source)).collect();
                self.scopes[scope].built[node] = Some(self.translate(site, &operands));
            } else if std::mem::replace(&mut self.scopes[scope].is_open[node], true) {
                return Err(self.describe_loop(&stack));
            }
            stack.extend(missing);
        }
        Ok(())
    }

    fn describe_loop(&self, stack: &[Site]) -> String {
        let start = stack.iter().position(|site| Some(site) == stack.last()).unwrap_or(0);
        let ports = stack[start + 1..]
            .iter()
            .filter(|&&(scope, node)| self.scopes[scope].is_open[node])
            .filter_map(|&(scope, node)| {
                let Scope { block, prefix, .. } = &self.scopes[scope];
                let Op::InstantiationOutput { instance, port } = &block.graph[node].op else {
                    return None;
                };
                Some(format!("{prefix}{}::{port}", block.instances[*instance].name))
            });
        format!("there is a combinational loop through {}", ports.collect::<Vec<_>>().join(", "))
    }

    /// The nodes whose values this one needs within the cycle.
    fn sources(&self, (at, id): Site) -> Vec<Site> {
        let scope = &self.scopes[at];
        let node = &scope.block.graph[id];
        let drivers = |instance: InstanceId, ports: &[&str]| -> Vec<Site> {
            ports
                .iter()
                .filter_map(|&port| scope.drivers.get(&(instance, port)))
                .map(|&driver| (at, driver))
                .collect()
        };
        match &node.op {
            Op::InputPort(port) => {
                let (parent, instance) = scope.parent.expect("the top's inputs are parameters");
                vec![(
                    parent,
                    self.scopes[parent].drivers
                        [&(instance, scope.block.ports[*port].name.as_str())],
                )]
            }
            Op::RegisterRead(register)
                if scope.block.registers[*register].reset_value.is_some() =>
            {
                scope
                    .block
                    .reset
                    .filter(|reset| reset.asynchronous)
                    .map(|reset| (at, self.port_node(at, reset.port)))
                    .into_iter()
                    .collect()
            }
            Op::InstantiationOutput { instance, port } => {
                match &scope.block.instances[*instance].kind {
                    InstanceKind::Block(child) => {
                        let port = self.package.blocks[*child]
                            .port_named(port)
                            .expect("the verifier found the port");
                        vec![(
                            scope.children[*instance],
                            self.port_node(scope.children[*instance], port),
                        )]
                    }
                    InstanceKind::Fifo { config, .. } => {
                        drivers(*instance, Fifo::inputs_of(config, port))
                    }
                    InstanceKind::DelayLine { latency, .. } => {
                        drivers(*instance, if *latency == 0 { &["push_data"] } else { &[] })
                    }
                    InstanceKind::Extern(_) => {
                        let mut all: Vec<Site> = scope
                            .drivers
                            .iter()
                            .filter(|((other, _), _)| other == instance)
                            .map(|(_, &driver)| (at, driver))
                            .collect();
                        all.sort();
                        all
                    }
                }
            }
            _ => node.operands.iter().map(|&operand| (at, operand)).collect(),
        }
    }

    fn translate(&mut self, (at, id): Site, sources: &[NodeId]) -> NodeId {
        let block = self.scopes[at].block;
        let node = &block.graph[id];
        match &node.op {
            Op::InputPort(_) => self.fit(sources[0], &node.ty),
            Op::OutputPort(_) | Op::InstantiationInput { .. } | Op::RegisterWrite { .. } => {
                sources[0]
            }
            Op::RegisterRead(register) => {
                let stored = self.register_params[self.scopes[at].registers[*register]];
                sources
                    .first()
                    .map_or(stored, |&reset| self.with_reset(block, *register, reset, stored))
            }
            Op::InstantiationOutput { instance, port } => {
                let first_register = self.scopes[at].children[*instance];
                match block.instances[*instance].kind {
                    InstanceKind::Fifo { config, .. } => {
                        let input = Fifo::inputs_of(&config, port)
                            .first()
                            .map(|input| self.input(at, *instance, input));
                        self.fifo(first_register, config).output(&mut self.builder, port, input)
                    }
                    InstanceKind::DelayLine { latency: 0, .. } => {
                        self.input(at, *instance, "push_data")
                    }
                    InstanceKind::DelayLine { .. } => {
                        let first = self.builder.uint(1, 0);
                        self.builder.array_index(self.register_params[first_register], &[first])
                    }
                    InstanceKind::Extern(function) => {
                        self.call_extern(at, *instance, function, port)
                    }
                    InstanceKind::Block(_) => sources[0],
                }
            }
            _ => self.builder.copy(node, sources),
        }
    }

    fn fit(&mut self, value: NodeId, ty: &Type) -> NodeId {
        ty.as_bits().map_or(value, |width| self.builder.resize(value, width, false))
    }

    /// An instance's input, which is zero where nothing drives it. A tuple may be driven field by field.
    fn input(&mut self, at: usize, instance: InstanceId, port: &str) -> NodeId {
        let kind = &self.scopes[at].block.instances[instance].kind;
        let (_, ty) = kind.port(self.package, port).expect("the instance has this input");
        match (self.scopes[at].drivers.get(&(instance, port)), &ty) {
            (Some(&driver), _) => self.fit(self.built((at, driver)), &ty),
            (None, Type::Tuple(fields)) if matches!(kind, InstanceKind::Extern(_)) => {
                let fields: Operands = (0..fields.len())
                    .map(|field| self.input(at, instance, &format!("{port}.{field}")))
                    .collect();
                self.builder.tuple(&fields)
            }
            (None, _) => self.builder.zero(&ty),
        }
    }

    /// The function's own body stands in for the user's Verilog.
    fn call_extern(&mut self, at: usize, instance: InstanceId, id: FuncId, port: &str) -> NodeId {
        let function = &self.package.functions[id];
        let arguments: Operands = (0..function.params.len())
            .map(|param| self.input(at, instance, function.param_name(param)))
            .collect();
        let result =
            self.builder.intern(Op::Invoke(id), &arguments, function.result_type().clone());
        port.split('.')
            .filter_map(|field| field.parse().ok())
            .fold(result, |tuple, field| self.builder.tuple_index(tuple, field))
    }

    fn fifo(&self, first_register: usize, config: dslx_ir::FifoConfig) -> Fifo {
        let [slots, front, count] =
            [0, 1, 2].map(|offset| self.register_params[first_register + offset]);
        Fifo { config, slots, front, count }
    }
}
