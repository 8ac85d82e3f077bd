//! Which family an operation is in, and its size there.

use dslx_ir::Op;

macro_rules! families {
    ($($family:ident $name:literal,)*) => {
        /// The families of operations that a model prices.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Family {
            $(#[doc = concat!("`", $name, "`")] $family,)*
        }

        impl Family {
            /// In the order of a model's text.
            pub const ALL: [Family; [$($name),*].len()] = [$(Family::$family),*];

            /// The name in a model's text.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

families! {
    Not "not",
    AndOr "and_or",
    Xor "xor",
    Add "add",
    Increment "increment",
    Compare "compare",
    Equal "equal",
    Multiply "multiply",
    Divide "divide",
    Shift "shift",
    Select "select",
    OneHotSelect "one_hot_select",
    PrioritySelect "priority_select",
    Gate "gate",
    Decode "decode",
    Encode "encode",
    OneHot "one_hot",
    ArrayIndex "array_index",
    ArrayUpdate "array_update",
}

/// An operation, as a curve sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub family: Family,
    /// The manual's table of families says which width and count each one means.
    pub width: u32,
    pub count: u32,
}

/// An operation, as measurements describe it.
#[derive(Clone, Copy, Debug)]
pub struct OperationShape<'a> {
    /// The name in IR text.
    pub mnemonic: &'a str,
    /// Of one element, if the result is the array that `array_update` makes.
    pub result_width: u32,
    pub operand_widths: &'a [u32],
    /// The length of the array that is indexed or updated.
    pub elements: u32,
}

impl OperationShape<'_> {
    /// `None` for wiring, and for operations that no family has.
    pub fn size(&self) -> Option<Size> {
        let (result, first) = (self.result_width, *self.operand_widths.first()?);
        let operands = self.operand_widths.len() as u32;
        let (family, width, count) = match (Op::from_mnemonic(self.mnemonic), self.mnemonic) {
            (Some(Op::Not), _) => (Family::Not, result, 1),
            (Some(Op::And | Op::Or | Op::Nand | Op::Nor), _) => (Family::AndOr, 1, operands),
            (Some(Op::AndReduce | Op::OrReduce), _) => (Family::AndOr, 1, first),
            (Some(Op::Xor), _) => (Family::Xor, 1, operands),
            (Some(Op::XorReduce), _) => (Family::Xor, 1, first),
            (Some(Op::Add | Op::Sub), _) => (Family::Add, result, 1),
            (Some(Op::Neg), _) => (Family::Increment, result, 1),
            (Some(Op::Eq | Op::Ne), _) => (Family::Equal, first, 1),
            (Some(op), _) if op.is_comparison() => (Family::Compare, first, 1),
            (Some(Op::UMul | Op::SMul), _) => {
                (Family::Multiply, result, *self.operand_widths.iter().min()?)
            }
            (Some(Op::UDiv | Op::SDiv | Op::UMod | Op::SMod), _) => (Family::Divide, result, 1),
            (Some(Op::Shll | Op::Shrl | Op::Shra | Op::DynamicBitSlice), _) => {
                (Family::Shift, first, 1)
            }
            (_, "sel") => (Family::Select, result, operands - 1),
            (Some(Op::OneHotSel), _) => (Family::OneHotSelect, result, operands - 1),
            (Some(Op::PrioritySel), _) => (Family::PrioritySelect, result, operands - 1),
            (Some(Op::Gate), _) => (Family::Gate, result, 1),
            (Some(Op::Decode), _) => (Family::Decode, result, 1),
            (Some(Op::Encode), _) => (Family::Encode, first, 1),
            (_, "one_hot") => (Family::OneHot, first, 1),
            (_, "array_index") => (Family::ArrayIndex, result, self.elements),
            (_, "array_update") => (Family::ArrayUpdate, result, self.elements),
            _ => return None,
        };
        (width > 0 && count > 0).then_some(Size { family, width, count })
    }
}
