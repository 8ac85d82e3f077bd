//! What the modules of procs tell a prover about their channels.

use dslx_ir::{Channel, InstanceId, NodeId};

/// Of one proc's block.
#[derive(Clone, Debug)]
pub struct Probes {
    /// One for each send and receive.
    pub operations: Vec<Probe>,
    /// The channels that the proc declares, each with its FIFO, whose shape is filled in.
    pub fifos: Vec<(InstanceId, Channel)>,
}

/// Two bits of a block's graph, which none of its logic reads.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// The send or receive, in the graph of the proc as it was scheduled.
    pub operation: NodeId,
    /// An activation has come to it, and finds no value or no room.
    pub waits: NodeId,
    /// It moves a value in this cycle.
    pub moves: NodeId,
}
