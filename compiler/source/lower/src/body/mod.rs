//! Builds the graph of one IR function or proc from HIR expressions.
//!
//! Hardware computes both sides of every branch. What makes an effect conditional is
//! [`Body::active`], which each branch narrows and each call and loop passes on.

mod activation;
mod branches;
mod builtins;
mod calls;
mod communication;
mod loops;
mod operators;
mod peeks;
mod reports;
mod spelling;
mod sums;

use dslx_bits::{Type, Value};
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{ExprId, ExprKind, LocalId, Pattern, Program, Statement, TypeId, TypeKind};
use dslx_ir::{Builder, FuncId, Function, Graph, NodeId, Op};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::converter::Converter;
pub use activation::{Activation, Ends};
pub use peeks::Lookahead;

pub struct Body<'c, 'a> {
    converter: &'c mut Converter<'a>,
    program: &'a Program,
    /// Of the IR function or proc. The functions that are split off from it are named after it.
    name: String,
    pub builder: Builder,
    params: Vec<NodeId>,
    locals: FxHashMap<LocalId, NodeId>,
    /// Whether control reaches the expression being lowered.
    active: NodeId,
    /// What assertions and traces come after.
    token: NodeId,
    /// The tokens that they have given.
    reports: Vec<NodeId>,
    /// Whether anything here has an effect, and so reads `active`.
    has_effects: bool,
    /// Present in a proc.
    activation: Option<Activation>,
    /// Each struct field that is read. It names its node if no `let` does.
    fields: Vec<(NodeId, &'a str)>,
    outlined: u32,
    /// The loop iterations and calls that were expanded in place.
    expansions: usize,
}

impl<'c, 'a> Body<'c, 'a> {
    pub fn new(converter: &'c mut Converter<'a>, name: String) -> Self {
        let mut builder = Builder::new();
        Body {
            program: converter.program,
            converter,
            name,
            active: builder.bool(true),
            token: builder.token(),
            builder,
            params: Vec::new(),
            locals: FxHashMap::default(),
            reports: Vec::new(),
            has_effects: false,
            activation: None,
            fields: Vec::new(),
            outlined: 0,
            expansions: 0,
        }
    }

    pub fn param(&mut self, name: &str, ty: Type) -> NodeId {
        let param = self.builder.param(name, ty);
        self.params.push(param);
        param
    }

    /// Adds a parameter that holds a variable.
    pub fn param_for(&mut self, local: LocalId) -> NodeId {
        let variable = &self.program[local];
        let name = if variable.name.is_empty() { "value" } else { &variable.name };
        let param = self.at(variable.span, |body| body.param(name, body.layout(variable.ty)));
        self.locals.insert(local, param);
        param
    }

    /// Adds the two leading parameters of a function that asserts, traces or covers.
    pub fn take_implicit_token(&mut self) {
        self.token = self.param("__token", Type::Token);
        self.active = self.param("__activated", Type::BOOL);
        self.has_effects = true;
    }

    /// The result of such a function: `(token, value)`.
    pub fn with_implicit_token(&mut self, value: NodeId) -> NodeId {
        let token = if self.reports.is_empty() {
            self.token
        } else {
            self.builder.after_all(&self.reports)
        };
        self.builder.tuple(&[token, value])
    }

    /// Drops every assertion, trace and cover that follows.
    pub fn mute(&mut self) {
        self.active = self.builder.bool(false);
    }

    pub fn finish_function(mut self, result: NodeId) -> FuncId {
        let graph = self.take_graph();
        self.converter.add_function(Function::new(self.name, graph, self.params, result))
    }

    fn take_graph(&mut self) -> Graph {
        for &(node, field) in &self.fields {
            let Op::TupleIndex(_) = self.builder[node].op else { continue };
            let name = match &self.builder[self.builder[node].operands[0]].name {
                Some(base) => format!("{}_{field}", base.trim_start_matches('_')),
                None => field.to_owned(),
            };
            self.builder.suggest_name(node, name);
        }
        std::mem::take(&mut self.builder).finish()
    }

    pub fn expr(&mut self, id: ExprId) -> Result<NodeId> {
        let expr = &self.program[id];
        match &expr.kind {
            ExprKind::Literal(value) => {
                let node = self.constant(value.clone(), expr.ty);
                if let Value::Array(_) = value
                    && let Some(name) = self.converter.constant_name(expr.span)
                {
                    self.builder.suggest_name(node, name);
                }
                Ok(node)
            }
            ExprKind::Local(local) => Ok(self.locals[local]),
            ExprKind::Block { statements, result } => self.block(statements, *result),
            _ => self.at(expr.span, |body| body.operation(id)),
        }
    }

