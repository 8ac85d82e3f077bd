//! The forms that a design takes on its way to hardware. A proof takes them as hints, and checks each.

use dslx_ir::Package;
use dslx_opt::Pass;

use crate::{Design, HardwareOptions, Result};

/// The lowest level of optimisation at which logic is shaped for a target.
const SHAPING_LEVEL: u32 = 3;

/// A design as one pass left it.
#[derive(Clone)]
pub struct Form {
    /// What `--passes` calls it.
    pub pass: &'static str,
    /// Its top is the design's. It may also hold functions that nothing calls any more.
    pub package: Package,
}

impl Design<'_> {
    /// The design after each pass that changes it: those of the optimiser, and then those of the options' target.
    ///
    /// The code generator may schedule another form than the last of these, where that meets a clock better.
    pub fn forms(&self, options: &HardwareOptions) -> Result<Vec<Form>> {
        let (mut package, mut forms) = (self.package.clone(), Vec::new());
        let target = options.codegen.target;
        let delay_model = match options.is_pipeline {
            true => options.scheduling.delay_model.clone(),
            false => target.model(),
        };
        let passes = Pass::datapath(&target);
        let shaper = (options.codegen.opt_level >= SHAPING_LEVEL).then(|| dslx_opt::Options {
            passes,
            target,
            delay_model,
            ..options.optimiser()
        });
        let mut keep =
            |pass, package: &Package| forms.push(Form { pass, package: package.clone() });
        for step in [options.optimiser()].into_iter().chain(shaper) {
            dslx_opt::optimise_observed(&mut package, &step, &mut keep)
                .map_err(|fault| self.origin.fail(fault))?;
        }
        Ok(forms)
    }
}
