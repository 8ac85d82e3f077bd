//! Delay models, and the timing of a graph under one.
//!
//! A [`DelayModel`] prices one operation. A [`TimingGraph`] prices each connection of a whole graph:
//! it looks through wiring to the logic that drives each bit, so it knows which operands are
//! constant, which input of a multiplexer is slow, and where adders merge.

mod area;
mod calls;
mod curve;
mod family;
mod fit;
mod lists;
mod model;
mod operation;
mod overlap;
mod paths;
mod timing_graph;
mod wiring;

pub use area::Areas;
pub use calls::CallDelays;
pub use curve::Family;
pub use family::{OperationShape, Size};
pub use fit::{Measurement, fit_model};
pub use lists::Lists;
pub use model::{DelayModel, ModelError};
pub use paths::{Arrivals, PathStep, describe_node, describe_path};
pub use timing_graph::{Arc, TimingGraph};
pub use wiring::{Segment, Wiring};
