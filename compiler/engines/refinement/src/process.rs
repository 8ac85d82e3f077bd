//! Procs and networks with no notion of time: what both IR and hardware are brought to.

use std::rc::Rc;

use dslx_bits::Bits;
use dslx_ir::{Direction, NodeId};

use crate::logic::{Register, Terms};

/// One activation, as terms over the state and the values received. Any other variable may have any value.
pub struct Process {
    pub terms: Terms,
    pub state: Vec<Register>,
    /// Only those that have operations.
    pub channels: Vec<Channel>,
    /// In a source: each send, with each blocking receive that its token leads to.
    pub requests: Vec<[Place; 2]>,
    /// In a source: each send, with each blocking receive whose token leads to it.
    pub replies: Vec<[Place; 2]>,
    /// Whether it comes from hardware, in which a receive that does not happen gives any value.
    pub is_hardware: bool,
}

/// A channel, and one of its operations.
pub type Place = (usize, usize);

pub struct Channel {
    pub direction: Direction,
    /// The widths of the numbers in a value, from the least significant.
    pub fields: Vec<u32>,
    /// In the order in which they happen.
    pub operations: Vec<Operation>,
}

#[derive(Clone, Copy)]
pub struct Operation {
    pub predicate: NodeId,
    /// For a receive, a variable.
    pub data: NodeId,
    /// For a receive that does not wait, the variable that says whether a value was there.
    pub found: Option<NodeId>,
    /// In a source, its place among all the operations.
    pub stage: usize,
}

impl Process {
    pub fn polls(&self) -> bool {
        self.channels.iter().flat_map(|each| &each.operations).any(|each| each.found.is_some())
    }
}

#[derive(Default)]
pub struct Network {
    pub members: Vec<Member>,
    /// Those that lead outside come first, in the same order in every network of a comparison.
    pub links: Vec<Link>,
}

/// One running copy of a process.
pub struct Member {
    /// For messages.
    pub name: String,
    pub process: Rc<Process>,
    /// The link of each of its channels.
    pub links: Vec<usize>,
}

/// A member and its channel, unless the end is outside or has no operations.
pub type End = Option<(usize, usize)>;

#[derive(Default)]
pub struct Link {
    /// What it is called along its way. They help to match links, and the first is for messages.
    pub names: Vec<String>,
    pub width: u32,
    pub sender: End,
    pub receiver: End,
    pub is_external: bool,
    /// In hardware, how many values it is sure to take while none is received.
    pub capacity: usize,
    pub initial: Vec<Bits>,
}

impl Link {
    pub fn end(&mut self, direction: Direction) -> &mut End {
        match direction {
            Direction::Send => &mut self.sender,
            Direction::Receive => &mut self.receiver,
        }
    }
}

/// Whether two names may be those of one channel, which compilers write as `c`, `_c` or `module__c`.
pub fn are_alike(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| name.trim_matches('_'));
    let extends =
        |long: &str, short| long.strip_suffix(short).is_some_and(|rest| rest.ends_with("__"));
    one == other || extends(one, other) || extends(other, one)
}
