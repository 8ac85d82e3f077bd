//! From one run of the checker to facts about nodes.

use std::sync::Arc;

use dslx_diag::{FileId, Span};
use dslx_hir::{self as hir, Argument, ItemKind, Program, TypeId};
use dslx_sema::journal::{self, Callee, Instance, Journal};
use rustc_hash::FxHashMap;

use crate::info::Facts;
use crate::nodes::Place;
use crate::types::total_bits;
use crate::workspace::Analysis;
use crate::{
    Call, CallSite, Environment, Function, MemberKind, Module, Origin, Type, TypeInfo, TypeKind,
    Value,
};

/// An item by its name, and the values of its parametrics.
type Key<'a> = (Span, &'a [hir::Parametric]);

/// Gives the information of the root module, and adds the calls that were found to their modules.
pub fn run(
    analysis: &Analysis,
    files: &FxHashMap<FileId, Arc<Module>>,
    built_ins: &Module,
) -> TypeInfo {
    let (program, journal) = (&analysis.outcome.program, &analysis.outcome.record.journal);
    let mut harvester = Harvester {
        program,
        journal,
        files,
        built_ins,
        types: FxHashMap::default(),
        facts: FxHashMap::default(),
        infos: FxHashMap::default(),
    };
    for instance in &journal.instances {
        harvester.instance(instance);
    }
    harvester.functions_and_procs();
    for call in &journal.calls {
        harvester.call(call);
    }
    let facts = harvester.root(&program[analysis.outcome.modules[0]]);
    TypeInfo { module: Arc::downgrade(&files[&analysis.root]), facts }
}

struct Harvester<'a> {
    program: &'a Program,
    journal: &'a Journal,
    files: &'a FxHashMap<FileId, Arc<Module>>,
    built_ins: &'a Module,
    types: FxHashMap<TypeId, Arc<Type>>,
    facts: FxHashMap<Key<'a>, Facts>,
    infos: FxHashMap<Key<'a>, (Arc<Environment>, Arc<TypeInfo>)>,
}

impl<'a> Harvester<'a> {
    fn instance(&mut self, instance: &'a Instance) {
        let key = (instance.definition, &instance.parametrics[..]);
        let mut facts = self.facts.remove(&key).unwrap_or_default();
        facts
            .types
            .extend(instance.annotations.iter().map(|&(span, ty)| (span.into(), self.ty(ty))));
        if let Some((name, Argument::Value { ty, value })) = &instance.default {
            facts.values.insert((*name).into(), (self.ty(*ty), value.clone()));
        }
        for (annotation, Argument::Value { ty, .. } | Argument::Type(ty)) in self.bound(instance) {
            facts.types.insert(annotation, self.ty(*ty));
        }
        self.facts.insert(key, facts);
    }

    /// The annotation of each of the item's parametrics, with what it is bound to.
    fn bound(&self, instance: &'a Instance) -> Vec<(Place, &'a Argument)> {
        let module = self.files.get(&instance.definition.file);
        let declared =
            module.and_then(|module| module.parametrics.get(&instance.definition.into()));
        let bound = declared.into_iter().flatten().filter_map(|declared| {
            let parametric =
                instance.parametrics.iter().rfind(|each| each.name == declared.name)?;
            Some((declared.ty.origin.place, &parametric.argument))
        });
        bound.collect()
    }

    fn functions_and_procs(&mut self) {
        let program = self.program;
        for (_, instance) in program.functions() {
            if let Some(function) = self.function(instance.span) {
                function.note_instance(instance.effects.reports);
            }
        }
        for (_, proc) in program.procs() {
            self.proc_functions(proc).iter().for_each(|function| function.note_instance(false));
            let members = proc.members.iter().map(|member| self.ty(member.ty)).collect();
            if !self.proc_functions(proc).is_empty() {
                let facts = self.facts.entry((proc.span, &proc.parametrics)).or_default();
                facts
                    .types
                    .insert(program[proc.config].span.into(), Arc::new(Type::tuple(members)));
            }
        }
    }

