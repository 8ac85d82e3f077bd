//! The instances and channels that a top proc's `config` makes.

use dslx_bits::Value;
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{Direction, ExprId, ProcId, Program, TypeId};

use crate::Observer;

/// An index into [`Hierarchy::instances`].
pub type InstanceId = usize;

/// An index into [`Hierarchy::channels`].
pub type ChannelId = usize;

/// All the procs and channels under a top proc, once every `config` has run.
#[derive(Clone, Debug, Default)]
pub struct Hierarchy {
    /// The top first, and each instance before those that it spawns.
    pub instances: Vec<Instance>,
    /// First those that are the top's parameters, in order.
    pub channels: Vec<Channel>,
    /// The order in which instances run: each after those that it spawns.
    pub run_order: Vec<InstanceId>,
}

/// One running copy of a proc.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Its definition.
    pub proc: ProcId,
    /// The instance that spawned it. The top has none.
    pub parent: Option<InstanceId>,
    /// The `spawn` that made it. The top has none.
    pub spawn: Option<Span>,
    /// The proc's name, with `#1`, `#2`... if the parent has already spawned one of that name.
    pub name: String,
    /// What its `config` was given. Here and in `members`, a channel is its [`ChannelId`].
    pub arguments: Vec<Value>,
    /// What its `config` gave.
    pub members: Vec<Value>,
    /// The value of each state element before the first activation.
    pub initial_state: Vec<Value>,
}

/// One queue of a [`Hierarchy`]. An array of channels has one for each element.
#[derive(Clone, Debug)]
pub struct Channel {
    /// As declared.
    pub name: String,
    /// The type of the values that it carries.
    pub payload: TypeId,
    /// The instance whose `config` declares it.
    pub owner: InstanceId,
    /// Where it is declared.
    pub span: Span,
    /// The `NewChannel` that made it, unless it is a parameter of the top proc.
    pub declaration: Option<ExprId>,
    /// Its place in an array of channels, outermost first.
    pub indices: Vec<u32>,
    /// For a parameter of the top proc, the end that the top holds.
    pub port: Option<Direction>,
    /// Whether its declaration, or a member that holds either end, says `kind=single_value`.
    pub single_value: bool,
}

impl Channel {
    /// `lanes[2]`
    pub fn indexed_name(&self) -> String {
        self.indices.iter().fold(self.name.clone(), |name, index| format!("{name}[{index}]"))
    }
}

impl Hierarchy {
    /// The names from the top down to the instance: `Test.Decoder.Ram#1`.
    pub fn path(&self, instance: InstanceId) -> String {
        let upwards = std::iter::successors(Some(instance), |&id| self.instances[id].parent);
        let mut names: Vec<&str> = upwards.map(|id| self.instances[id].name.as_str()).collect();
        names.reverse();
        names.join(".")
    }

    /// The channel's name, after its owner's path.
    pub fn channel_path(&self, channel: ChannelId) -> String {
        format!(
            "{}.{}",
            self.path(self.channels[channel].owner),
            self.channels[channel].indexed_name()
        )
    }
}

/// One value going into or out of a channel.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<'a> {
    /// The instance that sends or receives.
    pub instance: InstanceId,
    /// The channel that it uses.
    pub channel: ChannelId,
    /// `Out` for a send, `In` for a receive.
    pub direction: Direction,
    /// What is sent or received.
    pub value: &'a Value,
    /// Where the operation is written.
    pub span: Span,
}

/// What a network tells its owner as it runs.
pub trait ProcObserver: Observer {
    /// A value has been sent or received.
    fn transfer(&mut self, _design: &Hierarchy, _transfer: Transfer<'_>) {}

    /// An activation has finished, and has left this state.
    fn activated(&mut self, _instance: InstanceId, _state: &[Value]) {}
}

impl ProcObserver for () {}

/// A send or receive that cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    /// The path of the instance.
    pub instance: String,
    /// The path of the channel.
    pub channel: String,
    /// Where the receive is written, if that is known.
    pub span: Option<Span>,
    /// What keeps it waiting.
    pub cause: WaitCause,
}

/// Why an instance waits on a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WaitCause {
    /// The channel is empty, and the receive blocks.
    Receiving,
    /// The channel is empty. The instance goes on running, but does nothing until a value comes.
    Polling,
    /// The channel is empty and the instance has stopped, but it is not known which of its inputs it needs.
    PerhapsReceiving,
    /// The channel has no room.
    Sending {
        /// How many values it holds.
        depth: u32,
    },
}

impl Wait {
    /// Adds a note that says who waits for what, and where.
    pub fn add_to(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Wait { instance, channel, .. } = self;
        let doing = match self.cause {
            WaitCause::Receiving => format!("blocked receiving from `{channel}`, which is empty"),
            WaitCause::Polling => format!("idle, polling `{channel}`, which is empty"),
            WaitCause::PerhapsReceiving => {
                format!("stuck, and has nothing to receive from `{channel}`")
            }
            WaitCause::Sending { depth: 0 } => {
                format!("blocked sending to `{channel}`, which has depth 0 and is not being read")
            }
            WaitCause::Sending { depth } => {
                format!("blocked sending to `{channel}`, whose FIFO of depth {depth} is full")
            }
        };
        let message = format!("`{instance}` is {doing}");
        match self.span {
            Some(span) => diagnostic.note_at(span, message),
            None => diagnostic.note(message),
        }
    }
}

/// The report that no proc under `top` can go on.
pub fn deadlock(program: &Program, top: ProcId, waits: &[Wait]) -> Diagnostic {
    let top = &program[top];
    let diagnostic = Diagnostic::new(
        catalogue::interp::DEADLOCK,
        top.span,
        format!("deadlock: no proc of `{}` can make progress", top.name),
    );
    waits.iter().fold(diagnostic, |diagnostic, wait| wait.add_to(diagnostic))
}
