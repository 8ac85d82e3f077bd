//! Delay models, and the timing of a graph under one.
//!
//! A [`DelayModel`] prices one operation. A [`TimingGraph`] prices each connection of a whole graph:
//! it looks through wiring to the logic that drives each bit, so it knows which operands are
//! constant, which input of a multiplexer is slow, and where adders merge. A [`Target`] names a model,
//! and says which operations its synthesis tools do best with whole.
//!
//! Delays are whole picoseconds, and the same on every machine. None is over a second, so sums of
//! them cannot overflow. Every operation is priced by name, so a new one cannot get no delay by default.

mod area;
mod block_rams;
mod calls;
mod curve;
mod family;
mod fit;
mod lists;
mod model;
mod operation;
mod overlap;
mod paths;
mod tables;
mod target;
mod timing_graph;
mod wiring;

pub use area::Areas;
pub use block_rams::{
    BlockRams, FEWEST_MEMORY_WORDS, LARGEST_STATE_IN_LOGIC, MOST_WRITE_PORTS,
    NARROWEST_RESET_MEMORY, is_large_table,
};
pub use calls::CallDelays;
pub use curve::Paths;
pub use family::{Family, OperationShape, Size};
pub use fit::{Measurement, fit_model};
pub use lists::Lists;
pub use model::{DelayModel, ModelError};
pub use operation::{OperandBits, OperandDelays};
pub use paths::{Arrivals, PathStep, describe_node, describe_path};
pub use tables::table_gates;
pub use target::{MultiplierBlock, Target, Trades, WholeOperations};
pub use timing_graph::{Arc, TimingGraph};
pub use wiring::{Segment, Wiring};
