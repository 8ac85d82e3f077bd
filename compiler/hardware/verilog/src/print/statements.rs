//! The header, declarations, registers and instances of a module.

use dslx_bits::Bits;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Printer;
use super::expression::Context;
use crate::Dialect;
use crate::identifier::is_cpp_word;
use crate::module::{Driver, Instance, Item, Module, NetId, Port, Register};
use crate::signal::{Piece, Signal};

impl Printer<'_, '_> {
    pub fn module(&mut self) {
        self.header();
        let is_printed = |item: &&Item| match item {
            Item::Declare(net) | Item::Update(net) => self.usage.is_declared(*net),
            Item::Check(_) => false,
            _ => true,
        };
        let items: Vec<&Item> = self.module.items.iter().filter(is_printed).collect();
        if self.file.options.order_seed.is_empty() {
            self.items(&items);
        } else {
            self.shuffled_items(items);
        }
        self.unread_bits();
        self.checks();
        self.file.line("endmodule");
    }

    fn header(&mut self) {
        let ports = &self.module.ports;
        let is_waived = |port: &Port| is_cpp_word(&port.name) || port.name == self.module.name;
        let waivers: &[&str] =
            if ports.iter().any(is_waived) { &["SYMRSVDWORD", "VARHIDDEN"] } else { &[] };
        for waiver in waivers {
            self.file.line(&format!("/* verilator lint_off {waiver} */"));
        }
        self.file.line(&format!("module {}(", self.module.name));
        for (at, port) in ports.iter().enumerate() {
            self.file.put(if port.is_output { "  output " } else { "  input " });
            match &port.sv_type {
                Some(sv_type) => self.file.put_fmt(format_args!("{sv_type} {}", port.name)),
                None => self.declaration("wire", port.net),
            }
            self.file.line(if at + 1 < ports.len() { "," } else { "" });
        }
        self.file.line(");");
        for waiver in waivers {
            self.file.line(&format!("/* verilator lint_on {waiver} */"));
        }
    }

    fn declaration(&mut self, keyword: &str, net: NetId) {
        match self.module.nets[net].width {
            1 => self.file.put_fmt(format_args!("{keyword} ")),
            width => self.file.put_fmt(format_args!("{keyword} [{}:0] ", width - 1)),
        }
        self.name(net);
    }

    fn items(&mut self, items: &[&Item]) {
        let are_updates =
            |a: &&Item, b: &&Item| matches!((a, b), (Item::Update(_), Item::Update(_)));
        for run in items.chunk_by(are_updates) {
            match run[0] {
                &Item::Declare(net) => self.declare(net, true),
                Item::Update(_) => self.updates(run),
                Item::Assign { port, sv_type, value, pos } => {
                    self.statement("  assign ", *pos, |printer| {
                        printer.assignment(*port, sv_type.as_deref(), value)
                    });
                }
                Item::Instance(instance) => self.instance(instance),
                Item::Text(text) => {
                    self.statement("  ", text.pos, |printer| printer.parts(&text.parts))
                }
                Item::Check(_) => {}
            }
        }
    }

    /// Declarations come first, so that the assignments can be in any order.
    fn shuffled_items(&mut self, items: Vec<&Item>) {
        let (mut logic, mut others) = (Vec::new(), Vec::new());
        for item in items {
            let &Item::Declare(net) = item else {
                others.push(item);
                continue;
            };
            self.declare(net, false);
            if matches!(self.module.nets[net].driver, Driver::Logic(..)) {
                logic.push(net);
            }
        }
        self.items(&others);
        let words =
            self.file.options.order_seed.iter().map(|&word| u64::from(word.cast_unsigned()));
        let seed =
            words.fold(0u64, |seed, word| seed.wrapping_mul(0x1_0000_000f).wrapping_add(word));
        logic.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        for net in logic {
            self.statement("  assign ", self.module.nets[net].pos, |printer| {
                printer.name(net);
                printer.file.put(" = ");
                printer.logic(net, Context::Free);
                printer.file.put(";");
            });
        }
    }

    fn declare(&mut self, id: NetId, with_logic: bool) {
        let net = &self.module.nets[id];
        self.statement("  ", net.pos, |printer| {
            printer.declaration(
                if matches!(net.driver, Driver::Register(_)) { "reg" } else { "wire" },
                id,
            );
            if with_logic && matches!(net.driver, Driver::Logic(..)) {
                printer.file.put(" = ");
                printer.logic(id, Context::Free);
            }
            printer.file.put(";");
        });
    }

