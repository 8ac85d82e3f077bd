//! Tops that are instances of parametric functions and procs, as in `--top='fir<16, 8>'`.

use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{Item, ItemKind, ModuleId};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::scope::{Entity, Frame};

impl<'a> Checker<'a> {
    /// Lists the instance that `text` names as an item of `module`, if it names one there.
    pub(super) fn instantiate_top(&mut self, module: ModuleId, text: &str) -> Checked<()> {
        let first_word = text.trim_start().split(['<', ':', ' ']).next().unwrap_or_default();
        let Some(def) = self.modules[module].names.get(first_word) else { return Ok(()) };
        let mut defaults = def.parametrics().iter().map(|parametric| parametric.default.is_some());
        if !text.contains('<') && (def.parametrics().is_empty() || !defaults.all(|has| has)) {
            return Ok(());
        }
        let path = self.parse_top(text)?;
        let span = path.span;
        let kind = match self.resolve_path(path)? {
            Entity::Function(callable) => {
                if callable.def.parametrics().is_empty() {
                    self.refuse_parametrics(&path.args, &format!("`{}`", callable.def.name))?;
                }
                ItemKind::Function(self.instance_for(callable, &path.args, &[], span)?)
            }
            Entity::Proc(def, None) => {
                let frame = &mut Frame::new(def.module);
                let parametrics = self.bind_parametrics(frame, def, &path.args, &[], span)?;
                ItemKind::Proc(self.proc_instance(def, parametrics, span)?)
            }
            Entity::Generic(def) if def.is_proc_struct() => {
                let ty = self.instantiate_type(def, &path.args, span)?;
                match self.default_proc(ty, span)? {
                    Some(proc) => ItemKind::Proc(proc),
                    None => {
                        return self.error(
                            catalogue::lower::BAD_TOP,
                            span,
                            "this proc has no constructor",
                        );
                    }
                }
            }
            other => return self.wrong_entity(span, &other, "a function or proc with parametrics"),
        };
        let items = &mut self.program.module_mut(module).items;
        items.retain(|item| item.name != text);
        items.push(Item { name: text.to_owned(), span, public: true, kind });
        Ok(())
    }

    fn parse_top(&mut self, text: &str) -> Checked<&'a ast::Path> {
        let options = dslx_syntax::Options {
            lazy_bodies: false,
            max_nesting: self.options.limits.max_nesting_depth,
        };
        let (path, faults) =
            dslx_syntax::parse_path(self.sources.add("--top", text), text, options);
        check_all(
            faults.into_iter().filter(Diagnostic::is_error).map(|fault| self.fail::<()>(fault)),
        )?;
        match &self.made_up(path.span, ast::ExprKind::Path(path)).kind {
            ast::ExprKind::Path(path) => Ok(path),
            _ => Err(Reported),
        }
    }
}
