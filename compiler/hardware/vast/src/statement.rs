//! What stands in the body of a module, a generate loop or a procedure.

use cranelift_entity::entity_impl;

use crate::{DataKind, Def, Expr, ExprId, File, NameKind, Result, TypeId};

/// A list of statements in one [`File`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(u32);
entity_impl!(BlockId);

/// An `if` or a `case` of one [`File`], which can be given more arms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChoiceId(u32);
entity_impl!(ChoiceId);

/// The arms of an `if` or a `case`.
#[derive(Debug)]
pub struct Choice {
    /// What a `case` compares. An `if` has none.
    pub(crate) selector: Option<ExprId>,
    /// An arm with no expression is `else` or `default`.
    pub(crate) arms: Vec<(Option<ExprId>, BlockId)>,
}

/// When a procedure runs.
#[derive(Clone, Debug)]
pub enum Always {
    /// `always_comb`
    Comb,
    /// `always_ff @ (events)`
    FlipFlop(Vec<ExprId>),
    /// `always @ (events)`
    At(Vec<ExprId>),
    /// `always @ (*)`
    AtAny,
}

/// `module #(parameters) name (connections);`
#[derive(Clone, Debug)]
pub struct Instantiation {
    /// What it is an instance of.
    pub module: String,
    /// The instance's own name.
    pub name: String,
    /// By name. One with no expression has empty parentheses.
    pub parameters: Vec<(String, Option<ExprId>)>,
    /// In the same way.
    pub connections: Vec<(String, Option<ExprId>)>,
}

/// A member of a module or a statement of a procedure. Those that hold blocks come from methods of [`File`].
#[derive(Clone, Debug)]
pub enum Statement {
    /// `assign target = value;`
    Assign(ExprId, ExprId),
    /// `target = value;`
    Blocking(ExprId, ExprId),
    /// `target <= value;`
    Nonblocking(ExprId, ExprId),
    /// It may have several lines.
    Comment(String),
    /// An empty line.
    BlankLine,
    /// Text that is printed as it is.
    Inline(String),
    /// A use of a macro, and whether a semicolon follows it.
    Macro(ExprId, bool),
    /// An instance of a module.
    Instantiation(Instantiation),
    /// See [`File::add_signal`].
    #[non_exhaustive]
    Signal(Def),
    /// See [`File::add_parameter`].
    #[non_exhaustive]
    #[allow(missing_docs)]
    Parameter { is_local: bool, name: String, ty: Option<(DataKind, TypeId)>, value: ExprId },
    /// See [`File::add_always`].
    #[non_exhaustive]
    Always(Always, BlockId),
    /// See [`File::add_if`] and [`File::add_case`].
    #[non_exhaustive]
    Choice(ChoiceId),
    /// See [`File::add_generate_loop`].
    #[non_exhaustive]
    #[allow(missing_docs)]
    GenerateLoop {
        genvar: String,
        from: ExprId,
        limit: ExprId,
        label: Option<String>,
        body: BlockId,
    },
}

impl File {
    pub(crate) fn new_block(&mut self) -> BlockId {
        self.blocks.push(Vec::new())
    }

    /// Puts a statement at the end of a block.
    pub fn append(&mut self, block: BlockId, statement: Statement) {
        self.blocks[block].push(statement);
    }

    /// Appends a procedure, and gives its body. Each event is a signal or an edge.
    pub fn add_always(&mut self, block: BlockId, when: Always) -> Result<BlockId> {
        if let Always::FlipFlop(events) | Always::At(events) = &when {
            let is_event = |id: ExprId| {
                matches!(
                    self[id],
                    Expr::PosEdge(_) | Expr::Name(_, NameKind::Signal(_) | NameKind::Genvar)
                )
            };
            if let Some(&other) = events.iter().find(|&&id| !is_event(id)) {
                let other = self.expr_text(other);
                return Err(format!(
                    "a sensitivity list takes signals and edges, but not `{other}`"
                ));
            }
        }
        let body = self.new_block();
        self.append(block, Statement::Always(when, body));
        Ok(body)
    }

    /// Appends an `if`, and gives it and the block that runs when the condition holds.
    pub fn add_if(&mut self, block: BlockId, condition: ExprId) -> (ChoiceId, BlockId) {
        let then = self.new_block();
        let choice =
            self.choices.push(Choice { selector: None, arms: vec![(Some(condition), then)] });
        self.append(block, Statement::Choice(choice));
        (choice, then)
    }

    /// Appends a `case` with no arms.
    pub fn add_case(&mut self, block: BlockId, selector: ExprId) -> ChoiceId {
        let choice = self.choices.push(Choice { selector: Some(selector), arms: Vec::new() });
        self.append(block, Statement::Choice(choice));
        choice
    }

    /// Adds an `else if` or an item of a `case`, and gives its block. With no expression, it is `else` or `default`.
    pub fn add_arm(&mut self, choice: ChoiceId, guard: Option<ExprId>) -> Result<BlockId> {
        if let Choice { selector: None, arms } = &self.choices[choice]
            && matches!(arms.last(), Some((None, _)))
        {
            return Err("an `if` can have no arm after its `else`".to_owned());
        }
        let block = self.new_block();
        self.choices[choice].arms.push((guard, block));
        Ok(block)
    }

    /// Appends a loop that counts up by one to just below `limit`, and gives its body and its variable.
    pub fn add_generate_loop(
        &mut self,
        block: BlockId,
        genvar: &str,
        [from, limit]: [ExprId; 2],
        label: Option<&str>,
    ) -> (BlockId, ExprId) {
        let (body, label) = (self.new_block(), label.map(str::to_owned));
        self.append(
            block,
            Statement::GenerateLoop { genvar: genvar.to_owned(), from, limit, label, body },
        );
        (body, self.name(genvar, NameKind::Genvar))
    }
}
