//! Procs and channels.
//!
//! Both ways of writing a proc (`config`/`init`/`next`, and a field list with an `impl`) and both ways
//! of using state (a parameter and a result, and `read`/`write`) come to the one form here.
//!
//! A channel is an ordinary value: a handle, which `NewChannel` makes and which passes through
//! variables, arrays and arguments. To elaborate a design, evaluate the top proc's `config`. Each
//! instance then runs `next` for ever, with the members that its `config` gave.

use dslx_diag::Span;

use crate::{ExprId, FunctionId, ModuleId, Parametric, TypeId};

/// A proc with its parametrics substituted.
#[derive(Clone, Debug)]
pub struct Proc {
    pub module: ModuleId,
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub public: bool,
    /// In declaration order.
    pub parametrics: Vec<Parametric>,
    /// What is fixed when an instance is made: channels, arrays of them, and plain values.
    pub members: Vec<Member>,
    pub state: Vec<StateElement>,
    /// Takes the arguments of `Spawn`; those of channel type are the proc's interface. Gives one tuple:
    /// a value for each of `members`, followed by an initial value for each of `state`.
    pub config: FunctionId,
    /// One activation. Takes one parameter for each of `members`, and gives `()`.
    pub next: FunctionId,
    /// Whether the source uses `read` and `write`. If not, there is one state element (perhaps `()`),
    /// which `next` reads first and writes last, unconditionally.
    pub explicit_state: bool,
    /// Marked `#[test_proc]` or `#[cfg(test)]`.
    pub test_only: bool,
}

/// A value that a proc's `config` gives and its `next` reads, usually a channel.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub ty: TypeId,
    pub span: Span,
    pub attributes: PortAttributes,
}

/// What a member of channel type says about its channel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PortAttributes {
    /// From `#[channel_strictness]`, spelled as in IR, such as `total_order`.
    pub strictness: Option<String>,
    /// From `#[channel_flow_control]`, spelled as in IR: `ready_valid` or `valid_data`.
    pub flow_control: Option<String>,
    /// From `#[channel]`.
    pub channel: ChannelAttributes,
}

/// A value that a proc keeps from one activation to the next.
#[derive(Clone, Debug)]
pub struct StateElement {
    pub name: String,
    pub ty: TypeId,
    pub span: Span,
}

/// `chan<payload, depth>[dimensions]("name")`.
#[derive(Clone, Debug)]
pub struct ChannelDeclaration {
    pub name: String,
    pub payload: TypeId,
    /// Outermost first, as they are indexed. Empty for a single channel.
    pub dimensions: Vec<u32>,
    pub attributes: ChannelAttributes,
}

/// The depth in `chan<T, depth>`, or the arguments of `#[channel]`. `None` means not given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChannelAttributes {
    pub depth: Option<u32>,
    pub bypass: Option<bool>,
    pub register_push_outputs: Option<bool>,
    pub register_pop_outputs: Option<bool>,
    pub input_flop_kind: Option<FlopKind>,
    pub output_flop_kind: Option<FlopKind>,
    pub fifo_wrapper: Option<String>,
    /// From `kind=single_value`: the channel holds the last value sent, which a receive leaves there.
    pub single_value: bool,
}

/// The buffer at one end of a channel in hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlopKind {
    None,
    Flop,
    Skid,
    ZeroLatency,
}

/// `send` and `send_if`. `value` is evaluated even if the condition is false.
#[derive(Clone, Debug)]
pub struct Send {
    pub token: ExprId,
    pub channel: ExprId,
    pub condition: Option<ExprId>,
    pub value: ExprId,
    pub label: Option<String>,
}

/// The four `recv` and the four `peek` built-ins. Gives `(token, value)` if blocking, otherwise
/// `(token, value, received)`.
#[derive(Clone, Debug)]
pub struct Receive {
    pub token: ExprId,
    pub channel: ExprId,
    pub condition: Option<ExprId>,
    /// The value when nothing is received. Present unless the receive is blocking and unconditional.
    pub default: Option<ExprId>,
    pub blocking: bool,
    /// Whether the value stays in the channel.
    pub peeks: bool,
    pub label: Option<String>,
}
