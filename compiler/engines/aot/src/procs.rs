//! The class that runs a network of procs.

use std::collections::BTreeMap;

use dslx_bits::Value;
use dslx_eval::ProcRuntime;
use dslx_ir::{Channel, ChannelKind, ChannelOps, EntityRef, Op, Package, ProcId, ProcInstance};
use dslx_jit::{EntryPoint, Layout, Site, bytes_of, field_offsets};

use crate::spelling::{byte_list, camel_case, create, distinct, failure, leading_bytes};
use crate::types::{Types, truncate};

pub fn class(
    package: &Package,
    runtime: &ProcRuntime<'_>,
    entries: &BTreeMap<ProcId, &EntryPoint>,
    class: &str,
) -> String {
    let (network, mut types) = (runtime.network(), Types::default());
    let ports =
        || network.links.iter().filter(|(_, channel)| channel.ops != ChannelOps::SendReceive);
    let prefix = format!("{}__", package.name);
    let names = distinct(ports().map(|(_, channel)| {
        camel_case(channel.name.strip_prefix(&prefix).unwrap_or(&channel.name))
    }));
    let methods: String = ports()
        .zip(names)
        .map(|((link, channel), name)| port(&mut types, link.index(), channel, &name))
        .collect();
    let instances = runtime.order().iter().map(|&at| &network.instances[at]);
    format!(
        "class {class} {{
 public:
{definitions}
  {class}() {{
{links}{instances}  }}
{create}
{methods}
  // Lets each proc run until it ends an activation or waits.
  ::dslx_aot::Status Tick() {{ return network_.Tick(); }}
  // Ticks until no value moves and no state changes.
  ::dslx_aot::Status TickUntilBlocked(std::uint64_t max_ticks = 1000000) {{ return network_.TickUntilBlocked(max_ticks); }}

 private:
  ::dslx_aot::Network network_;
}};
",
        definitions = types.definitions,
        links = network.links.values().map(add_link).collect::<String>(),
        instances = instances.map(|instance| add_instance(package, instance, entries[&instance.proc])).collect::<String>(),
        create = create(class),
    )
}

fn port(types: &mut Types, link: usize, channel: &Channel, name: &str) -> String {
    let method = match channel.ops {
        ChannelOps::ReceiveOnly => format!(
            "::dslx_aot::Status SendTo{name}({name}Type value) {{\n{}    network_.Push({link}, &value);\n    return {{}};",
            truncate("value", &channel.ty)
        ),
        _ => format!(
            "::dslx_aot::StatusOr<std::optional<{name}Type>> ReceiveFrom{name}() {{
    {name}Type value{{}};
    return network_.Pop({link}, &value) ? std::optional<{name}Type>(value) : std::nullopt;"
        ),
    };
    format!("\n  using {name}Type = {};\n  {method}\n  }}\n", types.spell(&channel.ty))
}

fn add_link(channel: &Channel) -> String {
    let initial: Vec<u8> = channel.initial_values.iter().flat_map(bytes_of).collect();
    format!(
        "    network_.AddLink({}, {}, {});\n",
        Layout::of(&channel.ty).size,
        channel.kind == ChannelKind::SingleValue,
        byte_list(&initial)
    )
}

fn add_instance(package: &Package, instance: &ProcInstance, entry: &EntryPoint) -> String {
    let state = Value::tuple(
        package.procs[instance.proc].state.values().map(|element| element.init.clone()),
    );
    let describe = |site: &Site| {
        let (sends, link, offsets) = match site {
            Site::Hosted { node, .. } => match node.op {
                Op::Send { channel } => (true, instance.link(channel).index(), Vec::new()),
                Op::Receive { channel, .. } => (
                    false,
                    instance.link(channel).index(),
                    field_offsets(node.ty.as_tuple().unwrap_or_default()).collect(),
                ),
                _ => unreachable!("code with no host asks it for nothing else"),
            },
            Site::Fails(_) => (false, 0, Vec::new()),
        };
        let [data, flag] = [1, 2].map(|field| offsets.get(field).copied().unwrap_or(0));
        format!("\n        {{{}, {sends}, {link}, {data}, {flag}}},", failure(site))
    };
    let (words, sites) =
        (entry.frame_size.div_ceil(8), entry.sites.iter().map(describe).collect::<String>());
    format!(
        "    network_.AddInstance({}, {words}, {}, {}, {{{sites}}});\n",
        entry.symbol,
        entry.changed,
        leading_bytes(&state)
    )
}
