//! The trees of constraints that carry flow. Only a root has excess or a deficit.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct TreeNode {
    parent: u32,
    first_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
    link: ParentLink,
}

/// The constraint between a node and its parent. Any amount can flow along it, and what has flowed can return.
#[derive(Clone, Copy)]
struct ParentLink {
    points_up: bool,
    flow: i64,
}

pub(super) struct Forest {
    nodes: Vec<TreeNode>,
    pub excess: Vec<i64>,
}

fn present(node: u32) -> Option<u32> {
    (node != NONE).then_some(node)
}

impl Forest {
    /// Every node starts as a root.
    pub fn new(excess: Vec<i64>) -> Forest {
        let link = ParentLink { points_up: true, flow: 0 };
        let root = TreeNode {
            parent: NONE,
            first_child: NONE,
            next_sibling: NONE,
            previous_sibling: NONE,
            link,
        };
        Forest { nodes: vec![root; excess.len()], excess }
    }

    pub fn parent(&self, node: u32) -> Option<u32> {
        present(self.nodes[node as usize].parent)
    }

    pub fn first_child(&self, node: u32) -> Option<u32> {
        present(self.nodes[node as usize].first_child)
    }

    pub fn next_sibling(&self, node: u32) -> Option<u32> {
        present(self.nodes[node as usize].next_sibling)
    }

    /// Splits the tree at each of the node's links that has no flow, and visits the far ends of the others.
    pub fn keep_flowing_links(&mut self, node: u32, mut visit: impl FnMut(u32)) {
        let mut next = self.first_child(node);
        while let Some(child) = next {
            next = self.next_sibling(child);
            if self.nodes[child as usize].link.flow == 0 {
                self.detach(child)
            } else {
                visit(child)
            }
        }
        if let Some(parent) = self.parent(node) {
            if self.nodes[node as usize].link.flow == 0 { self.detach(node) } else { visit(parent) }
        }
    }

    /// Hangs the tree of `from` below `to` by a constraint between them, and pushes its excess to the new root.
    /// Where a link cannot take it all, the tree splits. Reports each root that newly has excess.
    pub fn merge(&mut self, from: u32, to: u32, mut has_excess: impl FnMut(u32)) {
        let mut node = self.hang(from, to);
        let mut amount = std::mem::take(&mut self.excess[node as usize]);
        while let Some(parent) = self.parent(node) {
            let link = &mut self.nodes[node as usize].link;
            let passing = if link.points_up { amount } else { amount.min(link.flow) };
            link.flow += if link.points_up { passing } else { -passing };
            if passing < amount {
                self.excess[node as usize] = amount - passing;
                self.detach(node);
                has_excess(node);
            }
            if passing == 0 {
                return;
            }
            (node, amount) = (parent, passing);
        }
        let excess = &mut self.excess[node as usize];
        *excess += amount;
        if (1..=amount).contains(excess) {
            has_excess(node);
        }
    }

    /// Returns the old root.
    fn hang(&mut self, from: u32, to: u32) -> u32 {
        let (mut node, mut parent, mut link) = (from, to, ParentLink { points_up: true, flow: 0 });
        loop {
            let (above, old_link) = (self.parent(node), self.nodes[node as usize].link);
            self.detach(node);
            self.attach(node, parent, link);
            let Some(above) = above else { return node };
            (node, parent, link) =
                (above, node, ParentLink { points_up: !old_link.points_up, ..old_link });
        }
    }

    fn attach(&mut self, node: u32, parent: u32, link: ParentLink) {
        let next_sibling = std::mem::replace(&mut self.nodes[parent as usize].first_child, node);
        if next_sibling != NONE {
            self.nodes[next_sibling as usize].previous_sibling = node;
        }
        let own = &mut self.nodes[node as usize];
        *own = TreeNode { parent, next_sibling, previous_sibling: NONE, link, ..*own };
    }

    fn detach(&mut self, node: u32) {
        let TreeNode { parent, next_sibling, previous_sibling, .. } = self.nodes[node as usize];
        if parent == NONE {
            return;
        }
        self.nodes[node as usize].parent = NONE;
        match present(previous_sibling) {
            Some(previous) => self.nodes[previous as usize].next_sibling = next_sibling,
            None => self.nodes[parent as usize].first_child = next_sibling,
        }
        if next_sibling != NONE {
            self.nodes[next_sibling as usize].previous_sibling = previous_sibling;
        }
    }
}
