//! Values during loading. An aggregate is held as its members for as long as possible.

use std::cell::OnceCell;
use std::rc::Rc;

use dslx_ir::NodeId;

const BRANCH_BITS: u32 = 4;
const BRANCHES: usize = 1 << BRANCH_BITS;

#[derive(Clone)]
pub enum Symbolic {
    Node(NodeId),
    Members(Rc<Members>),
}

/// A persistent vector: a copy with one member changed takes logarithmic time and shares the rest.
pub struct Members {
    /// Each child holds `1 << shift` members, so at zero the children are the members themselves.
    shift: u32,
    children: Vec<Symbolic>,
    /// The node that holds the whole aggregate, once one has been needed.
    pub packed: OnceCell<NodeId>,
}

impl Symbolic {
    pub fn is_same(&self, other: &Symbolic) -> bool {
        match (self, other) {
            (Symbolic::Node(a), Symbolic::Node(b)) => a == b,
            (Symbolic::Members(a), Symbolic::Members(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    pub fn as_node(&self) -> Option<NodeId> {
        match self {
            Symbolic::Node(id) => Some(*id),
            Symbolic::Members(_) => None,
        }
    }

    pub fn of(members: Vec<Symbolic>) -> Symbolic {
        Symbolic::Members(Members::new(members))
    }

    fn branch(&self) -> &Rc<Members> {
        match self {
            Symbolic::Members(branch) => branch,
            Symbolic::Node(_) => unreachable!("only the lowest level holds members"),
        }
    }
}

impl Members {
    pub fn new(mut children: Vec<Symbolic>) -> Rc<Members> {
        let mut shift = 0;
        while children.len() > BRANCHES {
            children = children
                .chunks(BRANCHES)
                .map(|chunk| Symbolic::Members(Members::level(shift, chunk.to_vec())))
                .collect();
            shift += BRANCH_BITS;
        }
        Members::level(shift, children)
    }

    fn level(shift: u32, children: Vec<Symbolic>) -> Rc<Members> {
        Rc::new(Members { shift, children, packed: OnceCell::new() })
    }

    fn slot(&self, index: usize) -> usize {
        (index >> self.shift) % BRANCHES
    }

    pub fn get(&self, index: usize) -> &Symbolic {
        let child = &self.children[self.slot(index)];
        if self.shift == 0 { child } else { child.branch().get(index) }
    }

    pub fn with(&self, index: usize, member: Symbolic) -> Rc<Members> {
        let mut children = self.children.clone();
        let child = &mut children[self.slot(index)];
        *child = if self.shift == 0 {
            member
        } else {
            Symbolic::Members(child.branch().with(index, member))
        };
        Members::level(self.shift, children)
    }

    pub fn to_vec(&self) -> Vec<Symbolic> {
        if self.shift == 0 {
            self.children.clone()
        } else {
            self.children.iter().flat_map(|child| child.branch().to_vec()).collect()
        }
    }

    /// Combines vectors of one length, member by member, starting at index `first`. What all of them share is kept unvisited.
    pub fn zip(
        all: &[&Members],
        first: usize,
        combine: &mut impl FnMut(usize, &[Symbolic]) -> Symbolic,
    ) -> Rc<Members> {
        let shift = all[0].shift;
        let children = all[0].children.iter().enumerate().map(|(slot, model)| {
            let column = || all.iter().map(|members| &members.children[slot]);
            let index = first + (slot << shift);
            if column().all(|child| child.is_same(model)) {
                model.clone()
            } else if shift == 0 {
                combine(index, &column().cloned().collect::<Vec<_>>())
            } else {
                Symbolic::Members(Members::zip(
                    &column().map(|child| &**child.branch()).collect::<Vec<_>>(),
                    index,
                    combine,
                ))
            }
        });
        Members::level(shift, children.collect())
    }
}
