//! What stands between a program and hardware, whatever the flags.

use dslx_diag::catalogue::hardware;
use dslx_diag::{Code, Diagnostic};
use dslx_ir::{Package, ProcId, Top};
use dslx_schedule::Throughput;

use crate::build::NO_CLOCK_LIMIT_PS;
use crate::{Checked, Design, Error, Findings, HardwareOptions, Part};

/// The messages of the back end that no flag can avoid.
const WHATEVER_THE_FLAGS: [Code; 4] = [
    hardware::CALLS_TOO_DEEP,
    hardware::NO_HARDWARE_FORM,
    hardware::NOT_MUTUALLY_EXCLUSIVE,
    hardware::SHARED_CHANNEL_END,
];

/// An editor reviews after every pause in typing, so it gives up on a design that would take seconds.
const MAX_REVIEWED_NODES: u64 = 200_000;

impl Checked {
    /// Converts the first root file and builds each of its networks of procs, and gives only the
    /// messages that any choice of flags would give. A program with errors has none.
    pub fn review_hardware(&self) -> Findings {
        let mut found = Vec::new();
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            match self.try_convert(Part::Module(self.module()), &Default::default()) {
                Ok(design) => {
                    found.extend(outermost(&design.package).flat_map(|top| review(&design, top)))
                }
                Err(diagnostic) => found.push(diagnostic),
            }
        }
        // A proc that two networks spawn gives its messages in both.
        let mut seen = std::collections::HashSet::new();
        found.retain(|diagnostic| seen.insert(diagnostic.clone()));
        Findings::new(&self.sources, found)
    }
}

/// The procs that no other spawns.
fn outermost(package: &Package) -> impl Iterator<Item = ProcId> {
    let scopes = package.procs.values().flat_map(|proc| &proc.scope);
    let spawned =
        Vec::from_iter(scopes.flat_map(|scope| &scope.instantiations).map(|each| each.proc));
    package.procs.keys().filter(move |id| !spawned.contains(id))
}

fn review(design: &Design, top: ProcId) -> Vec<Diagnostic> {
    let mut design = design.clone();
    design.package.top = Some(Top::Proc(top));
    // The loosest options, so that the steps get as far as they can.
    let mut options = HardwareOptions::standalone();
    options.scheduling.clock_period_ps = Some(NO_CLOCK_LIMIT_PS);
    options.scheduling.worst_case_throughput = Throughput::Unbounded;
    options.codegen.max_unrolled_nodes = MAX_REVIEWED_NODES;
    options.ensure_reset();
    let optimised = design.optimise(&options.optimiser());
    // Choosing gates takes time, and none of these messages depends on it.
    options.codegen.opt_level = 2;
    let mut found = match optimised.and_then(|()| design.generate(options)) {
        Ok(generated) => generated.warnings.diagnostics,
        Err(Error::Design(findings)) => findings.diagnostics,
        Err(Error::Options(_) | Error::Input(_)) => Vec::new(),
    };
    found.retain(|diagnostic| WHATEVER_THE_FLAGS.contains(&diagnostic.code));
    found
}
