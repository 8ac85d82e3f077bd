//! Proves that two processes do the same in each activation, for ever.
//!
//! `product` runs them side by side on the same values. `classes` guesses which bits of their states are equal, and
//! `induction` proves it. Failing that, `search` looks for a run in which they differ, and for other invariants.

mod classes;
mod induction;
mod memories;
mod product;
mod reads;
mod search;

use dslx_bits::Bits;
use dslx_temporal::Limits;

use crate::logic::Reason;
use induction::Induction;
pub use product::Form;
use product::Product;

pub enum Outcome {
    Same,
    /// The values on each channel of the last form, up to an activation in which the two differ.
    Differs(Vec<Vec<Bits>>),
    Unknown(Reason),
}

/// Compares the first form with the last, which is the hardware if one is. Those between are hints.
pub fn compare(forms: &[Form], limits: &Limits) -> Outcome {
    attempt(forms, limits).unwrap_or_else(Outcome::Unknown)
}

fn attempt(forms: &[Form], limits: &Limits) -> Result<Outcome, Reason> {
    // Operations that can be paired one by one need no multiplexers in front of the datapath.
    let mut product = Product::new(forms, true)?;
    if product.is_paired {
        if matches!(induct(&mut product, limits)?, Induction::Holds) {
            return Ok(Outcome::Same);
        }
        product = Product::new(forms, false)?;
    }
    Ok(match induct(&mut product, limits)? {
        Induction::Holds => Outcome::Same,
        Induction::Differs(trace) => Outcome::Differs(product.streams(&trace)),

        Induction::Fails => search::search(&mut product, limits),
    })
}

fn induct(product: &mut Product, limits: &Limits) -> Result<Induction, Reason> {
    match induction::prove(product, false, limits.clock)? {
        Induction::Fails => induction::prove(product, true, limits.clock),
        decided => Ok(decided),
    }
}
