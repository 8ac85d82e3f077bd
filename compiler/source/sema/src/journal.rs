//! What held in each instance of an item, for programs that inspect a checked module.

use dslx_diag::Span;
use dslx_hir::{Argument, FunctionId, Parametric, ProcId, TypeId};

use crate::checker::Checker;
use crate::scope::Def;

/// Empty unless [`crate::Options::record`] is set.
#[derive(Debug, Default)]
pub struct Journal {
    /// In the order in which their checking began.
    pub instances: Vec<Instance>,
    /// In the order in which their checking ended, so a call follows those that its callee makes.
    pub calls: Vec<Call>,
    /// The instances that are being checked, outermost first.
    open: Vec<usize>,
}

/// An item under one set of parametric values. The default of a parametric has an instance of its
/// own, with the parametrics before it.
#[derive(Debug)]
pub struct Instance {
    /// The item's name.
    pub definition: Span,
    /// The whole item.
    pub item: Span,
    /// In declaration order, the owner's first.
    pub parametrics: Vec<Parametric>,
    /// The type of each annotation within the item.
    pub annotations: Vec<(Span, TypeId)>,
    /// The name of the parametric whose default this is, and the default's value.
    pub default: Option<(Span, Argument)>,
}

/// One call or `spawn`, in one instance of its caller.
#[derive(Debug)]
pub struct Call {
    /// The whole expression.
    pub span: Span,
    /// What names the callee, with any explicit parametrics.
    pub name: Span,
    /// What is called.
    pub callee: Callee,
    /// An index into [`Journal::instances`]. A `const_assert!` at the top of a module has none.
    pub caller: Option<usize>,
}

/// What a [`Call`] calls.
#[derive(Debug)]
pub enum Callee {
    /// A function or method.
    Function(FunctionId),
    /// A proc with `config`, `init` and `next`.
    Proc(ProcId),
    /// A built-in function or macro, by name.
    Builtin(String),
}

impl<'a> Checker<'a> {
    /// Runs `work`, which checks `def` under these parametrics.
    pub fn journal_instance<T>(
        &mut self,
        def: Def<'a>,
        parametrics: &[Parametric],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.options.record {
            let journal = &mut self.record.journal;
            journal.open.push(journal.instances.len());
            journal.instances.push(Instance {
                definition: def.span(),
                item: def.item.span,
                parametrics: parametrics.to_vec(),
                annotations: Vec::new(),
                default: None,
            });
        }
        let result = work(self);
        self.record.journal.open.pop();
        result
    }

    /// The innermost open instance, if `span` is its own. A callee's signature is also checked on
    /// behalf of its caller.
    fn instance_at(&mut self, span: Span) -> Option<&mut Instance> {
        let journal = &mut self.record.journal;
        let instance = &mut journal.instances[*journal.open.last()?];
        instance.item.contains(span).then_some(instance)
    }

    pub fn journal_annotation(&mut self, span: Span, ty: TypeId) {
        if let Some(instance) = self.instance_at(span) {
            instance.annotations.push((span, ty));
        }
    }

    pub fn journal_default(&mut self, parametric: Span, argument: &Argument) {
        if let Some(instance) = self.instance_at(parametric) {
            instance.default = Some((parametric, argument.clone()));
        }
    }

    pub fn journal_call(&mut self, span: Span, name: Span, callee: impl FnOnce() -> Callee) {
        let caller = self.record.journal.open.last().copied();
        if self.options.record && (caller.is_none() || self.instance_at(span).is_some()) {
            self.record.journal.calls.push(Call { span, name, callee: callee(), caller });
        }
    }
}
