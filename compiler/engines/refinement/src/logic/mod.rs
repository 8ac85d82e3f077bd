//! Terms over bit vectors, and the means to simulate them and to ask a solver about them.

mod claims;
mod gates;
mod layout;
mod oracle;
mod terms;

use dslx_bits::Bits;
use dslx_ir::NodeId;

pub use claims::Claim;
pub use gates::{Dice, Gates};
pub use layout::{pack, unpack};
pub use oracle::{Answer, Oracle};
pub use terms::{Image, Terms};

/// Why there is no proof. It continues a sentence.
pub type Reason = String;

/// A word of state, in hardware or in a proc.
#[derive(Clone, Debug)]
pub struct Register {
    /// An element of an array is `name[index]`.
    pub name: String,
    /// A variable.
    pub value: NodeId,
    pub next: NodeId,
    /// Without one, it starts with any value.
    pub init: Option<Bits>,
}

impl Register {
    /// Whether it is one bit that starts clear.
    pub fn is_flag(&self) -> bool {
        self.init.as_ref().is_some_and(|init| init.width() == 1 && init.is_zero())
    }
}
