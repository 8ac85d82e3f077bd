//! Proves by algebra the equalities that are hopeless for SAT: regrouped exclusive ors, sums and products, and
//! division by a reciprocal.

mod cells;
mod parity;
mod polynomial;
mod reciprocal;
mod rewriting;
mod rounding;

pub(crate) use cells::Cells;
pub(crate) use parity::same_parity;
pub(crate) use reciprocal::is_quotient;
pub(crate) use rewriting::{Algebra, Standing};
