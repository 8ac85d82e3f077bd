//! Gives an abstract RAM the channels of a real one, for which the code generator has ports.
//!
//! An abstract RAM is four channels that leave the design: read requests `(address, mask)`, read
//! responses `(data,)`, write requests `(address, data, mask)` and write completions `()`. A RAM with
//! two ports has the same four under new names. A RAM with one port merges the requests into one
//! channel of `(address, data, write_mask, read_mask, we, re)`.
//!
//! Every send and receive keeps its token, its condition and its turn. After an error the package is
//! as it was.

#![warn(missing_docs)]

mod one_port;

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{ChannelOps, ChannelRef, Direction, Package, ProcId, Top};
use dslx_protos::{RamConfigProto, RamKindProto, RamRewriteProto};

type Result<T = ()> = std::result::Result<T, String>;

/// What a rewrite calls each channel, and what the design does with it.
const ROLES: [(&str, Direction); 4] = [
    ("abstract_read_req", Direction::Send),
    ("abstract_read_resp", Direction::Receive),
    ("abstract_write_req", Direction::Send),
    ("write_completion", Direction::Receive),
];

/// A channel of the package, or else a port of the `owner`.
#[derive(Clone)]
struct End {
    channel: ChannelRef,
    ty: Type,
}

/// Applies one rewrite. The error is a sentence for the user.
pub fn rewrite(package: &mut Package, rewrite: &RamRewriteProto) -> Result {
    let (from, to) = (
        rewrite.from_config.clone().unwrap_or_default(),
        rewrite.to_config.clone().unwrap_or_default(),
    );
    check_configurations(&from, &to)?;
    let owner = owner(package, rewrite.proc_name())?;
    let find = |(role, direction): (&str, Direction)| {
        let entry =
            rewrite.from_channels_logical_to_physical.iter().find(|entry| entry.key() == role);
        let name = entry.ok_or_else(|| format!("it names no channel for `{role}`"))?.value();
        find_end(package, owner, name, direction)
    };
    let [read, response, write, completion] = ROLES.map(find);
    let (read, response, write, completion) = (read?, response?, write?, completion?);
    check_types(&read.ty, &response.ty, &write.ty, &from)?;
    if response.channel == completion.channel {
        return Err("responses and write completions need a channel each".into());
    }

    let is_one_port = to.kind() == RamKindProto::OnePort;
    let mut names = vec![(completion.channel, "write_completion")];
    names.extend(match is_one_port {
        true => vec![(read.channel, "req"), (response.channel, "resp")],
        false => vec![
            (read.channel, "read_req"),
            (response.channel, "read_resp"),
            (write.channel, "write_req"),
        ],
    });
    let mut rewritten = package.clone();
    for (channel, suffix) in names {
        let name = format!("{}_{suffix}", rewrite.to_name_prefix());
        match (channel, owner.and_then(|owner| rewritten.procs[owner].scope.as_mut())) {
            (ChannelRef::Interface(id), Some(scope)) => scope.interfaces[id].name = name,
            (ChannelRef::Global(id), _) => rewritten.channels[id].name = name,
            (ChannelRef::Interface(_), None) => unreachable!("a port is found in a scope"),
        }
    }
    if is_one_port {
        one_port::merge_requests(&mut rewritten, owner, &read, &write)?;
    }
    // This finds a new name that is taken already.
    dslx_ir::verify(&rewritten).map_err(|error| error.message)?;
    *package = rewritten;
    Ok(())
}

fn check_configurations(from: &RamConfigProto, to: &RamConfigProto) -> Result {
    let is_real = matches!(to.kind(), RamKindProto::OnePort | RamKindProto::TwoPorts);
    if from.kind() != RamKindProto::Abstract || !is_real {
        return Err("a rewrite goes from RAM_ABSTRACT to RAM_1RW or RAM_1R1W".into());
    }
    if from.depth() < 1 || to.depth() < from.depth() || address_width(from) != address_width(to) {
        let (from, to) = (from.depth(), to.depth());
        return Err(format!(
            "a depth of {to} does not hold {from} words under addresses of the same width"
        ));
    }
    if from.word_partition_size != to.word_partition_size {
        return Err("`word_partition_size` must be the same before and after".into());
    }
    Ok(())
}

fn address_width(config: &RamConfigProto) -> u32 {
    ceil_log2(config.depth().unsigned_abs())
}

/// The proc whose ports the channels are, or `None` if channels belong to the package.
fn owner(package: &Package, name: &str) -> Result<Option<ProcId>> {
    if package.procs.values().all(|proc| proc.scope.is_none()) {
        return Ok(None);
    }
    match package.resolve_top(Some(name))? {
        Top::Proc(id) => Ok(Some(id)),
        other => Err(format!("`{}` is not a proc", package.name_of(other))),
    }
}

fn find_end(
    package: &Package,
    owner: Option<ProcId>,
    name: &str,
    direction: Direction,
) -> Result<End> {
    let found = match owner.and_then(|owner| package.procs[owner].scope.as_ref()) {
        Some(scope) => scope.ports.iter().find_map(|&id| {
            let port = &scope.interfaces[id];
            let is_it = port.name == name && port.direction == direction;
            is_it.then(|| End { channel: ChannelRef::Interface(id), ty: port.ty.clone() })
        }),
        None => package.channels.iter().find_map(|(id, channel)| {
            let ops = if direction == Direction::Send {
                ChannelOps::SendOnly
            } else {
                ChannelOps::ReceiveOnly
            };
            let is_it = channel.name == name && channel.ops == ops;
            is_it.then(|| End { channel: ChannelRef::Global(id), ty: channel.ty.clone() })
        }),
    };
    let way = if direction == Direction::Send { "output" } else { "input" };
    found.ok_or_else(|| format!("the design has no {way} channel `{name}`"))
}

fn check_types(read: &Type, response: &Type, write: &Type, config: &RamConfigProto) -> Result {
    match (read.as_tuple(), response.as_tuple(), write.as_tuple()) {
        (Some([address, _]), Some([data]), Some([write_address, write_data, _]))
            if address == write_address && data == write_data =>
        {
            let is_wide_enough =
                address.as_bits().is_some_and(|width| width >= address_width(config));
            let too_narrow =
                || format!("an address of {address} cannot reach {} words", config.depth());
            is_wide_enough.then_some(()).ok_or_else(too_narrow)
        }
        _ => Err(format!(
            "its channels must carry (address, mask), (data,) and (address, data, mask), but carry {read}, {response} and {write}"
        )),
    }
}
