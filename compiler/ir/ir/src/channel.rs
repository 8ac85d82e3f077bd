//! Channels and their attributes.

use cranelift_entity::entity_impl;
use dslx_bits::{Type, Value};

use crate::InterfaceId;

/// Indexes `Package::channels`, or `ProcScope::channels` where a proc declares the channel.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChannelId(u32);
entity_impl!(ChannelId, "chan");

/// What a send or receive names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ChannelRef {
    /// A channel of the package, in a proc with no scope.
    Global(ChannelId),
    /// An interface of the proc's own scope.
    Interface(InterfaceId),
}

/// An enum with the words that IR text uses for it. The first is the default.
macro_rules! keyword_enum {
    ($(#[$meta:meta])* $name:ident { $first:ident $first_word:literal $(, $variant:ident $word:literal)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name {
            #[default]
            $first,
            $($variant,)*
        }

        impl Keyword for $name {
            const ALL: &'static [$name] = &[$name::$first, $($name::$variant,)*];

            fn keyword(self) -> &'static str {
                match self {
                    $name::$first => $first_word,
                    $($name::$variant => $word,)*
                }
            }
        }
    };
}

/// An attribute that is one of a few words.
pub trait Keyword: Copy + 'static {
    const ALL: &'static [Self];

    fn keyword(self) -> &'static str;

    fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|candidate| candidate.keyword() == word)
    }
}

keyword_enum!(Direction { Receive "receive", Send "send" });
keyword_enum!(ChannelKind { Streaming "streaming", SingleValue "single_value" });
keyword_enum!(
    /// Which ends of a channel are inside the design.
    ChannelOps { SendReceive "send_receive", SendOnly "send_only", ReceiveOnly "receive_only" }
);
keyword_enum!(FlowControl { ReadyValid "ready_valid", ValidData "valid_data", None "none" });
keyword_enum!(FlopKind { None "none", Flop "flop", Skid "skid", ZeroLatency "zero_latency" });
keyword_enum!(
    /// What several operations on one channel must satisfy.
    Strictness {
        ProvenMutuallyExclusive "proven_mutually_exclusive",
        RuntimeMutuallyExclusive "runtime_mutually_exclusive",
        TotalOrder "total_order",
        ProvenOrdered "proven_ordered",
        RuntimeOrdered "runtime_ordered",
        ArbitraryStaticOrder "arbitrary_static_order"
    }
);

/// The shape of the queue in a channel between two procs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FifoConfig {
    /// How many values it holds. With 0 it is a plain connection.
    pub depth: u32,
    /// A value can leave in the cycle in which it arrives.
    pub bypass: bool,
    /// `push_ready` does not depend on `pop_ready` within a cycle.
    pub register_push_outputs: bool,
    /// `pop_valid` and `pop_data` come from registers.
    pub register_pop_outputs: bool,
}

/// A queue between procs, or between a proc and the outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    pub name: String,
    pub ty: Type,
    pub kind: ChannelKind,
    pub ops: ChannelOps,
    pub flow_control: FlowControl,
    pub strictness: Strictness,
    /// Absent if the code generator's default applies.
    pub fifo: Option<FifoConfig>,
    /// The user's Verilog module for this channel's queue, in place of the code generator's default.
    pub fifo_wrapper: Option<String>,
    /// The buffer at the receiving end, in place of the code generator's default.
    pub input_flop_kind: Option<FlopKind>,
    /// Likewise at the sending end.
    pub output_flop_kind: Option<FlopKind>,
    /// What the queue holds after reset, the first to be received first.
    pub initial_values: Vec<Value>,
}

impl Channel {
    /// A streaming, ready/valid channel with no other attribute.
    pub fn new(name: impl Into<String>, ty: Type, ops: ChannelOps) -> Channel {
        Channel {
            name: name.into(),
            ty,
            kind: ChannelKind::default(),
            ops,
            flow_control: FlowControl::default(),
            strictness: Strictness::default(),
            fifo: None,
            fifo_wrapper: None,
            input_flop_kind: None,
            output_flop_kind: None,
            initial_values: Vec::new(),
        }
    }
}
