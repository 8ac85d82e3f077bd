//! The passes that keep the design at the level of words. Each needs to see the users of a node.

pub mod effects;
pub mod narrow;
pub mod state;