    fn function(&self, name: Span) -> Option<&'a Arc<Function>> {
        let function = self.files.get(&name.file)?.function_around(name.into())?;
        (function.origin.place == name.into()).then_some(function)
    }

    fn proc_functions(&self, proc: &hir::Proc) -> &'a [Arc<Function>] {
        let module = self.files.get(&proc.span.file);
        module.and_then(|module| module.procs.get(&proc.span.into())).map_or(&[], Vec::as_slice)
    }

    /// `None` for what XLS does not count as a call, such as `map` and `zero!`.
    fn built_in(&self, name: &str) -> Option<&'a Arc<Function>> {
        let name = match name {
            "token" => "join",
            "slice" => "array_slice",
            name => name,
        };
        self.built_ins.functions.iter().find(|function| function.name == name)
    }

    fn call(&mut self, call: &journal::Call) {
        let program = self.program;
        let Some(module) = self.files.get(&call.span.file) else { return };
        let (callees, key): (Vec<&Arc<Function>>, Option<Key>) = match &call.callee {
            Callee::Function(id) => {
                let hir::Function { span, parametrics, .. } = &program[*id];
                (Vec::from_iter(self.function(*span)), Some((*span, parametrics)))
            }
            Callee::Proc(id) => {
                let proc = &program[*id];
                (Vec::from_iter(self.proc_functions(proc)), Some((proc.span, &proc.parametrics)))
            }
            Callee::Builtin(name) => (Vec::from_iter(self.built_in(name)), None),
        };
        let caller = call.caller.map(|index| &self.journal.instances[index]);
        let caller = caller.filter(|caller| !caller.parametrics.is_empty());
        let caller = caller.and_then(|caller| self.info((caller.definition, &caller.parametrics)));
        let caller_parametrics = caller.map(|(parametrics, _)| parametrics).unwrap_or_default();
        let is_spawn = matches!(call.callee, Callee::Proc(_));
        let key = key.filter(|(_, parametrics)| is_spawn || !parametrics.is_empty());
        let (callee_parametrics, callee_info) = key.and_then(|key| self.info(key)).unzip();
        let caller = module.function_around(call.span.into());
        // XLS counts what a proc reports towards the `config` that spawns it.
        if let Some(config) = caller.filter(|_| is_spawn) {
            config.note_instance(
                callees.iter().any(|each| each.takes_implicit_token() == Some(true)),
            );
        }
        for callee in callees {
            let site = CallSite {
                origin: Origin { module: Arc::downgrade(module), place: call.span.into() },
                caller: caller.cloned(),
                callee: callee.clone(),
                name: call.name.into(),
            };
            module.add_call(Call {
                site: Arc::new(site),
                caller_parametrics: caller_parametrics.clone(),
                callee_parametrics: callee_parametrics.clone().unwrap_or_default(),
                callee_info: callee_info.clone(),
            });
        }
    }

    /// The parametrics of an instance and what holds in it.
    fn info(&mut self, key: Key<'a>) -> Option<(Arc<Environment>, Arc<TypeInfo>)> {
        let (definition, parametrics) = key;
        if let Some(known) = self.infos.get(&key) {
            return Some(known.clone());
        }
        // A default has been checked under the parametrics before it.
        let mut facts = Facts::default();
        for count in 0..=parametrics.len() {
            if let Some(part) = self.facts.get(&(definition, &parametrics[..count])) {
                facts.types.extend(part.types.clone());
                facts.values.extend(part.values.clone());
            }
        }
        let info = TypeInfo { module: Arc::downgrade(self.files.get(&definition.file)?), facts };
        let values =
            parametrics.iter().map(|each| (each.name.as_str(), self.value(&each.argument)));
        let entry = (Arc::new(Environment::new(values)), Arc::new(info));
        self.infos.insert(key, entry.clone());
        Some(entry)
    }

    fn root(mut self, module: &'a hir::Module) -> Facts {
        let mut facts = Facts::default();
        for ((definition, parametrics), part) in std::mem::take(&mut self.facts) {
            if definition.file == module.file && parametrics.is_empty() {
                facts.types.extend(part.types);
                facts.values.extend(part.values);
            }
        }
        for item in &module.items {
            let (ItemKind::Constant { ty, .. } | ItemKind::Type(ty)) = item.kind else { continue };
            let converted = self.ty(ty);
            if let ItemKind::Constant { value, .. } = &item.kind {
                facts.values.insert(item.span.into(), (converted.clone(), value.clone()));
            } else if let hir::TypeKind::Enum(id) = self.program[ty] {
                facts.values.extend(self.program.types[id].variants.iter().map(|variant| {
                    (variant.span.into(), (converted.clone(), variant.value.clone().into()))
                }));
            }
            facts.types.insert(item.span.into(), converted);
        }
        for (annotation, agreed) in self.types_of_parametrics(module.file) {
            match agreed {
                Some(ty) => facts.types.insert(annotation, self.ty(ty)),
                None => facts.types.remove(&annotation),
            };
        }
        facts
    }

    /// The type that a parametric has in every instance, which then holds for its whole module.
    fn types_of_parametrics(&self, file: FileId) -> FxHashMap<Place, Option<TypeId>> {
        let mut agreed = FxHashMap::default();
        let instances = self.journal.instances.iter().filter(|each| each.definition.file == file);
        for (annotation, argument) in instances.flat_map(|instance| self.bound(instance)) {
            if let Argument::Value { ty, .. } = argument {
                let known = agreed.entry(annotation).or_insert(Some(*ty));
                *known = known.filter(|known| known == ty);
            }
        }
        agreed
    }

    fn value(&mut self, argument: &Argument) -> Value {
        let types = &self.program.types;
        match argument {
            Argument::Value { ty, value } => Value::typed(value, Some(&self.ty(*ty))),
            Argument::Type(ty) => Value::Type {
                text: if *ty == TypeId::BOOL { "bool".to_owned() } else { types.display(*ty) },
                mangled: dslx_lower::mangle_type(types, *ty),
            },
        }
    }

    fn definition(&self, name: Span) -> Option<&'a MemberKind> {
        Some(&self.files.get(&name.file)?.member_at(name.into())?.kind)
    }

    fn ty(&mut self, id: TypeId) -> Arc<Type> {
        if let Some(known) = self.types.get(&id) {
            return known.clone();
        }
        let types = &self.program.types;
        let kind = self.kind(id);
        let bit_count = match &kind {
            TypeKind::Tuple(members) => total_bits(members),
            TypeKind::Struct { fields, .. } => total_bits(fields.iter().map(|(_, ty)| ty)),
            TypeKind::Array { element, size } => element.bit_count.saturating_mul((*size).into()),
            TypeKind::Channel { payload, .. } => payload.bit_count,
            _ => types.bit_count(id),
        };
        let parametrics = types.parametrics(id).iter().map(|each| self.value(&each.argument));
        let ty = Arc::new(Type { kind, bit_count, parametrics: parametrics.collect() });
        self.types.insert(id, ty.clone());
        ty
    }

    fn kind(&mut self, id: TypeId) -> TypeKind {
        let types = &self.program.types;
        match types[id] {
            hir::TypeKind::Bits { signed, width } => TypeKind::Bits { signed, width },
            hir::TypeKind::Tuple(ref members) => {
                TypeKind::Tuple(members.iter().map(|member| self.ty(*member)).collect())
            }
            hir::TypeKind::Array { element, size } => {
                TypeKind::Array { element: self.ty(element), size }
            }
            hir::TypeKind::Struct(id) => {
                let hir::Struct { name, span, fields, .. } = &types[id];
                let definition = match self.definition(*span) {
                    Some(MemberKind::Struct(node) | MemberKind::ProcStruct(node)) => {
                        Some(node.clone())
                    }
                    _ => None,
                };
                let fields = fields.iter().map(|field| (field.name.clone(), self.ty(field.ty)));
                TypeKind::Struct { name: name.clone(), definition, fields: fields.collect() }
            }
            hir::TypeKind::Enum(id) => {
                let hir::Enum { span, signed, width, .. } = types[id];
                match self.definition(span) {
                    Some(MemberKind::Enum(node)) => {
                        TypeKind::Enum { definition: node.clone(), signed }
                    }
                    // Its file changed while two threads were importing it.
                    _ => TypeKind::Bits { signed, width },
                }
            }
            hir::TypeKind::Sum(id) => TypeKind::Sum { name: types[id].name.clone() },
            hir::TypeKind::Token => TypeKind::Token,
            hir::TypeKind::Channel { payload, direction } => {
                TypeKind::Channel { payload: self.ty(payload), direction }
            }
        }
    }
}
