//! Names for the nets that the text declares.
//!
//! Repeated names are numbered in order, so one new net would renumber all that follow it. Given the
//! names of an earlier run, a net keeps the name of the one that it corresponds to.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHasher};

use crate::identifier::{Namespace, legal_name};
use crate::module::{Driver, Module, Net, NetId};
use crate::signal::Piece;
use crate::usage::Usage;

/// The names that one run gave in one module, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleNames {
    /// As the text has it.
    pub module: String,
    /// All but the ports.
    pub nets: Vec<NetName>,
}

/// A name, and enough to know its net again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NetName {
    /// As the text has it.
    pub name: String,
    /// A digest of the net's own expression, which no numbering affects.
    pub shape: u32,
}

pub struct Names {
    pub nets: SecondaryMap<NetId, String>,
    /// The wire that gathers the bits which nothing else reads.
    pub unread: String,
}

pub fn name_nets(
    module: &Module,
    usage: &Usage,
    earlier: Option<&ModuleNames>,
) -> (Names, ModuleNames) {
    let mut scope = Namespace::default();
    let mut names = SecondaryMap::<NetId, String>::with_capacity(module.nets.len());
    scope.reserve(&module.name);
    for port in &module.ports {
        scope.reserve(&port.name);
        names[port.net] = port.name.clone();
    }
    let unread = scope.claim("unused_bits", "_");
    let nets: Vec<NetId> =
        module.nets.keys().filter(|&net| usage.is_declared(net) && names[net].is_empty()).collect();
    let stems = Stems::of(module);
    let shapes = shapes(module, usage, &stems);

    if let Some(earlier) = earlier {
        let new: Vec<_> = nets.iter().map(|&net| (shapes[net], stems.of_net(net))).collect();
        for (&net, old) in nets.iter().zip(correspond(&new, &earlier.nets)) {
            if let Some(name) = old.filter(|name| crate::is_identifier(name) && scope.reserve(name))
            {
                names[net] = name.to_owned();
            }
        }
    }
    // Labels and registers go first, since other tools and scripts refer to them.
    let rank = |net: &Net| match net.driver {
        Driver::Label => 0,
        Driver::Register(_) | Driver::Memory(_) | Driver::Table(_) => 1,
        _ if net.name.is_some() => 2,
        _ => 3,
    };
    let mut unnamed: Vec<NetId> =
        nets.iter().copied().filter(|&net| names[net].is_empty()).collect();
    unnamed.sort_by_key(|&net| rank(&module.nets[net]));
    for net in unnamed {
        names[net] = scope.claim(stems.of_net(net), "_");
    }
    let record = nets.iter().map(|&net| NetName { name: names[net].clone(), shape: shapes[net] });
    let record = ModuleNames { module: module.name.clone(), nets: record.collect() };
    (Names { nets: names, unread }, record)
}

/// What to call each net, before any number that makes it distinct.
struct Stems {
    text: String,
    /// Where each net's stem starts, and then the end.
    bounds: Vec<usize>,
}

impl Stems {
    fn of(module: &Module) -> Stems {
        let (mut text, mut bounds) = (String::new(), Vec::with_capacity(module.nets.len() + 1));
        for net in module.nets.values() {
            bounds.push(text.len());
            match (&net.name, &net.origin) {
                (Some(name), _) => text.push_str(unsuffixed(name)),
                (None, Some(origin)) => text.extend([unsuffixed(&origin.name), "_", net.role]),
                (None, None) => text.push_str(net.role),
            }
        }
        bounds.push(text.len());
        Stems { text, bounds }
    }

    fn of_net(&self, net: NetId) -> &str {
        &self.text[self.bounds[net.index()]..self.bounds[net.index() + 1]]
    }
}

/// The name without the `__3` by which IR text tells equal names apart.
fn unsuffixed(name: &str) -> &str {
    match name.trim_end_matches(|each: char| each.is_ascii_digit()).strip_suffix("__") {
        Some(stem) if !stem.is_empty() && !name.ends_with('_') => stem,
        _ => name,
    }
}

fn shapes(module: &Module, usage: &Usage, stems: &Stems) -> SecondaryMap<NetId, u32> {
    let mut shapes = SecondaryMap::<NetId, u32>::with_capacity(module.nets.len());
    for (id, net) in module.nets.iter() {
        let mut hasher = FxHasher::default();
        (stems.of_net(id), net.width).hash(&mut hasher);
        if let Driver::Logic(operator, operands) = &net.driver {
            operator.hash(&mut hasher);
            for piece in operands.iter().flat_map(|operand| operand.pieces()) {
                match (piece, piece.source()) {
                    (Piece::Constant(bits), _) => bits.hash(&mut hasher),
                    (_, Some((source, ..))) if usage.is_inline(source) => {
                        shapes[source].hash(&mut hasher)
                    }
                    (_, source) => {
                        source
                            .map(|(source, start, width)| (stems.of_net(source), start, width))
                            .hash(&mut hasher);
                    }
                }
            }
        }
        shapes[id] = (hasher.finish() >> 32) as u32;
    }
    shapes
}

/// The earlier name of each `(shape, stem)`: first for the unchanged start and end of the module,
/// then for nets of the same shape, then for changed nets with the same stem.
fn correspond<'a>(new: &[(u32, &str)], old: &'a [NetName]) -> Vec<Option<&'a str>> {
    let is_same = |(new, old): &(&(u32, &str), &NetName)| new.0 == old.shape;
    let head = new.iter().zip(old).take_while(is_same).count();
    let tail = new[head..].iter().rev().zip(old[head..].iter().rev()).take_while(is_same).count();
    let (new_middle, old_middle) = (&new[head..new.len() - tail], &old[head..old.len() - tail]);

    let mut by_shape = FxHashMap::<u32, VecDeque<usize>>::default();
    for (at, net) in old_middle.iter().enumerate() {
        by_shape.entry(net.shape).or_default().push_back(at);
    }
    let mut matches: Vec<Option<usize>> =
        new_middle.iter().map(|(shape, _)| by_shape.get_mut(shape)?.pop_front()).collect();

    let mut left_over: Vec<usize> = by_shape.into_values().flatten().collect();
    left_over.sort_unstable();
    let mut by_stem = FxHashMap::<&str, VecDeque<usize>>::default();
    for at in left_over {
        by_stem.entry(unnumbered(&old_middle[at].name)).or_default().push_back(at);
    }
    for (found, (_, stem)) in
        matches.iter_mut().zip(new_middle).filter(|(found, _)| found.is_none())
    {
        *found = by_stem.get_mut(&*legal_name(stem)).and_then(VecDeque::pop_front);
    }

    let kept = |net: &'a NetName| Some(net.name.as_str());
    let middle = matches.into_iter().map(|at| kept(&old_middle[at?]));
    old[..head]
        .iter()
        .map(kept)
        .chain(middle)
        .chain(old[old.len() - tail..].iter().map(kept))
        .collect()
}

fn unnumbered(name: &str) -> &str {
    match name.rsplit_once('_') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => name,
    }
}
