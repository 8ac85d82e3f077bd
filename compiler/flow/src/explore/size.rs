//! How large a generated module is, with all the modules below it.

use std::collections::BTreeMap;

use dslx_ir::{Block, InstanceKind};
use dslx_timing::DelayModel;

use crate::Generated;

impl Generated<'_> {
    /// The bits of all the registers.
    pub fn register_bits(&self) -> u64 {
        let bits = |block: &Block| {
            block.registers.values().map(|register| f64::from(register.ty.flat_width())).sum()
        };
        self.over_instances(bits) as u64
    }

    /// Of the logic and the registers, by the areas of `model`, or by the target's if it has none.
    pub fn estimated_area(&self, model: &DelayModel) -> f64 {
        let areas = self.options.codegen.target.areas(model);
        self.over_instances(|block| areas.of_logic(&block.graph))
            + self.register_bits() as f64 * areas.register
    }

    /// The sum of a figure over the top block and every instance of a block below it.
    fn over_instances(&self, own: impl Fn(&Block) -> f64) -> f64 {
        // A block comes after those that it instantiates.
        let mut totals = BTreeMap::new();
        for (id, block) in self.output.package.blocks.iter() {
            let below = block.instances.values().map(|instance| match instance.kind {
                InstanceKind::Block(child) => totals[&child],
                _ => 0.0,
            });
            let total = below.fold(0.0, |sum, figure| sum + figure) + own(block);
            totals.insert(id, total);
        }
        totals[&self.output.top]
    }
}
