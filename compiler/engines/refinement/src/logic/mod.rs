//! Terms over bit vectors, and the means to simulate them and to ask a solver about them.

mod claims;
mod gates;
mod layout;
mod machine;
mod oracle;
mod terms;

use std::collections::BTreeMap;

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

/// The index and the place of the elements of each array, by its name.
pub fn arrays(state: &[Register]) -> BTreeMap<&str, Vec<(u32, usize)>> {
    let mut arrays = BTreeMap::<_, Vec<_>>::new();
    for (at, register) in state.iter().enumerate() {
        let element = register.name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        if let Some((name, Ok(index))) = element.map(|(name, index)| (name, index.parse())) {
            arrays.entry(name).or_default().push((index, at));
        }
    }
    arrays
}
