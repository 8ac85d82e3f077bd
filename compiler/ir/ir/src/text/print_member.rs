//! Prints a package and the declarations of its members.

use std::fmt;

use cranelift_entity::EntityRef;
use dslx_bits::{FormatPreference, Value};

use super::escape::Quoted;
use super::names::{Ids, MemberNames, first_ids, legal_name};
use super::print_node::{Arguments, NodePrinter, append};
use crate::{
    Attributes, Block, Channel, ChannelId, ChannelInterface, ChannelKind, Direction, FifoConfig,
    FlopKind, Function, Instance, InstanceKind, Keyword, Op, Package, PortKind, Proc, ProcScope,
    Top,
};

impl fmt::Display for Package {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = first_ids(self).map(|(member, first)| (member, Ids::CountedFrom(first)));
        formatter.write_str(&self.text_with(members))
    }
}

impl Package {
    pub(super) fn text_with<'a>(&self, members: impl Iterator<Item = (Top, Ids<'a>)>) -> String {
        let mut out = format!("package {}\n", self.name);
        out.push_str(if self.files.is_empty() { "" } else { "\n" });
        for (number, path) in &self.files {
            append(&mut out, format_args!("file_number {number} {}\n", Quoted(path)));
        }
        out.push_str(if self.channels.is_empty() { "" } else { "\n" });
        self.channels.iter().for_each(|(id, channel)| print_channel(&mut out, "", id, channel));
        for (member, ids) in members {
            out.push('\n');
            self.print_member(&mut out, member, ids);
        }
        out
    }

    pub(super) fn print_member(&self, out: &mut String, member: Top, ids: Ids) {
        out.reserve(self.graph_of(member).len() * 96);
        NodePrinter { package: self, member, names: MemberNames::new(self, member, ids) }
            .print_member(out);
    }
}

