//! Reads structural Verilog.

mod lexer;
pub(crate) mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, private_interfaces)]
    grammar,
    "/verilog/grammar.rs"
);

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use tree::{Item, Module};

/// The most bits in a wire, a constant or a concatenation.
pub(crate) const MAX_WIDTH: usize = 1 << 22;

/// The modules of a file of structural Verilog, which borrow its text.
pub struct Netlist<'t> {
    pub(crate) modules: FxHashMap<&'t str, Module<'t>>,
}

impl<'t> Netlist<'t> {
    /// Checks only the syntax, and that no module is defined twice.
    pub fn parse(text: &'t str) -> Result<Netlist<'t>> {
        let parsed = grammar::ModulesParser::new().parse(lexer::Lexer::new(text));
        let mut modules = FxHashMap::default();
        for module in parsed.map_err(Error::from_parser)? {
            let (line, name) = (module.line, module.name);
            if modules.insert(name, module).is_some() {
                return Err(Error::at(line, format!("the module `{name}` is defined twice")));
            }
        }
        Ok(Netlist { modules })
    }

    /// The modules that no other uses, in alphabetical order.
    pub fn roots(&self) -> Vec<&'t str> {
        let items = self.modules.values().flat_map(|module| &module.items);
        let used: FxHashSet<&str> = items
            .filter_map(|(_, item)| match item {
                Item::Instance(instance) => Some(instance.kind),
                _ => None,
            })
            .collect();
        let mut roots: Vec<_> =
            self.modules.keys().copied().filter(|name| !used.contains(name)).collect();
        roots.sort_unstable();
        roots
    }
}
