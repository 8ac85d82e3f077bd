//! `#[fuzz_test]`, and the domains that it gives a function's parameters.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{FuzzDomain, ItemKind, TypeId, TypeKind};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::Want;
use crate::report::counted;
use crate::scope::{Def, Entity};

impl<'a> Checker<'a> {
    pub(super) fn check_fuzz_test(&mut self, def: Def<'a>, kind: &ItemKind) -> Checked<()> {
        let Some(attribute) = def.item.attribute("fuzz_test") else { return Ok(()) };
        let parameters = match kind {
            ItemKind::Function(function) => self.parameter_locals(*function),
            _ => Vec::new(),
        };
        if parameters.is_empty() {
            let message = "a `#[fuzz_test]` is a function with parameters and no parametrics";
            return self.error(codes::INVALID_TEST, def.span(), message);
        }
        let code = match &attribute.args[..] {
            [] => return Ok(()),
            [only] if only.key.as_ref().is_some_and(|key| key.text == "domains") => {
                self.modules[def.module].tree.code(only)
            }
            _ => None,
        };
        let Some((domains, diagnostics)) = code else {
            let message =
                "expected `domains=`, and then a domain for each parameter, all in backquotes";
            return self.error(codes::INVALID_ATTRIBUTE, attribute.span, message);
        };
        let is_malformed = diagnostics.iter().any(Diagnostic::is_error);
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
        if is_malformed {
            return Err(Reported);
        }
        if domains.len() != parameters.len() {
            let (given, wanted) =
                (counted(domains.len(), "domain"), counted(parameters.len(), "parameter"));
            let message = format!("this gives {given}, but `{}` has {wanted}", def.name);
            return self.error(codes::INVALID_ATTRIBUTE, attribute.span, message);
        }
        let domains: &'a [ast::Expr] = self.arenas.exprs.alloc_extend(domains);
        let pairs = domains.iter().zip(parameters);
        let domains = check_all(
            pairs.map(|(domain, local)| self.check_domain(domain, self.program[local].ty)),
        )?;
        if let ItemKind::Function(function) = kind {
            self.program.module_mut(def.module).fuzz_domains.push((*function, domains));
        }
        Ok(())
    }

    /// Checks a field of a literal of the struct that `#[fuzz_domain]` derives from `owner`.
    pub fn check_field_domain(
        &mut self,
        owner: Def<'a>,
        field: &'a ast::FieldInit,
    ) -> Checked<FuzzDomain> {
        if self.huge_range(&field.value, None)?.is_none() {
            self.draft(&field.value, None)?;
        }
        let declared = Def { name: owner.item.name().ok_or(Reported)?, ..owner };
        let Some(ty) = self.resolve_item(declared, None, field.name.span)?.as_type() else {
            return Ok(FuzzDomain::Unknown(field.value.span));
        };
        let index = self.field_index(ty, &field.name)?;
        // Whether it fits its field is only a warning, since XLS builds such code.
        let outer = self.reports.demotion.replace(codes::UNFIT_FUZZ_DOMAIN);
        let member = self.program.types.member(ty, index).ok_or(Reported);
        let domain = member.and_then(|member| self.check_domain(&field.value, member));
        self.reports.demotion = outer;
        Ok(domain.unwrap_or(FuzzDomain::Unknown(field.value.span)))
    }

    fn warn_of_empty_domain(&mut self, domain: &ast::Expr) {
        self.report(Diagnostic::new(
            codes::UNFIT_FUZZ_DOMAIN,
            domain.span,
            "this domain has no values",
        ));
    }

    fn check_range_domain(&mut self, domain: &'a ast::Expr, element: Want) -> Checked<FuzzDomain> {
        let ast::ExprKind::Range { start, end, inclusive } = &domain.without_parens().kind else {
            return Err(Reported);
        };
        let [start, end] =
            [start, end].map(|bound| self.constant(bound, element, "a range's bound"));
        let (start, end) = (start?, end?);
        let Some((low, high)) = start.as_bits().zip(end.as_bits()) else {
            let message = format!("a range is not a domain of {}", self.quote(element.ty));
            self.report(Diagnostic::new(codes::UNFIT_FUZZ_DOMAIN, domain.span, message));
            return Ok(FuzzDomain::Unknown(domain.span));
        };
        let order =
            if self.program.types.is_signed(element.ty) { low.scmp(high) } else { low.ucmp(high) };
        if order.is_gt() || (order.is_eq() && !inclusive) {
            self.warn_of_empty_domain(domain);
            return Ok(FuzzDomain::OneOf(Vec::new()));
        }
        let last = high.sub(&Bits::from_u64(high.width(), u64::from(!inclusive)));
        Ok(FuzzDomain::Range { first: low.clone(), last })
    }

