//! Instances of other blocks, of FIFOs, of delay lines and of the user's own modules.

use dslx_bits::{Bits, Type};
use dslx_diag::{Message, catalogue};
use dslx_ir::{
    Block, FifoConfig, Function, InstanceId, InstanceKind, Name, NodeId, PortKind, Pos, source_name,
};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::module::{Driver, Instance, Item, NetId, Operator, Part, Register, Text};
use crate::signal::Signal;
use crate::{layout, legal_name, template};

#[derive(Clone, Default)]
pub struct Connections {
    inputs: FxHashMap<Name, NodeId>,
    outputs: FxHashMap<Name, NetId>,
    pos: Option<Pos>,
}

/// The name, direction and width of a port of an instance.
type PortShape<'a> = (&'a str, PortKind, u32);

impl Translator<'_> {
    pub fn instance_input(&mut self, instance: InstanceId, port: &Name, value: NodeId) {
        self.instances[instance].inputs.insert(port.clone(), value);
    }

    pub fn instance_output(&mut self, instance: InstanceId, port: &Name, width: u32) -> Signal {
        self.instances[instance].pos = self.pos;
        let net = self.output_net(instance, port, width);
        self.module.whole(net)
    }

    fn output_net(&mut self, instance: InstanceId, port: &str, width: u32) -> NetId {
        if let Some(&net) = self.instances[instance].outputs.get(port) {
            return net;
        }
        let name =
            format!("{}_{}", self.block.instances[instance].name, port.trim_start_matches('_'))
                .replace("__", "_");
        let net = self.declare(width, Driver::Statement, Some(name.into()));
        self.instances[instance].outputs.insert(port.into(), net);
        net
    }

    pub fn instantiate_all(&mut self) -> Result<(), Message> {
        let package = self.package;
        for (id, instance) in self.block.instances.iter() {
            self.pos = self.instances[id].pos;
            match &instance.kind {
                InstanceKind::Block(block) => self.block_instance(id, &package.blocks[*block])?,
                InstanceKind::Fifo { ty, config, wrapper, .. } => {
                    self.fifo(id, ty.flat_width(), *config, wrapper.as_ref())?
                }
                InstanceKind::DelayLine { latency, .. } => self.delay_line(id, *latency)?,
                InstanceKind::Extern(function) => {
                    self.foreign(id, &package.functions[*function])?
                }
            }
        }
        self.pos = None;
        Ok(())
    }

    fn block_instance(&mut self, id: InstanceId, block: &Block) -> Result<(), Message> {
        let ports =
            block.ports.values().map(|port| (port.name.as_str(), port.kind, port.ty.flat_width()));
        self.instantiate(id, legal_name(&block.name).into_owned(), Vec::new(), ports)
    }

    fn fifo(
        &mut self,
        id: InstanceId,
        width: u32,
        config: FifoConfig,
        wrapper: Option<&String>,
    ) -> Result<(), Message> {
        use PortKind::{Clock, Input, Output};
        let (module, flag) = match width {
            0 => (&self.options.nodata_fifo_module, "--nodata_fifo_module"),
            _ => (&self.options.fifo_module, "--fifo_module"),
        };
        let module = wrapper.unwrap_or(module);
        if module.is_empty() {
            return Err(self.error(
                catalogue::hardware::OPTION_DOES_NOT_FIT,
                format!(
                    "the FIFO `{}` needs a module: name one with {flag}",
                    self.block.instances[id].name
                ),
            ));
        }
        let settings = [
            ("Width", width),
            ("Depth", config.depth),
            ("EnableBypass", config.bypass.into()),
            ("RegisterPushOutputs", config.register_push_outputs.into()),
            ("RegisterPopOutputs", config.register_pop_outputs.into()),
        ];
        let ports = [
            ("clk", Clock, 1),
            ("rst", Input, 1),
            ("push_data", Input, width),
            ("push_valid", Input, 1),
            ("pop_ready", Input, 1),
            ("push_ready", Output, 1),
            ("pop_data", Output, width),
            ("pop_valid", Output, 1),
        ];
        self.instantiate(
            id,
            module.clone(),
            settings[usize::from(width == 0)..].to_vec(),
            ports.into_iter(),
        )
    }

    fn instantiate<'p>(
        &mut self,
        id: InstanceId,
        module: String,
        parameters: Vec<(&'static str, u32)>,
        ports: impl Iterator<Item = PortShape<'p>>,
    ) -> Result<(), Message> {
        let label = self.label(&self.block.instances[id].name);
        let mut instance =
            Instance { id, module, label, parameters, inputs: Vec::new(), outputs: Vec::new() };
        for (port, kind, width) in ports.filter(|(.., width)| *width > 0) {
            match kind {
                PortKind::Output => {
                    instance.outputs.push((port.to_owned(), self.output_net(id, port, width)))
                }
                PortKind::Input => instance.inputs.push((port.to_owned(), self.input(id, port)?)),
                PortKind::Clock => instance.inputs.push((port.to_owned(), self.clock_for(id)?)),
            }
        }
        self.module.items.push(Item::Instance(instance));
        Ok(())
    }

    fn input(&mut self, id: InstanceId, port: &str) -> Result<Signal, Message> {
        match self.instances[id].inputs.get(port) {
            Some(&value) => Ok(self.operand(value)),
            None => Err(self.bad_block(format!(
                "nothing drives port `{port}` of instance `{}`",
                self.block.instances[id].name
            ))),
        }
    }

    fn clock_for(&self, id: InstanceId) -> Result<Signal, Message> {
        let (instance, block) = (&self.block.instances[id].name, &self.block.name);
        let clock = self.module.clock.ok_or_else(|| {
            self.bad_block(format!("instance `{instance}` needs a clock, and `{block}` has none"))
        })?;
        Ok(self.module.whole(clock))
    }

    fn delay_line(&mut self, id: InstanceId, latency: u32) -> Result<(), Message> {
        let Some(&output) = self.instances[id].outputs.get("pop_data") else { return Ok(()) };
        self.clock_for(id)?;
        let mut value = self.input(id, "push_data")?;
        let reset = self.input(id, "rst").ok().map(|signal| (signal, Bits::zero(value.width())));
        let name = Name::from(format!("{}_stage", self.block.instances[id].name));
        for _ in 0..latency {
            let register = Register { reset: reset.clone(), writes: vec![(value.clone(), None)] };
            let net = self.declare(
                value.width(),
                Driver::Register(Box::new(register)),
                Some(name.clone()),
            );
            self.module.items.push(Item::Update(net));
            value = self.module.whole(net);
        }
        let value = self.logic(Operator::Copy, value.width(), vec![value]);
        self.module.items.push(Item::Assign { port: output, sv_type: None, value, pos: None });
        Ok(())
    }

    fn foreign(&mut self, id: InstanceId, function: &Function) -> Result<(), Message> {
        let name = source_name(&function.name);
        let Some(foreign) = &function.attributes.foreign else {
            return Err(self.bad_block(format!(
                "`{name}` is instantiated as Verilog, but has no `#[extern_verilog]` template"
            )));
        };
        let label = self.label(&self.block.instances[id].name);
        let parts = template::expand(&foreign.code_template, |path| {
            let part =
                if path == "fn" { Some(Part::Label(label)) } else { self.foreign_port(id, path) };
            part.ok_or_else(|| {
                let text = format!(
                    "the `#[extern_verilog]` template of `{name}` uses {{{path}}}, which is no parameter or result with any bits"
                );
                self.error(catalogue::lower::BAD_EXTERN_TEMPLATE, text)
            })
        })?;
        self.module.items.push(Item::Text(Text { parts, pos: self.instances[id].pos }));
        Ok(())
    }

    /// `x.1.0` is the port of that name, or a field of the port `x.1` or `x`.
    fn foreign_port(&mut self, id: InstanceId, path: &str) -> Option<Part> {
        let kind = &self.block.instances[id].kind;
        let (direction, ty) =
            kind.port(self.package, path).filter(|(_, ty)| ty.flat_width() > 0)?;
        let (mut port, mut start) = (path, 0);
        let connections = &self.instances[id];
        while !connections.inputs.contains_key(port) && !connections.outputs.contains_key(port) {
            let Some((outer, index)) = port.rsplit_once('.') else { break };
            let tuple: Type = kind.port(self.package, outer)?.1;
            (port, start) = (outer, start + layout::field_offset(&tuple, index.parse().ok()?));
        }
        if direction == PortKind::Output {
            let net = self.output_net(id, port, kind.port(self.package, port)?.1.flat_width());
            return Some(Part::Drive(self.module.whole(net).slice(start, ty.flat_width())));
        }
        let whole = self.wire(*self.instances[id].inputs.get(port)?);
        Some(Part::Read(whole.slice(start, ty.flat_width())))
    }
}
