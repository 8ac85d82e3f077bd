//! Choosing what to convert. All that it needs follows.

use dslx_diag::{Diagnostic, SourceMap, catalogue, closest};
use dslx_hir::{Function, FunctionId, Item, ItemKind, ModuleId, ProcId, Program, TestKind};
use dslx_ir::Top;
use rustc_hash::FxHashSet;

use crate::converter::{Converter, needs_a_proc};
use crate::{Conversion, Options, Result};

/// Where a conversion starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A function, with all that it calls.
    Function(FunctionId),
    /// A proc whose `config` takes only channels, with all that it spawns.
    Proc(ProcId),
}

/// A package whose top is `entry`. A function keeps its DSLX signature, even if it asserts.
pub fn convert_entry(
    program: &Program,
    sources: &SourceMap,
    entry: Entry,
    options: &Options,
) -> Result<Conversion> {
    let module = match entry {
        Entry::Function(id) => program[id].module,
        Entry::Proc(id) => program[id].module,
    };
    let mut converter = Converter::new(program, sources, module, options);
    converter.package.top = Some(converter.entry(entry)?);
    converter.finish()
}

/// One package, named after `module`, with several entries. Gives what each of them became.
pub fn convert_entries(
    program: &Program,
    sources: &SourceMap,
    module: ModuleId,
    entries: &[Entry],
    options: &Options,
) -> Result<(Conversion, Vec<Top>)> {
    let mut converter = Converter::new(program, sources, module, options);
    let tops = entries.iter().map(|&entry| converter.entry(entry)).collect::<Result<_>>()?;
    Ok((converter.finish()?, tops))
}

/// A package whose top is the function or proc that `module` calls `name`.
pub fn convert_top(
    program: &Program,
    sources: &SourceMap,
    module: ModuleId,
    name: &str,
    options: &Options,
) -> Result<Conversion> {
    let entry = find_entry(program, sources, module, name)?;
    let mut converter = Converter::new(program, sources, module, options);
    converter.package.top = Some(converter.entry(entry)?);
    converter.finish()
}

/// One package with every function and proc of some modules that has no parametrics.
pub fn convert_modules(
    program: &Program,
    sources: &SourceMap,
    modules: &[ModuleId],
    options: &Options,
) -> Result<Conversion> {
    let first =
        *modules.first().ok_or_else(|| no_top("there is no module to convert".to_owned()))?;
    let mut converter = Converter::new(program, sources, first, options);
    for &module in modules {
        converter.functions_of(module)?;
        converter.procs_of(module)?;
    }
    converter.finish()
}

impl Converter<'_> {
    fn entry(&mut self, entry: Entry) -> Result<Top> {
        match entry {
            Entry::Function(id) => self.plain_function(id).map(Top::Function),
            Entry::Proc(id) => self.design(id).map(Top::Proc),
        }
    }

    fn functions_of(&mut self, module: ModuleId) -> Result<()> {
        let program = self.program;
        let procs = program.procs().filter(|(_, proc)| proc.module == module);
        let proc_names: FxHashSet<&str> = procs.map(|(_, proc)| proc.name.as_str()).collect();
        let mut quickchecks = FxHashSet::default();
        for test in &program[module].tests {
            match test.kind {
                TestKind::Function(id) => self.tests.insert(id),
                TestKind::Quickcheck { function, .. } => quickchecks.insert(function),
                TestKind::Proc { .. } | TestKind::Fuzz { .. } => false,
            };
        }
        let is_wanted = |(id, function): &(FunctionId, &Function)| {
            function.module == module
                && function.parametrics.is_empty()
                && (self.options.convert_tests || !function.test_only || quickchecks.contains(id))
                && !function.owner.as_deref().is_some_and(|owner| proc_names.contains(owner))
                && !needs_a_proc(program, function)
        };
        let wanted: Vec<_> = program.functions().filter(is_wanted).collect();
        for &(id, function) in &wanted {
            let is_only_one = wanted.len() == 1 && !function.test_only;
            if function.public || function.name == "main" || is_only_one {
                self.plain_function(id)?;
            } else {
                self.function(id)?;
            }
        }
        Ok(())
    }

    /// A proc comes after those that it spawns, so going backwards meets each design at its top.
    fn procs_of(&mut self, module: ModuleId) -> Result<()> {
        let program = self.program;
        for item in program[module].items.iter().rev() {
            let ItemKind::Proc(id) = item.kind else { continue };
            let proc = &program[id];
            let mut parameters = program[proc.config].parameters.iter();
            let stands_alone = parameters
                .all(|parameter| program.types.contains_channel(program[parameter.local].ty));
            let is_new = !self.spawned.contains(&id);
            if stands_alone && is_new && (self.options.convert_tests || !proc.test_only) {
                let top = self.entry(Entry::Proc(id))?;
                self.package.top = self.options.proc_scoped_channels.then_some(top);
            }
        }
        Ok(())
    }
}

fn find_entry(
    program: &Program,
    sources: &SourceMap,
    module: ModuleId,
    name: &str,
) -> Result<Entry> {
    let module = &program[module];
    let entry_of = |item: &Item| match item.kind {
        ItemKind::Function(id) => Some(Entry::Function(id)),
        ItemKind::Proc(id) => Some(Entry::Proc(id)),
        _ => None,
    };
    let Some(item) = module.item(name) else {
        let names: Vec<&str> = module
            .items
            .iter()
            .filter(|item| entry_of(item).is_some())
            .map(|item| item.name.as_str())
            .collect();
        let error =
            no_top(format!("{} has no function or proc named `{name}`", sources.name(module.file)));
        return Err(match closest(name, &names) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None if names.is_empty() => error,
            None => error.help(format!("the last that it defines is `{}`", names[names.len() - 1])),
        });
    };
    entry_of(item).ok_or_else(|| {
        let unfit = |problem| {
            Diagnostic::new(catalogue::lower::BAD_TOP, item.span, format!("`{name}` {problem}"))
        };
        match item.kind {
            ItemKind::Parametric => unfit("has parametrics, so it cannot be the top")
                .help(format!("give them values, as in `--top='{name}<8>'`")),
            _ => unfit("is not a function or a proc, so it cannot be the top"),
        }
    })
}

fn no_top(message: String) -> Diagnostic {
    Diagnostic::without_span(catalogue::lower::BAD_TOP, message)
}
