//! Whether the assertions of a network of procs can fail, and whether its covers can be hit.
//!
//! A proof holds for all inputs, for channels of any depth, and however long each value takes to arrive.

mod model;
mod queue;
mod replay;

use std::collections::{BTreeMap, BTreeSet};

use dslx_bits::Value;
use dslx_ir::{ChannelKind, LinkId, Name, NodeId, Package, Pos, ProcId, SecondaryMap};

use self::model::{Model, Site, Timing};
use crate::design::{Design, Domains};
use crate::tuning::{
    DEEPEST_QUEUE, FIRST_QUEUE_SLOTS, QUEUE_GROWTH, ROUNDS_FOR_A_COVER, ROUNDS_FOR_A_DETOUR,
    ROUNDS_FOR_A_PROC_ALONE, TESTED_QUEUE_SLOTS,
};
use crate::waveform::waveform;
use crate::{CheckKind, Limits, Run, Safety, check_safety, check_safety_by_any_run};

/// A proc, with all that it spawns.
#[derive(Clone, Copy)]
pub struct Procs<'a> {
    /// Its procs may still have calls and loops.
    pub package: &'a Package,
    /// The outermost.
    pub top: ProcId,
    /// What its inputs can carry.
    pub domains: &'a Domains,
}

/// Whether an assertion can fail, or a cover can be hit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reachability {
    /// It is proved that this never happens.
    Never,
    /// The interpreter has confirmed that it happens so.
    Reached(Scenario),
    /// With the reason, and what has been covered.
    Unknown(String),
}

/// Inputs with which an assertion fails or a cover is hit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scenario {
    /// The assertion or the cover.
    pub kind: CheckKind,
    /// Where that is.
    pub pos: Option<Pos>,
    /// By tick, the values that come before it, each with the name of its channel in the source. It happens in the last.
    pub ticks: Vec<Vec<(String, Value)>>,
    /// Whether it is proved that no fewer ticks will do.
    pub is_shortest: bool,
    /// `None` if a test shows it. Otherwise some value must take longer to arrive than it does there, as in this VCD.
    pub timing: Option<String>,
}

/// One `cover!` of the source, however many copies of it there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    /// As written.
    pub label: Name,
    /// Where it is.
    pub pos: Option<Pos>,
    /// Whether any copy can be hit before an assertion has failed.
    pub reachability: Reachability,
}

/// What [`prove_proc_assertions`] has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssertionReport {
    /// How many places in the source assert something that is not plainly true.
    pub count: usize,
    /// Whether any can fail.
    pub failure: Reachability,
}

/// Whether any assertion can fail. The error is a message for the user.
pub fn prove_proc_assertions(procs: Procs, limits: &Limits) -> Result<AssertionReport, String> {
    let design = Design::new(procs.package, procs.top)?;
    let search = Search { design: &design, procs, limits: *limits, stops_at_failure: false };
    let apart = match search.unconnected() {
        Ok(model) => model,
        Err(limit) => {
            return Ok(AssertionReport { count: 0, failure: Reachability::Unknown(limit) });
        }
    };
    let sites = Vec::from_iter((0..apart.sites.len()).filter(|&at| is_assertion(&apart.sites[at])));
    let count = BTreeSet::from_iter(sites.iter().map(|&at| apart.sites[at].check.pos)).len();
    Ok(AssertionReport { count, failure: search.decide(apart, sites) })
}

