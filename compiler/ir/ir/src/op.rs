//! The operations. Each variant lists its operands in order; `?` marks one that may be absent.
//!
//! A width that the text form spells as an attribute (`new_bit_count`, `width`) is the node's type.

use std::sync::Arc;

use dslx_bits::Value;

use crate::{ChannelRef, FuncId, InstanceId, Name, PortId, RegisterId, StateId, Trace};

/// What a node does. The manual's IR reference gives each operation's meaning at the edges of its range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A parameter of a function. Its position is its place in `Function::params`.
    Param,
    Literal(Value),
    Identity,

    /// Inverts every bit.
    Not,
    /// The two's complement.
    Neg,
    /// Reverses the order of the bits.
    Reverse,
    /// One or more operands, as for `Or`, `Xor`, `Nand` and `Nor`.
    And,
    Or,
    Xor,
    Nand,
    Nor,
    AndReduce,
    OrReduce,
    XorReduce,

    Add,
    Sub,
    /// The operands and the result may all differ in width, as for `SMul`.
    UMul,
    SMul,
    /// A pair whose sum is the product. Which pair is not defined.
    UMulp,
    SMulp,
    /// Dividing by zero gives all ones.
    UDiv,
    /// Rounds towards zero. Dividing by zero gives the greatest or least value, by the dividend's sign.
    SDiv,
    /// The remainder by zero is zero.
    UMod,
    /// Has the sign of the dividend. The remainder by zero is zero.
    SMod,

    /// Compares values of any type, as does `Ne`.
    Eq,
    Ne,
    ULt,
    ULe,
    UGt,
    UGe,
    SLt,
    SLe,
    SGt,
    SGe,

    /// `value, amount`
    Shll,
    Shrl,
    Shra,

    ZeroExt,
    SignExt,
    /// As many bits as the node's type has, from bit `start` up.
    BitSlice {
        start: u32,
    },
    /// `value, start`
    DynamicBitSlice,
    /// `value, start, update`
    BitSliceUpdate,
    /// The first operand is the most significant.
    Concat,
    /// Sets only the bit that the operand numbers, or none if that is out of range.
    Decode,
    /// The OR of the numbers of the bits that are set.
    Encode,
    /// Keeps the lowest or highest set bit. The result has one more bit, which is set if there was none.
    OneHot {
        lsb_prio: bool,
    },

    /// `selector, cases.., default?`. There is a default exactly when the cases do not cover the selector.
    Sel {
        has_default: bool,
    },
    /// `selector, cases..`
    OneHotSel,
    /// `selector, cases.., default`. Bit 0 of the selector picks the first case, and wins.
    PrioritySel,
    /// `condition, data`
    Gate,

    Array,
    /// `array, indices..`
    ArrayIndex {
        assumed_in_bounds: bool,
    },
    /// `array, value, indices..`
    ArrayUpdate {
        assumed_in_bounds: bool,
    },
    /// `array, start`
    ArraySlice,
    ArrayConcat,
    Tuple,
    TupleIndex(u32),

    /// A call, whose operands are the arguments.
    Invoke(FuncId),
    /// `array`
    Map(FuncId),
    /// `init, invariants..`. The body takes `index, carry, invariants..`.
    CountedFor {
        body: FuncId,
        trip_count: u64,
        stride: i64,
    },
    /// `init, trip_count, stride, invariants..`
    DynamicCountedFor {
        body: FuncId,
    },

    /// A token that comes after all of its operands.
    AfterAll,
    /// `token`. Its users run at least this many cycles after its operand.
    MinDelay(u32),
    /// `token, data, predicate?`
    Send {
        channel: ChannelRef,
    },
    /// `token, predicate?`. Gives `(token, data)`, with a third `valid` bit when not blocking.
    Receive {
        channel: ChannelRef,
        blocking: bool,
    },
    /// `predicate?`
    StateRead {
        state: StateId,
        label: Option<Name>,
    },
    /// `value, predicate?`
    NextValue {
        state: StateId,
        label: Option<Name>,
    },
    /// `token, condition`. Fails when the condition is false.
    Assert(Arc<Assertion>),
    /// `condition`
    Cover {
        label: Name,
    },
    /// `token, condition, data..`
    Trace(Arc<Trace>),

    InputPort(PortId),
    /// `data`
    OutputPort(PortId),
    RegisterRead(RegisterId),
    /// `data, load_enable?, reset?`
    RegisterWrite {
        register: RegisterId,
        has_load_enable: bool,
        has_reset: bool,
    },
    /// `data`
    InstantiationInput {
        instance: InstanceId,
        port: Name,
    },
    InstantiationOutput {
        instance: InstanceId,
        port: Name,
    },
}

/// What a failed `assert` reports.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assertion {
    pub message: String,
    pub label: Option<String>,
}

