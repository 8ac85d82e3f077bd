//! Types, paths and parametrics.

use dslx_syntax::ast::{self, Direction, ExprKind, ParametricArg, Type, TypeKind};

use super::{Printer, commas, joined, tuple};

impl Printer<'_> {
    pub fn ty(&self, ty: &Type) -> String {
        let source = self.tree.source(ty.span);
        match &ty.kind {
            TypeKind::Sized { .. } | TypeKind::Error => source.to_owned(),
            TypeKind::Bits { signed, width } => {
                let unsigned = if source.starts_with("bits") { "bits" } else { "uN" };
                format!("{}[{}]", if *signed { "sN" } else { unsigned }, self.expr(width))
            }
            TypeKind::AnySign { signed, width } => {
                format!("xN[{}][{}]", self.expr(signed), self.expr(width))
            }
            TypeKind::Token => "token".to_owned(),
            TypeKind::SelfType => "Self".to_owned(),
            TypeKind::Generic => "type".to_owned(),
            TypeKind::Path(path) => self.path(path),
            TypeKind::Member { ty, name, args } => self.member_of(ty, name, args),
            TypeKind::Tuple(members) => tuple(members.iter().map(|each| self.ty(each)).collect()),
            TypeKind::Array { element, size } => {
                format!("{}[{}]", self.ty(element), self.expr(size))
            }
            TypeKind::Channel { payload, dims, direction } => {
                let direction = if *direction == Direction::In { "in" } else { "out" };
                format!("chan<{}>{} {direction}", self.ty(payload), self.dimensions(dims))
            }
        }
    }

    /// `: ty`, or nothing.
    pub(super) fn ascription(&self, ty: &Option<Type>) -> String {
        joined(ty, "", |ty| format!(": {}", self.ty(ty)))
    }

    pub(super) fn dimensions(&self, sizes: &[ast::Expr]) -> String {
        joined(sizes, "", |size| format!("[{}]", self.expr(size)))
    }

    pub(super) fn path(&self, path: &ast::Path) -> String {
        let rest = joined(&path.segments[1..], "", |segment| format!("::{segment}"));
        format!("{}{rest}{}", self.name(&path.segments[0]), self.arguments(&path.args))
    }

    pub(super) fn member_of(&self, ty: &Type, name: &ast::Ident, args: &[ParametricArg]) -> String {
        format!("{}::{name}{}", self.ty(ty), self.arguments(args))
    }

    /// `<a, b>`, or nothing. Braces stay only around what needs them.
    pub(super) fn arguments(&self, all: &[ParametricArg]) -> String {
        let argument = |argument: &ParametricArg| match argument {
            ParametricArg::Type(ty) => self.ty(ty),
            ParametricArg::Expr(expr) if stands_bare(inside_braces(expr)) => {
                self.without_braces(expr)
            }
            ParametricArg::Expr(expr) if matches!(expr.kind, ExprKind::Block(_)) => {
                format!("{{{}}}", self.without_braces(expr))
            }
            ParametricArg::Expr(expr) => self.expr(expr),
        };
        if all.is_empty() { String::new() } else { format!("<{}>", commas(all, argument)) }
    }

    /// `<N: u32, M: u32 = {N + 1}>`, or nothing.
    pub(super) fn parametrics(&self, all: &[ast::Parametric]) -> String {
        let parametric = |parametric: &ast::Parametric| {
            let default = match (&parametric.default, &parametric.ty.kind) {
                (None, _) => String::new(),
                (Some(ParametricArg::Type(ty)), _) => format!(" = {}", self.ty(ty)),
                (Some(ParametricArg::Expr(expr)), TypeKind::Generic) => {
                    format!(" = {}", self.without_braces(expr))
                }
                (Some(ParametricArg::Expr(expr)), _) => {
                    format!(" = {{{}}}", self.without_braces(expr))
                }
            };
            format!("{}: {}{default}", parametric.name, self.ty(&parametric.ty))
        };
        if all.is_empty() { String::new() } else { format!("<{}>", commas(all, parametric)) }
    }

    /// A parametric's argument or default.
    pub fn without_braces(&self, expr: &ast::Expr) -> String {
        self.expr(inside_braces(expr))
    }
}

fn inside_braces(expr: &ast::Expr) -> &ast::Expr {
    match &expr.kind {
        ExprKind::Block(ast::Block { statements, tail: Some(tail), .. })
            if statements.is_empty() =>
        {
            tail
        }
        _ => expr,
    }
}

fn stands_bare(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ExprKind::Integer(_) | ExprKind::Bool(_) => true,
        ExprKind::Path(path) => path.args.is_empty(),
        ExprKind::Typed { ty, value } => {
            !matches!(ty.kind, TypeKind::Path(_)) && matches!(value.kind, ExprKind::Integer(_))
        }
        _ => false,
    }
}
