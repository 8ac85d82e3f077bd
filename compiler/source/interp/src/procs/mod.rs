//! Networks of procs: making them, running them, and telling why they stopped.

mod elaborate;
mod hierarchy;
mod idle;
mod network;
mod wiring;

pub use elaborate::elaborate;
pub use hierarchy::{
    Channel, ChannelId, Hierarchy, Instance, InstanceId, ProcObserver, Transfer, Wait, WaitCause,
    deadlock,
};
pub use network::Network;
pub(crate) use wiring::Wiring;
