//! The direct parts of syntax nodes.

use dslx_syntax::ast::{
    self, Expr, ExprKind, ParametricArg, PatternKind, Statement, Type, TypeKind,
};

#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Expr(&'a Expr),
    Type(&'a Type),
    Block(&'a ast::Block),
    Statement(&'a Statement),
    Pattern(&'a ast::Pattern),
    Path(&'a ast::Path),
}

impl<'a> From<&'a ParametricArg> for Node<'a> {
    fn from(argument: &'a ParametricArg) -> Self {
        match argument {
            ParametricArg::Expr(expr) => Node::Expr(expr),
            ParametricArg::Type(ty) => Node::Type(ty),
        }
    }
}

type Visit<'a, 'v> = &'v mut dyn FnMut(Node<'a>);

fn exprs<'a>(all: impl IntoIterator<Item = &'a Expr>, visit: Visit<'a, '_>) {
    all.into_iter().map(Node::Expr).for_each(visit);
}

fn types<'a>(all: impl IntoIterator<Item = &'a Type>, visit: Visit<'a, '_>) {
    all.into_iter().map(Node::Type).for_each(visit);
}

fn arguments<'a>(all: &'a [ParametricArg], visit: Visit<'a, '_>) {
    all.iter().map(Node::from).for_each(visit);
}

impl<'a> Node<'a> {
    pub fn for_each_part(self, visit: Visit<'a, '_>) {
        match self {
            Node::Expr(expr) => expr_parts(expr, visit),
            Node::Type(ty) => type_parts(ty, visit),
            Node::Path(path) => arguments(&path.args, visit),
            Node::Block(block) => {
                block.statements.iter().map(Node::Statement).for_each(&mut *visit);
                exprs(block.tail.as_deref(), visit);
            }
            Node::Statement(Statement::Let(binding)) => {
                visit(Node::Pattern(&binding.pattern));
                types(&binding.ty, visit);
                exprs([&binding.value], visit);
            }
            Node::Statement(Statement::Const(constant)) => {
                types(&constant.ty, visit);
                exprs([&constant.value], visit);
            }
            Node::Statement(Statement::TypeAlias(alias)) => types([&alias.ty], visit),
            Node::Statement(Statement::ConstAssert(assertion)) => {
                exprs([&assertion.condition], visit)
            }
            Node::Statement(Statement::Expr(expr)) => exprs([expr], visit),
            Node::Pattern(pattern) => {
                match &pattern.kind {
                    PatternKind::Value(value) | PatternKind::Variant { constructor: value, .. } => {
                        exprs([&**value], visit)
                    }
                    PatternKind::Range { start, end, .. } => exprs([&**start, end], visit),
                    PatternKind::Struct { ty, .. } => types([&**ty], visit),
                    PatternKind::Wildcard
                    | PatternKind::Rest
                    | PatternKind::Name(_)
                    | PatternKind::Shorthand(_)
                    | PatternKind::Tuple(_)
                    | PatternKind::Error => {}
                }
                pattern.parts().map(Node::Pattern).for_each(visit);
            }
        }
    }

    /// Whether `test` holds for the first name of any path in the node.
    pub fn names(self, test: &dyn Fn(&ast::Ident) -> bool) -> bool {
        let mut found = matches!(self, Node::Path(path) if test(&path.segments[0]));
        self.for_each_part(&mut |part| found = found || part.names(test));
        found
    }

    fn contains(self, test: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = matches!(self, Node::Expr(expr) if test(expr));
        self.for_each_part(&mut |part| found = found || part.contains(test));
        found
    }
}

/// Whether `test` holds for an expression or for any within it.
pub(super) fn contains(expr: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    Node::Expr(expr).contains(test)
}

fn type_parts<'a>(ty: &'a Type, visit: Visit<'a, '_>) {
    match &ty.kind {
        TypeKind::Bits { width, .. } => exprs([&**width], visit),
        TypeKind::AnySign { signed, width } => exprs([&**signed, width], visit),
        TypeKind::Path(path) => visit(Node::Path(path)),
        TypeKind::Member { ty, args, .. } => {
            visit(Node::Type(ty));
            arguments(args, visit);
        }
        TypeKind::Tuple(members) => types(members, visit),
        TypeKind::Array { element, size } => {
            [Node::Type(element), Node::Expr(size)].into_iter().for_each(visit)
        }
        TypeKind::Channel { payload, dims, .. } => {
            types([&**payload], visit);
            exprs(dims, visit);
        }
        TypeKind::Sized { .. }
        | TypeKind::Token
        | TypeKind::SelfType
        | TypeKind::Generic
        | TypeKind::Error => {}
    }
}

