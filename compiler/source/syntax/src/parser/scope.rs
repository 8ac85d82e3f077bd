//! What the names in scope stand for, so far as the grammar depends on it.
//!
//! In `f(a < b, c > (d))` and `x[a:1]`, only the meaning of `a` decides the parse.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ast::{Ident, SmolStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Value,
    Type,
    Function,
}

/// What a module keeps so that a skipped body parses as it would have in its place.
#[derive(Debug, Default)]
pub(crate) struct Deferred {
    pub(super) max_nesting: u32,
    /// Each with the offset of its declaration.
    globals: FxHashMap<SmolStr, (Meaning, u32)>,
    locals: Vec<(SmolStr, Meaning)>,
}

#[derive(Default)]
pub(super) struct Scope<'t> {
    /// The module's record, when parsing one of its skipped bodies.
    earlier: Option<&'t Deferred>,
    record: Deferred,
    locals: FxHashMap<SmolStr, Meaning>,
    /// Each local in order of binding, with what it hides.
    bindings: Vec<(SmolStr, Meaning, Option<Meaning>)>,
}

impl<'t> Scope<'t> {
    pub(super) fn resume(earlier: &'t Deferred, saved: Range<usize>) -> Self {
        let locals = earlier.locals[saved].iter().cloned().collect();
        Self { earlier: Some(earlier), locals, ..Self::default() }
    }

    /// Records the locals for [`Scope::resume`].
    pub(super) fn save(&mut self) -> Range<usize> {
        let start = self.record.locals.len();
        let locals = self.bindings.iter().map(|(name, meaning, _)| (name.clone(), *meaning));
        self.record.locals.extend(locals);
        start..self.record.locals.len()
    }

    pub(super) fn finish(self, max_nesting: u32) -> Deferred {
        Deferred { max_nesting, ..self.record }
    }

    pub(super) fn declare_global(&mut self, name: &Ident, meaning: Meaning) {
        self.record.globals.entry(name.text.clone()).or_insert((meaning, name.span.start));
    }

    pub(super) fn bind(&mut self, name: &Ident, meaning: Meaning) {
        let hidden = self.locals.insert(name.text.clone(), meaning);
        self.bindings.push((name.text.clone(), meaning, hidden));
    }

    pub(super) fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets the locals bound since `mark`.
    pub(super) fn unwind(&mut self, mark: usize) {
        for (name, _, hidden) in self.bindings.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.locals.insert(name, meaning),
                None => self.locals.remove(&name),
            };
        }
    }

    /// `None` for built-ins, imports and undefined names.
    pub(super) fn meaning(&self, name: &Ident) -> Option<Meaning> {
        self.locals.get(&name.text).copied().or_else(|| {
            let globals = &self.earlier.unwrap_or(&self.record).globals;
            let &(meaning, declared_at) = globals.get(&name.text)?;
            (declared_at < name.span.start).then_some(meaning)
        })
    }
}