/// Names the operations in both directions, so that the parser and the printer cannot drift apart.
macro_rules! mnemonics {
    (plain: $($plain:ident $plain_name:literal),*; with_fields: $($other:ident $other_name:literal),*) => {
        impl Op {
            /// The operation's name in IR text.
            pub fn mnemonic(&self) -> &'static str {
                match self {
                    $(Op::$plain => $plain_name,)*
                    $(Op::$other { .. } => $other_name,)*
                }
            }

            /// The operation of this name, if it is one that has no fields.
            pub fn from_mnemonic(name: &str) -> Option<Op> {
                match name {
                    $($plain_name => Some(Op::$plain),)*
                    _ => None,
                }
            }
        }

        /// The name of every operation.
        pub const MNEMONICS: &[&str] = &[$($plain_name,)* $($other_name,)*];
    };
}

mnemonics! {
    plain: Param "param", Identity "identity", Not "not", Neg "neg", Reverse "reverse",
        And "and", Or "or", Xor "xor", Nand "nand", Nor "nor",
        AndReduce "and_reduce", OrReduce "or_reduce", XorReduce "xor_reduce",
        Add "add", Sub "sub", UMul "umul", SMul "smul", UMulp "umulp", SMulp "smulp",
        UDiv "udiv", SDiv "sdiv", UMod "umod", SMod "smod",
        Eq "eq", Ne "ne", ULt "ult", ULe "ule", UGt "ugt", UGe "uge", SLt "slt", SLe "sle", SGt "sgt", SGe "sge",
        Shll "shll", Shrl "shrl", Shra "shra", ZeroExt "zero_ext", SignExt "sign_ext",
        DynamicBitSlice "dynamic_bit_slice", BitSliceUpdate "bit_slice_update", Concat "concat",
        Decode "decode", Encode "encode", OneHotSel "one_hot_sel", PrioritySel "priority_sel", Gate "gate",
        Array "array", ArraySlice "array_slice", ArrayConcat "array_concat", Tuple "tuple", AfterAll "after_all";
    with_fields: Literal "literal", BitSlice "bit_slice", OneHot "one_hot", Sel "sel",
        ArrayIndex "array_index", ArrayUpdate "array_update", TupleIndex "tuple_index",
        Invoke "invoke", Map "map", CountedFor "counted_for", DynamicCountedFor "dynamic_counted_for",
        MinDelay "min_delay", Send "send", Receive "receive", StateRead "state_read", NextValue "next_value",
        Assert "assert", Cover "cover", Trace "trace", InputPort "input_port", OutputPort "output_port",
        RegisterRead "register_read", RegisterWrite "register_write",
        InstantiationInput "instantiation_input", InstantiationOutput "instantiation_output"
}

impl Op {
    /// The node matters even when nothing uses its value. Calls are not counted: see `Package::effectful_functions`.
    #[inline]
    pub fn has_side_effect(&self) -> bool {
        matches!(
            self,
            Op::Send { .. }
                | Op::Receive { .. }
                | Op::NextValue { .. }
                | Op::Assert(_)
                | Op::Cover { .. }
                | Op::Trace(_)
                | Op::OutputPort(_)
                | Op::RegisterWrite { .. }
                | Op::InstantiationInput { .. }
        )
    }

    /// The value comes from outside the graph.
    #[inline]
    pub fn is_source(&self) -> bool {
        matches!(
            self,
            Op::Param
                | Op::StateRead { .. }
                | Op::InputPort(_)
                | Op::RegisterRead(_)
                | Op::InstantiationOutput { .. }
        )
    }

    /// The value follows from the operands alone, and `evaluate` computes it.
    #[inline]
    pub fn is_pure(&self) -> bool {
        !self.has_side_effect() && !self.is_source() && self.callee().is_none()
    }

    /// Whether this is `eq`, `ne` or one of the eight orderings.
    pub fn is_comparison(&self) -> bool {
        matches!(
            self,
            Op::Eq
                | Op::Ne
                | Op::ULt
                | Op::ULe
                | Op::UGt
                | Op::UGe
                | Op::SLt
                | Op::SLe
                | Op::SGt
                | Op::SGe
        )
    }

    /// The function that a call, map or loop runs.
    #[inline]
    pub fn callee(&self) -> Option<FuncId> {
        match *self {
            Op::Invoke(body)
            | Op::Map(body)
            | Op::CountedFor { body, .. }
            | Op::DynamicCountedFor { body } => Some(body),
            _ => None,
        }
    }

    /// For renumbering functions.
    pub fn callee_mut(&mut self) -> Option<&mut FuncId> {
        match self {
            Op::Invoke(body)
            | Op::Map(body)
            | Op::CountedFor { body, .. }
            | Op::DynamicCountedFor { body } => Some(body),
            _ => None,
        }
    }

    /// The channel of a send or receive.
    pub fn channel(&self) -> Option<ChannelRef> {
        match *self {
            Op::Send { channel } | Op::Receive { channel, .. } => Some(channel),
            _ => None,
        }
    }
}
