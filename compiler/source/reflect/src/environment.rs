//! The values of an instance's parametrics.

use std::cmp::Ordering;
use std::ffi::{CStr, CString};
use std::fmt;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::{Result, Value};

/// Parametrics with their values, in the order of their names. It is displayed as `{M: u32:2, N: u8:1}`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Environment(Vec<Binding>);

/// One parametric of an [`Environment`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    name: CString,
    /// Its value.
    pub value: Value,
}

impl Binding {
    /// The parametric's name.
    pub fn name(&self) -> &str {
        self.name.to_str().unwrap_or_default()
    }

    /// The name with a NUL at its end, to lend to C.
    pub fn c_name(&self) -> &CStr {
        &self.name
    }
}

impl Environment {
    /// Takes the parametrics in any order. A name ends at its first NUL.
    pub fn new<'a>(all: impl IntoIterator<Item = (&'a str, Value)>) -> Environment {
        let binding = |(name, value): (&str, Value)| {
            let name = name.split('\0').next().unwrap_or_default();
            Binding { name: CString::new(name).unwrap_or_default(), value }
        };
        let mut bindings: Vec<Binding> = all.into_iter().map(binding).collect();
        bindings.sort_by(compare);
        Environment(bindings)
    }

    /// In the order of their names.
    pub fn bindings(&self) -> &[Binding] {
        &self.0
    }

    /// The value of one parametric.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|binding| binding.name() == name).map(|binding| &binding.value)
    }

    /// XLS's order, which compares numbers by value where equality compares their bits.
    pub fn precedes(&self, other: &Environment) -> bool {
        let first =
            self.0.iter().zip(&other.0).map(|(a, b)| compare(a, b)).find(|each| each.is_ne());
        first.unwrap_or(self.0.len().cmp(&other.0.len())).is_lt()
    }

    /// The same for equal environments, in every process.
    pub fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    /// What follows a function's name in the name of this instance, such as `__8_16`. Each of
    /// `needed` must have a value.
    pub fn mangled_suffix(&self, needed: &[&str]) -> Result<String> {
        if let Some(missing) = needed.iter().find(|name| self.get(name).is_none()) {
            return Err(format!("the parametric `{missing}` has no value in {self}"));
        }
        let parts: Vec<String> = self.0.iter().map(|binding| binding.value.mangled()).collect();
        Ok(if parts.is_empty() { String::new() } else { format!("__{}", parts.join("_")) })
    }
}

fn compare(a: &Binding, b: &Binding) -> Ordering {
    a.name.cmp(&b.name).then_with(|| a.value.compare(&b.value))
}

impl fmt::Display for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |binding: &Binding| format!("{}: {}", binding.name(), binding.value);
        write!(f, "{{{}}}", self.0.iter().map(show).collect::<Vec<_>>().join(", "))
    }
}
