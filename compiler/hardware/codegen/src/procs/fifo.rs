//! The FIFO of a channel between two procs: the user's module, or one built from a `Queue`.

use dslx_bits::Type;
use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::{Block, Channel, ChannelKind, FifoConfig, InstanceId, NodeId, Op, PortKind};

use super::queue::{Counter, Queue, Store};
use super::terminal::Terminal;
use crate::Options;
use crate::draft::{BlockDraft, Pin};
use crate::thresholds::DEEPEST_BUILT_FIFO;

/// The output of a built FIFO or a RAM's adapter that says it holds a value. It is there for `idle`.
pub const BUSY_PORT: &str = "has_value";

/// For a channel that states no depth.
const DEFAULT: FifoConfig =
    FifoConfig { depth: 1, bypass: true, register_push_outputs: true, register_pop_outputs: false };
const NONE: FifoConfig = FifoConfig { depth: 0, register_push_outputs: false, ..DEFAULT };

pub fn config(channel: &Channel, options: &Options) -> FifoConfig {
    let config = match channel.kind {
        ChannelKind::Streaming if options.has_clock() => channel.fifo.unwrap_or(DEFAULT),
        ChannelKind::Streaming => channel.fifo.unwrap_or(NONE),
        ChannelKind::SingleValue => NONE,
    };
    FifoConfig { bypass: config.bypass || config.depth == 0, ..config }
}

/// Whether these stores can be built. `name` is the channel's in the source.
pub fn check(name: &str, depth: u32, stores: &[Store], options: &Options) -> Result<(), Message> {
    let has_initial_values = stores.iter().any(|store| !store.initial.is_empty());
    let (code, problem, help) = if !stores.is_empty() && !options.has_clock() {
        (hardware::NEEDS_CLOCK, "needs a clock", "use --generator=pipeline, or a depth of 0")
    } else if depth > DEEPEST_BUILT_FIFO {
        let problem = &format!("is deeper than {DEEPEST_BUILT_FIFO}");
        return Err(fault(
            hardware::FIFO_TOO_DEEP,
            name,
            problem,
            "supply your own with --fifo_module",
        ));
    } else if has_initial_values && options.reset.is_none() {
        (hardware::NEEDS_RESET, "has initial values, which need a reset", "name one with --reset")
    } else {
        return Ok(());
    };
    Err(fault(code, name, problem, help))
}

fn fault(code: dslx_diag::Code, name: &str, problem: &str, help: &str) -> Message {
    Message::new(code, format!("the FIFO of channel `{name}` {problem}")).help(help)
}

/// A module with the sides `push` and `pop`.
pub fn block(name: String, ty: &Type, stores: &[Store], options: &Options) -> Block {
    let mut draft = BlockDraft::new(name, !stores.is_empty(), options);
    let push = Terminal::add_side(&mut draft, "push", PortKind::Input, ty);
    let pop = Terminal::add_side(&mut draft, "pop", PortKind::Output, ty);
    let input = push.read(&mut draft, ty);
    let mut queue = Queue::new(&mut draft, "store", stores, ty);
    let output = queue.feed(&mut draft, input);
    pop.drive(&mut draft, output);
    let ready = pop.read_ready(&mut draft);
    let ready = queue.close(&mut draft, ready);
    draft.drive(&push.ready, ready);
    if options.add_idle_output {
        let has_value = draft.any(queue.occupied());
        draft.output(BUSY_PORT, has_value);
    }
    draft.finish()
}

/// Whether the user's FIFO module holds a value. It need not show one at once, so this counts what
/// has gone in and not yet come out. Both of its sides must be connected.
pub fn watch(draft: &mut BlockDraft, fifo: InstanceId, depth: u32) -> NodeId {
    let mut handshake = |driven: &str, answer: &str| {
        let is_driven = |op: &Op| matches!(op, Op::InstantiationInput { instance, port } if *instance == fifo && **port == *driven);
        let input = draft.graph().iter().find(|(_, node)| is_driven(&node.op));
        let input = input.expect("the side is connected").1.operands[0];
        let answer = draft.read(&Pin::Instance(fifo, answer.into()), &Type::BOOL);
        draft.and(input, answer)
    };
    let (pushes, pops) =
        (handshake("push_valid", "push_ready"), handshake("pop_ready", "pop_valid"));
    let name = format!("{}_count", draft.block.instances[fifo].name);
    // The module may round its depth up to a power of two, and have registers besides.
    let count = Counter::new(draft, &name, depth.saturating_add(1).saturating_mul(2), 0);
    count.count(draft, pushes, pops);
    count.is_not(draft, 0)
}
