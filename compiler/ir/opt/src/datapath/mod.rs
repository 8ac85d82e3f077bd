//! The passes that shape logic for a target, just before scheduling. Most leave small operations that a pipeline can be
//! cut between.

pub mod addends;
pub mod adders;
pub mod comparators;
pub mod dividers;
mod fractions;
mod heap;
pub mod limits;
mod lookahead;
pub mod min_max;
pub mod one_hot;
pub mod origin;
mod pairs;
pub mod prefixes;
pub mod row_pairs;
pub mod searches;
pub mod sums;
pub mod tables;
mod terms;
pub mod triples;
pub mod xors;
pub mod zero_counts;
