//! Modules, and what is declared in them.

use std::ops::Index;

use cranelift_entity::entity_impl;
use rustc_hash::FxHashSet;

use crate::{
    BlockId, DataKind, DataType, Def, ExprId, File, Item, NameKind, Result, Statement, TypeId,
};

/// A module of one [`File`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(u32);
entity_impl!(ModuleId);

/// The way in which a port carries data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// `input`
    Input,
    /// `output`
    Output,
    /// `inout`
    Inout,
}

/// One entry in a module's list of ports.
#[derive(Clone, Debug)]
pub struct Port {
    /// Its first keyword.
    pub direction: Direction,
    /// The rest of it.
    pub def: Def,
}

/// `module name #(parameters) (ports); body endmodule`
#[derive(Debug)]
pub struct Module {
    /// What an instance calls it.
    pub name: String,
    /// In order.
    pub ports: Vec<Port>,
    /// Its members.
    pub body: BlockId,
    /// Each is a `Statement::Parameter`.
    pub(crate) parameters: Vec<Statement>,
    signals: FxHashSet<String>,
}

impl Index<ModuleId> for File {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id]
    }
}

impl File {
    /// Appends an empty module.
    pub fn add_module(&mut self, name: &str) -> ModuleId {
        let (body, (ports, parameters, signals)) = (self.new_block(), Default::default());
        let id =
            self.modules.push(Module { name: name.to_owned(), ports, body, parameters, signals });
        self.items.push(Item::Module(id));
        id
    }

    fn declare(&mut self, module: ModuleId, def: &Def) -> Result<ExprId> {
        let Module { name, signals, .. } = &mut self.modules[module];
        if !signals.insert(def.name.clone()) {
            return Err(format!("module `{name}` has a signal named `{}` already", def.name));
        }
        Ok(self.name(&def.name, NameKind::Signal(def.ty)))
    }

    /// Adds a port, and gives a reference to it. One of a named type loses its keyword.
    pub fn add_port(
        &mut self,
        module: ModuleId,
        direction: Direction,
        mut def: Def,
    ) -> Result<ExprId> {
        let reference = self.declare(module, &def)?;
        if matches!(self.innermost(def.ty), DataType::Named(_)) {
            def.kind = DataKind::User;
        }
        self.modules[module].ports.push(Port { direction, def });
        Ok(reference)
    }

    /// Appends the declaration of a wire, a register or a variable, and gives a reference to it.
    pub fn add_signal(&mut self, module: ModuleId, def: Def) -> Result<ExprId> {
        let reference = self.declare(module, &def)?;
        self.append(self[module].body, Statement::Signal(def));
        Ok(reference)
    }

    /// Adds a parameter to the module's header, and gives a reference to it. One with a type is `logic`.
    pub fn add_parameter_port(
        &mut self,
        module: ModuleId,
        name: &str,
        ty: Option<TypeId>,
        value: ExprId,
    ) -> ExprId {
        let ty = ty.map(|ty| (DataKind::Logic, ty));
        let parameter = Statement::Parameter { is_local: false, name: name.to_owned(), ty, value };
        self.modules[module].parameters.push(parameter);
        self.name(name, NameKind::Parameter)
    }

    /// Appends a `parameter` or a `localparam`, and gives a reference to it.
    pub fn add_parameter(
        &mut self,
        block: BlockId,
        is_local: bool,
        name: &str,
        ty: Option<(DataKind, TypeId)>,
        value: ExprId,
    ) -> ExprId {
        self.append(block, Statement::Parameter { is_local, name: name.to_owned(), ty, value });
        self.name(name, NameKind::Parameter)
    }
}
