//! Drops each large array as soon as nothing will read it again.
//!
//! An array is updated in place only if nothing else shares it. Instructions always share what they
//! read, so this backward liveness analysis is what makes a write to a RAM model take constant time.
//! It follows the members of tuples apart, for `State { mem: update(state.mem, i, x), ..state }`.

use std::collections::BTreeSet;

use dslx_hir::{ExprId, TypeId, TypeKind, Types};
use rustc_hash::FxHashMap;

use crate::bytecode::{Instruction, Path, Place, Slot, Target};
use crate::tuning::LARGE_ARRAY_LEAVES;

/// A place, and the type of its whole slot.
pub(super) type Access = (Place, TypeId);

type Live = BTreeSet<Access>;

/// An instruction or label, with what it does to the slots that hold large arrays.
pub(super) struct Step {
    pub origin: ExprId,
    pub label: Option<Target>,
    pub instruction: Option<Instruction>,
    pub reads: Vec<Access>,
    pub write: Option<(Slot, TypeId)>,
}

impl Step {
    pub fn empty(origin: ExprId) -> Step {
        Step { origin, label: None, instruction: None, reads: Vec::new(), write: None }
    }

    /// A value that is in its slot when the code starts.
    pub fn arrival(slot: Slot, ty: TypeId, origin: ExprId) -> Step {
        Step { write: Some((slot, ty)), ..Step::empty(origin) }
    }
}

/// For each type, the paths through its tuples to large arrays.
#[derive(Default)]
pub(super) struct LargeArrays(FxHashMap<TypeId, Vec<Path>>);

impl LargeArrays {
    pub fn any_in(&mut self, types: &Types, ty: TypeId) -> bool {
        if types.leaf_count(ty) < LARGE_ARRAY_LEAVES {
            return false;
        }
        if !self.0.contains_key(&ty) {
            let paths = self.find(types, ty);
            self.0.insert(ty, paths);
        }
        !self.paths(ty).is_empty()
    }

    fn find(&mut self, types: &Types, ty: TypeId) -> Vec<Path> {
        if let TypeKind::Array { .. } = types[ty] {
            return vec![Path::new()];
        }
        let mut paths = Vec::new();
        for (index, member) in
            (0..).map_while(|index| Some((index, types.member(ty, index as usize)?)))
        {
            if self.any_in(types, member) {
                paths.extend(
                    self.paths(member).iter().map(|path| {
                        [index].into_iter().chain(path.iter().copied()).collect::<Path>()
                    }),
                );
            }
        }
        paths
    }

    fn paths(&self, ty: TypeId) -> &[Path] {
        self.0.get(&ty).map_or(&[], Vec::as_slice)
    }

    /// The parts of `access` that hold large arrays and that `live` does not need.
    fn dead_parts(&self, (place, ty): &Access, live: &Live, found: &mut impl FnMut(Place)) {
        let held = self.paths(*ty).iter().filter(|path| overlap(path, &place.path));
        for path in held {
            let mut needed = in_slot(live, place.slot).peekable();
            if needed.peek().is_none() {
                return found(Place::whole(place.slot));
            }
            if !needed.any(|(needed, _)| overlap(path, &needed.path)) {
                found(Place { slot: place.slot, path: path.clone() });
            }
        }
    }
}

fn overlap(a: &Path, b: &Path) -> bool {
    a.iter().zip(b).all(|(a, b)| a == b)
}

fn in_slot(live: &Live, slot: Slot) -> impl Iterator<Item = &Access> {
    live.range((Place::whole(slot), TypeId::UNIT)..)
        .take_while(move |(place, _)| place.slot == slot)
}

/// What to release, each with the index of the step that it follows, in order.
pub(super) fn plan(
    steps: &mut [Step],
    label_count: u32,
    large: &LargeArrays,
) -> BTreeSet<(usize, Place)> {
    if steps.iter().all(|step| step.reads.is_empty() && step.write.is_none()) {
        return BTreeSet::new();
    }
    let mut labels = vec![(0, Live::new()); label_count as usize];
    loop {
        let mut pass =
            Pass { large, labels: &mut labels, releases: BTreeSet::new(), settled: true };
        let mut live = Live::new();
        for (index, step) in steps.iter_mut().enumerate().rev() {
            pass.step_back(index, step, &mut live);
        }
        if pass.settled {
            return pass.releases;
        }
    }
}

struct Pass<'a> {
    large: &'a LargeArrays,
    /// For each label, its step and what is live there, as far as is known.
    labels: &'a mut [(usize, Live)],
    releases: BTreeSet<(usize, Place)>,
    settled: bool,
}

impl Pass<'_> {
    /// Turns what is live at the next step into what is live at this one.
    fn step_back(&mut self, index: usize, step: &mut Step, live: &mut Live) {
        if let Some(label) = step.label {
            let known = &mut self.labels[label as usize];
            if known.0 != index || known.1 != *live {
                *known = (index, live.clone());
                self.settled = false;
            }
        }
        let falls_through = step.instruction.as_ref().is_none_or(Instruction::falls_through);
        if !falls_through {
            live.clear();
        }
        if let Some(&mut target) = step.instruction.as_mut().and_then(Instruction::target_mut) {
            return self.branch(falls_through.then_some(index), target, &step.reads, live);
        }
        let written = step.write.map(|(slot, ty)| (Place::whole(slot), ty));
        for access in step.reads.iter().chain(&written).filter(|_| falls_through) {
            self.large
                .dead_parts(access, live, &mut |place| _ = self.releases.insert((index, place)));
        }
        if let Some((slot, _)) = step.write {
            for replaced in in_slot(live, slot).cloned().collect::<Vec<_>>() {
                live.remove(&replaced);
            }
        }
        live.extend(step.reads.iter().cloned());
    }

    /// Each way out of a branch releases what only the other way needs.
    fn branch(
        &mut self,
        fall_through: Option<usize>,
        target: Target,
        reads: &[Access],
        live: &mut Live,
    ) {
        let (target_index, at_target) = &self.labels[target as usize];
        for access in live.difference(at_target).chain(reads) {
            self.large.dead_parts(access, at_target, &mut |place| {
                _ = self.releases.insert((*target_index, place))
            });
        }
        if let Some(index) = fall_through {
            for access in at_target.difference(live).chain(reads) {
                self.large.dead_parts(access, live, &mut |place| {
                    _ = self.releases.insert((index, place))
                });
            }
        }
        live.extend(at_target.iter().chain(reads).cloned());
    }
}