impl NodePrinter<'_> {
    fn print_member(&self, out: &mut String) {
        let mut result = None;
        match self.member {
            Top::Function(id) => {
                let function = &self.package.functions[id];
                self.function_head(out, function);
                result = Some(function.result);
            }
            Top::Proc(id) => self.proc_head(out, &self.package.procs[id]),
            Top::Block(id) => self.block_head(out, &self.package.blocks[id]),
        }
        for (id, node) in self.package.graph_of(self.member).iter() {
            if node.op != Op::Param || result == Some(id) {
                out.push_str(if result == Some(id) { "  ret " } else { "  " });
                self.print(out, id);
            }
        }
        out.push_str("}\n");
    }

    fn title(&self, out: &mut String, attributes: &Attributes, keyword: &str) {
        if let Some(foreign) = &attributes.foreign {
            append(
                out,
                format_args!(
                    "#[ffi_proto(\"\"\"code_template: {}\n",
                    Quoted(&foreign.code_template)
                ),
            );
            out.extend(foreign.delay_ps.map(|delay| format!("delay_ps: {delay}\n")));
            out.push_str("\"\"\")]\n");
        }
        out.extend(
            attributes
                .initiation_interval
                .map(|interval| format!("#[initiation_interval({interval})]\n")),
        );
        out.extend(attributes.non_synth.then_some("#[non_synth]\n"));
        out.extend((self.package.top == Some(self.member)).then_some("top "));
        let name = self.package.name_of(self.member);
        // A block has the name of its Verilog module, which may be a keyword here, such as `top`.
        let name =
            if matches!(self.member, Top::Block(_)) { legal_name(name) } else { name.into() };
        append(out, format_args!("{keyword} {name}"));
    }

    fn function_head(&self, out: &mut String, function: &Function) {
        self.title(out, &function.attributes, "fn");
        let mut params = Arguments::open(out);
        for &param in &function.params {
            append(
                params.next(),
                format_args!(
                    "{}: {} id={}",
                    self.names.nodes[param],
                    function.graph.ty(param),
                    self.names.id(param)
                ),
            );
        }
        append(out, format_args!(") -> {} {{\n", function.result_type()));
    }

    fn proc_head(&self, out: &mut String, proc: &Proc) {
        self.title(out, &proc.attributes, "proc");
        if let Some(scope) = &proc.scope {
            let ports = scope.ports.iter().map(|&port| {
                let port = &scope.interfaces[port];
                format!(
                    "{}: {} {}",
                    port.name,
                    port.ty,
                    if port.direction == Direction::Send { "out" } else { "in" }
                )
            });
            append(out, format_args!("<{}>", ports.collect::<Vec<_>>().join(", ")));
        }
        let mut state = Arguments::open(out);
        for (id, element) in proc.state.iter() {
            append(state.next(), format_args!("{}: {}", self.names.states[id], element.ty));
        }
        state.optional("init", values_in_braces(proc.state.values().map(|element| &element.init)));
        out.push_str(") {\n");
        if let Some(scope) = &proc.scope {
            self.scope(out, scope);
        }
    }

    fn scope(&self, out: &mut String, scope: &ProcScope) {
        scope.ports.iter().for_each(|&port| print_interface(out, &scope.interfaces[port]));
        let mut ends: Vec<_> =
            scope.interfaces.values().filter(|end| end.channel.is_some()).collect();
        ends.sort_by_key(|end| end.channel);
        let mut ends = ends.into_iter().peekable();
        for (id, channel) in scope.channels.iter() {
            print_channel(out, "  ", id, channel);
            while let Some(end) = ends.next_if(|end| end.channel == Some(id)) {
                print_interface(out, end);
            }
        }
        for child in &scope.instantiations {
            declare(out, format_args!("  proc_instantiation {}", child.name), |arguments| {
                child
                    .args
                    .iter()
                    .for_each(|&arg| arguments.next().push_str(&scope.interfaces[arg].name));
                arguments.keyword("proc", &self.package.procs[child.proc].name);
            });
        }
    }

    fn block_head(&self, out: &mut String, block: &Block) {
        out.extend(
            block
                .signature
                .as_ref()
                .map(|signature| format!("#[signature(\"\"\"{} \"\"\")]\n", signature.trim_end())),
        );
        self.title(out, &block.attributes, "block");
        let mut ports = Arguments::open(out);
        for port in block.ports.values() {
            match port.kind {
                PortKind::Clock => append(ports.next(), format_args!("{}: clock", port.name)),
                _ => append(ports.next(), format_args!("{}: {}", port.name, port.ty)),
            }
        }
        out.push_str(") {\n");
        print_inner_attributes(out, block);
        block.instances.values().for_each(|instance| self.instance(out, instance));
        for register in block.registers.values() {
            declare(out, format_args!("  reg {}", register.name), |arguments| {
                append(arguments.next(), &register.ty);
                arguments.optional("reset_value", register.reset_value.as_ref().map(untyped));
            });
        }
    }

    fn instance(&self, out: &mut String, instance: &Instance) {
        declare(out, format_args!("  instantiation {}", instance.name), |arguments| {
            match &instance.kind {
                InstanceKind::Block(id) => arguments
                    .keyword("block", legal_name(&self.package.blocks[*id].name))
                    .keyword("kind", "block"),
                InstanceKind::Extern(id) => arguments
                    .keyword("foreign_function", &self.package.functions[*id].name)
                    .keyword("kind", "extern"),
                InstanceKind::Fifo { ty, config, wrapper, channel } => {
                    print_fifo(arguments.keyword("data_type", ty), "depth", config);
                    arguments.optional("fifo_wrapper", wrapper.as_deref().map(word_or_quoted));
                    arguments.optional("channel", channel.as_ref()).keyword("kind", "fifo")
                }
                InstanceKind::DelayLine { ty, latency, channel } => arguments
                    .keyword("data_type", ty)
                    .keyword("latency", latency)
                    .optional("channel", channel.as_ref())
                    .keyword("kind", "delay_line"),
            };
        });
    }
}

