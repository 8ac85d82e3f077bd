//! The clocked block of a module.
//!
//! Users' scripts patch it, say to add an enable, and rely on XLS's shape: one block, with all that
//! reset holds inside one `if (rst) … else …`.

use super::Printer;
use super::expression::Context;
use crate::Dialect;
use crate::module::{Driver, Memory, NetId, Register};
use crate::signal::Signal;

/// The registers and memories that one reset signal holds, or that none does.
#[derive(Default)]
struct Group<'a> {
    reset: Option<&'a Signal>,
    registers: Vec<(NetId, &'a Register)>,
    memories: Vec<(NetId, &'a Memory)>,
}

impl Printer<'_, '_> {
    pub fn clocked_blocks(&mut self, nets: &[NetId]) {
        let module = self.module;
        let is_asynchronous = module.reset.is_some_and(|reset| reset.asynchronous);
        let mut groups: Vec<Group> = Vec::new();
        for &net in nets {
            let driver = &module.nets[net].driver;
            let reset = match driver {
                Driver::Register(register) => register.reset.as_ref().map(|(signal, _)| signal),
                // Synthesis makes registers of a memory that has an asynchronous reset near it.
                Driver::Memory(memory) => memory.pause.as_ref().filter(|_| !is_asynchronous),
                _ => unreachable!("only registers and memories are updated"),
            };
            let at = groups.iter().position(|group| group.reset == reset).unwrap_or_else(|| {
                groups.push(Group { reset, ..Group::default() });
                groups.len() - 1
            });
            match driver {
                Driver::Register(register) => groups[at].registers.push((net, register)),
                Driver::Memory(memory) => groups[at].memories.push((net, memory)),
                _ => {}
            }
        }
        groups.sort_by_key(|group| group.reset.is_none());
        for groups in groups.chunks(if is_asynchronous { 1 } else { usize::MAX }) {
            self.clocked_block(groups);
        }
        self.file.blank_line();
    }

    fn clocked_block(&mut self, groups: &[Group]) {
        let is_system_verilog = self.file.options.dialect == Dialect::SystemVerilog;
        self.file.put(if is_system_verilog { "  always_ff" } else { "  always" });
        self.file.put(" @(posedge ");
        self.name(self.module.clock.expect("a module with registers has a clock"));
        if let Some((signal, style)) = groups[0].reset.zip(self.module.reset)
            && style.asynchronous
        {
            self.file.put(if style.active_low { " or negedge " } else { " or posedge " });
            self.signal(signal, Context::Free);
        }
        self.file.line(") begin");
        groups.iter().for_each(|group| self.group(group));
        self.file.line("  end");
    }

    fn group(&mut self, group: &Group) {
        let Some((signal, style)) = group.reset.zip(self.module.reset) else {
            self.loads("    ", &group.registers);
            return self.writes("    ", &group.memories);
        };
        self.file.put(if style.active_low { "    if (!" } else { "    if (" });
        self.signal(signal, Context::Prefix);
        self.file.line(") begin");
        for &(net, register) in &group.registers {
            let (_, value) = register.reset.as_ref().expect("the group has a reset");
            self.file.put("      ");
            self.name(net);
            self.file.put(" <= ");
            self.constant(value);
            self.file.line(";");
        }
        self.file.line("    end else begin");
        self.loads("      ", &group.registers);
        self.writes("      ", &group.memories);
        self.file.line("    end");
    }

    /// Neighbours with one enable share an `if`.
    fn loads(&mut self, indent: &str, members: &[(NetId, &Register)]) {
        let writes = members
            .iter()
            .flat_map(|&(net, register)| register.writes.iter().map(move |write| (net, write)));
        let inner = format!("{indent}  ");
        for run in writes.collect::<Vec<_>>().chunk_by(|(_, one), (_, other)| one.1 == other.1) {
            let (_, (_, enable)) = run[0];
            let is_block = enable.is_some() && run.len() > 1;
            let condition = |printer: &mut Self| {
                if let Some(enable) = enable {
                    printer.file.put("if (");
                    printer.signal(enable, Context::Free);
                    printer.file.put(") ");
                }
            };
            if is_block {
                self.statement(indent, None, |printer| {
                    condition(printer);
                    printer.file.put("begin");
                });
            }
            for &(net, (value, _)) in run {
                self.statement(
                    if is_block { &inner } else { indent },
                    self.module.nets[net].pos,
                    |printer| {
                        if !is_block {
                            condition(printer);
                        }
                        printer.name(net);
                        printer.file.put(" <= ");
                        printer.signal(value, Context::Free);
                        printer.file.put(";");
                    },
                );
            }
            if is_block {
                self.file.line(&format!("{indent}end"));
            }
        }
    }

    fn writes(&mut self, indent: &str, memories: &[(NetId, &Memory)]) {
        for &(net, memory) in memories {
            for write in &memory.writes {
                self.statement(indent, self.module.nets[net].pos, |printer| {
                    printer.file.put("if (");
                    printer.signal(&write.enable, Context::Free);
                    printer.file.put(") ");
                    printer.name(net);
                    printer.file.put("[");
                    printer.signal(&write.address, Context::Free);
                    printer.file.put("] <= ");
                    printer.signal(&write.value, Context::Free);
                    printer.file.put(";");
                });
            }
        }
    }
}
