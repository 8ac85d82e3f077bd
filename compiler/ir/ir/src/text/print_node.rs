//! Prints one node.

use std::fmt::{Display, Write};

use dslx_bits::{FormatPreference, Type};

use super::escape::Quoted;
use super::names::MemberNames;
use crate::{Name, Node, NodeId, Op, Package, Top};

/// Writes `(a, b, key=value)`, minding the commas.
pub(super) struct Arguments<'a> {
    out: &'a mut String,
    is_empty: bool,
}

impl<'a> Arguments<'a> {
    pub fn open(out: &'a mut String) -> Arguments<'a> {
        out.push('(');
        Arguments { out, is_empty: true }
    }

    pub fn next(&mut self) -> &mut String {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push_str(", ");
        }
        self.out
    }

    #[inline]
    fn key(&mut self, key: &str) -> &mut String {
        let out = self.next();
        out.push_str(key);
        out.push('=');
        out
    }

    pub fn keyword(&mut self, key: &str, value: impl Display) -> &mut Self {
        append(self.key(key), value);
        self
    }

    pub fn optional(&mut self, key: &str, value: Option<impl Display>) -> &mut Self {
        match value {
            Some(value) => self.keyword(key, value),
            None => self,
        }
    }

    #[inline]
    fn number(&mut self, key: &str, value: impl itoa::Integer) -> &mut Self {
        append_number(self.key(key), value);
        self
    }

    pub fn close(&mut self) {
        self.out.push(')');
    }
}

pub(super) fn append(out: &mut String, value: impl Display) {
    write!(out, "{value}").expect("writing to a string cannot fail");
}

/// Numbers are most of the text, and `fmt` is slow at them.
fn append_number(out: &mut String, value: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(value));
}

pub(super) struct NodePrinter<'a> {
    pub package: &'a Package,
    pub member: Top,
    pub names: MemberNames<'a>,
}

