//! A package, and the functions in it.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use dslx_bits::Type;
use dslx_diag::{LineColumn, Place};

use crate::{Block, BlockId, Channel, ChannelId, Graph, NodeId, Op, Pos, Proc, ProcId};

/// Indexes `Package::functions`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(u32);
entity_impl!(FuncId, "fn");

/// A function, proc or block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Top {
    Function(FuncId),
    Proc(ProcId),
    Block(BlockId),
}

/// A function, proc or block only refers to those of its kind with lower ids, so nothing is recursive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Package {
    pub name: String,
    /// Source paths, by the number that `Pos::file` holds.
    pub files: BTreeMap<u32, String>,
    /// Channels of package scope. Procs with a `ProcScope` do not use them.
    pub channels: PrimaryMap<ChannelId, Channel>,
    pub functions: PrimaryMap<FuncId, Function>,
    pub procs: PrimaryMap<ProcId, Proc>,
    pub blocks: PrimaryMap<BlockId, Block>,
    /// The design to build or run. A package that is only a library has none.
    pub top: Option<Top>,
}

/// What IR text says ahead of a function, proc or block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// The most cycles between a proc's activations, unless a flag says otherwise. 0 is no bound.
    pub initiation_interval: Option<u32>,
    /// Exists for simulation alone.
    pub non_synth: bool,
    pub foreign: Option<ForeignFunction>,
}

/// A function whose hardware is an instance of the user's own Verilog.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ForeignFunction {
    /// The instance's Verilog, with placeholders such as `{fn}` and `{return}`.
    pub code_template: String,
    pub delay_ps: Option<u32>,
}

/// A graph from parameters to one result, with no state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    pub graph: Graph,
    /// Named `Op::Param` nodes.
    pub params: Vec<NodeId>,
    pub result: NodeId,
    pub attributes: Attributes,
}

impl Function {
    /// A function with no attributes. `params` must list the graph's `Param` nodes.
    pub fn new(
        name: impl Into<String>,
        graph: Graph,
        params: Vec<NodeId>,
        result: NodeId,
    ) -> Function {
        Function { name: name.into(), graph, params, result, attributes: Attributes::default() }
    }

    /// In the order of the arguments.
    pub fn param_types(&self) -> impl ExactSizeIterator<Item = &Type> {
        self.params.iter().map(|&param| self.graph.ty(param))
    }

    /// `param` for one that has no name.
    pub fn param_name(&self, index: usize) -> &str {
        self.graph[self.params[index]].name.as_deref().unwrap_or("param")
    }

    /// The type of the result node.
    pub fn result_type(&self) -> &Type {
        self.graph.ty(self.result)
    }

    /// Drops the nodes that neither the result nor a side effect needs.
    pub fn remove_dead_nodes(&mut self, is_effectful: impl Fn(FuncId) -> bool) {
        let result = self.result;
        let renumbered = self.graph.retain_reached(|id, node| {
            id == result
                || node.op == Op::Param
                || node.op.has_side_effect()
                || node.op.callee().is_some_and(&is_effectful)
        });
        for root in self.params.iter_mut().chain([&mut self.result]) {
            *root = renumbered[*root].expect("roots are kept");
        }
    }
}

impl Package {
    /// A package with no members.
    pub fn new(name: impl Into<String>) -> Package {
        Package { name: name.into(), ..Package::default() }
    }

    /// By its name in the IR, which is the mangled one.
    pub fn function_named(&self, name: &str) -> Option<FuncId> {
        self.functions.iter().find(|(_, function)| function.name == name).map(|(id, _)| id)
    }

    /// By its name in the IR, which is the mangled one.
    pub fn proc_named(&self, name: &str) -> Option<ProcId> {
        self.procs.iter().find(|(_, proc)| proc.name == name).map(|(id, _)| id)
    }

    /// By its name in the IR, which is also its module's.
    pub fn block_named(&self, name: &str) -> Option<BlockId> {
        self.blocks.iter().find(|(_, block)| block.name == name).map(|(id, _)| id)
    }

    /// Every function, proc and block.
    pub fn members(&self) -> impl Iterator<Item = Top> + use<> {
        let functions = self.functions.keys().map(Top::Function);
        functions.chain(self.procs.keys().map(Top::Proc)).chain(self.blocks.keys().map(Top::Block))
    }

    /// The member's name in the IR.
    pub fn name_of(&self, member: Top) -> &str {
        match member {
            Top::Function(id) => &self.functions[id].name,
            Top::Proc(id) => &self.procs[id].name,
            Top::Block(id) => &self.blocks[id].name,
        }
    }

    /// The member's nodes.
    pub fn graph_of(&self, member: Top) -> &Graph {
        match member {
            Top::Function(id) => &self.functions[id].graph,
            Top::Proc(id) => &self.procs[id].graph,
            Top::Block(id) => &self.blocks[id].graph,
        }
    }

    /// What a `--top` flag means: the member of that name, or with no name the package's own top.
    ///
    /// The error is a message for the user.
    pub fn resolve_top(&self, name: Option<&str>) -> Result<Top, String> {
        let found = match name.filter(|name| !name.is_empty()) {
            Some(name) => (self.top.into_iter().chain(self.members()))
                .find(|&member| self.name_of(member) == name)
                .ok_or_else(|| {
                    format!("package `{}` has no function, proc or block named `{name}`", self.name)
                }),
            None => self
                .top
                .ok_or_else(|| format!("package `{}` has no top: name one with --top", self.name)),
        };
        found.map_err(|problem| {
            const SHOWN: usize = 12;
            let mut names: Vec<&str> = self.members().map(|member| self.name_of(member)).collect();
            // Entry points come last, since callees precede their callers.
            names.reverse();
            names.sort_by_key(|candidate| !name.is_some_and(|name| candidate.contains(name)));
            let more = if names.len() > SHOWN { ", …" } else { "" };
            names.truncate(SHOWN);
            if names.is_empty() {
                format!("{problem}; it is empty")
            } else {
                format!("{problem}; it has {}{more}", names.join(", "))
            }
        })
    }

    /// Whether calling each function can assert, trace or cover.
    pub fn effectful_functions(&self) -> SecondaryMap<FuncId, bool> {
        let mut effectful = SecondaryMap::new();
        for (id, function) in self.functions.iter() {
            let mut ops = function.graph.iter().map(|(_, node)| &node.op);
            effectful[id] = ops.any(|op| {
                op.has_side_effect() || op.callee().is_some_and(|callee| effectful[callee])
            });
        }
        effectful
    }

    /// `file.x:line:column`, counted from 1 as editors do.
    pub fn describe_pos(&self, pos: Pos) -> String {
        let file = self.files.get(&pos.file).map_or("<unknown file>", String::as_str);
        format!("{file}:{}:{}", u64::from(pos.line) + 1, u64::from(pos.column) + 1)
    }

    /// A position as a message records it, if there is one.
    pub fn place(&self, pos: Option<Pos>) -> Option<Place> {
        let Pos { file, line, column } = pos?;
        let at = LineColumn { line: line.saturating_add(1), column: column.saturating_add(1) };
        Some(Place { file: self.files.get(&file)?.clone(), at })
    }
}
