//! Reads what is particular to blocks: ports, registers, instances and inner attributes.

use dslx_bits::Type;

use super::Parsed;
use super::read_proc::read_fifo;
use super::reader::{Globals, Names};
use super::term::{Call, Head, Term, TermShape};
use crate::{
    Block, ChannelPorts, Instance, InstanceId, InstanceKind, Op, PortId, PortKind, Provenance,
    Register, RegisterId, Reset,
};

pub(super) struct BlockReader<'t> {
    pub block: Block,
    ports: Names<'t, PortId>,
    registers: Names<'t, RegisterId>,
    instances: Names<'t, InstanceId>,
}

impl<'t> BlockReader<'t> {
    pub fn new(head: Head<'t>) -> Parsed<BlockReader<'t>> {
        let (mut block, mut ports) = (Block::new(head.name.text), Names::default());
        for port in &head.parameters {
            // The first line does not say which way a port points. Its node does.
            let (kind, ty) = match port.term.shape {
                TermShape::Word("clock") => (PortKind::Clock, Type::BOOL),
                _ => (PortKind::Input, port.plain_type()?),
            };
            ports.define(port.name, block.add_port(port.name.text, kind, ty))?;
        }
        Ok(BlockReader { block, ports, registers: Names::default(), instances: Names::default() })
    }

    /// A port that the first line does not list. It gets a name that no other port has.
    pub fn add_port(&mut self, name: &str, kind: PortKind, ty: Type) -> PortId {
        let mut name = name.to_owned();
        while self.block.ports.values().any(|port| port.name == name) {
            name.push('_');
        }
        self.block.add_port(name.as_str(), kind, ty)
    }

    pub fn register(&mut self, mut call: Call<'t>) -> Parsed {
        let ty = call.first_positional("a type")?.ty()?;
        let reset_value = call.optional_with("reset_value", |value| value.value(Some(&ty)))?;
        let id = self.block.registers.push(Register {
            name: call.name.text.to_owned(),
            ty,
            reset_value,
        });
        self.registers.define(call.name, id).and(call.finish())
    }

    pub fn instance(&mut self, globals: &Globals, mut call: Call<'t>) -> Parsed {
        let kind = call.required("kind")?.word()?;
        let kind = match kind.text {
            "block" => InstanceKind::Block(globals.blocks.find("block", &call.required("block")?)?),
            "extern" => InstanceKind::Extern(
                globals.functions.find("function", &call.required("foreign_function")?)?,
            ),
            "fifo" => InstanceKind::Fifo {
                ty: call.required("data_type")?.ty()?,
                config: read_fifo(&call.required("depth")?, &mut call)?,
                wrapper: call.optional_with("fifo_wrapper", Term::string)?,
                channel: call.optional_with("channel", Term::string)?,
            },
            "delay_line" => InstanceKind::DelayLine {
                ty: call.required("data_type")?.ty()?,
                latency: call.required("latency")?.number()?,
                channel: call.optional_with("channel", Term::string)?,
            },
            unknown => {
                return Err(kind
                    .error(format!("`{unknown}` is not one of block, fifo, delay_line, extern")));
            }
        };
        let id = self.block.instances.push(Instance { name: call.name.text.to_owned(), kind });
        self.instances.define(call.name, id).and(call.finish())
    }

    pub fn attribute(&mut self, mut call: Call<'t>) -> Parsed {
        let port = |term: &Term| self.ports.find("port", term);
        match call.name.text {
            "reset" => {
                self.block.reset = Some(Reset {
                    port: port(&call.required("port")?)?,
                    asynchronous: call.required("asynchronous")?.bool()?,
                    active_low: call.required("active_low")?.bool()?,
                });
            }
            "provenance" => {
                self.block.provenance = Some(Provenance {
                    name: call.required("name")?.string()?,
                    kind: call.required("kind")?.string()?,
                });
            }
            "channel_ports" => self.block.channel_ports.push(ChannelPorts {
                name: call.required("name")?.string()?,
                ty: call.required("type")?.ty()?,
                direction: call.required("direction")?.word()?.keyword()?,
                kind: call.keyword("kind")?.unwrap_or_default(),
                flop: call.keyword("flop")?.unwrap_or_default(),
                data: call.optional_with("data_port", port)?,
                valid: call.optional_with("valid_port", port)?,
                ready: call.optional_with("ready_port", port)?,
                stage: call.optional_with("stage", Term::number)?,
            }),
            unknown => {
                return Err(call
                    .name
                    .error(format!("`{unknown}` is not an inner attribute of blocks")));
            }
        }
        call.finish()
    }

    /// A register write comes back with no load enable or reset: those are operands.
    pub fn op(&mut self, call: &mut Call<'t>) -> Parsed<Op> {
        let register =
            |call: &mut Call| self.registers.find("register", &call.required("register")?);
        Ok(match call.name.text {
            "input_port" => Op::InputPort(self.port(call, PortKind::Input)?),
            "output_port" => Op::OutputPort(self.port(call, PortKind::Output)?),
            "register_read" => Op::RegisterRead(register(call)?),
            "register_write" => Op::RegisterWrite {
                register: register(call)?,
                has_load_enable: false,
                has_reset: false,
            },
            mnemonic => {
                let instance =
                    self.instances.find("instantiation", &call.required("instantiation")?)?;
                let port = call.required("port_name")?.string()?.into();
                if mnemonic == "instantiation_input" {
                    Op::InstantiationInput { instance, port }
                } else {
                    Op::InstantiationOutput { instance, port }
                }
            }
        })
    }

    fn port(&mut self, call: &mut Call, kind: PortKind) -> Parsed<PortId> {
        let id = self.ports.find("port", &call.required("name")?)?;
        let port = &mut self.block.ports[id];
        if port.kind != PortKind::Clock {
            port.kind = kind;
        }
        port.sv_type = call.optional_with("sv_type", Term::string)?;
        Ok(id)
    }
}
