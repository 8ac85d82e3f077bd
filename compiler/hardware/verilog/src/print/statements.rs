//! The header, declarations and instances of a module.

use std::sync::Arc;

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::Origin;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Printer;
use super::expression::Context;
use crate::Dialect;
use crate::identifier::{is_cpp_word, is_keyword};
use crate::module::{Driver, Instance, Item, NetId, Port, Table};
use crate::signal::{Piece, Signal};

impl Printer<'_, '_> {
    pub fn module(&mut self) {
        let has_keyword_port = self.has_keyword_port();
        if has_keyword_port {
            let standard = match self.file.options.dialect {
                Dialect::Verilog2005 => "1364-2005",
                Dialect::SystemVerilog => "1800-2012",
            };
            self.keywords_directive(&format!("`begin_keywords \"{standard}\""));
        }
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
        if has_keyword_port {
            self.keywords_directive("`end_keywords");
        }
    }

    /// Whether a port that the text names is a keyword to a tool that is not told the dialect.
    fn has_keyword_port(&self) -> bool {
        let connects_one = |item: &Item| {
            let Item::Instance(Instance { inputs, outputs, .. }) = item else { return false };
            inputs.iter().any(|(port, _)| is_keyword(port))
                || outputs.iter().any(|(port, _)| is_keyword(port))
        };
        self.module.ports.iter().any(|port| is_keyword(&port.name))
            || self.module.items.iter().any(connects_one)
    }

    /// Yosys knows no such directive, and takes the dialect from its command line.
    fn keywords_directive(&mut self, directive: &str) {
        ["`ifndef YOSYS", directive, "`endif"].iter().for_each(|line| self.file.line(line));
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
        self.file.put(keyword);
        let width = self.module.nets[net].width;
        if width > 1 {
            self.file.put_number(" [", width - 1);
            self.file.put(":0]");
        }
        self.file.put(" ");
        self.name(net);
    }

    fn items(&mut self, items: &[&Item]) {
        // The clocked block stands at the last update, where all that it reads has been declared.
        let last_update = items.iter().rposition(|item| matches!(item, Item::Update(_)));
        let (mut updated, mut explained) = (Vec::new(), None);
        for (at, item) in items.iter().enumerate() {
            match item {
                Item::Declare(net) => {
                    self.explain(*net, &mut explained);
                    self.declare(*net, true)
                }
                Item::Update(net) => {
                    updated.push(*net);
                    if Some(at) == last_update {
                        self.clocked_blocks(&updated);
                    }
                }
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

    /// Heads each run of generated logic with the expression that it computes.
    fn explain(&mut self, net: NetId, explained: &mut Option<Arc<Origin>>) {
        let origin = &self.module.nets[net].origin;
        if origin != explained && matches!(self.module.nets[net].driver, Driver::Logic(..)) {
            self.file.blank_line();
            if let Some(origin) = origin {
                self.file.line(&format!("  // Part of: {}", origin.expression));
            }
            explained.clone_from(origin);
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
        if let Driver::Table(table) = &net.driver {
            return self.table(id, table);
        }
        self.statement("  ", net.pos, |printer| {
            let is_stored = matches!(net.driver, Driver::Register(_) | Driver::Memory(_));
            printer.declaration(if is_stored { "reg" } else { "wire" }, id);
            if let Driver::Memory(memory) = &net.driver {
                printer.file.put_fmt(format_args!(" [0:{}]", memory.words - 1));
            }
            if with_logic && matches!(net.driver, Driver::Logic(..)) {
                printer.file.put(" = ");
                printer.logic(id, Context::Free);
            }
            printer.file.put(";");
        });
    }

    /// Every synthesis tool takes a `case` for a ROM. Those for ASICs ignore an `initial` block.
    fn table(&mut self, id: NetId, table: &Table) {
        let (name, index) = (&self.names.nets[id], &self.names.nets[table.index]);
        let index_width = ceil_log2(table.words.len() as u64);
        self.statement("  ", self.module.nets[id].pos, |printer| {
            printer.declaration("function automatic", id);
            printer.file.put_fmt(format_args!("(input [{}:0] {index});", index_width - 1));
        });
        self.file.line(&format!("    case ({index})"));
        for (at, word) in table.words.iter().enumerate() {
            if at + 1 < table.words.len() {
                self.file.put_fmt(format_args!("      {index_width}'d{at}: {name} = "));
            } else {
                self.file.put_fmt(format_args!("      default: {name} = "));
            }
            self.constant(word);
            self.file.line(";");
        }
        self.file.line("    endcase");
        self.file.line("  endfunction");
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