    fn operation(&mut self, id: ExprId) -> Result<NodeId> {
        let expr = &self.program[id];
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Block { .. } => self.expr(id),
            ExprKind::Tuple(members) => {
                let members = self.exprs(members)?;
                Ok(self.builder.node(Op::Tuple, &members, self.layout(expr.ty)))
            }
            ExprKind::Array(elements) => {
                let elements = self.exprs(elements)?;
                Ok(self.array(elements, expr.ty))
            }
            ExprKind::Variant { index, fields } => self.variant(*index, *fields, expr),
            ExprKind::Field { base, index } => self.field(*base, *index),
            ExprKind::Index { array, index } => self.index(*array, *index, expr.ty),
            ExprKind::Slice { value, start } => {
                let value = self.expr(*value)?;
                Ok(self.slice(value, *start, self.width(expr.ty)))
            }
            ExprKind::DynamicSlice { value, start } => self.dynamic_slice(*value, *start, expr.ty),
            ExprKind::Unary { op, operand } => self.unary(*op, *operand),
            ExprKind::Binary { op, left, right } => self.binary(*op, *left, *right, expr.ty),
            ExprKind::Cast(operand) => self.cast(*operand, expr.ty),
            ExprKind::If { condition, then, otherwise } => {
                self.if_else(*condition, *then, *otherwise)
            }
            ExprKind::Match { subject, arms } => self.match_arms(*subject, arms),
            ExprKind::For(for_loop) => self.for_loop(for_loop, expr),
            ExprKind::Map { array, element, body } => self.map(*array, *element, *body, expr),
            ExprKind::Call { function, arguments } => self.call(*function, arguments, expr.span),
            ExprKind::Builtin { builtin, arguments } => self.builtin(*builtin, arguments, expr),
            ExprKind::Assert { condition, label } => {
                let holds = self.expr(*condition)?;
                Ok(self.assert(holds, "assert!", Some(label), expr.span))
            }
            ExprKind::Fail { label, fallback } => self.fail(label, *fallback, expr.span),
            ExprKind::Cover { label, condition } => self.cover(label, *condition),
            ExprKind::Trace { format, verbosity } => self.trace(format, *verbosity),
            ExprKind::Send(send) => self.send(send, expr.span),
            ExprKind::Receive(receive) => self.receive(receive, expr),
            ExprKind::ReadState { element, label } => {
                self.read_state(*element, label.as_deref(), expr.span)
            }
            ExprKind::WriteState { element, value, label } => {
                self.write_state(*element, *value, label.as_deref(), expr.span)
            }
            ExprKind::NewChannel(_) | ExprKind::Spawn { .. } => Err(Diagnostic::new(
                catalogue::lower::OUTSIDE_PROC,
                expr.span,
                "only a proc's `config` can make channels and spawn procs",
            )),
        }
    }

    fn exprs(&mut self, ids: &[ExprId]) -> Result<Vec<NodeId>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn block(&mut self, statements: &'a [Statement], result: ExprId) -> Result<NodeId> {
        for statement in statements {
            let value = self.expr(statement.value)?;
            self.bind(&statement.pattern, value);
        }
        self.expr(result)
    }

    /// Gives the variables of a pattern their values, whether or not it matches.
    fn bind(&mut self, pattern: &Pattern, value: NodeId) {
        match pattern {
            Pattern::Bind(local) => self.bind_local(*local, value),
            Pattern::Tuple(members) => {
                for (index, member) in members.iter().enumerate() {
                    if member.binds() {
                        let part = self.builder.tuple_index(value, index as u32);
                        self.bind(member, part);
                    }
                }
            }
            Pattern::Variant(variant) => {
                if variant.fields.binds() {
                    let fields = self.fields_of(value, variant.payload);
                    self.bind(&variant.fields, fields);
                }
            }
            Pattern::Wildcard | Pattern::Equals(_) | Pattern::Range { .. } | Pattern::Or(_) => {}
        }
    }

    pub fn bind_local(&mut self, local: LocalId, value: NodeId) {
        let name = self.program[local].name.as_str();
        if !name.is_empty() {
            self.builder.suggest_name(value, name);
        }
        self.locals.insert(local, value);
    }

    fn field(&mut self, base: ExprId, index: u32) -> Result<NodeId> {
        let whole = self.expr(base)?;
        let part = self.builder.tuple_index(whole, index);
        if let TypeKind::Struct(id) = self.program[self.program.type_of(base)]
            && self.builder[whole].op != Op::Tuple
        {
            self.fields.push((part, &self.program.types[id].fields[index as usize].name));
        }
        Ok(part)
    }

    /// Runs `build`, giving the nodes that it makes this source position.
    fn at<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.set_pos(Some(self.converter.position(span)));
        let built = build(self);
        self.builder.set_pos(outer);
        built
    }

    /// Counts one more loop iteration or call that is expanded in place.
    fn expand(&mut self, span: Span) -> Result<()> {
        self.expansions += 1;
        self.require_room(0, span)
    }

    /// For an operation that takes apart, or puts together, an array of this type.
    fn require_room_for_elements(&self, ty: TypeId, span: Span) -> Result<()> {
        /// An index, the access, and a part of the result.
        const OPERATIONS_PER_ELEMENT: usize = 3;
        let size = self.program.types.as_array(ty).map_or(0, |(_, size)| size as usize);
        if size == 0 { Ok(()) } else { self.require_room(size * OPERATIONS_PER_ELEMENT, span) }
    }

    fn require_room(&self, operations: usize, span: Span) -> Result<()> {
        let limit = self.program.max_expanded_size;
        if self.expansions + self.builder.graph().len() + operations <= limit {
            return Ok(());
        }
        let message = format!("unrolling this takes the design past {limit} operations");
        Err(Diagnostic::new(catalogue::lower::TOO_LARGE_TO_UNROLL, span, message)
            .help("make it smaller, or raise `--max_expanded_size`"))
    }

    pub fn constant(&mut self, value: Value, ty: TypeId) -> NodeId {
        self.builder.literal(value, self.layout(ty))
    }

    fn unit(&mut self) -> NodeId {
        self.constant(Value::unit(), TypeId::UNIT)
    }

    fn zero(&mut self, ty: TypeId) -> NodeId {
        self.builder.zero(self.program.types.layout(ty))
    }

    /// The value of a one-bit node, if it is a constant.
    fn truth(&self, node: NodeId) -> Option<bool> {
        self.builder.graph().as_literal(node).map(Value::is_true)
    }

    fn layout(&self, ty: TypeId) -> Type {
        self.program.types.layout(ty).clone()
    }

    fn width(&self, ty: TypeId) -> u32 {
        self.program.types.layout(ty).flat_width()
    }

    fn is_signed(&self, expr: ExprId) -> bool {
        self.program.types.is_signed(self.program.type_of(expr))
    }
}