/// Whether each cover can be hit, in the order of the source. Each gets only a limited effort.
///
/// `can_fail` says that the assertions are not proved. The error is a message for the user.
pub fn reach_covers(procs: Procs, can_fail: bool, limits: &Limits) -> Result<Vec<Cover>, String> {
    let design = Design::new(procs.package, procs.top)?;
    let limits = limits.at_most(ROUNDS_FOR_A_COVER);
    let search = Search { design: &design, procs, limits, stops_at_failure: can_fail };
    let apart = || search.unconnected();
    let key = |site: &Site| match &site.check.kind {
        CheckKind::Cover(label) => Some((site.check.pos, label.clone())),
        CheckKind::Assert(_) => None,
    };
    let keys = Vec::from_iter(apart()?.sites.iter().map(key));
    let cover = |wanted: &(Option<Pos>, Name)| {
        let sites = (0..keys.len()).filter(|&at| keys[at].as_ref() == Some(wanted));
        let (pos, label) = wanted.clone();
        Ok(Cover { label, pos, reachability: search.decide(apart()?, sites.collect()) })
    };
    BTreeSet::from_iter(keys.iter().flatten()).into_iter().map(cover).collect()
}

fn is_assertion(site: &Site) -> bool {
    matches!(site.check.kind, CheckKind::Assert(_))
}

struct Search<'a> {
    design: &'a Design<'a>,
    procs: Procs<'a>,
    limits: Limits<'a>,
    /// Whether a site counts only until some assertion has failed.
    stops_at_failure: bool,
}

