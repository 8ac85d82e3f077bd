//! Works out the parametrics of one use of a function, struct or proc.
//!
//! Each takes the first of these that it has: the explicit argument, what the type of an argument or
//! field shows, its default, and what an untyped literal suggests.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Argument, Parametric, TypeId};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported};
use crate::expr::Want;
use crate::inference::Evidence;
use crate::report::{counted, shorten};
use crate::scope::{Def, Entity, Frame};

impl<'a> Checker<'a> {
    /// Binds the parametrics of `def` in `frame`, which is the frame of its definition. `explicit` is
    /// written in the current frame.
    pub fn bind_parametrics(
        &mut self,
        frame: &mut Frame<'a>,
        def: Def<'a>,
        explicit: &'a [ast::ParametricArg],
        evidence: &[Evidence<'a, '_>],
        at: Span,
    ) -> Checked<Vec<Parametric>> {
        let declared = def.parametrics();
        if let Some(extra) = explicit.get(declared.len()) {
            let message = format!(
                "`{}` takes {}, but is given {}",
                def.name,
                counted(declared.len(), "parametric"),
                explicit.len()
            );
            return self.fail(
                Diagnostic::new(codes::WRONG_PARAMETRICS, extra.span(), message)
                    .note_at(def.span(), "it is defined here"),
            );
        }
        let shown = self.infer_from(def, evidence, false);
        let mut bound = Vec::with_capacity(declared.len());
        let mut failed = false;
        for (index, parametric) in declared.iter().enumerate() {
            let argument = match (explicit.get(index), &shown[index], &parametric.default) {
                (Some(explicit), ..) => self.explicit_argument(frame, parametric, explicit),
                (None, ..) if failed => Err(Reported),
                (None, Some(shown), _) => {
                    self.shown_argument(frame, def, parametric, shown, &bound)
                }
                (None, None, Some(default)) => {
                    self.default_argument(frame, def, parametric, default, &bound, at)
                }
                (None, None, None) => match &self.infer_from(def, evidence, true)[index] {
                    Some(guess) => self.shown_argument(frame, def, parametric, guess, &bound),
                    None => match self.namesake(def, parametric) {
                        Some(namesake) => {
                            self.shown_argument(frame, def, parametric, &(namesake, at), &bound)
                        }
                        None => self.cannot_infer(def, parametric, evidence, at),
                    },
                },
            };
            failed |= argument.is_err();
            let entity = argument.as_ref().map_or(Entity::Broken, Entity::of_argument);
            self.within(frame, |checker| checker.bind(&parametric.name, entity));
            bound.extend(
                argument.map(|argument| Parametric { name: parametric.name.to_string(), argument }),
            );
        }
        if failed { Err(Reported) } else { Ok(bound) }
    }

    /// In the older style, a struct without its arguments takes them from the names in scope.
    fn namesake(&self, def: Def<'a>, parametric: &ast::Parametric) -> Option<Argument> {
        match (&def.item.kind, &self.frame.scope.get(parametric.name.as_str())?.meaning) {
            (ast::ItemKind::Struct(_), Entity::Constant(ty, value)) => {
                Some(Argument::Value { ty: *ty, value: value.clone() })
            }
            _ => None,
        }
    }

