//! The passes that shape logic for a target, just before scheduling. Most leave small operations that a pipeline can be
//! cut between.

pub mod addends;
pub mod adders;
pub mod comparators;
pub mod dividers;
mod fractions;
mod heap;
pub mod limits;
pub mod min_max;
pub mod one_hot;
pub mod origin;
mod pairs;
pub mod prefixes;
pub mod sums;
mod terms;
pub mod xors;
pub mod zero_counts;
