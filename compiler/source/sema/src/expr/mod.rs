//! Checks expressions, and builds their typed form.

mod access;
mod aggregates;
mod array_builtins;
mod bit_builtins;
mod blocks;
mod branches;
mod builtins;
mod calls;
mod casts;
mod channels;
mod constructor_patterns;
mod coverage;
mod derived;
mod draft;
mod exhaustive;
mod formats;
mod lambdas;
mod literals;
mod loops;
mod macros;
mod mismatch;
mod operators;
mod patterns;
mod ranges;
mod signatures;
mod structs;
mod variants;
mod widening;

use dslx_diag::{Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported};
use crate::scope::Entity;

pub use builtins::BUILTIN_NAMES;
pub(crate) use builtins::hides_impl_member;
pub(crate) use derived::Derived;
pub(crate) use draft::{Draft, Shape, Want};
pub(crate) use macros::MACRO_NAMES;
pub(crate) use patterns::{names_in, shorthands_in};
pub(crate) use ranges::Range;
pub use signatures::BUILTIN_SIGNATURES;

impl<'a> Checker<'a> {
    /// Checks an expression that must have a given type.
    pub fn expect(&mut self, expr: &'a ast::Expr, want: Want) -> Checked<ExprId> {
        let draft = self.draft(expr, Some(want))?;
        self.finish(draft, want)
    }

    /// Checks an expression that must decide its own type.
    pub fn infer(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        let draft = self.draft(expr, None)?;
        self.settle(draft)
    }

    /// Checks an expression as far as can be done without deciding the types of its untyped literals.
    /// If `want` is given, the caller must go on to finish the draft with it.
    pub fn draft(&mut self, expr: &'a ast::Expr, want: Option<Want>) -> Checked<Draft<'a>> {
        let draft = self.descend(expr.span, |checker| checker.draft_kind(expr, want))?;
        Ok(draft.at(expr.span))
    }

    fn draft_kind(&mut self, expr: &'a ast::Expr, want: Option<Want>) -> Checked<Draft<'a>> {
        use ast::ExprKind as Kind;
        let span = expr.span;
        let checked = match &expr.kind {
            Kind::Integer(integer) => return self.integer(integer, want, span),
            Kind::Path(_) | Kind::TypeMember { .. } => return self.reference(expr),
            Kind::Typed { ty, value } => return self.typed_literal(ty, value, want, span),
            Kind::TupleIndex { base, index } => return self.tuple_index(base, *index, span),
            Kind::Index { base, index } => return self.index(base, index, span),
            Kind::Paren(inner) => return self.draft(inner, want),
            Kind::Tuple(members) => return self.tuple(members, want, span),
            Kind::Array { elements, fill } => return self.array(elements, *fill, want, span),
            Kind::Struct(literal) => return self.struct_literal(literal, want, span),
            Kind::Unary { op, operand } => return self.unary(*op, operand, want, span),
            Kind::Binary { op, op_span, lhs, rhs } => {
                return self.binary(*op, *op_span, [lhs, rhs], want, span);
            }
            Kind::Range { start, end, inclusive } => {
                return self.range_array([start, end], *inclusive, want, span);
            }
            Kind::Call { callee, args } => return self.call(callee, args, None, want, span),
            Kind::Macro(call) => return self.macro_call(call, want, span),
            Kind::Block(block) => return self.draft_block(block, want),
            Kind::If(chain) => return self.conditional(chain, want, span),
            Kind::Match(matching) => return self.matching(matching, want, span),
            Kind::Labelled { label, operation } => match &operation.kind {
                Kind::Call { callee, args } => {
                    return self.call(callee, args, Some(label), want, span);
                }
                _ => self.misplaced_label(label),
            },
            Kind::Bool(value) => Ok(self.boolean(*value, span)),
            Kind::Char(byte) => Ok(self.character(*byte, span)),
            Kind::String(bytes) => self.string(bytes, span),

            Kind::Cast { value, ty } => self.cast(value, ty, span),
            Kind::Field { base, name } => match self.proc_place(expr) {
                Some(entity) => return entity.and_then(|entity| self.entity_value(entity, span)),
                None => self.field_access(base, name, span),
            },

            Kind::Slice { base, start, end } => {
                self.slice(base, start.as_deref(), end.as_deref(), span)
            }
            Kind::WidthSlice { base, start, ty } => self.width_slice(base, start, ty, span),
            Kind::MethodCall(call) => return self.method_call(call, span),
            Kind::For(for_loop) => self.for_loop(for_loop, want, span),
            Kind::Spawn { proc, args } => self.spawn(proc, args, span),
            Kind::Channel(declaration) => self.new_channel(declaration, span),
            Kind::Lambda(_) => self.error(
                codes::WRONG_KIND_OF_NAME,
                span,
                "a lambda is not a value: pass it to `map`, or call it at once",
            ),
            Kind::Error => Err(Reported),
        };
        Ok(self.done(checked?))
    }

    /// An expression that is not in the source.
    pub fn made_up(&self, span: Span, kind: ast::ExprKind) -> &'a ast::Expr {
        self.arenas.exprs.alloc(ast::Expr { id: ast::NodeId(u32::MAX), span, kind })
    }

    fn reference(&mut self, expr: &'a ast::Expr) -> Checked<Draft<'a>> {
        let (entity, parametrics) = self.resolve_reference(expr).ok_or(Reported)??;
        let draft = self.entity_value(entity, expr.span)?;
        self.refuse_parametrics(parametrics, "a value")?;
        Ok(draft)
    }

    fn entity_value(&mut self, entity: Entity<'a>, span: Span) -> Checked<Draft<'a>> {
        let value = match entity {
            Entity::Local(local) => self.read_local(local, span),
            Entity::Untyped(untyped) => {
                let value = self.entity_value(untyped.0.clone(), span)?;
                let value = self.settle(value)?;
                return self.widenable(value, &untyped.1);
            }
            Entity::Constant(ty, value) => self.literal(value, ty, span),
            Entity::HugeRange(range) => self.range_literal(&range, span)?,
            Entity::Variant(constructor) => return self.unit_variant(constructor, span),
            Entity::Construction(call) => {
                self.emit(ExprKind::clone(&self.program[call].kind), self.type_of(call), span)
            }
            other => return self.wrong_entity(span, &other, "a value"),
        };
        Ok(self.done(value))
    }
}
