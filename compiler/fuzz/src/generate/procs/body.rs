//! A proc as far as it has been written.

use super::datapath::Arms;
use crate::generate::types::{Ty, tuple};

pub const INDENT: &str = "\n        ";

#[derive(Clone)]
pub struct Port {
    pub name: String,
    pub ty: Ty,
    pub is_output: bool,
    /// The number of channels, if it is an array of them.
    pub lanes: Option<u32>,
    /// Whether any later operation may use it too.
    pub is_open: bool,
    /// The most values that it moves in one activation.
    pub uses: u32,
    /// Declared only if it has several uses.
    pub strictness: Option<&'static str>,
}

impl Port {
    pub fn input(name: String, ty: Ty) -> Port {
        Port { name, ty, is_output: false, lanes: None, is_open: false, uses: 1, strictness: None }
    }

    pub fn output(name: String, ty: Ty) -> Port {
        Port { is_output: true, ..Port::input(name, ty) }
    }

    pub fn declaration(&self) -> String {
        let lanes = self.lanes.map_or(String::new(), |count| format!("[{count}]"));
        let direction = if self.is_output { "out" } else { "in" };
        format!("{}: chan<{}>{lanes} {direction}", self.name, self.ty)
    }

    fn member(&self) -> String {
        let attribute = self
            .strictness
            .filter(|_| self.uses > 1)
            .map_or(String::new(), |word| format!("#[channel_strictness(\"{word}\")]\n    "));
        format!("    {attribute}{};\n", self.declaration())
    }
}

#[derive(Default)]
pub struct Body {
    /// The statements of `next`.
    pub text: String,
    pub ports: Vec<Port>,
    /// The tokens that come after the lead's receive. Every send takes one of these.
    pub tokens: Vec<String>,
    /// The tokens of receives that do not wait for the lead.
    pub early_tokens: Vec<String>,
    /// For a proc that polls its lead: whether a value came. It does nothing otherwise.
    pub guard: Option<String>,
    pub arms: Option<Arms>,
    /// Lines of `config` that start a child.
    pub setup: String,
    /// The members that those lines make.
    pub links: Vec<Port>,
}

impl Body {
    pub fn new(ports: Vec<Port>) -> Body {
        Body { ports, ..Body::default() }
    }

    pub fn bind(&mut self, pattern: &str, value: &str) {
        self.text += &format!("{INDENT}let {pattern} = {value};");
    }

    /// The whole proc. `next` ends with `result`.
    pub fn finish(&self, name: &str, state: &str, initial: &str, result: &str) -> String {
        let members = || self.ports.iter().chain(&self.links);
        format!(
            "proc {name} {{\n{}    config({}) {{{}{INDENT}{}\n    }}\n    init {{ {initial} }}\n    next(state: {state}) {{{}{INDENT}{result}\n    }}\n}}\n\n",
            members().map(Port::member).collect::<String>(),
            self.ports.iter().map(Port::declaration).collect::<Vec<_>>().join(", "),
            self.setup,
            tuple(&members().map(|port| &port.name).collect::<Vec<_>>()),
            self.text,
        )
    }
}
