//! Learns parametrics by matching annotations against the types of arguments and fields.

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::{Argument, TypeId, TypeKind};
use dslx_syntax::ast;

use crate::checker::Checker;
use crate::expr::Shape;
use crate::scope::Def;

/// An argument or field, and the annotation that it must fit.
pub(crate) struct Evidence<'a, 'd> {
    pub annotation: &'a ast::Type,
    pub shape: &'d Shape,
    pub span: Span,
    /// Whether the width of an untyped literal in it may decide a parametric.
    pub may_guess: bool,
}

/// Parametrics that annotations mention, matched against types.
struct Inference<'a> {
    def: Def<'a>,
    found: Vec<Option<(Argument, Span)>>,
    /// Of the evidence being matched.
    span: Span,
}

impl Inference<'_> {
    /// Whether the path is the name of a parametric.
    fn learn(&mut self, path: &ast::Path, argument: impl FnOnce() -> Argument) -> bool {
        path.as_ident().is_some_and(|name| self.learn_name(name, argument))
    }

    fn learn_name(&mut self, name: &ast::Ident, argument: impl FnOnce() -> Argument) -> bool {
        let index =
            self.def.parametrics().iter().position(|parametric| parametric.name.text == name.text);
        index
            .map(|index| self.found[index].get_or_insert_with(|| (argument(), self.span)))
            .is_some()
    }

    fn learn_value(&mut self, expr: &ast::Expr, argument: impl FnOnce() -> Argument) {
        match &expr.without_parens().kind {
            ast::ExprKind::Path(path) => drop(self.learn(path, argument)),
            ast::ExprKind::Block(ast::Block { statements, tail: Some(tail), .. })
                if statements.is_empty() =>
            {
                self.learn_value(tail, argument)
            }
            _ => {}
        }
    }

    fn learn_size(&mut self, expr: &ast::Expr, size: u32) {
        self.learn_value(expr, || Argument::Value {
            ty: TypeId::U32,
            value: Value::from_u64(32, size.into()),
        });
    }
}

impl<'a> Checker<'a> {
    /// What the evidence shows of each parametric. If `guess`, untyped literals count too.
    pub fn infer_from(
        &mut self,
        def: Def<'a>,
        evidence: &[Evidence<'a, '_>],
        guess: bool,
    ) -> Vec<Option<(Argument, Span)>> {
        let mut inference =
            Inference { def, found: vec![None; def.parametrics().len()], span: def.span() };
        for evidence in evidence {
            inference.span = evidence.span;
            if !guess {
                self.match_shape(evidence.annotation, evidence.shape, &mut inference);
            } else if evidence.may_guess
                && !evidence.shape.is_undecided()
                && let Ok(ty) = self.natural_type(evidence.shape, evidence.span)
            {
                self.match_type(evidence.annotation, ty, &mut inference);
            }
        }
        inference.found
    }

    /// Learns from the parts of a shape that are settled.
    fn match_shape(&self, annotation: &ast::Type, shape: &Shape, inference: &mut Inference<'a>) {
        match (&annotation.kind, shape) {
            (_, Shape::Fixed(ty)) => self.match_type(annotation, *ty, inference),
            (ast::TypeKind::Tuple(annotations), Shape::Tuple(shapes)) => {
                annotations
                    .iter()
                    .zip(shapes)
                    .for_each(|(annotation, shape)| self.match_shape(annotation, shape, inference));
            }
            (
                ast::TypeKind::Array { element: annotation, size: size_expr },
                Shape::Array { element, size, open },
            ) => {
                self.match_shape(annotation, element, inference);
                if !open {
                    inference.learn_size(size_expr, *size);
                }
            }
            _ => {}
        }
    }

    fn match_type(&self, annotation: &ast::Type, ty: TypeId, inference: &mut Inference<'a>) {
        let types = &self.program.types;
        match (&annotation.kind, &types[ty]) {
            (ast::TypeKind::Bits { width: width_expr, .. }, TypeKind::Bits { width, .. }) => {
                inference.learn_size(width_expr, *width)
            }
            (
                ast::TypeKind::AnySign { signed: signed_expr, width: width_expr },
                TypeKind::Bits { signed, width },
            ) => {
                inference.learn_value(signed_expr, || Argument::Value {
                    ty: TypeId::BOOL,
                    value: Value::from_bool(*signed),
                });
                inference.learn_size(width_expr, *width);
            }
            (ast::TypeKind::Tuple(annotations), TypeKind::Tuple(members)) => {
                annotations.iter().zip(members).for_each(|(annotation, member)| {
                    self.match_type(annotation, *member, inference)
                });
            }
            (
                ast::TypeKind::Array { element: annotation, size: size_expr },
                TypeKind::Array { element, size },
            ) => {
                self.match_type(annotation, *element, inference);
                inference.learn_size(size_expr, *size);
            }
            (ast::TypeKind::Channel { payload: annotation, dims, .. }, _) => {
                let mut ty = ty;
                for size_expr in dims.iter().rev() {
                    let Some((element, size)) = types.as_array(ty) else { return };
                    inference.learn_size(size_expr, size);
                    ty = element;
                }
                if let TypeKind::Channel { payload, .. } = types[ty] {
                    self.match_type(annotation, payload, inference);
                }
            }
            (ast::TypeKind::SelfType, _) if self.is_instance(ty, inference.def) => {
                for (found, parametric) in inference.found.iter_mut().zip(types.parametrics(ty)) {
                    found.get_or_insert((parametric.argument.clone(), inference.span));
                }
            }
            (ast::TypeKind::Path(path), _) => {
                let (false, Some((_, own_name, _, parametrics))) =
                    (inference.learn(path, || Argument::Type(ty)), types.definition(ty))
                else {
                    return;
                };
                // In the older style, arguments that are left out are those of the same names.
                let declared = self.instances.struct_def(ty).map_or(&[][..], Def::parametrics);
                for (declared, parametric) in declared.iter().zip(parametrics).skip(path.args.len())
                {
                    if declared.default.is_none()
                        && path.segments.last().is_some_and(|name| name.as_str() == own_name)
                    {
                        inference.learn_name(&declared.name, || parametric.argument.clone());
                    }
                }
                for (written, parametric) in path.args.iter().zip(parametrics) {
                    match (written, &parametric.argument) {
                        (ast::ParametricArg::Expr(expr), argument) => {
                            inference.learn_value(expr, || argument.clone())
                        }
                        (ast::ParametricArg::Type(annotation), Argument::Type(ty)) => {
                            self.match_type(annotation, *ty, inference)
                        }
                        (ast::ParametricArg::Type(_), Argument::Value { .. }) => {}
                    }
                }
            }
            _ => {}
        }
    }
}
