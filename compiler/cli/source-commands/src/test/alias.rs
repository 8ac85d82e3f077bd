//! Which functions and procs of a test's IR are the one that `--top` names.

use std::path::Path;

use dslx_flow::{Checked, Part, RootFile};
use dslx_frame::FILES;
use dslx_hir::ItemKind;
use dslx_lower::Entry;
use dslx_syntax::tokenize;

use crate::loading::LoadFlags;

/// Every instance of a function or proc. For a proc alias or `fir<16, 8>`, those with its parametrics.
pub struct TopInstances {
    name: String,
    aliases: Vec<Target>,
}

/// In IR, a proc that is spawned through an alias has its own name: `start`, perhaps `_` and the
/// number of a copy, and then `end`, which spells the parametrics.
struct Target {
    start: String,
    end: String,
}

impl TopInstances {
    pub(super) fn new(name: &str, checked: Option<&Checked>, loading: &LoadFlags) -> TopInstances {
        let aliases = checked.and_then(|checked| targets(name, checked, loading));
        let instance = checked.filter(|_| name.contains('<')).and_then(|checked| {
            let package = checked.try_convert(Part::Top(name), &Default::default()).ok()?.package;
            Some(package.name_of(package.top?).to_owned())
        });
        TopInstances {
            name: instance.unwrap_or_else(|| name.to_owned()),
            aliases: aliases.unwrap_or_default(),
        }
    }

    /// Whether the function or proc with this name in IR is one of them.
    pub fn contains(&self, mangled: &str) -> bool {
        let is_target = |Target { start, end }: &Target| {
            let copy = mangled
                .strip_prefix(start.as_str())
                .and_then(|rest| rest.strip_suffix(end.as_str()));
            let is_number =
                |copy: &str| copy.strip_prefix('_').is_some_and(|n| n.parse::<u32>().is_ok());
            copy.is_some_and(|copy| copy.is_empty() || is_number(copy))
        };
        dslx_ir::is_instance_of(mangled, &self.name) || self.aliases.iter().any(is_target)
    }
}

/// An imported module lists no items, so each module that has such an alias is checked again by itself.
fn targets(alias: &str, checked: &Checked, loading: &LoadFlags) -> Option<Vec<Target>> {
    let Checked { program, sources, modules, .. } = checked;
    let mut options = loading.options().ok()?;
    options.checker.warnings.as_errors = false;
    let beside_roots =
        modules.iter().filter_map(|&id| Path::new(sources.name(program[id].file)).parent());
    options.search_paths.extend(beside_roots.map(Path::to_owned));
    let owners =
        program.modules().filter(|(_, module)| declares_alias(sources.text(module.file), alias));
    let found = owners.filter_map(|(_, module)| {
        let file = RootFile::with_text(sources.name(module.file), sources.text(module.file));
        let root = RootFile { module: module.name.clone(), ..file };
        target(&dslx_flow::check(FILES, &[root], &options).ok()?, alias)
    });
    Some(found.collect())
}

fn declares_alias(text: &str, name: &str) -> bool {
    let tokens = tokenize(text).filter(|token| !token.kind.is_trivia());
    let words = Vec::from_iter(tokens.map(|token| &text[token.range()]));
    words.windows(3).any(|words| words == ["proc", name, "="])
}

fn target(checked: &Checked, alias: &str) -> Option<Target> {
    let program = &checked.program;
    let ItemKind::Proc(id) = program[checked.module()].item(alias)?.kind else { return None };
    // The alias is a later copy of the instance that it names, without its parametrics.
    let (id, proc) = program.procs().find(|(_, proc)| proc.config == program[id].config)?;
    let part = Part::Entry(Entry::Proc(id));
    let package = checked.try_convert(part, &Default::default()).ok()?.package;
    let module = &program[program[proc.config].module].name;
    let start = format!("__{module}__{}", proc.name)
        .replace(|each: char| !each.is_ascii_alphanumeric(), "_");
    let end = package.name_of(package.top?).strip_prefix(&start)?;
    Some(Target { end: end.strip_prefix("_0").unwrap_or(end).to_owned(), start })
}
