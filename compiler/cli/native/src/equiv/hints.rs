//! Compiles the source again, to find the forms that lie between it and the other side.
//!
//! The flags may not say how the other side was made, or it may come from another compiler. So each target is tried,
//! and the forms end with the one that is most like it. The prover checks them all.

use std::collections::BTreeMap;

use dslx_flow::timing::Target;
use dslx_flow::{Design, HardwareOptions};
use dslx_ir::{Op, Package};
use dslx_prove::Limits;

/// A form this alike is the one that the other side was made from, so the search can stop.
pub const SAME: f64 = 0.9;

/// The packages that follow the source, and how alike the last is.
#[derive(Default)]
pub struct Route {
    pub forms: Vec<Package>,
    pub likeness: f64,
}

/// `score` says how like the other side a package is, from 0 to 1.
pub fn route(
    source: &Design,
    options: &HardwareOptions,
    score: &dyn Fn(&Package) -> f64,
    limits: Limits,
) -> Route {
    limits.report("compiling the source again, for hints");
    let mut route = Route { forms: Vec::new(), likeness: score(&source.package) };
    if route.likeness == 1.0 {
        return route;
    }
    let Some(options) = best_shaping(source, options, score, limits) else { return route };
    let forms = source.forms(&options).unwrap_or_default();
    let mut length = 0;
    for (at, form) in forms.iter().enumerate().rev() {
        let likeness = score(&form.package);
        if likeness > route.likeness {
            (length, route.likeness) = (at + 1, likeness);
        }
        if likeness >= SAME || limits.is_late() {
            break;
        }
    }
    route.forms = forms.into_iter().take(length).map(|form| form.package).collect();
    route
}

/// All the forms of the target whose mix of operations is most like that of the other side. With state, the values
/// that operations take cannot simply be compared.
pub fn route_of_procs(
    source: &Design,
    options: &HardwareOptions,
    other: &Package,
    limits: Limits,
) -> Route {
    limits.report("compiling the source again, for hints");
    let wanted = operation_counts(other);
    let score = |package: &Package| {
        let own = operation_counts(package);
        let shared: usize = own
            .iter()
            .map(|(kind, &count)| count.min(wanted.get(kind).copied().unwrap_or(0)))
            .sum();
        (shared + 1) as f64
            / (own.values().chain(wanted.values()).sum::<usize>() - shared + 1) as f64
    };
    let forms = best_shaping(source, options, &score, limits)
        .and_then(|options| source.forms(&options).ok());
    let forms = Vec::from_iter(forms.into_iter().flatten().map(|form| form.package));
    Route { likeness: score(forms.last().unwrap_or(&source.package)), forms }
}

/// How many operators of each kind and width the procs and blocks have. Gates of one bit may be control, and are left out.
fn operation_counts(package: &Package) -> BTreeMap<(&'static str, u32), usize> {
    let procs = package.procs.values().map(|each| &each.graph);
    let mut counts = BTreeMap::new();
    for (_, node) in
        procs.chain(package.blocks.values().map(|each| &each.graph)).flat_map(|graph| graph.iter())
    {
        let kind = match node.op {
            Op::UMul | Op::SMul => "product",
            Op::UDiv | Op::SDiv | Op::UMod | Op::SMod => "quotient",
            Op::Add | Op::Sub | Op::Xor => node.op.mnemonic(),
            Op::And | Op::Or if node.width() > 1 => node.op.mnemonic(),
            _ => continue,
        };
        *counts.entry((kind, node.width())).or_default() += node.operands.len() - 1;
    }
    counts
}

/// The flags' own target, the gates that stand in for it under a short clock, or any other with its own delay model.
fn best_shaping(
    source: &Design,
    options: &HardwareOptions,
    score: &dyn Fn(&Package) -> f64,
    limits: Limits,
) -> Option<HardwareOptions> {
    let own = options.codegen.target;
    let model =
        if options.is_pipeline { options.scheduling.delay_model.clone() } else { own.model() };
    let given = [own, Target::ASIC, Target::TRADING, Target::SMALLEST_GATES]
        .map(|target| (target, model.clone()));
    let mut optimised = source.clone();
    optimised.optimise(&options.optimiser()).ok()?;
    let (mut tried, mut best) = (Vec::new(), None);
    let others = Target::ALL.into_iter().chain([Target::TRADING]).map(|each| (each, each.model()));
    for (target, delay_model) in given.into_iter().chain(others) {
        let (mut candidate, mut shaped) = (options.clone(), optimised.clone());
        candidate.is_pipeline = true;
        (candidate.codegen.target, candidate.scheduling.delay_model) = (target, delay_model);
        if shaped.shape_datapath(&candidate).is_err() || tried.contains(&shaped.package) {
            continue;
        }
        let likeness = score(&shaped.package);
        if best.as_ref().is_none_or(|&(so_far, _)| likeness > so_far) {
            best = Some((likeness, candidate));
        }
        if likeness == 1.0 || limits.is_late() {
            break;
        }
        tried.push(shaped.package);
    }
    best.map(|(_, options)| options)
}

/// The forms between two sides, from those that lead from their source to each. What both share is left out, but for
/// the form at which they part.
pub fn between<'a>(source: &'a Package, routes: &'a [Route; 2]) -> Vec<&'a Package> {
    let [first, second] =
        routes.each_ref().map(|route| Vec::from_iter([source].into_iter().chain(&route.forms)));
    let shared = first.iter().zip(&second).take_while(|(one, other)| one == other).count();
    first[shared..].iter().rev().chain(&second[shared - 1..]).copied().collect()
}