    fn assignment(&mut self, net: NetId, sv_type: Option<&str>, value: &Signal) {
        self.name(net);
        self.file.put(" = ");
        if let Some(sv_type) = sv_type {
            self.file.put_fmt(format_args!("{sv_type}'("));
            self.signal(value, Context::Free);
            self.file.put(")");
        } else {
            self.signal(value, Context::Free);
        }
        self.file.put(";");
    }

    /// One block for the registers that have no reset, and one for each reset signal.
    fn updates(&mut self, run: &[&Item]) {
        let mut groups: Vec<(Option<&Signal>, Vec<_>)> = Vec::new();
        for (net, register) in run.iter().filter_map(|item| updated(self.module, item)) {
            let reset = register.reset.as_ref().map(|(signal, _)| signal);
            match groups.iter_mut().find(|(other, _)| *other == reset) {
                Some((_, members)) => members.push((net, register)),
                None => groups.push((reset, vec![(net, register)])),
            }
        }
        for (reset, members) in groups {
            self.clocked_block(reset, &members);
        }
        self.file.blank_line();
    }

    fn clocked_block(&mut self, reset: Option<&Signal>, members: &[(NetId, &Register)]) {
        let is_system_verilog = self.file.options.dialect == Dialect::SystemVerilog;
        self.file.put(if is_system_verilog {
            "  always_ff @(posedge "
        } else {
            "  always @(posedge "
        });
        self.name(self.module.clock.expect("a module with registers has a clock"));
        let Some((signal, style)) = reset.zip(self.module.reset) else {
            self.file.line(") begin");
            self.loads("    ", members);
            return self.file.line("  end");
        };
        if style.asynchronous {
            self.file.put(if style.active_low { " or negedge " } else { " or posedge " });
            self.signal(signal, Context::Free);
        }
        self.file.line(") begin");
        self.file.put(if style.active_low { "    if (!" } else { "    if (" });
        self.signal(signal, Context::Prefix);
        self.file.line(") begin");
        for &(net, register) in members {
            let (_, value) = register.reset.as_ref().expect("the group has a reset");
            self.file.put("      ");
            self.name(net);
            self.file.put(" <= ");
            self.constant(value);
            self.file.line(";");
        }
        self.file.line("    end else begin");
        self.loads("      ", members);
        self.file.line("    end");
        self.file.line("  end");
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

    fn instance(&mut self, instance: &Instance) {
        self.file.put_fmt(format_args!("  {} ", instance.module));
        if !instance.parameters.is_empty() {
            let settings =
                instance.parameters.iter().map(|(name, value)| format!(".{name}({value})"));
            self.file.put_fmt(format_args!("#({}) ", settings.collect::<Vec<_>>().join(", ")));
        }
        self.name(instance.label);
        self.file.line(" (");
        let outputs = instance.outputs.iter().map(|(port, net)| (port, self.module.whole(*net)));
        let inputs = instance.inputs.iter().map(|(port, signal)| (port, signal.clone()));
        let mut connections = inputs.chain(outputs).peekable();
        while let Some((port, signal)) = connections.next() {
            self.statement("    .", None, |printer| {
                printer.file.put_fmt(format_args!("{port}("));
                printer.signal(&signal, Context::Free);
                printer.file.put(if connections.peek().is_some() { ")," } else { ")" });
            });
        }
        self.file.line("  );");
    }

    /// Lint tools take a signal with `unused` in its name as a sign that this is intended.
    fn unread_bits(&mut self) {
        let unread = self.usage.unread(self.module);
        if !unread.is_empty() {
            self.file.put_fmt(format_args!("  wire {} = &", self.names.unread));
            self.concatenation([Piece::Constant(Bits::zero(1))].iter().chain(&unread));
            self.file.line(";");
        }
    }
}

fn updated<'a>(module: &'a Module, item: &Item) -> Option<(NetId, &'a Register)> {
    let &Item::Update(net) = item else { return None };
    match &module.nets[net].driver {
        Driver::Register(register) => Some((net, register)),
        _ => None,
    }
}