fn expr_parts<'a>(expr: &'a Expr, visit: Visit<'a, '_>) {
    match &expr.kind {
        ExprKind::Integer(_)
        | ExprKind::Bool(_)
        | ExprKind::Char(_)
        | ExprKind::String(_)
        | ExprKind::Error => {}
        ExprKind::Path(path) => visit(Node::Path(path)),
        ExprKind::Block(block) => visit(Node::Block(block)),
        ExprKind::Typed { ty, value } | ExprKind::Cast { value, ty } => {
            [Node::Type(ty), Node::Expr(value)].into_iter().for_each(visit)
        }
        ExprKind::TypeMember { ty, args, .. } => {
            visit(Node::Type(ty));
            arguments(args, visit);
        }
        ExprKind::Paren(inner)
        | ExprKind::Unary { operand: inner, .. }
        | ExprKind::Field { base: inner, .. }
        | ExprKind::TupleIndex { base: inner, .. }
        | ExprKind::Labelled { operation: inner, .. } => visit(Node::Expr(inner)),
        ExprKind::Tuple(all) | ExprKind::Array { elements: all, .. } => exprs(all, visit),
        ExprKind::Struct(literal) => {
            visit(Node::Type(&literal.ty));
            exprs(literal.fields.iter().map(|field| &field.value).chain(&literal.base), visit);
        }
        ExprKind::Binary { lhs: first, rhs: second, .. }
        | ExprKind::Range { start: first, end: second, .. }
        | ExprKind::Index { base: first, index: second } => exprs([&**first, second], visit),
        ExprKind::Slice { base, start, end } => {
            exprs([Some(&**base), start.as_deref(), end.as_deref()].into_iter().flatten(), visit)
        }
        ExprKind::WidthSlice { base, start, ty } => {
            [Node::Expr(base), Node::Expr(start), Node::Type(ty)].into_iter().for_each(visit)
        }
        ExprKind::Call { callee, args } => exprs([&**callee].into_iter().chain(args), visit),
        ExprKind::MethodCall(call) => {
            arguments(&call.parametrics, visit);
            exprs([&call.receiver].into_iter().chain(&call.args), visit);
        }
        ExprKind::Macro(call) => {
            arguments(&call.parametrics, visit);
            exprs(&call.args, visit);
        }
        ExprKind::If(chain) => {
            chain
                .branches
                .iter()
                .flat_map(|branch| [Node::Expr(&branch.condition), Node::Block(&branch.body)])
                .for_each(&mut *visit);
            chain.otherwise.as_deref().map(Node::Block).into_iter().for_each(visit);
        }
        ExprKind::Match(matching) => {
            visit(Node::Expr(&matching.subject));
            matching
                .arms
                .iter()
                .flat_map(|arm| {
                    let rest = arm.guard.iter().chain([&arm.value]).map(Node::Expr);
                    arm.patterns.iter().map(Node::Pattern).chain(rest)
                })
                .for_each(visit);
        }
        ExprKind::For(for_loop) => {
            types(&for_loop.ty, visit);
            [
                Node::Pattern(&for_loop.pattern),
                Node::Expr(&for_loop.iterable),
                Node::Block(&for_loop.body),
                Node::Expr(&for_loop.init),
            ]
            .into_iter()
            .for_each(visit);
        }
        ExprKind::Lambda(lambda) => {
            types(
                lambda.params.iter().flat_map(|parameter| &parameter.ty).chain(&lambda.return_type),
                visit,
            );
            visit(Node::Expr(&lambda.body));
        }
        ExprKind::Spawn { proc, args } => {
            visit(Node::Path(proc));
            exprs(args, visit);
        }
        ExprKind::Channel(declaration) => {
            visit(Node::Type(&declaration.payload));
            exprs(
                declaration.depth.iter().chain(&declaration.dims).chain(&declaration.name),
                visit,
            );
        }
    }
}