/// A line of the form `head(arguments)`.
fn declare(out: &mut String, head: impl fmt::Display, fill: impl FnOnce(&mut Arguments)) {
    append(out, head);
    let mut arguments = Arguments::open(out);
    fill(&mut arguments);
    arguments.close();
    out.push('\n');
}

fn print_inner_attributes(out: &mut String, block: &Block) {
    let port = |id| block.ports[id].name.as_str();
    let mut attribute = |name: &str, fill: &dyn Fn(&mut Arguments)| {
        declare(out, format_args!("  #![{name}"), fill);
        out.insert(out.len() - 1, ']');
    };
    if let Some(reset) = block.reset {
        attribute("reset", &|arguments| {
            arguments
                .keyword("port", Quoted(port(reset.port)))
                .keyword("asynchronous", reset.asynchronous)
                .keyword("active_low", reset.active_low);
        });
    }
    if let Some(provenance) = &block.provenance {
        attribute("provenance", &|arguments| {
            arguments
                .keyword("name", Quoted(&provenance.name))
                .keyword("kind", Quoted(&provenance.kind));
        });
    }
    for channel in &block.channel_ports {
        attribute("channel_ports", &|arguments| {
            arguments
                .keyword("name", &channel.name)
                .keyword("type", &channel.ty)
                .keyword("direction", channel.direction.keyword())
                .keyword("kind", channel.kind.keyword())
                .optional("flop", (channel.flop != FlopKind::None).then(|| channel.flop.keyword()))
                .optional("data_port", channel.data.map(port))
                .optional("ready_port", channel.ready.map(port))
                .optional("valid_port", channel.valid.map(port))
                .optional("stage", channel.stage);
        });
    }
}

fn print_channel(out: &mut String, indent: &str, id: ChannelId, channel: &Channel) {
    declare(out, format_args!("{indent}chan {}", channel.name), |arguments| {
        append(arguments.next(), &channel.ty);
        arguments
            .optional("initial_values", values_in_braces(channel.initial_values.iter()))
            .keyword("id", id.index())
            .keyword("kind", channel.kind.keyword())
            .keyword("ops", channel.ops.keyword());
        if channel.kind == ChannelKind::Streaming {
            arguments
                .keyword("flow_control", channel.flow_control.keyword())
                .keyword("strictness", channel.strictness.keyword());
        }
        if let Some(fifo) = &channel.fifo {
            print_fifo(arguments, "fifo_depth", fifo);
        }
        arguments
            .optional("fifo_wrapper", channel.fifo_wrapper.as_deref().map(word_or_quoted))
            .optional("input_flop_kind", channel.input_flop_kind.map(FlopKind::keyword))
            .optional("output_flop_kind", channel.output_flop_kind.map(FlopKind::keyword));
    });
}

fn word_or_quoted(name: &str) -> String {
    if legal_name(name) == name { name.to_owned() } else { Quoted(name).to_string() }
}

fn print_fifo(arguments: &mut Arguments, depth_key: &str, fifo: &FifoConfig) {
    arguments
        .keyword(depth_key, fifo.depth)
        .keyword("bypass", fifo.bypass)
        .keyword("register_push_outputs", fifo.register_push_outputs)
        .keyword("register_pop_outputs", fifo.register_pop_outputs);
}

fn print_interface(out: &mut String, end: &ChannelInterface) {
    declare(out, format_args!("  chan_interface {}", end.name), |arguments| {
        arguments
            .keyword("direction", end.direction.keyword())
            .keyword("kind", end.kind.keyword())
            .optional(
                "strictness",
                (end.kind == ChannelKind::Streaming).then(|| end.strictness.keyword()),
            )
            .keyword("flow_control", end.flow_control.keyword())
            .keyword("flop_kind", end.flop_kind.keyword());
    });
}

fn untyped(value: &Value) -> String {
    value.format_untyped(FormatPreference::Default)
}

fn values_in_braces<'a>(values: impl ExactSizeIterator<Item = &'a Value>) -> Option<String> {
    (values.len() > 0)
        .then(|| format!("{{{}}}", values.map(untyped).collect::<Vec<_>>().join(", ")))
}