    /// The frame of the definition of `def`, with parametrics that are already known.
    pub fn frame_with(&self, def: Def<'a>, parametrics: &[Parametric]) -> Frame<'a> {
        let mut frame = Frame::new(def.module);
        for (declared, parametric) in def.parametrics().iter().zip(parametrics) {
            frame.scope.bind(&declared.name, Entity::of_argument(&parametric.argument));
        }
        frame
    }

    /// For the chain of instantiations: `name<N = u32:8>`, in backquotes.
    pub fn describe_instance(&self, def: Def<'a>, parametrics: &[Parametric]) -> String {
        let describe = |parametric: &Parametric| {
            format!(
                "{} = {}",
                parametric.name,
                shorten(self.program.types.display_argument(&parametric.argument))
            )
        };
        format!(
            "`{}<{}>`",
            def.name,
            parametrics.iter().map(describe).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn refuse_parametrics(
        &mut self,
        arguments: &[ast::ParametricArg],
        what: &str,
    ) -> Checked<()> {
        match arguments.first() {
            Some(argument) => self.error(
                codes::WRONG_PARAMETRICS,
                argument.span(),
                format!("{what} takes no parametrics"),
            ),
            None => Ok(()),
        }
    }

    /// `None` for a type parametric.
    fn parametric_type(
        &mut self,
        frame: &mut Frame<'a>,
        parametric: &'a ast::Parametric,
    ) -> Checked<Option<TypeId>> {
        if matches!(parametric.ty.kind, ast::TypeKind::Generic) {
            return Ok(None);
        }
        self.within(frame, |checker| checker.resolve_type(&parametric.ty)).map(Some)
    }

    pub fn explicit_argument(
        &mut self,
        frame: &mut Frame<'a>,
        parametric: &'a ast::Parametric,
        argument: &'a ast::ParametricArg,
    ) -> Checked<Argument> {
        let Some(ty) = self.parametric_type(frame, parametric)? else {
            return self.type_argument(argument).map(Argument::Type);
        };
        let expr = self.value_argument(argument, parametric, ty)?;
        Ok(Argument::Value { ty, value: self.evaluate(expr, "a parametric")? })
    }

    fn value_argument(
        &mut self,
        argument: &'a ast::ParametricArg,
        parametric: &'a ast::Parametric,
        ty: TypeId,
    ) -> Checked<dslx_hir::ExprId> {
        match argument {
            ast::ParametricArg::Expr(expr) => self.expect(
                expr,
                Want::because(ty, parametric.span, "the parametric is declared here"),
            ),
            ast::ParametricArg::Type(annotation) => {
                let message = format!(
                    "parametric `{}` takes a value of type {}, but this is a type",
                    parametric.name,
                    self.quote(ty)
                );
                self.fail(
                    Diagnostic::new(codes::WRONG_PARAMETRICS, annotation.span, message)
                        .secondary(parametric.span, "it is declared here"),
                )
            }
        }
    }

    pub fn default_argument(
        &mut self,
        frame: &mut Frame<'a>,
        def: Def<'a>,
        parametric: &'a ast::Parametric,
        default: &'a ast::ParametricArg,
        earlier: &[Parametric],
        at: Span,
    ) -> Checked<Argument> {
        if let Some(known) = self.instances.known_default(parametric.span, frame.owner, earlier) {
            return Ok(known);
        }
        let description = format!(
            "the default of `{}` in {}",
            parametric.name,
            self.describe_instance(def, earlier)
        );
        let argument = self.enter(
            parametric.name.span,
            parametric.name.as_str(),
            at,
            Some(description),
            |checker| {
                checker.journal_instance(def, earlier, |checker| {
                    let argument = checker.check_default(frame, parametric, default)?;
                    checker.journal_default(parametric.name.span, &argument);
                    Ok(argument)
                })
            },
        )?;
        self.instances.remember_default(parametric.span, frame.owner, earlier, argument.clone());
        Ok(argument)
    }

    fn check_default(
        &mut self,
        frame: &mut Frame<'a>,
        parametric: &'a ast::Parametric,
        default: &'a ast::ParametricArg,
    ) -> Checked<Argument> {
        let ty = self.parametric_type(frame, parametric)?;
        self.within(frame, |checker| {
            let Some(ty) = ty else { return checker.type_argument(default).map(Argument::Type) };
            let expr = checker.value_argument(default, parametric, ty)?;
            let value = checker.evaluate_without_rollover(expr, "the default of a parametric")?;
            Ok(Argument::Value { ty, value })
        })
    }

    /// Checks what an argument's type shows against the parametric's declaration.
    fn shown_argument(
        &mut self,
        frame: &mut Frame<'a>,
        def: Def<'a>,
        parametric: &'a ast::Parametric,
        (shown, span): &(Argument, Span),
        earlier: &[Parametric],
    ) -> Checked<Argument> {
        let shown_type = if let Argument::Value { ty, .. } = shown { Some(*ty) } else { None };
        let conflict = |checker: &Self, requirement: String| {
            let message = format!(
                "this makes `{}` of `{}` be `{}`, but {requirement}",
                parametric.name,
                def.name,
                checker.program.types.display_argument(shown)
            );
            Diagnostic::new(codes::TYPE_MISMATCH, *span, message)
                .secondary(parametric.span, "the parametric is declared here")
        };
        let declared_type = self.parametric_type(frame, parametric)?;
        if declared_type != shown_type {
            let declared = declared_type.map_or("a type".to_owned(), |ty| self.quote(ty));
            return self.fail(conflict(self, format!("it is declared as {declared}")));
        }
        // A default that is derived from other parametrics states how they relate.
        if let Some(default) = &parametric.default
            && mentions(default, earlier)
        {
            let derived = self.default_argument(frame, def, parametric, default, earlier, *span)?;
            if derived != *shown {
                return self.fail(conflict(
                    self,
                    format!("it is derived as `{}`", self.program.types.display_argument(&derived)),
                ));
            }
        }
        Ok(shown.clone())
    }

    fn cannot_infer<T>(
        &mut self,
        def: Def<'a>,
        parametric: &ast::Parametric,
        evidence: &[Evidence<'a, '_>],
        at: Span,
    ) -> Checked<T> {
        // An argument of the wrong sort altogether is the likelier fault.
        let forced: Vec<_> =
            evidence.iter().map(|evidence| Evidence { may_guess: true, ..*evidence }).collect();
        let index = def
            .parametrics()
            .iter()
            .position(|other| other.span == parametric.span)
            .unwrap_or_default();
        let mut diagnostic = Diagnostic::new(
            codes::CANNOT_INFER,
            at,
            format!("cannot infer the parametric `{}` of `{}`", parametric.name, def.name),
        )
        .secondary(parametric.span, "it is declared here");
        if let Some((_, literal)) = self.infer_from(def, &forced, true)[index] {
            return self.fail(
                diagnostic
                    .secondary(literal, "this literal has no type")
                    .help("give the literal a type, as in `u32:1`"),
            );
        }
        for evidence in evidence {
            let annotation = self.sources.snippet(evidence.annotation.span);
            if annotation
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| word == parametric.name.as_str())
            {
                diagnostic = diagnostic.secondary(
                    evidence.span,
                    format!(
                        "expected `{annotation}`, found {}",
                        self.describe_shape(evidence.shape)
                    ),
                );
            }
        }
        self.fail(diagnostic.help(format!("give it explicitly: `{}<...>`", def.name)))
    }
}

/// Whether a value or type names one of the parametrics.
fn mentions(argument: &ast::ParametricArg, parametrics: &[Parametric]) -> bool {
    crate::lint::Node::from(argument)
        .names(&|name| parametrics.iter().any(|parametric| parametric.name == name.as_str()))
}
