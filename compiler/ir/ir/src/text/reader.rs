//! Turns parsed statements into a package, and verifies each member as it ends.

use cranelift_entity::EntityRef;
use dslx_bits::Type;
use rustc_hash::FxHashMap;

use super::escape::unescape;
use super::read_block::BlockReader;
use super::read_proc::{ProcReader, read_channel};
use super::read_stages::Staging;
use super::term::{Call, Head, Term, Word};
use super::{ParseError, Parsed};
use crate::verify::{verify_declarations, verify_member};
use crate::{
    Attributes, BlockId, ChannelId, ForeignFunction, FuncId, Function, Graph, Node, NodeId, Op,
    Package, ProcId, Top,
};

/// What names stand for, for one kind of thing.
pub(super) struct Names<'t, Id>(FxHashMap<&'t str, Id>);

impl<Id> Default for Names<'_, Id> {
    fn default() -> Self {
        Names(FxHashMap::default())
    }
}

impl<'t, Id: Copy> Names<'t, Id> {
    pub fn define(&mut self, name: Word<'t>, id: Id) -> Parsed {
        match self.0.insert(name.text, id) {
            None => Ok(()),
            Some(_) => Err(name.error(format!("`{}` is already defined", name.text))),
        }
    }

    pub fn get(&self, name: &str) -> Option<Id> {
        self.0.get(name).copied()
    }

    pub fn find(&self, kind: &str, term: &Term) -> Parsed<Id> {
        let name = term.word()?;
        self.get(name.text).ok_or_else(|| {
            name.error(format!("no {kind} named `{}` is defined before this", name.text))
        })
    }
}

/// What earlier items have defined.
#[derive(Default)]
pub(super) struct Globals<'t> {
    pub package: Package,
    pub functions: Names<'t, FuncId>,
    pub procs: Names<'t, ProcId>,
    pub blocks: Names<'t, BlockId>,
    pub channels: Names<'t, ChannelId>,
}

/// The graph of the member that is being read.
#[derive(Default)]
pub(super) struct Body<'t> {
    pub graph: Graph,
    pub nodes: Names<'t, NodeId>,
    /// Where each node stands in the text.
    offsets: Vec<u32>,
}

impl<'t> Body<'t> {
    pub fn reserve(&mut self, nodes: usize) {
        self.graph.reserve(nodes);
        self.nodes.0.reserve(nodes);
        self.offsets.reserve(nodes);
    }

    pub fn push(&mut self, at: u32, node: Node) -> NodeId {
        self.offsets.push(at);
        self.graph.push(node)
    }

    /// Adds a node under a name. One such as `add.7` was made up by a printer, and is not kept.
    pub fn define(&mut self, name: Word<'t>, mut node: Node) -> Parsed<NodeId> {
        let is_made_up = name.text.bytes().rev().any(|byte| byte == b'.');
        node.name = (matches!(node.op, Op::Param) || !is_made_up).then(|| name.text.into());
        let id = self.push(name.at, node);
        self.nodes.define(name, id).map(|()| id)
    }
}