impl NodePrinter<'_> {
    /// `name: type = op(arguments)` and a newline.
    pub fn print(&self, out: &mut String, id: NodeId) {
        let node = &self.package.graph_of(self.member)[id];
        out.push_str(&self.names.nodes[id]);
        match node.ty {
            Type::Bits(width) => {
                out.push_str(": bits[");
                append_number(out, width);
                out.push_str("] = ");
            }
            _ => append(out, format_args!(": {} = ", node.ty)),
        }
        out.push_str(node.op.mnemonic());
        let mut arguments = Arguments::open(out);
        let (positional, rest) = node.operands.split_at(positional_count(node));
        positional
            .iter()
            .for_each(|&operand| arguments.next().push_str(&self.names.nodes[operand]));
        self.keywords(&mut arguments, id, node, rest);
        arguments.number("id", self.names.id(id));
        if let Some(pos) = node.pos {
            for (before, number) in [(", pos=[(", pos.file), (",", pos.line), (",", pos.column)] {
                out.push_str(before);
                append_number(out, number);
            }
            out.push_str(")]");
        }
        out.push(')');
        if let Op::Trace(trace) = &node.op {
            out.extend(super::spelling::print(trace));
        }
        out.push('\n');
    }

    fn list(&self, arguments: &mut Arguments, key: &str, operands: &[NodeId]) {
        let out = arguments.key(key);
        out.push('[');
        let mut members = Arguments { out, is_empty: true };
        operands.iter().for_each(|&operand| members.next().push_str(&self.names.nodes[operand]));
        out.push(']');
    }

    fn operand(&self, arguments: &mut Arguments, key: &str, operand: Option<NodeId>) {
        if let Some(operand) = operand {
            arguments.key(key).push_str(&self.names.nodes[operand]);
        }
    }

    fn invariants<'a, 'o>(
        &self,
        arguments: &'a mut Arguments<'o>,
        operands: &[NodeId],
    ) -> &'a mut Arguments<'o> {
        if !operands.is_empty() {
            self.list(arguments, "invariant_args", operands);
        }
        arguments
    }

    /// `rest` is the operands that are not positional.
    fn keywords(&self, arguments: &mut Arguments, id: NodeId, node: &Node, rest: &[NodeId]) {
        let function = |id| &self.package.functions[id].name;
        if let Some(select) = node.as_select() {
            self.list(arguments, "cases", select.cases);
            return self.operand(arguments, "default", select.default);
        }
        match &node.op {
            Op::Param => arguments.keyword("name", &self.names.nodes[id]),
            Op::Literal(value) => {
                arguments.keyword("value", value.format_untyped(FormatPreference::Default))
            }
            Op::ZeroExt | Op::SignExt => arguments.number("new_bit_count", node.width()),
            Op::BitSlice { start } => {
                arguments.number("start", *start).number("width", node.width())
            }
            Op::DynamicBitSlice | Op::Decode => arguments.number("width", node.width()),
            Op::ArraySlice => arguments.optional("width", node.ty.as_array().map(|(_, size)| size)),
            Op::OneHot { lsb_prio } => arguments.keyword("lsb_prio", lsb_prio),
            Op::TupleIndex(index) => arguments.number("index", *index),
            Op::MinDelay(delay) => arguments.number("delay", *delay),
            Op::ArrayIndex { assumed_in_bounds } | Op::ArrayUpdate { assumed_in_bounds } => {
                self.list(arguments, "indices", rest);
                arguments.optional("assumed_in_bounds", assumed_in_bounds.then_some(true))
            }
            Op::Invoke(callee) | Op::Map(callee) => {
                arguments.keyword("to_apply", function(*callee))
            }
            Op::CountedFor { body, trip_count, stride } => self.invariants(
                arguments
                    .number("trip_count", *trip_count)
                    .number("stride", *stride)
                    .keyword("body", function(*body)),
                rest,
            ),
            Op::DynamicCountedFor { body } => {
                self.invariants(arguments.keyword("body", function(*body)), rest)
            }
            Op::Assert(assertion) => arguments
                .keyword("message", Quoted(&assertion.message))
                .optional("label", assertion.label.as_deref().map(Quoted)),
            Op::Cover { label } => arguments.keyword("label", Quoted(label)),
            Op::Trace(trace) => {
                self.list(
                    arguments.keyword("format", Quoted(&trace.to_string())),
                    "data_operands",
                    rest,
                );
                arguments.optional("verbosity", (trace.verbosity > 0).then_some(trace.verbosity))
            }
            _ => {
                match self.member {
                    Top::Function(_) => {}
                    Top::Proc(proc) => {
                        self.proc_keywords(arguments, &self.package.procs[proc], node)
                    }
                    Top::Block(block) => {
                        self.block_keywords(arguments, &self.package.blocks[block], node)
                    }
                }
                arguments
            }
        };
    }

    fn proc_keywords(&self, arguments: &mut Arguments, proc: &crate::Proc, node: &Node) {
        let label: Option<&Name> = match &node.op {
            Op::StateRead { state, label } => {
                arguments.keyword("state_element", &self.names.states[*state]);
                label.as_ref()
            }
            Op::NextValue { state, label } => {
                // `param` is the spelling that old and new readers both take.
                self.operand(
                    arguments.keyword("param", &self.names.states[*state]),
                    "value",
                    Some(node.operands[0]),
                );
                label.as_ref()
            }
            _ => None,
        };
        self.operand(arguments, "predicate", node.predicate());
        arguments
            .optional(
                "channel",
                node.op.channel().map(|channel| proc.channel(self.package, channel).name),
            )
            .optional(
                "blocking",
                matches!(node.op, Op::Receive { blocking: false, .. }).then_some(false),
            )
            .optional("label", label.map(|label| Quoted(label)));
    }

    fn block_keywords(&self, arguments: &mut Arguments, block: &crate::Block, node: &Node) {
        match &node.op {
            Op::InputPort(port) | Op::OutputPort(port) => {
                let port = &block.ports[*port];
                arguments
                    .keyword("name", &port.name)
                    .optional("sv_type", port.sv_type.as_deref().map(Quoted));
            }
            Op::RegisterRead(register) | Op::RegisterWrite { register, .. } => {
                self.operand(
                    arguments.keyword("register", &block.registers[*register].name),
                    "load_enable",
                    node.load_enable(),
                );
                self.operand(arguments, "reset", node.reset());
            }
            Op::InstantiationInput { instance, port }
            | Op::InstantiationOutput { instance, port } => {
                arguments
                    .keyword("instantiation", &block.instances[*instance].name)
                    .keyword("port_name", port);
            }
            _ => {}
        }
    }
}

/// How many operands are printed with no keyword.
fn positional_count(node: &Node) -> usize {
    match node.op {
        Op::StateRead { .. } | Op::NextValue { .. } => 0,
        Op::Sel { .. }
        | Op::OneHotSel
        | Op::PrioritySel
        | Op::ArrayIndex { .. }
        | Op::CountedFor { .. }
        | Op::Receive { .. }
        | Op::RegisterWrite { .. } => 1,
        Op::ArrayUpdate { .. } | Op::Send { .. } | Op::Trace(_) => 2,
        Op::DynamicCountedFor { .. } => 3,
        _ => node.operands.len(),
    }
}
