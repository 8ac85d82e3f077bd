//! Runs a network of procs. Channels are queues with no bound.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use dslx_bits::Value;
use dslx_ir::{
    Direction, EntityRef, LinkId, Network, NodeId, Package, Pos, ProcId, ProcInstance, SecondaryMap,
};

use crate::activation::{Activation, Shared};
use crate::background::Background;
use crate::function::Machine;
use crate::tiering::{Warmup, seconds_to_compile};
use crate::{CompiledProc, Events, Failure, Tiering, break_even_steps};

/// A proc that waits for a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blocked {
    /// An index into `Network::instances`.
    pub instance: usize,
    /// The channel that is empty.
    pub link: LinkId,
    /// Where the receive is in the source, if the IR says.
    pub pos: Option<Pos>,
}

/// A value that a proc sent or received.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// An index into `Network::instances`.
    pub instance: usize,
    /// The send or receive, in that instance's graph.
    pub node: NodeId,
    /// The channel that it passed on.
    pub link: LinkId,
    /// Whether the proc sent or received it.
    pub direction: Direction,
    /// What passed.
    pub value: Value,
    /// Where the operation is in the source, if the IR says.
    pub pos: Option<Pos>,
}

/// A network of procs as it runs. In each *tick* every proc gets one turn.
pub struct ProcRuntime<'p> {
    network: Network,
    activations: Vec<Activation<'p>>,
    shared: Shared<'p>,
    /// Children run before their parent, as in the DSLX interpreter, so that polling sees the same values.
    order: Vec<usize>,
    runs_ahead: bool,
    /// The instances of one proc share its code.
    tiers: Vec<Tier<'p>>,
    /// The copy that the compiling threads read. They lock it in turn, and so leave a core to the interpreter.
    package_to_compile: Option<Arc<Mutex<Package>>>,
}

/// Whether a proc is compiled yet.
enum Tier<'p> {
    Interpreted,
    Warming(Warmup<'p>),
    Started(Background<Box<dyn CompiledProc>>),
}