#[derive(Default)]
pub(super) enum Member<'t> {
    #[default]
    None,
    Function {
        params: Vec<NodeId>,
        result_type: Type,
        result: Option<NodeId>,
    },
    Proc(Box<ProcReader<'t>>),
    Block(Box<BlockReader<'t>>),
}

#[derive(Default)]
pub(super) struct Reader<'t> {
    pub(super) globals: Globals<'t>,
    pub(super) body: Body<'t>,
    pub(super) member: Member<'t>,
    pub(super) staging: Staging,
    /// The name of the member that is being read, and whether it is the top.
    opened: Option<(Word<'t>, bool)>,
    attributes: Attributes,
    signature: Option<String>,
    /// Where each node of each finished member stands in the text.
    pub(super) offsets: Vec<(Top, Vec<u32>)>,
}

impl<'t> Reader<'t> {
    pub fn name_package(&mut self, name: &str) {
        self.globals.package.name = name.to_owned();
    }

    pub fn file(&mut self, number: &Term, path: &Term) -> Parsed {
        self.globals.package.files.insert(number.number()?, path.string()?);
        Ok(())
    }

    pub fn global_channel(&mut self, call: Call<'t>) -> Parsed {
        let name = call.name;
        let id = self.globals.package.channels.push(read_channel(call)?);
        self.globals.channels.define(name, id)
    }

    pub fn outer_attribute(&mut self, mut call: Call<'t>) -> Parsed {
        match call.name.text {
            "non_synth" => self.attributes.non_synth = true,
            // It tells XLS's fuzzer what to try, and changes nothing that the function computes.
            "fuzz_test" => _ = call.optional_with("domains", Term::string)?,
            "initiation_interval" => {
                self.attributes.initiation_interval =
                    Some(call.first_positional("a number")?.number()?)
            }
            "ffi_proto" => {
                self.attributes.foreign =
                    Some(read_foreign_function(&call.first_positional("a text proto")?)?)
            }
            "signature" => self.signature = Some(call.first_positional("a text proto")?.string()?),
            unknown => {
                return Err(call.name.error(format!(
                    "`{unknown}` is not an attribute of functions, procs or blocks"
                )));
            }
        }
        call.finish()
    }

    fn open(&mut self, head: &Head<'t>) {
        self.opened = Some((head.name, head.is_top));
        self.staging =
            if head.is_scheduled { Staging::BetweenStages } else { Staging::Unscheduled };
    }

    pub fn begin_function(&mut self, head: Head<'t>, result: &Term) -> Parsed {
        self.open(&head);
        let params = head.parameters.iter().map(|param| {
            self.body.define(param.name, Node::new(Op::Param, &[], param.plain_type()?))
        });
        self.member = Member::Function {
            params: params.collect::<Parsed<_>>()?,
            result_type: result.ty()?,
            result: None,
        };
        Ok(())
    }

    pub fn begin_proc(
        &mut self,
        head: Head<'t>,
        ports: Option<Vec<super::term::Parameter<'t>>>,
    ) -> Parsed {
        self.open(&head);
        self.member = Member::Proc(Box::new(ProcReader::new(head, ports, &mut self.body)?));
        Ok(())
    }

    pub fn begin_block(&mut self, head: Head<'t>) -> Parsed {
        self.open(&head);
        self.member = Member::Block(Box::new(BlockReader::new(head)?));
        Ok(())
    }

    pub fn declaration(&mut self, kind: Word<'t>, call: Call<'t>) -> Parsed {
        match (&mut self.member, kind.text) {
            (Member::Proc(proc), "chan") => proc.channel(call),
            (Member::Proc(proc), "chan_interface") => proc.interface(call),
            (Member::Proc(proc), "proc_instantiation") => proc.instantiation(&self.globals, call),
            (Member::Block(block), "reg") => block.register(call),
            (Member::Block(block), "instantiation") => block.instance(&self.globals, call),
            (_, other) => Err(kind.error(format!(
                "`{other}` declares nothing here; a node reads `name: type = operation(..)`"
            ))),
        }
    }

    pub fn inner_attribute(&mut self, call: Call<'t>) -> Parsed {
        match &mut self.member {
            Member::Block(block) => block.attribute(call),
            _ => Err(call.name.error("only a block has inner attributes")),
        }
    }

    pub(super) fn set_result(&mut self, keyword: Word, id: NodeId) -> Parsed {
        match &mut self.member {
            _ if keyword.text != "ret" => {
                Err(keyword
                    .error(format!("expected `ret` or a node's name, found `{}`", keyword.text)))
            }
            Member::Function { result: result @ None, result_type, .. } => {
                *result = Some(id);
                let found = self.body.graph.ty(id);
                if found == result_type {
                    Ok(())
                } else {
                    Err(keyword.error(format!("the function returns {result_type}, not {found}")))
                }
            }
            _ => Err(keyword.error("`ret` stands once in a function, and nowhere else")),
        }
    }

    /// `returned` is a closing `ret name`.
    pub fn end_member(&mut self, returned: Option<(Word<'t>, Word<'t>)>) -> Parsed {
        if let Some((keyword, name)) = returned {
            let id = self.body.nodes.find("node", &name.into())?;
            self.set_result(keyword, id)?;
        }
        let (name, is_top) =
            self.opened.take().expect("the grammar opens a member before it ends one");
        let Body { graph, offsets, .. } = std::mem::take(&mut self.body);
        let member = self.add_member(name, graph)?;
        let package = &mut self.globals.package;
        if is_top && package.top.replace(member).is_some() {
            return Err(name.error("the package has a top already"));
        }
        verify_member(package, member).map_err(|error| {
            ParseError::new(error.node.map_or(name.at, |id| offsets[id.index()]), error.message)
        })?;
        self.offsets.push((member, offsets));
        Ok(())
    }

    fn add_member(&mut self, name: Word<'t>, graph: Graph) -> Parsed<Top> {
        let (attributes, signature) = (std::mem::take(&mut self.attributes), self.signature.take());
        let Globals { package, functions, procs, blocks, .. } = &mut self.globals;
        match std::mem::take(&mut self.member) {
            Member::Function { params, result, .. } => {
                let result = result
                    .ok_or_else(|| name.error(format!("`{}` has no `ret` node", name.text)))?;
                let id = package.functions.push(Function {
                    name: name.text.to_owned(),
                    graph,
                    params,
                    result,
                    attributes,
                });
                functions.define(name, id).map(|()| Top::Function(id))
            }
            Member::Proc(reader) => {
                let id = package.procs.push(crate::Proc { graph, attributes, ..reader.proc });
                procs.define(name, id).map(|()| Top::Proc(id))
            }
            Member::Block(reader) => {
                let id = package.blocks.push(crate::Block {
                    graph,
                    attributes,
                    signature,
                    ..reader.block
                });
                blocks.define(name, id).map(|()| Top::Block(id))
            }
            Member::None => unreachable!("the grammar opens a member before it ends one"),
        }
    }

    pub fn finish(self) -> Parsed<Package> {
        verify_declarations(&self.globals.package)
            .map_err(|error| ParseError::new(0, error.message))?;
        Ok(self.globals.package)
    }
}

/// Reads the two fields of the text proto: `code_template: "..." delay_ps: 5`.
fn read_foreign_function(term: &Term) -> Parsed<ForeignFunction> {
    use super::lexer::{Lexer, Token};
    let text = term.string()?;
    let malformed =
        || term.error("expected `code_template: \"...\"` and an optional `delay_ps: N`");
    let tokens: Vec<Token> = Lexer::new(&text, false)
        .map(|token| token.map(|(_, token, _)| token))
        .collect::<Parsed<_>>()
        .map_err(|_| malformed())?;
    let mut foreign = ForeignFunction::default();
    for field in tokens.chunks(3) {
        match field {
            [Token::Word("code_template"), Token::Mark(':'), Token::Quoted(template)] => {
                foreign.code_template = unescape(template)
            }
            [Token::Word("delay_ps"), Token::Mark(':'), Token::Number(delay)] => {
                foreign.delay_ps = Some(delay.parse().map_err(|_| malformed())?)
            }
            _ => return Err(malformed()),
        }
    }
    Ok(foreign)
}
