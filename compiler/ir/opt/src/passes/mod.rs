//! The passes that keep the design at the level of words. Each needs to see the users of a node.

pub mod balance;
pub mod effects;
pub mod enables;
pub mod extremum;
mod first_match;
pub mod fuse;
mod mixes;
pub mod narrow;
pub mod selects;
pub mod share;
pub mod specialise;
pub mod state;
