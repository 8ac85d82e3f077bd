//! `#[test]` functions that make channels and spawn procs.
//!
//! A design's channels and procs are fixed before it runs. So such a function becomes a test proc: the
//! statements that build the design are its `config`, and the others are its first activation. The
//! second activation sends the verdict, which therefore cannot overtake an assertion.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    Builtin, Direction, ExprId, ExprKind, FunctionId, LocalId, Member, Parameter, Pattern, Proc,
    Send, StateElement, Statement, TestKind, TypeId,
};
use dslx_syntax::ast;
use rustc_hash::FxHashSet;

use crate::checker::{Checked, Checker};
use crate::scope::Def;

impl<'a> Checker<'a> {
    /// The test that a `#[test]` function is.
    pub(super) fn test_function(
        &mut self,
        def: Def<'a>,
        function: FunctionId,
    ) -> Checked<TestKind> {
        let (body, span) = (self.program[function].body, def.span());
        let effects = self.program[function].effects;
        if !effects.configures && !effects.communicates {
            return Ok(TestKind::Function(function));
        }
        let (building, running) = self.split_test(body)?;
        let terminator = self.channel_type(TypeId::BOOL, Direction::Out, &[], span)?;
        let terminator = self.new_local("terminator", terminator, span);
        let activation = self.activation_of_test(running, terminator, span);
        let members = self.free_locals(activation);

        let mut values: Vec<ExprId> =
            members.iter().map(|&local| self.read_local(local, span)).collect();
        values.push(self.literal(false.into(), TypeId::BOOL, span));
        let config = self.tuple_after(building, values, span)?;
        let [config, next] =
            [("config", vec![terminator], config), ("next", members.clone(), activation)].map(
                |(name, locals, body)| {
                    let parameters =
                        locals.into_iter().map(|local| Parameter { local, sv_type: None });
                    let name = ast::Ident { text: name.into(), span };
                    self.add_proc_function(def, &[], &name, parameters.collect(), body)
                },
            );
        let members = members.iter().map(|&local| &self.program[local]).map(|local| Member {
            name: local.name.clone(),
            ty: local.ty,
            span: local.span,
            attributes: Default::default(),
        });
        let proc = Proc {
            module: def.module,
            name: def.name.to_string(),
            span,
            public: false,
            parametrics: Vec::new(),
            members: members.collect(),
            state: vec![StateElement { name: "has_run".to_owned(), ty: TypeId::BOOL, span }],
            config,
            next,
            explicit_state: false,
            test_only: true,
        };
        Ok(TestKind::Proc { proc: self.program.add_proc(proc), expected_fail_label: None })
    }

    /// The statements that build the design, with all that they may need, and the rest.
    fn split_test(&mut self, body: ExprId) -> Checked<(Vec<Statement>, Vec<Statement>)> {
        let (mut statements, mut last) = (Vec::new(), body);
        while let ExprKind::Block { statements: more, result } = &self.program[last].kind {
            statements.extend_from_slice(more);
            last = *result;
        }
        statements.push(Statement { pattern: Pattern::Wildcard, value: last });
        let builds = |statement: &Statement| self.facts(statement.value).effects.configures;
        let count = statements.iter().rposition(builds).map_or(0, |last| last + 1);
        let (mut building, mut running, mut late_locals) =
            (Vec::new(), Vec::new(), FxHashSet::default());
        for (index, statement) in statements.into_iter().enumerate() {
            let effects = self.facts(statement.value).effects;
            let is_late = index >= count
                || effects.communicates
                || (!effects.configures && !statement.pattern.binds())
                || self
                    .free_locals(statement.value)
                    .iter()
                    .any(|local| late_locals.contains(local));
            if is_late && effects.configures {
                let message =
                    "a test's channels and procs are made before anything is sent or received";
                let span = self.program[statement.value].span;
                return self
                    .fail(Diagnostic::new(codes::INVALID_TEST, span, message).help(
                        "make them in statements of their own, which use no received value",
                    ));
            }
            if is_late {
                statement.pattern.for_each_binding(&mut |local| _ = late_locals.insert(local));
                running.push(statement);
            } else {
                building.push(statement);
            }
        }
        Ok((building, running))
    }

    /// `if has_run { send(join(), terminator, true); } else { statements }`, and then `has_run` is set.
    fn activation_of_test(
        &mut self,
        statements: Vec<Statement>,
        terminator: LocalId,
        span: Span,
    ) -> ExprId {
        let ignoring = |value| vec![Statement { pattern: Pattern::Wildcard, value }];
        let send = Send {
            token: self.builtin(Builtin::Join, Vec::new(), TypeId::TOKEN, span),
            channel: self.read_local(terminator, span),
            condition: None,
            value: self.literal(true.into(), TypeId::BOOL, span),
            label: None,
        };
        let send = self.emit(ExprKind::Send(Box::new(send)), TypeId::TOKEN, span);
        let [then, otherwise] = [ignoring(send), statements].map(|statements| {
            let unit = self.unit(span);
            self.sequence(statements, unit, span)
        });
        let condition =
            self.emit(ExprKind::ReadState { element: 0, label: None }, TypeId::BOOL, span);
        let choice = self.emit(ExprKind::If { condition, then, otherwise }, TypeId::UNIT, span);
        let value = self.literal(true.into(), TypeId::BOOL, span);
        let write =
            self.emit(ExprKind::WriteState { element: 0, value, label: None }, TypeId::UNIT, span);
        self.sequence(ignoring(choice), write, span)
    }
}
