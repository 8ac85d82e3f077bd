//! Procs, and their hardware.

use dslx_frame::{Error, Result};
use dslx_prove::Limits;

use super::{Comparison, Outcome};

impl Comparison<'_> {
    pub(super) fn has_channels(&self) -> bool {
        self.signature.is_some_and(|signature| !signature.channel_interfaces.is_empty())
    }

    pub(super) fn procs(&self, _limits: Limits) -> Result<Outcome> {
        Err(Error::usage(
            "procs are compared only with procs, and for some activations: say how many with --activation_count",
        ))
    }
}
