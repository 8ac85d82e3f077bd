//! What only a proc may do: make channels, spawn, send, receive, and use its state.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    Builtin, ChannelAttributes, ChannelDeclaration, Direction, ExprId, ExprKind, ProcId, Receive,
    Send, TypeId, TypeKind,
};
use dslx_syntax::ast;

use super::Want;
use super::builtins::Call;
use super::calls::{Operand, evidence, written};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::journal::Callee;
use crate::scope::{Context, Def, Entity, Frame};

impl<'a> Checker<'a> {
    fn require_context(&mut self, context: Context, what: &str, span: Span) -> Checked<()> {
        if [context, Context::Test].contains(&self.frame.context) {
            return Ok(());
        }
        let place = if context == Context::Config {
            "a proc's `config` or constructor, or a `#[test]`"
        } else {
            "a proc's `next`, or a `#[test]`"
        };
        self.error(codes::INVALID_PROC, span, format!("`{what}` can be used only in {place}"))
    }

    pub(super) fn misplaced_label<T>(&mut self, label: &ast::Ident) -> Checked<T> {
        self.error(
            codes::INVALID_LABEL,
            label.span,
            "only a send, a receive, `read` or `write` can have a label",
        )
    }

    pub(super) fn new_channel(
        &mut self,
        declaration: &'a ast::ChannelDecl,
        span: Span,
    ) -> Checked<ExprId> {
        self.require_context(Context::Config, "chan", span)?;
        let payload = self.payload_type(&declaration.payload)?;
        let sizes = check_all(declaration.dims.iter().map(|size| self.dimension(size)))?;
        let mut attributes = self.declaration_attributes(&declaration.attributes)?;
        if let Some(depth) = &declaration.depth {
            if attributes != ChannelAttributes::default() {
                let diagnostic = Diagnostic::new(
                    codes::INVALID_ATTRIBUTE,
                    depth.span,
                    "this channel has both a depth and `#[channel]`",
                );
                return self.fail(
                    diagnostic.help("give the depth in the attribute: `#[channel(depth=...)]`"),
                );
            }
            let depth = self
                .constant(depth, Want::new(TypeId::U32), "a channel's depth")?
                .bits()
                .to_u64_saturating() as u32;
            (attributes.depth, attributes.bypass) = (Some(depth), Some(true));
            (attributes.register_push_outputs, attributes.register_pop_outputs) =
                (Some(depth > 0), Some(false));
        }
        let name = match &declaration.name {
            Some(name) => self.constant_text(name, "a channel's name")?,
            None => format!("chan_{}", self.sources.line_column(span).line),
        };
        let ends = check_all(
            [Direction::Out, Direction::In]
                .map(|direction| self.channel_type(payload, direction, &sizes, span)),
        )?;
        let ty = self.tuple_type(ends, span)?;
        let dimensions = sizes.iter().rev().map(|size| *size as u32).collect();
        Ok(self.emit(
            ExprKind::NewChannel(Box::new(ChannelDeclaration {
                name,
                payload,
                dimensions,
                attributes,
            })),
            ty,
            span,
        ))
    }

    pub(super) fn spawn(
        &mut self,
        path: &'a ast::Path,
        arguments: &'a [ast::Expr],
        span: Span,
    ) -> Checked<ExprId> {
        self.require_context(Context::Config, "spawn", span)?;
        let (proc, operands) = match self.resolve_path(path)? {
            Entity::Proc(def, Some(parametrics)) => {
                self.refuse_parametrics(&path.args, "a proc alias")?;
                (
                    self.proc_instance(def, parametrics.to_vec(), path.span)?,
                    written(arguments).collect(),
                )
            }
            Entity::Proc(def, None) => self.inferred_proc(def, path, arguments)?,
            other => return self.wrong_entity(path.span, &other, "a proc with a `config`"),
        };
        let config = self.program[proc].config;
        let (name, count) = (
            format!("the `config` of `{}`", self.program[proc].name),
            self.program[config].parameters.len(),
        );
        self.require_count(&name, count, operands.len(), Some(self.program[config].span), span)?;
        let arguments = self.pass(config, 0, operands)?;
        self.journal_call(span, path.span, || Callee::Proc(proc));
        Ok(self.emit(ExprKind::Spawn { proc, arguments }, TypeId::UNIT, span))
    }

    /// Parametrics that are neither given nor derived are inferred from the arguments of `config`.
    fn inferred_proc(
        &mut self,
        def: Def<'a>,
        path: &'a ast::Path,
        arguments: &'a [ast::Expr],
    ) -> Checked<(ProcId, Vec<Operand<'a>>)> {
        let ast::ItemKind::Proc(definition) = &def.item.kind else { return Err(Reported) };
        let frame = &mut Frame::new(def.module);
        let (parametrics, operands) = if def
            .parametrics()
            .iter()
            .skip(path.args.len())
            .all(|parametric| parametric.default.is_some())
        {
            (
                self.bind_parametrics(frame, def, &path.args, &[], path.span)?,
                written(arguments).collect(),
            )
        } else {
            let parameters = &definition.function("config").ok_or(Reported)?.params;
            let (drafts, guessable) =
                self.draft_operands(parameters, written(arguments).collect())?;
            let parametrics = self.bind_parametrics(
                frame,
                def,
                &path.args,
                &evidence(parameters, &drafts, &guessable),
                path.span,
            )?;
            (parametrics, drafts.into_iter().map(Operand::Drafted).collect())
        };
        Ok((self.proc_instance(def, parametrics, path.span)?, operands))
    }

