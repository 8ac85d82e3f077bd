//! The handles of a file's nodes. All the C types are one Rust type, so that a wrong one is noticed.

use std::collections::HashMap;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, Weak};

use dslx_vast::{
    BlockId, ChoiceId, DataKind, Def, Expr, ExprId, File, Language, ModuleId, Statement, TypeId,
};

use crate::boundary::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Module(ModuleId),
    /// With its place among the module's.
    Port(ModuleId, usize),
    Type(TypeId),
    Expr(ExprId),
    /// Indexes `Tree::defs`.
    Def(usize),
    /// Indexes `Tree::statements`.
    Statement(usize),
    /// A block of statements, or the procedure whose body it is.
    Block(BlockId),
    /// With the block of its first arm.
    If(ChoiceId, BlockId),
    Case(ChoiceId),
    /// Its body and its variable.
    Loop(BlockId, ExprId),
}

pub struct Handle {
    tree: Weak<Mutex<Tree>>,
    pub node: Node,
}

pub struct VerilogFile(Arc<Mutex<Tree>>);

pub type FileRef<'a> = Option<&'a VerilogFile>;
pub type Ref<'a> = Option<&'a Handle>;
/// A handle that its file keeps.
pub type Made = Option<NonNull<Handle>>;

pub struct Tree {
    pub file: File,
    /// The first error of a function that has no way to report one.
    pub misuse: Option<String>,
    defs: Vec<Def>,
    statements: Vec<Statement>,
    handles: HashMap<Node, Arc<Handle>>,
    this: Weak<Mutex<Tree>>,
}

impl VerilogFile {
    pub fn new(language: Language) -> VerilogFile {
        let (file, (misuse, defs, statements, handles)) = (File::new(language), Default::default());
        VerilogFile(Arc::new_cyclic(|this| {
            Mutex::new(Tree { file, misuse, defs, statements, handles, this: this.clone() })
        }))
    }
}

pub fn wrong_kind(wanted: &str) -> String {
    format!("an argument is not {wanted}")
}

pub fn declaration(name: Text, kind: DataKind, ty: TypeId) -> Result<Def> {
    Ok(Def { name: name.get()?.to_owned(), kind, ty })
}

impl Tree {
    pub fn lend(&mut self, node: Node) -> NonNull<Handle> {
        let new = || Arc::new(Handle { tree: self.this.clone(), node });
        NonNull::from(&**self.handles.entry(node).or_insert_with(new))
    }

    pub fn add(&mut self, expr: Expr) -> Result<Node> {
        self.file.expr(expr).map(Node::Expr)
    }

    pub fn keep_def(&mut self, def: Def) -> Node {
        self.defs.push(def);
        Node::Def(self.defs.len() - 1)
    }

    pub fn keep_statement(&mut self, statement: Statement) -> Node {
        self.statements.push(statement);
        Node::Statement(self.statements.len() - 1)
    }

    pub fn node(&self, handle: Ref) -> Result<Node> {
        let handle = required(handle)?;
        match handle.tree.ptr_eq(&self.this) {
            true => Ok(handle.node),
            false => Err("a node belongs to another file".to_owned()),
        }
    }

    pub fn module(&self, handle: Ref) -> Result<ModuleId> {
        let Node::Module(id) = self.node(handle)? else { return Err(wrong_kind("a module")) };
        Ok(id)
    }

    pub fn ty(&self, handle: Ref) -> Result<TypeId> {
        let Node::Type(id) = self.node(handle)? else { return Err(wrong_kind("a data type")) };
        Ok(id)
    }

    pub fn expr(&self, handle: Ref) -> Result<ExprId> {
        let Node::Expr(id) = self.node(handle)? else { return Err(wrong_kind("an expression")) };
        Ok(id)
    }

    pub fn exprs(&self, handles: &[Ref]) -> Result<Vec<ExprId>> {
        handles.iter().map(|&handle| self.expr(handle)).collect()
    }

    pub fn def(&self, handle: Ref) -> Result<Def> {
        match self.node(handle)? {
            Node::Def(at) => Ok(self.defs[at].clone()),
            Node::Port(module, at) => Ok(self.file[module].ports[at].def.clone()),
            _ => Err(wrong_kind("a declaration")),
        }
    }

    pub fn statement(&self, handle: Ref) -> Result<Statement> {
        let Node::Statement(at) = self.node(handle)? else { return Err(wrong_kind("a statement")) };
        Ok(self.statements[at].clone())
    }

    /// Where what is added to a module, a generate loop or a block of statements goes.
    pub fn block(&self, handle: Ref) -> Result<BlockId> {
        match self.node(handle)? {
            Node::Module(id) => Ok(self.file[id].body),
            Node::Block(block) | Node::Loop(block, _) => Ok(block),
            _ => Err(wrong_kind("a module, a generate loop or a block")),
        }
    }
}

/// A file, or one of its nodes.
pub trait Part {
    fn tree(&self) -> Option<Arc<Mutex<Tree>>>;
}

impl Part for VerilogFile {
    fn tree(&self) -> Option<Arc<Mutex<Tree>>> {
        Some(self.0.clone())
    }
}

impl Part for Handle {
    fn tree(&self) -> Option<Arc<Mutex<Tree>>> {
        self.tree.upgrade()
    }
}

pub fn with_tree<T>(
    part: Option<&impl Part>,
    work: impl FnOnce(&mut Tree) -> Result<T>,
) -> Result<T> {
    let tree = required(part.and_then(Part::tree))?;
    work(&mut lock(&tree))
}

/// The body of a function that only asks: misuse gives null, false or zero.
pub fn read<T: Default>(part: Option<&impl Part>, work: impl FnOnce(&mut Tree) -> Result<T>) -> T {
    plain(|| with_tree(part, work).ok())
}

/// The body of a function that changes the file and cannot report errors, so that the file keeps the first.
pub fn change<T: Default>(
    part: Option<&impl Part>,
    work: impl FnOnce(&mut Tree) -> Result<T>,
) -> T {
    read(part, |tree| {
        guarded(|| work(tree))
            .inspect_err(|problem| _ = tree.misuse.get_or_insert_with(|| problem.clone()))
    })
}

/// [`change`], for a function that gives a node.
pub fn make(part: Option<&impl Part>, work: impl FnOnce(&mut Tree) -> Result<Node>) -> Made {
    change(part, |tree| work(tree).map(|node| Some(tree.lend(node))))
}

/// The body of a function that gives a node and reports its own errors.
pub fn try_make(
    part: Option<&impl Part>,
    error: Out<OwnedText>,
    out: Out<Made>,
    work: impl FnOnce(&mut Tree) -> Result<Node>,
) -> bool {
    fallible(error, out, || with_tree(part, |tree| work(tree).map(|node| Some(tree.lend(node)))))
}
