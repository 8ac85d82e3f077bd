//! The instructions of a register machine whose registers, called slots, hold whole values.

use dslx_bits::{Bits, Value};
use dslx_hir::{BinaryOp, ExprId, FunctionId, TypeId};
use smallvec::SmallVec;

use crate::narrow::Narrow;

/// An index into the current frame.
pub(crate) type Slot = u32;

/// An instruction's index. While code is being built, a label's number.
pub(crate) type Target = u32;

/// Indices into nested tuples, outermost first.
pub(crate) type Path = SmallVec<[u32; 4]>;

/// A slot, or a member of the tuple in it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub slot: Slot,
    pub path: Path,
}

impl Place {
    pub fn whole(slot: Slot) -> Place {
        Place { slot, path: Path::new() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Slot(Slot),
    /// An index into [`Code::constants`].
    Constant(u32),
    /// An index into [`Code::members`].
    Member(u32),
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Copy {
        to: Slot,
        from: Operand,
    },
    /// Drops a value that will not be read again, so that it stops sharing its arrays.
    Release(Place),
    Binary {
        to: Slot,
        op: BinaryOp,
        signed: bool,
        left: Operand,
        right: Operand,
    },
    Resize {
        to: Slot,
        from: Operand,
        width: u32,
        signed: bool,
    },
    Slice {
        to: Slot,
        from: Operand,
        start: Operand,
        width: u32,
    },
    Tuple {
        to: Slot,
        members: Box<[Operand]>,
    },
    /// The last element fills the array up to `size`.
    Array {
        to: Slot,
        elements: Box<[Operand]>,
        size: u32,
    },
    Index {
        to: Slot,
        array: Operand,
        index: Operand,
    },
    /// Reads the tuple of a variant's fields, of type `ty`, out of a sum's payload.
    Unpack {
        to: Slot,
        payload: Operand,
        ty: TypeId,
    },
    /// Changes the array in its slot. The operands are the indices and then the new element.
    Update {
        array: Slot,
        operands: Box<[Operand]>,
    },
    /// A less common operation: whatever the instruction's origin says, on its children's values.
    Apply {
        to: Slot,
        operands: Box<[Operand]>,
    },
    /// As `Apply`, for what only the machine's owner can do: trace, declare a channel, spawn.
    Request {
        to: Slot,
        operands: Box<[Operand]>,
    },
    Send {
        channel: Operand,
        condition: Option<Operand>,
        value: Operand,
    },
    /// Unless it is blocking, the slot after `to` says whether there was a value.
    Receive {
        to: Slot,
        channel: Operand,
        condition: Option<Operand>,
        default: Option<Operand>,
        blocking: bool,
        peeks: bool,
    },
    Jump(Target),
    JumpUnless {
        condition: Operand,
        target: Target,
    },
    JumpUnlessEqual {
        left: Operand,
        right: Operand,
        target: Target,
    },
    JumpUnlessWithin {
        value: Operand,
        bounds: Box<(Bits, Bits)>,
        signed: bool,
        target: Target,
    },
    /// Adds one to the counter, and jumps unless that makes it `count`.
    Repeat {
        counter: Slot,
        count: u32,
        target: Target,
    },
    /// The callee's frame starts at `arguments`, where they already are.
    Call {
        to: Slot,
        function: FunctionId,
        arguments: Slot,
    },
    Return(Slot),
    /// No arm of a match covers its subject.
    Unmatched,
    /// Spends steps on the next instruction, which is as slow as its values are large.
    Charge(u64),
    /// Notes that the origin has been reached, for coverage.
    Count,
    NoteRollover {
        op: BinaryOp,
        signed: bool,
        left: Operand,
        right: Operand,
    },
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Instruction::Jump(target)
            | Instruction::JumpUnless { target, .. }
            | Instruction::JumpUnlessEqual { target, .. }
            | Instruction::JumpUnlessWithin { target, .. }
            | Instruction::Repeat { target, .. } => Some(target),
            _ => None,
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Instruction::Jump(_) | Instruction::Return(_))
    }
}

/// One function, constant or proc activation, compiled.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// The expression that each instruction came from.
    pub origins: Vec<ExprId>,
    pub constants: Vec<Value>,
    pub members: Vec<Place>,
    pub slot_count: u32,
}

impl Code {
    #[inline(always)]
    pub fn narrow(&self, slots: &[Value], operand: Operand) -> Option<Narrow> {
        Narrow::of(self.read(slots, operand))
    }

    #[inline(always)]
    pub fn read<'a>(&'a self, slots: &'a [Value], operand: Operand) -> &'a Value {
        match operand {
            Operand::Slot(slot) => &slots[slot as usize],
            Operand::Constant(index) => &self.constants[index as usize],
            Operand::Member(index) => {
                let place = &self.members[index as usize];
                place.path.iter().fold(&slots[place.slot as usize], |value, &index| {
                    &value.elements()[index as usize]
                })
            }
        }
    }
}