    /// `Proc::new(...).spawn()`.
    pub(super) fn spawn_constructed(&mut self, receiver: ExprId, span: Span) -> Checked<ExprId> {
        self.require_context(Context::Config, "spawn", span)?;
        let ExprKind::Call { function, arguments } = self.program[receiver].kind.clone() else {
            return self.error(codes::INVALID_PROC, span, "`.spawn()` must follow a call of the proc's constructor, or a variable that is bound to one");
        };
        let proc = self.constructed_proc(function, span)?;
        Ok(self.emit(ExprKind::Spawn { proc, arguments }, TypeId::UNIT, span))
    }

    fn token(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        self.expect(
            expr,
            Want::new(TypeId::TOKEN).note("`join()` gives a token that waits for nothing"),
        )
    }

    pub(super) fn join_tokens(&mut self, call: Call<'a>) -> Checked<ExprId> {
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        let tokens = check_all(call.arguments.iter().map(|token| self.token(token)))?;
        Ok(self.builtin(Builtin::Join, tokens, TypeId::TOKEN, call.span))
    }

    /// The token, channel and condition that start a send or receive, and the payload that it wants.
    fn endpoint(
        &mut self,
        call: Call<'a>,
        direction: Direction,
        count: usize,
    ) -> Checked<(ExprId, ExprId, Option<ExprId>, Want)> {
        self.require_context(Context::Next, call.name, call.span)?;
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        self.require_count(
            &format!("`{}`", call.name),
            count,
            call.arguments.len(),
            None,
            call.span,
        )?;
        let (token, channel, span) = (
            self.token(&call.arguments[0]),
            self.infer(&call.arguments[1])?,
            call.arguments[1].span,
        );
        let payload = match self.program[self.type_of(channel)] {
            TypeKind::Channel { payload, direction: own } if own == direction => payload,
            _ => {
                let wanted = if direction == Direction::In {
                    "one `in` channel"
                } else {
                    "one `out` channel"
                };
                return self.wrong_kind(
                    span,
                    &format!("the second argument of `{}`", call.name),
                    wanted,
                    self.type_of(channel),
                );
            }
        };
        let condition =
            call.name.contains("_if").then(|| self.condition(&call.arguments[2])).transpose()?;
        Ok((
            token?,
            channel,
            condition,
            Want::because(payload, span, "expected to match this channel"),
        ))
    }

    pub(super) fn send(&mut self, call: Call<'a>, label: Option<&ast::Ident>) -> Checked<ExprId> {
        let count = if call.name == "send" { 3 } else { 4 };
        let (token, channel, condition, payload) = self.endpoint(call, Direction::Out, count)?;
        let value = self.expect(&call.arguments[count - 1], payload)?;
        let send =
            Send { token, channel, condition, value, label: label.map(ast::Ident::to_string) };
        Ok(self.emit(ExprKind::Send(Box::new(send)), TypeId::TOKEN, call.span))
    }

    pub(super) fn receive(
        &mut self,
        call: Call<'a>,
        label: Option<&ast::Ident>,
    ) -> Checked<ExprId> {
        let (blocking, has_default) =
            (!call.name.ends_with("non_blocking"), call.name.contains('_'));
        let count = 2 + usize::from(call.name.contains("_if")) + usize::from(has_default);
        let (token, channel, condition, payload) = self.endpoint(call, Direction::In, count)?;
        let default =
            has_default.then(|| self.expect(&call.arguments[count - 1], payload)).transpose()?;
        let ty = self.tuple_type(
            [TypeId::TOKEN, payload.ty]
                .into_iter()
                .chain((!blocking).then_some(TypeId::BOOL))
                .collect(),
            call.span,
        )?;
        let receive = Receive {
            token,
            channel,
            condition,
            default,
            blocking,
            peeks: call.name.starts_with("peek"),
            label: label.map(ast::Ident::to_string),
        };
        Ok(self.emit(ExprKind::Receive(Box::new(receive)), ty, call.span))
    }

    /// `read(state)` and `write(state, value)`.
    pub(super) fn access_state(
        &mut self,
        call: Call<'a>,
        label: Option<&ast::Ident>,
    ) -> Checked<ExprId> {
        let (place, value) = match call.name {
            "read" => self.arguments(call).map(|[place]| (place, None))?,
            _ => self.arguments(call).map(|[place, value]| (place, Some(value)))?,
        };
        let entity = self
            .proc_place(place)
            .or_else(|| Some(self.resolve_reference(place)?.map(|(entity, _)| entity)))
            .transpose()?;
        let Some(Entity::State(element, ty)) = entity else {
            let diagnostic = Diagnostic::new(
                codes::INVALID_PROC,
                place.span,
                format!("`{}` takes an element of a proc's state", call.name),
            );
            return self.fail(diagnostic.note("those are the parameters of `next` under `#![feature(explicit_state_access)]`, or the fields of `self`"));
        };
        let label = label.map(ast::Ident::to_string);
        let Some(value) = value else {
            return Ok(self.emit(ExprKind::ReadState { element, label }, ty, call.span));
        };
        let value =
            self.expect(value, Want::because(ty, place.span, "expected to match this state"))?;
        Ok(self.emit(ExprKind::WriteState { element, value, label }, TypeId::UNIT, call.span))
    }
}