    fn check_domain(&mut self, domain: &'a ast::Expr, ty: TypeId) -> Checked<FuzzDomain> {
        let element = Want::new(ty).note("a domain holds values of its parameter's type");
        match &domain.without_parens().kind {
            ast::ExprKind::Tuple(members) if self.takes_domains(ty, members.len()) => {
                check_all(members.iter().enumerate().map(|(index, member)| {
                    self.check_domain(member, self.program.types.member(ty, index).ok_or(Reported)?)
                }))
                .map(FuzzDomain::Members)
            }
            ast::ExprKind::Struct(literal) if self.is_literal_of(literal, ty)? => {
                let given = check_all(literal.fields.iter().map(|field| {
                    let index = self.field_index(ty, &field.name)?;
                    let member = self.program.types.member(ty, index).ok_or(Reported)?;
                    Ok((index, self.check_domain(&field.value, member)?))
                }))?;
                let mut members = Vec::new();
                for (index, domain) in given {
                    members.resize(members.len().max(index + 1), FuzzDomain::Any);
                    members[index] = domain;
                }
                Ok(FuzzDomain::Members(members))
            }
            ast::ExprKind::Range { .. } => self.check_range_domain(domain, element),
            ast::ExprKind::Array { elements, .. } if !elements.is_empty() => {
                check_all(elements.iter().map(|value| self.constant(value, element, "a domain")))
                    .map(FuzzDomain::OneOf)
            }
            _ => {
                let (found, known) = match self.huge_range(domain, None)? {
                    Some(Entity::HugeRange(range)) => {
                        let (first, steps) = (range.start.clone(), range.count.saturating_sub(1));
                        let last = first.add(&Bits::from_u64(first.width(), steps.into()));
                        let found = self.program.types.array(range.ty, range.count);
                        (found, Some(FuzzDomain::Range { first, last }))
                    }
                    _ => {
                        let expr = self.infer(domain)?;
                        let (found, value) = (self.type_of(expr), self.try_evaluate(expr));
                        (found, value.map(|value| self.domain_from(&value, found, domain.span)))
                    }
                };
                if self.is_domain_of(found, ty) {
                    if matches!(self.program[found], TypeKind::Array { size: 0, .. }) {
                        self.warn_of_empty_domain(domain);
                    }
                    return Ok(known.unwrap_or(FuzzDomain::Unknown(domain.span)));
                }
                let message = format!("this is not a domain of {}", self.quote(ty));
                let help = "a domain is `()` for any value, a range, an array of values, or a tuple or struct of domains";
                self.fail(Diagnostic::new(codes::TYPE_MISMATCH, domain.span, message).help(help))
            }
        }
    }

    /// The domain that a constant of type `ty` stands for, if [`Self::is_domain_of`] accepts that type.
    fn domain_from(&self, value: &Value, ty: TypeId, span: Span) -> FuzzDomain {
        let parts = value.as_elements().map_or(&[][..], |parts| &parts[..]);
        let domain = match (&self.program[ty], parts) {
            (TypeKind::Array { .. }, _) => Some(FuzzDomain::OneOf(parts.to_vec())),
            (TypeKind::Tuple(members), _) => {
                let domain = |(part, &ty): (&Value, &TypeId)| self.domain_from(part, ty, span);
                Some(FuzzDomain::Members(parts.iter().zip(members.iter()).map(domain).collect()))
            }
            (TypeKind::Struct(_), [Value::Bits(number)]) => {
                let index = (number.to_u64_saturating() as usize).checked_sub(1);
                index.and_then(|index| self.instances.fuzz_domains.get(index)).cloned()
            }
            _ => None,
        };
        domain.unwrap_or(FuzzDomain::Unknown(span))
    }

    /// Whether a tuple of `count` domains fits. An array's later elements may be left free.
    fn takes_domains(&self, ty: TypeId, count: usize) -> bool {
        match &self.program[ty] {
            TypeKind::Tuple(members) => count == members.len() || count == 0,
            TypeKind::Array { size, .. } => count <= *size as usize,
            _ => count == 0,
        }
    }

    fn is_literal_of(&mut self, literal: &ast::StructLiteral, ty: TypeId) -> Checked<bool> {
        let ast::TypeKind::Path(path) = &literal.ty.kind else { return Ok(false) };
        let entity = self.resolve_path(path)?;
        let is_struct = self.as_struct(ty).is_some();
        Ok(is_struct && self.struct_def_of(&entity).is_some_and(|def| self.is_instance(ty, def)))
    }

    fn is_domain_of(&self, domain: TypeId, ty: TypeId) -> bool {
        let declared = |ty| self.instances.struct_def(ty).map(Def::declared_span);
        match &self.program[domain] {
            TypeKind::Array { element, .. } => *element == ty,
            TypeKind::Struct(_) => domain != ty && declared(domain) == declared(ty),
            TypeKind::Tuple(members) => {
                self.takes_domains(ty, members.len())
                    && members.iter().enumerate().all(|(index, member)| {
                        self.program
                            .types
                            .member(ty, index)
                            .is_some_and(|part| self.is_domain_of(*member, part))
                    })
            }
            _ => false,
        }
    }
}
