//! Networks of procs: making them, running them, and telling why they stopped.

mod design;
mod elaborate;
mod idle;
mod network;

pub use design::{
    Channel, ChannelId, Design, Instance, InstanceId, ProcObserver, Transfer, Wait, deadlock,
};
pub use elaborate::elaborate;
pub use network::Network;
