//! Upstream's names for things in IR.

use dslx_bits::Value;
use dslx_hir::{Argument, Function, ModuleId, Parametric, Proc, Program, TypeId, TypeKind, Types};
use rustc_hash::FxHashMap;

/// The names that are taken in one scope.
#[derive(Default)]
pub struct UniqueNames {
    /// With the last suffix that was tried for each.
    taken: FxHashMap<String, u32>,
}

impl UniqueNames {
    /// `name`, or if that is taken, `name__1`, `name__2`…
    pub fn claim(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        while self.taken.contains_key(&candidate) {
            let suffix = self.taken.entry(name.clone()).or_default();
            *suffix += 1;
            candidate = format!("{name}__{suffix}");
        }
        self.taken.insert(candidate.clone(), 0);
        candidate
    }
}

/// `text`, with an underscore for each character that an identifier cannot have.
pub fn word(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// `__module__name`, `__module__Struct__method__8_16`, `__itok__module__name`.
pub fn function(program: &Program, function: &Function, takes_token: bool) -> String {
    let prefix = if takes_token { "__itok" } else { "" };
    let owner = function
        .owner
        .as_ref()
        .map(|owner| owner_with_parametrics(program, function, owner) + "__");
    let name = owner.unwrap_or_default() + &function.name;
    prefix.to_owned()
        + &qualified(program, function.module, &name)
        + &suffix(&program.types, &function.parametrics)
}

/// `__module__Name_0__8_16_next`. `path` ends in the proc's own name and instance number.
pub fn proc(program: &Program, proc: &Proc, path: &str) -> String {
    // An alias is named as if it stood beside the proc.
    let module = program[proc.config].module;
    qualified(program, module, path) + &suffix(&program.types, &proc.parametrics) + "_next"
}

fn qualified(program: &Program, module: ModuleId, name: &str) -> String {
    word(&format!("__{}__{name}", program[module].name))
}

/// `Point<N, M>`, for a method whose signature shows that its struct has parametrics.
fn owner_with_parametrics(program: &Program, function: &Function, owner: &str) -> String {
    let parameters = function.parameters.iter().map(|parameter| program[parameter.local].ty);
    let mut definitions =
        parameters.chain([function.result]).filter_map(|ty| program.types.definition(ty));
    let names: Vec<&str> = definitions
        .find(|(_, name, ..)| *name == owner)
        .into_iter()
        .flat_map(|(.., parametrics)| parametrics)
        .map(|parametric| parametric.name.as_str())
        .collect();
    if names.is_empty() { owner.to_owned() } else { format!("{owner}<{}>", names.join(", ")) }
}

/// The arguments, in the alphabetical order of the parametrics' names.
fn suffix(types: &Types, parametrics: &[Parametric]) -> String {
    let mut sorted: Vec<&Parametric> = parametrics.iter().collect();
    sorted.sort_by_key(|parametric| &parametric.name);
    let spell = |parametric: &Parametric| match &parametric.argument {
        Argument::Type(ty) => mangle_type(types, *ty),
        Argument::Value { value, .. } => mangle_value(value),
    };
    let parts: Vec<String> = sorted.into_iter().map(spell).collect();
    if parts.is_empty() { String::new() } else { format!("__{}", parts.join("_")) }
}

fn argument(types: &Types, argument: &Argument) -> String {
    match argument {
        Argument::Value { value, .. } => mangle_value(value),
        Argument::Type(ty) => spell_type(types, *ty),
    }
}

/// How a type that is given for a parametric stands in the name of an instance.
pub fn mangle_type(types: &Types, ty: TypeId) -> String {
    let spelled = spell_type(types, ty);
    spelled.strip_prefix("__").unwrap_or(&spelled).to_owned()
}

/// How the value of a parametric stands in the name of an instance.
pub fn mangle_value(value: &Value) -> String {
    match value {
        Value::Bits(bits) => bits.to_string_radix(10),
        Value::Tuple(parts) | Value::Array(parts) => {
            let spelled: Vec<String> = parts.iter().map(mangle_value).collect();
            format!("__{}{}__", parts.len(), spelled.join("_"))
        }
        Value::Token => "token".to_owned(),
    }
}

fn spell_type(types: &Types, ty: TypeId) -> String {
    match &types[ty] {
        _ if ty == TypeId::BOOL => "bool".to_owned(),
        TypeKind::Array { element, size } => format!("{}__dim_{size}", spell_type(types, *element)),
        TypeKind::Tuple(members) => {
            let parts: Vec<String> =
                members.iter().map(|&member| spell_type(types, member)).collect();
            format!("__tuple_{}{}", parts.join("__"), if parts.len() == 1 { "__" } else { "" })
        }
        _ if let Some((_, name, _, parametrics @ [_, ..])) = types.definition(ty) => {
            let parts = parametrics.iter().map(|parametric| argument(types, &parametric.argument));
            format!("{}__type_{}", word(name), parts.collect::<Vec<_>>().join("__"))
        }
        _ => word(&types.display(ty).replace('[', "__dim_").replace(']', "")),
    }
}
