//! Who is who in a network of procs, under the names that the source and `dslx test` use.

use std::collections::BTreeMap;

use dslx_ir::{
    ChannelOps, ChannelRef, LinkId, Network, Op, Package, Proc, ProcId, SecondaryMap,
    source_channel_name, source_name,
};
use dslx_prove::Domain;

/// The values that each input of the top can carry, by its name in the source, such as `lanes[2]`. Any other takes all.
pub type Domains = BTreeMap<String, Domain>;

pub(crate) struct Design<'a> {
    pub package: &'a Package,
    pub network: Network,
    /// By instance, such as `Top.Decoder.Ram#1`.
    pub paths: Vec<String>,
    /// The instances, in the order in which a tick of a test runs them.
    pub order: Vec<usize>,
    /// The instance that declares each channel, if one does.
    pub owners: SecondaryMap<LinkId, Option<usize>>,
    /// The instances that send on each channel, and those that receive from it.
    pub senders: SecondaryMap<LinkId, Vec<usize>>,
    pub receivers: SecondaryMap<LinkId, Vec<usize>>,
}

impl<'a> Design<'a> {
    /// The error is a message for the user.
    pub fn new(package: &'a Package, top: ProcId) -> Result<Design<'a>, String> {
        let runtime = dslx_eval::ProcRuntime::new(package, top)?;
        let (network, order) = (runtime.network().clone(), runtime.order().to_vec());
        let (mut owners, mut paths) = (SecondaryMap::new(), Vec::<String>::new());
        let mut users = [SecondaryMap::<LinkId, Vec<usize>>::new(), SecondaryMap::new()];
        let (mut numbers, mut copies) = (BTreeMap::new(), BTreeMap::new());
        for (at, instance) in network.instances.iter().enumerate() {
            let proc = &package.procs[instance.proc];
            let parent = instance.path.rsplit_once("::").and_then(|(own, _)| numbers.get(own));
            let name = source_name(&proc.name);
            let path =
                parent.map_or(name.to_owned(), |&own: &usize| format!("{}.{name}", paths[own]));
            let earlier = *copies.entry(path.clone()).and_modify(|count| *count += 1).or_insert(0);
            paths.push(if earlier == 0 { path } else { format!("{path}#{earlier}") });
            numbers.insert(instance.path.as_str(), at);

            let ends = proc.scope.iter().flat_map(|scope| scope.interfaces.iter());
            for (id, _) in ends.filter(|(_, end)| end.channel.is_some()) {
                owners[instance.link(ChannelRef::Interface(id))] = Some(at);
            }
            for (_, node) in proc.graph.iter() {
                let Some(channel) = node.op.channel() else { continue };
                let is_receive = matches!(node.op, Op::Receive { .. });
                let users = &mut users[usize::from(is_receive)][instance.link(channel)];
                users.extend((users.last() != Some(&at)).then_some(at));
            }
        }
        let [senders, receivers] = users;
        Ok(Design { package, network, paths, order, owners, senders, receivers })
    }

    pub fn proc(&self, instance: usize) -> &'a Proc {
        &self.package.procs[self.network.instances[instance].proc]
    }

    /// Whether both ends of the channel are inside the design.
    pub fn is_inner(&self, link: LinkId) -> bool {
        self.network.links[link].ops == ChannelOps::SendReceive
    }

    pub fn channel_name(&self, link: LinkId) -> String {
        source_channel_name(&self.package.name, &self.network.links[link].name)
    }

    /// After the path of the proc that declares it.
    pub fn channel_path(&self, link: LinkId) -> String {
        match self.owners[link] {
            Some(owner) => format!("{}.{}", self.paths[owner], self.channel_name(link)),
            None => self.channel_name(link),
        }
    }
}
