//! Gives each node of a member a distinct name that any reader of IR accepts.

use std::borrow::Cow;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::{NodeId, NodeMap, Op, Package, StateId, Top};

/// The words that XLS's reader of IR takes for keywords wherever they stand.
const RESERVED: &[&str] = &[
    "active_inputs_valid",
    "bits",
    "block",
    "chan",
    "chan_interface",
    "clock",
    "false",
    "file_number",
    "fn",
    "instantiation",
    "next",
    "package",
    "proc",
    "proc_instantiation",
    "reg",
    "ret",
    "scheduled_block",
    "scheduled_fn",
    "scheduled_proc",
    "source",
    "stage",
    "token",
    "top",
    "true",
];

/// The name with `_` for each character that an identifier cannot hold, and `_` before a keyword or digit.
pub fn legal_name(name: &str) -> Cow<'_, str> {
    let is_legal = |char: char| char.is_ascii_alphanumeric() || char == '_';
    let needs_prefix =
        name.chars().next().is_none_or(|first| first.is_ascii_digit()) || RESERVED.contains(&name);
    if !needs_prefix && name.chars().all(is_legal) {
        return name.into();
    }
    let legal = name.chars().map(|char| if is_legal(char) { char } else { '_' });
    needs_prefix.then_some('_').into_iter().chain(legal).collect()
}

#[derive(Default)]
struct Taken<'a>(FxHashMap<Cow<'a, str>, u32>);

impl<'a> Taken<'a> {
    fn claim(&mut self, wanted: Cow<'a, str>) -> Cow<'a, str> {
        // The count of names tried so far is kept under the wanted name, so that many equal names take linear time.
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let tried = self.0.get_mut(&wanted).expect("the wanted name is taken");
            *tried += 1;
            name =
                [without_suffix(&wanted), "__", itoa::Buffer::new().format(*tried)].concat().into();
        }
        self.0.insert(name.clone(), 0);
        name
    }
}

fn without_suffix(name: &str) -> &str {
    let undigited = name.trim_end_matches(|each: char| each.is_ascii_digit());
    match undigited.strip_suffix("__") {
        Some(stem) if !stem.is_empty() && undigited.len() < name.len() => stem,
        _ => name,
    }
}

/// The `id=` of each node of a member. Ids are distinct across a package.
#[derive(Clone, Copy)]
pub(super) enum Ids<'a> {
    CountedFrom(usize),
    Listed(&'a [u64]),
}

/// The names in one function, proc or block.
pub(super) struct MemberNames<'a> {
    pub nodes: NodeMap<Cow<'a, str>>,
    pub states: SecondaryMap<StateId, Cow<'a, str>>,
    ids: Ids<'a>,
}

impl<'a> MemberNames<'a> {
    pub fn new(package: &'a Package, member: Top, ids: Ids<'a>) -> MemberNames<'a> {
        let graph = package.graph_of(member);
        let mut names = MemberNames {
            nodes: NodeMap::with_capacity(graph.len()),
            states: SecondaryMap::new(),
            ids,
        };
        let mut taken = Taken::default();
        names.name_interface(package, member, &mut taken);
        for (id, node) in graph.iter() {
            if names.nodes[id].is_empty() {
                names.nodes[id] = match &node.name {
                    Some(name) => taken.claim(legal_name(name)),
                    None => [node.op.mnemonic(), ".", itoa::Buffer::new().format(names.id(id))]
                        .concat()
                        .into(),
                };
            }
        }
        names
    }

    pub fn id(&self, node: NodeId) -> u64 {
        match self.ids {
            Ids::CountedFrom(first) => (first + node.index()) as u64,
            Ids::Listed(ids) => ids[node.index()],
        }
    }

    /// Parameters, state and ports choose first, since users see their names.
    fn name_interface(&mut self, package: &'a Package, member: Top, taken: &mut Taken<'a>) {
        match member {
            Top::Function(id) => {
                let function = &package.functions[id];
                for (at, &param) in function.params.iter().enumerate() {
                    self.nodes[param] = taken.claim(legal_name(function.param_name(at)));
                }
            }
            Top::Proc(id) => {
                let proc = &package.procs[id];
                for (state, element) in proc.state.iter() {
                    self.states[state] = taken.claim(legal_name(&element.name));
                }
                let mut is_read = SecondaryMap::<StateId, bool>::new();
                for (id, node) in proc.graph.iter() {
                    if let Op::StateRead { state, .. } = node.op
                        && !std::mem::replace(&mut is_read[state], true)
                    {
                        self.nodes[id] = self.states[state].clone();
                    }
                }
            }
            Top::Block(id) => {
                let block = &package.blocks[id];
                for (id, node) in block.graph.iter() {
                    if let Op::InputPort(port) | Op::OutputPort(port) = node.op {
                        self.nodes[id] = taken.claim(block.ports[port].name.as_str().into());
                    }
                }
            }
        }
    }
}

/// The id of each member's first node, in the order of `Package::members`.
pub(super) fn first_ids(package: &Package) -> impl Iterator<Item = (Top, usize)> {
    package.members().scan(1, |next, member| {
        Some((member, std::mem::replace(next, *next + package.graph_of(member).len())))
    })
}

/// The name of each node of a member in the package's text, for reports that refer to that text.
pub fn node_names(package: &Package, member: Top) -> NodeMap<Cow<'_, str>> {
    let first_id = first_ids(package).find(|&(other, _)| other == member).map_or(1, |(_, id)| id);
    MemberNames::new(package, member, Ids::CountedFrom(first_id)).nodes
}
