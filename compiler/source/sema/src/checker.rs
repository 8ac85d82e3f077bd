//! The checker's state, and the one place where expressions enter the program.

use cranelift_entity::{EntityRef, SecondaryMap};
use dslx_bits::Value;
use dslx_diag::{SourceMap, Span};
use dslx_hir::{
    Builtin, Effects, Expr, ExprId, ExprKind, Local, LocalId, ModuleId, Pattern, Program,
    Statement, TypeId,
};
use dslx_syntax::ast;
use typed_arena::Arena;

use crate::constants::Constants;
use crate::items::Instances;
use crate::modules::Modules;
use crate::reach::Reach;
use crate::report::Reports;
use crate::scope::Frame;
use crate::{Loader, Options, Outcome, Record};

/// Says that an error has been reported, so whatever depends on the faulty code gives up silently.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported;

pub(crate) type Checked<T> = Result<T, Reported>;

/// Like `collect`, but goes on after a failure so that later faults are reported too.
pub(crate) fn check_all<T>(results: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut failed = false;
    let values = results
        .into_iter()
        .filter_map(|result| result.inspect_err(|_| failed = true).ok())
        .collect();
    if failed { Err(Reported) } else { Ok(values) }
}

/// What is known of an expression and of all that it contains or calls.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    pub effects: Effects,
    /// Some of it failed to check, so it must not be evaluated.
    pub broken: bool,
}

/// Owns the syntax that the checker borrows.
#[derive(Default)]
pub(crate) struct Arenas {
    pub trees: Arena<ast::Module>,
    /// Names that attributes declare.
    pub names: Arena<ast::Ident>,
    /// Expressions that attributes quote, or that the checker makes up.
    pub exprs: Arena<ast::Expr>,
}

pub(crate) struct Checker<'a> {
    pub sources: &'a SourceMap,
    pub loader: &'a mut dyn Loader,
    pub options: &'a Options,
    pub arenas: &'a Arenas,
    pub program: Program,
    pub modules: Modules<'a>,
    pub instances: Instances<'a>,
    pub constants: Constants,
    pub reports: Reports,
    pub reach: Reach,
    pub record: Record,
    /// The place that is being checked.
    pub frame: Frame<'a>,
    /// How many expressions are being checked inside one another, across calls.
    pub depth: u32,
    /// How much work has counted against the limit on the program's size.
    pub size: u64,
    facts: SecondaryMap<ExprId, Facts>,
}

impl<'a> Checker<'a> {
    pub fn new(
        sources: &'a SourceMap,
        loader: &'a mut dyn Loader,
        options: &'a Options,
        arenas: &'a Arenas,
    ) -> Self {
        Checker {
            sources,
            loader,
            options,
            arenas,
            program: Program::new(options.limits.max_expanded_size),
            modules: Modules::default(),
            instances: Instances::default(),
            constants: Constants::default(),
            reports: Reports::default(),
            reach: Reach::default(),
            record: Record::default(),
            frame: Frame::new(ModuleId::new(0)),
            depth: 0,
            size: 0,
            facts: SecondaryMap::new(),
        }
    }

    pub fn into_outcome(self, modules: Vec<ModuleId>) -> Outcome {
        Outcome {
            program: self.program,
            modules,
            diagnostics: self.reports.into_diagnostics(),
            record: self.record,
        }
    }

    /// Runs `work` as if at the place that `frame` describes.
    pub fn within<T>(&mut self, frame: &mut Frame<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.frame, frame);
        let result = work(self);
        std::mem::swap(&mut self.frame, frame);
        result
    }

    /// Runs `work`, and then forgets the names that it bound.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.frame.scope.mark();
        let result = work(self);
        self.frame.scope.truncate(mark);
        result
    }

    pub fn emit(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> ExprId {
        let mut facts = self.own_facts(&kind);
        kind.for_each_child(&mut |child| {
            facts.effects |= self.facts[child].effects;
            facts.broken |= self.facts[child].broken;
        });
        let id = self.program.add_expr(Expr { kind, ty, span });
        self.facts[id] = facts;
        id
    }

    fn own_facts(&self, kind: &ExprKind) -> Facts {
        let mut facts = Facts::default();
        match kind {
            ExprKind::Call { function, .. } => facts = self.facts[self.program[*function].body],
            ExprKind::Assert { .. }
            | ExprKind::Fail { .. }
            | ExprKind::Cover { .. }
            | ExprKind::Trace { .. }
            | ExprKind::Builtin { builtin: Builtin::AssertThat(_), .. } => {
                facts.effects.reports = true
            }
            ExprKind::NewChannel(_) | ExprKind::Spawn { .. } => facts.effects.configures = true,
            ExprKind::Receive(receive) => {
                (facts.effects.communicates, facts.effects.peeks) = (true, receive.peeks)
            }
            ExprKind::Send(_) | ExprKind::ReadState { .. } | ExprKind::WriteState { .. } => {
                facts.effects.communicates = true;
            }
            _ => {}
        }
        facts
    }

    pub fn facts(&self, expr: ExprId) -> Facts {
        self.facts[expr]
    }

    /// Stands in for an expression that failed to check, so that its users can still be checked.
    pub fn or_broken(&mut self, result: Checked<ExprId>, ty: TypeId, span: Span) -> ExprId {
        result.unwrap_or_else(|Reported| {
            let id = self.literal(Value::unit(), ty, span);
            self.facts[id].broken = true;
            id
        })
    }

    pub fn type_of(&self, expr: ExprId) -> TypeId {
        self.program[expr].ty
    }

    pub fn literal(&mut self, value: Value, ty: TypeId, span: Span) -> ExprId {
        self.emit(ExprKind::Literal(value), ty, span)
    }

    pub fn unit(&mut self, span: Span) -> ExprId {
        self.literal(Value::unit(), TypeId::UNIT, span)
    }

    pub fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: Vec<ExprId>,
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        self.emit(ExprKind::Builtin { builtin, arguments }, ty, span)
    }

    pub fn sequence(&mut self, statements: Vec<Statement>, result: ExprId, span: Span) -> ExprId {
        if statements.is_empty() {
            return result;
        }
        self.emit(ExprKind::Block { statements, result }, self.type_of(result), span)
    }

    /// Evaluates `ignored` for its effects, if it has any, and then gives `result`.
    pub fn after(&mut self, ignored: ExprId, result: ExprId, span: Span) -> ExprId {
        if self.facts[ignored].effects == Effects::default() {
            return result;
        }
        self.sequence(vec![Statement { pattern: Pattern::Wildcard, value: ignored }], result, span)
    }

    pub fn new_local(&mut self, name: &str, ty: TypeId, span: Span) -> LocalId {
        self.program.add_local(Local { name: name.to_owned(), ty, span })
    }

    pub fn read_local(&mut self, local: LocalId, span: Span) -> ExprId {
        self.emit(ExprKind::Local(local), self.program[local].ty, span)
    }

    /// Adds a statement that keeps `value` in a nameless variable.
    pub fn keep(&mut self, value: ExprId, statements: &mut Vec<Statement>) -> LocalId {
        let local = self.new_local("", self.type_of(value), self.program[value].span);
        self.constants.define(&Pattern::Bind(local), value);
        statements.push(Statement { pattern: Pattern::Bind(local), value });
        local
    }

    /// The member at `index` of a tuple or struct that has one.
    pub fn field(&mut self, base: ExprId, index: usize, span: Span) -> ExprId {
        let ty = self
            .program
            .types
            .member(self.type_of(base), index)
            .expect("the caller checked the index");
        self.emit(ExprKind::Field { base, index: index as u32 }, ty, span)
    }
}
