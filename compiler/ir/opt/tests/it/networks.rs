//! With no checks between passes, the procs of a package are optimised side by side.

use dslx_ir::Package;
use dslx_ir_gen::{Recipe, proc_package};
use dslx_opt::{Options, optimise};
use dslx_timing::Target;

use crate::differential::for_target;

#[test]
fn procs_come_out_as_they_do_in_turn() {
    for seed in 0..4 {
        let mut package = proc_package(seed, Recipe { steps: 60, ..Recipe::default() });
        let original = package.procs.values().next_back().unwrap().clone();
        for copy in 0..600 / original.graph.len() + 2 {
            package.procs.push(dslx_ir::Proc { name: format!("copy{copy}"), ..original.clone() });
        }
        package.top = None;
        let optimised = |checks: bool| -> Package {
            let mut package = package.clone();
            optimise(&mut package, &Options { checks, ..for_target(Target::ASIC) }).unwrap();
            package
        };
        assert!(optimised(false) == optimised(true), "seed {seed}");
    }
}