/// Every model of a design has the same sites, so they go by their numbers.
impl<'a> Search<'a> {
    fn unconnected(&self) -> Result<Model<'a>, String> {
        Model::new(
            self.design,
            self.procs.domains,
            (Timing::Unconnected, Vec::new()),
            &SecondaryMap::new(),
        )
    }

    fn model(
        &self,
        timing: (Timing, Vec<usize>),
        capacities: &SecondaryMap<LinkId, usize>,
    ) -> Result<Model<'a>, String> {
        let mut model = Model::new(self.design, self.procs.domains, timing, capacities)?;
        if self.stops_at_failure {
            let m = &mut model.machine;
            let had_failed = m.flag("has_failed");
            let mut has_failed = had_failed;
            for site in &mut model.sites {
                match is_assertion(site) {
                    true => has_failed = m.builder.or(has_failed, site.check.fires),
                    false => site.check.fires = m.but_not(site.check.fires, has_failed),
                }
            }
            m.set_next(had_failed, has_failed);
        }
        Ok(model)
    }

    fn decide(&self, mut apart: Model, mut sites: Vec<usize>) -> Reachability {
        if self.design.network.links.keys().any(|link| self.design.is_inner(link)) {
            sites = self.needing_others(&mut apart, &sites);
        }
        if sites.is_empty() {
            return Reachability::Never;
        }
        let mut capacities = SecondaryMap::<LinkId, usize>::new();
        for operation in apart.operations.iter().filter(|operation| operation.is_send) {
            let slots = &mut capacities[operation.transfer.link];
            *slots = FIRST_QUEUE_SLOTS.min(*slots + 1);
        }
        let watched = Vec::from_iter(sites.iter().map(|&at| apart.sites[at].instance));
        self.connected(&sites, &watched, capacities).unwrap_or_else(Reachability::Unknown)
    }

    /// Drops the sites that are never met whatever their procs receive, which is far cheaper to prove.
    fn needing_others(&self, apart: &mut Model, sites: &[usize]) -> Vec<usize> {
        let (mut left, limits) = (Vec::new(), self.limits.at_most(ROUNDS_FOR_A_PROC_ALONE));
        let instances = Vec::from_iter(apart.sites.iter().map(|site| site.instance));
        // For each proc that has been tried, the places among its sites of those that are left. An instance that reads an
        // input of the top gets fewer values than its like, so it is tried for itself.
        let mut tried = BTreeMap::<_, Vec<usize>>::new();
        for group in sites.chunk_by(|&left, &right| instances[left] == instances[right]) {
            let (design, instance) = (self.design, instances[group[0]]);
            let is_input =
                |link| !design.is_inner(link) && design.receivers[link].contains(&instance);
            let is_apart = design.network.links.keys().any(is_input);
            let key = (design.network.instances[instance].proc, is_apart.then_some(instance));
            let places = tried.entry(key).or_insert_with(|| {
                let (mut open, mut met) = (group.to_vec(), Vec::new());
                while !open.is_empty() {
                    let bad = any_fires(apart, &open);
                    match check_safety_by_any_run(&apart.machine, bad, &[], &limits) {
                        Safety::Proved => open.clear(),
                        Safety::Unknown { .. } => met.append(&mut open),
                        Safety::Refuted(run) => {
                            let fired = fired(apart, &run, &open);
                            open.retain(|site| !fired.contains(site));
                            met.extend(fired);
                        }
                    }
                }
                (0..group.len()).filter(|&place| met.contains(&group[place])).collect()
            });
            left.extend(places.iter().map(|&place| group[place]));
        }
        left
    }

    /// Lengthens the queues until no failure rests on a value that one has invented. The error is why it gave up.
    fn connected(
        &self,
        sites: &[usize],
        watched: &[usize],
        mut capacities: SecondaryMap<LinkId, usize>,
    ) -> Result<Reachability, String> {
        let mut is_suspect = false;
        loop {
            let mut model = self.model((Timing::Any, watched.to_vec()), &capacities)?;
            let bad = any_fires(&mut model, sites);
            // Once a failure has been false, the next is not worth shortening until it is known to be real.
            let check = if is_suspect { check_safety_by_any_run } else { check_safety };
            let run = match check(&model.machine, bad, &[], &self.limits) {
                Safety::Proved => return Ok(Reachability::Never),
                Safety::Unknown { safe_steps, reason } => {
                    return Err(format!(
                        "{reason}; it does not happen within {safe_steps} tick(s)"
                    ));
                }
                Safety::Refuted(run) => run,
            };
            let scenario = self.confirm(&model, &run, sites, &capacities)?;
            if let Some(scenario) = scenario.clone().filter(|_| !is_suspect) {
                return Ok(Reachability::Reached(scenario));
            }
            is_suspect = true;
            let ticks = replay::observe(&model, &run, &model.inventions);
            let is_used = |at: &usize| ticks.iter().any(|tick| tick[*at].is_some());
            let used =
                (0..model.inventions.len()).filter(is_used).map(|at| model.inventions[at].link);
            let used = BTreeSet::from_iter(used);

            let inventions = Vec::from_iter(model.inventions.iter().map(|own| own.happens));
            let invents = model.machine.any(inventions);
            let is_honest = model.machine.builder.not(invents);
            model.machine.assume(is_honest);
            let honest =
                check_safety(&model.machine, bad, &[], &self.limits.at_most(ROUNDS_FOR_A_DETOUR));
            if let Safety::Refuted(run) = &honest
                && let Some(scenario) = self.confirm(&model, run, sites, &capacities)?
            {
                return Ok(Reachability::Reached(scenario));
            }
            if let Some(scenario) = scenario {
                return Ok(Reachability::Reached(scenario));
            }
            let can_grow = |link: &&LinkId| self.obstacle(**link, &capacities).is_none();
            let growing = Vec::from_iter(used.iter().filter(can_grow).copied());
            if growing.is_empty() {
                let obstacle = used.iter().find_map(|&link| self.obstacle(link, &capacities));
                return match self.as_tested(sites, &capacities)? {
                    Some(scenario) => Ok(Reachability::Reached(scenario)),
                    None => Err(format!(
                        "{}; it does not happen within {} tick(s)",
                        obstacle.unwrap_or(
                            "a run was found that does not replay, which is a fault of the prover"
                                .to_owned()
                        ),
                        run.safe_steps
                    )),
                };
            }
            growing.into_iter().for_each(|link| {
                capacities[link] = DEEPEST_QUEUE.min(QUEUE_GROWTH * capacities[link].max(1))
            });
        }
    }

    /// Why the prover cannot follow what a channel holds any better.
    fn obstacle(&self, link: LinkId, capacities: &SecondaryMap<LinkId, usize>) -> Option<String> {
        let (design, name) = (self.design, self.design.channel_path(link));
        let problem = if design.network.links[link].kind == ChannelKind::SingleValue {
            "which is a single-value channel".to_owned()
        } else if design.senders[link].len().max(design.receivers[link].len()) > 1 {
            "of which several procs share one end".to_owned()
        } else if capacities[link] >= DEEPEST_QUEUE {
            format!("which may have to hold more than {} of them", capacities[link])
        } else {
            return None;
        };
        Some(format!("it depends on the values of `{name}`, {problem}"))
    }

    /// The scenario of a run if that is real, or better, of one that a test can show.
    fn confirm(
        &self,
        model: &Model,
        run: &Run,
        sites: &[usize],
        capacities: &SecondaryMap<LinkId, usize>,
    ) -> Result<Option<Scenario>, String> {
        if let Some(scenario) = self.tested(model, run, sites) {
            return Ok(Some(scenario));
        }
        let site = &model.sites[fired(model, run, sites)[0]];
        let invents =
            replay::observe(model, run, &model.inventions).iter().flatten().any(Option::is_some);
        if invents || !replay::with_its_timing(self.design, model, run, site) {
            return Ok(None);
        }
        Ok(self.as_tested(sites, capacities)?.or_else(|| {
            let timing = Some(waveform(&model.machine, run, model.signals.clone()));
            Some(Scenario {
                timing,
                ..self.scenario(site, replay::feed_of(model, run), run.is_shortest())
            })
        }))
    }

    /// Searches the runs that a test can have.
    fn as_tested(
        &self,
        sites: &[usize],
        capacities: &SecondaryMap<LinkId, usize>,
    ) -> Result<Option<Scenario>, String> {
        let mut roomy = SecondaryMap::new();
        for link in self.design.network.links.keys() {
            roomy[link] = capacities[link].max(TESTED_QUEUE_SLOTS);
        }
        let mut model = self.model((Timing::AsTested, Vec::new()), &roomy)?;
        let bad = any_fires(&mut model, sites);
        Ok(
            match check_safety(&model.machine, bad, &[], &self.limits.at_most(ROUNDS_FOR_A_DETOUR))
            {
                Safety::Refuted(run) => self.tested(&model, &run, sites),
                Safety::Proved | Safety::Unknown { .. } => None,
            },
        )
    }

    /// The scenario of a run, if a test with its inputs meets one of the sites.
    fn tested(&self, model: &Model, run: &Run, sites: &[usize]) -> Option<Scenario> {
        let (mut feed, top) = (replay::feed_of(model, run), self.procs.top);
        let sites = Vec::from_iter(sites.iter().map(|&at| model.sites[at].clone()));
        let (site, ticks) = replay::as_tested(self.design, top, &feed, &sites)?;
        feed.truncate(ticks);
        Some(self.scenario(site, replay::trimmed(self.design, top, feed, site), run.is_shortest()))
    }

    fn scenario(&self, site: &Site, feed: replay::Feed, is_shortest: bool) -> Scenario {
        let named = |tick: Vec<_>| {
            tick.into_iter().map(|(link, value)| (self.design.channel_name(link), value)).collect()
        };
        Scenario {
            kind: site.check.kind.clone(),
            pos: site.check.pos,
            ticks: feed.into_iter().map(named).collect(),
            is_shortest,
            timing: None,
        }
    }
}

fn any_fires(model: &mut Model, sites: &[usize]) -> NodeId {
    model.machine.any(sites.iter().map(|&at| model.sites[at].check.fires))
}

/// Those of the sites that fire in the last tick.
fn fired(model: &Model, run: &Run, sites: &[usize]) -> Vec<usize> {
    let nodes = Vec::from_iter(sites.iter().map(|&at| model.sites[at].check.fires));
    let last = run.values(&model.machine, &nodes).pop().unwrap_or_default();
    sites.iter().zip(last).filter(|(_, fires)| fires.is_true()).map(|(&site, _)| site).collect()
}