impl<'p> ProcRuntime<'p> {
    /// The error is a message for the user.
    pub fn new(package: &'p Package, top: ProcId) -> Result<ProcRuntime<'p>, String> {
        let network = Network::elaborate(package, top)?;
        let activations = network
            .instances
            .iter()
            .enumerate()
            .map(|(at, instance)| Activation::new(at, &package.procs[instance.proc]))
            .collect();
        let mut shared = Shared {
            machine: Machine::new(package),
            queues: SecondaryMap::new(),
            compiled_queues: SecondaryMap::new(),
            transfers: None,
            activity: 0,
        };
        for (link, channel) in network.links.iter() {
            shared.queues[link].extend(channel.initial_values.iter().cloned());
        }
        Ok(ProcRuntime {
            order: children_first(package, &network),
            network,
            activations,
            shared,
            runs_ahead: false,
            tiers: package.procs.keys().map(|_| Tier::Interpreted).collect(),
            package_to_compile: None,
        })
    }

    /// Lets procs move to native code. A compiled proc does not run ahead, so only eager tiering does that to those that do.
    pub fn use_compiler(&mut self, tiering: Tiering<'p>) -> Result<(), String> {
        let package = self.shared.machine.package;
        for &ProcInstance { proc, .. } in &self.network.instances {
            if let tier @ Tier::Interpreted = &mut self.tiers[proc.index()] {
                let Tiering { compiler, is_eager } = tiering;
                *tier = if is_eager {
                    let code = compiler.proc(package, proc)?;
                    Tier::Started(Background::finished(|mailbox| mailbox.deliver(code)))
                } else {
                    let steps_left = break_even_steps(package, &package.procs[proc].graph);
                    Tier::Warming(Warmup { compiler, steps_left })
                };
            }
        }
        Ok(())
    }

    /// By default a proc stops at the first receive that waits, as the source does. Hardware also does
    /// whatever does not depend on that receive; with this, so does a waiting proc.
    pub fn run_ahead(&mut self) {
        self.runs_ahead = true;
    }

    /// Leaves the other instances to someone else, who uses `push` and `pop` on their channels.
    pub fn run_only(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.order.retain(|&instance| is_kept(instance));
    }

    /// Keeps each transfer, for `take_transfers`. With a compiler, this must come before the first tick.
    pub fn record_transfers(&mut self) {
        self.shared.transfers = Some(Vec::new());
    }

    /// The instances and channels that the indices and links here refer to.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The instances, in the order in which a tick runs them.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Sends from outside. The value must have the channel's type.
    pub fn push(&mut self, link: LinkId, value: Value) {
        debug_assert!(value.has_type(&self.network.links[link].ty));
        self.shared.push(&self.network, link, value);
    }

    /// Receives from outside.
    pub fn pop(&mut self, link: LinkId) -> Option<Value> {
        self.shared.pop(link)
    }

    /// The values that have been sent on a channel and not yet received, oldest first. With a compiler, the channel
    /// must lead out of the design, since native code keeps the others.
    pub fn queue(&self, link: LinkId) -> &VecDeque<Value> {
        debug_assert!(self.shared.compiled_queue(link).is_none());
        &self.shared.queues[link]
    }

    /// Lets each proc run until it ends an activation or waits. Returns whether any node ran.
    pub fn tick(&mut self) -> Result<bool, Failure> {
        let mut has_run = false;
        for &instance in &self.order {
            let (activation, proc) =
                (&mut self.activations[instance], self.network.instances[instance].proc);
            let tier = &mut self.tiers[proc.index()];
            if activation.can_adopt()
                && let Tier::Started(job) = tier
                && let Some(code) = job.latest()
            {
                activation.adopt(code.as_ref(), &self.network, &mut self.shared);
            }
            has_run |= activation.advance(&self.network, &mut self.shared)?;
            let steps = std::mem::take(&mut self.shared.machine.steps);
            if let Tier::Warming(warmup) = tier
                && warmup.spend(steps)
                && !self.runs_ahead
            {
                let copy = || Arc::new(Mutex::new(self.shared.machine.package.clone()));
                let package = self.package_to_compile.get_or_insert_with(copy).clone();
                let compiler = warmup.compiler.for_background();
                *tier = Tier::Started(Background::start(move |mailbox| {
                    let Ok(package) = package.lock() else { return };
                    mailbox
                        .expect_to_take(seconds_to_compile(&package, &package.procs[proc].graph));
                    // What cannot be compiled stays interpreted.
                    if !mailbox.is_abandoned()
                        && let Ok(code) = compiler.proc(&package, proc)
                    {
                        mailbox.deliver(code);
                    }
                }));
            }
        }
        if self.runs_ahead {
            for activation in &mut self.activations {
                if activation.waits(&self.network, &self.shared).is_some() {
                    has_run |= activation.run_ahead(&self.network, &mut self.shared)?;
                }
            }
        }
        Ok(has_run)
    }

    /// Grows with each transfer and each change of state. While it stands still over whole activations, the network idles.
    pub fn activity(&self) -> u64 {
        self.shared.activity
    }

    /// The procs that cannot go on until a value comes.
    pub fn blocked(&self) -> Vec<Blocked> {
        self.activations
            .iter()
            .filter_map(|activation| activation.waits(&self.network, &self.shared))
            .collect()
    }

    /// How many activations this instance has ended.
    pub fn completed(&self, instance: usize) -> u64 {
        self.activations[instance].completed
    }

    /// As the last whole activation left it.
    pub fn state(&self, instance: usize) -> Vec<Value> {
        self.activations[instance].state()
    }

    /// What has been traced and covered since the last call of this.
    pub fn take_events(&mut self) -> Events {
        std::mem::take(&mut self.shared.machine.events)
    }

    /// Those since the last call of this, in order. None are kept before [`Self::record_transfers`].
    pub fn take_transfers(&mut self) -> Vec<Transfer> {
        self.shared.transfers.as_mut().map(std::mem::take).unwrap_or_default()
    }
}

fn children_first(package: &Package, network: &Network) -> Vec<usize> {
    let mut order = Vec::new();
    // The ancestors of the next instance, each with the number of its children that are yet to end.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (at, instance) in network.instances.iter().enumerate() {
        open.push((
            at,
            package.procs[instance.proc]
                .scope
                .as_ref()
                .map_or(0, |scope| scope.instantiations.len()),
        ));
        while let Some((ended, _)) = open.pop_if(|(_, children)| *children == 0) {
            order.push(ended);
            if let Some((_, children)) = open.last_mut() {
                *children -= 1;
            }
        }
    }
    order
}
