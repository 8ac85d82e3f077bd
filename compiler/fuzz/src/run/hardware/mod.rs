//! Drives generated hardware in the block interpreter as its neighbours would, and holds it to the reference.

mod function;
mod procs;
mod ram;
mod rate;
mod rig;

pub use self::function::drive_function;
pub use self::procs::{Expectation, drive_procs};
pub use self::rig::{Cycle, Rig};
