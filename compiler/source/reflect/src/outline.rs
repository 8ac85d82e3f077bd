//! From a module's syntax tree to its nodes.

use std::sync::{Arc, Weak};

use dslx_diag::Span;
use dslx_hir::QuickcheckCases;
use dslx_syntax::ast::{self, AttributeValue, ItemKind, ParametricArg, TypeKind};
use rustc_hash::FxHashMap;

use crate::Module;
use crate::nodes::*;
use crate::print::Printer;
use crate::workspace::{BUILT_INS, Shared, Source};

/// What a `#[quickcheck]` tries if it gives no `test_count`.
const DEFAULT_QUICKCHECK_CASES: u64 = 1000;

/// The built-ins that stand in their table of signatures without their `!`.
const MACROS: [&str; 5] = ["assert", "cover", "fail", "gate", "trace"];

pub fn module(name: &str, source: Source, workspace: Weak<Shared>) -> Arc<Module> {
    let tree = source.parse();
    Arc::new_cyclic(|module| {
        let mut outliner = Outliner {
            module,
            is_built_in: name == BUILT_INS,
            printer: Printer::new(&tree),
            members: Vec::new(),
            functions: Vec::new(),
            parametrics: FxHashMap::default(),
            procs: FxHashMap::default(),
            imports: FxHashMap::default(),
            aliases: FxHashMap::default(),
            proc_aliases: Vec::new(),
            generics: Vec::new(),
        };
        tree.items.iter().for_each(|item| outliner.item(item));
        let Outliner { printer, members, functions, parametrics, procs, proc_aliases, .. } =
            outliner;
        let is_type = |member: &&Arc<Member>| {
            use MemberKind::*;
            matches!(member.kind, Alias(_) | Struct(_) | Enum(_) | Sum(_) | ProcStruct(_))
        };
        Module {
            name: name.to_owned(),
            type_definitions: members.iter().filter(is_type).cloned().collect(),
            member_indices: members.iter().map(|member| member.origin.place).zip(0..).collect(),
            members,
            text: printer.module(),
            this: module.clone(),
            source,
            workspace,
            imports: imported_paths(&tree),
            functions,
            parametrics,
            procs,
            _proc_aliases: proc_aliases,
            info: Default::default(),
            calls: Default::default(),
        }
    })
}

fn imported_paths(tree: &ast::Module) -> Vec<String> {
    let dotted =
        |path: &[&ast::Ident]| path.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(".");
    let mut paths = Vec::new();
    for item in &tree.items {
        match &item.kind {
            ItemKind::Import(import) => paths.push(dotted(&Vec::from_iter(&import.path))),
            ItemKind::Use(tree) => {
                for path in tree.leaves() {
                    paths.extend([dotted(&path), dotted(&path[..path.len() - 1])]);
                }
            }
            _ => {}
        }
    }
    paths
}

struct Outliner<'a> {
    module: &'a Weak<Module>,
    is_built_in: bool,
    printer: Printer<'a>,
    members: Vec<Arc<Member>>,
    functions: Vec<Arc<Function>>,
    parametrics: FxHashMap<Place, Vec<Arc<Parametric>>>,
    procs: FxHashMap<Place, Vec<Arc<Function>>>,
    imports: FxHashMap<&'a str, Arc<Import>>,
    aliases: FxHashMap<&'a str, Arc<Alias>>,
    proc_aliases: Vec<Arc<Alias>>,
    /// The parametrics of the present item, which hide the module's aliases.
    generics: Vec<&'a str>,
}

impl<'a> Outliner<'a> {
    fn origin(&self, span: Span) -> Origin {
        Origin { module: self.module.clone(), place: span.into() }
    }

    fn add(&mut self, kind: MemberKind, name: Span, item: Span) {
        self.members.push(Arc::new(Member { kind, origin: self.origin(name), item: item.into() }));
    }

    fn item(&mut self, item: &'a ast::Item) {
        self.generics.clear();
        let at = item.name().map_or(item.span, |name| name.span);
        let name = item.name().map(ast::Ident::as_str).unwrap_or_default();
        let (origin, printer) = (self.origin(at), self.printer);
        let kind = match &item.kind {
            ItemKind::Import(import) => {
                let import = Import { path: import.path.iter().map(ToString::to_string).collect() };
                let import = Arc::new(import);
                self.imports.insert(name, import.clone());
                MemberKind::Import(import)
            }
            ItemKind::Const(constant) => MemberKind::Constant(Constant {
                origin,
                name: name.to_owned(),
                value: self.expression(&constant.value, at),
                text: printer.item(item),
            }),
            ItemKind::TypeAlias(alias) => MemberKind::Alias(self.alias(item, alias)),
            ItemKind::Struct(definition) => MemberKind::Struct(self.structure(item, definition)),
            ItemKind::ProcStruct(definition) => {
                MemberKind::ProcStruct(self.structure(item, definition))
            }
            ItemKind::Enum(definition) if definition.is_sum() => MemberKind::Sum(Sum {
                origin,
                name: name.to_owned(),
                is_parametric: !definition.parametrics.is_empty(),
                variant_count: definition.members.len(),
                text: printer.item(item),
            }),
            ItemKind::Enum(definition) => MemberKind::Enum(self.enumeration(item, definition)),
            ItemKind::Function(function) => self.top_level_function(item, function),
            ItemKind::Proc(proc) => self.proc(item, proc),
            ItemKind::Impl(block) => {
                self.methods(&block.items);
                MemberKind::Impl
            }
            ItemKind::Trait(definition) => {
                self.methods(&definition.items);
                MemberKind::Trait
            }
            ItemKind::Use(_) => MemberKind::Use,
            ItemKind::ProcAlias(_) => MemberKind::ProcAlias,
            ItemKind::ConstAssert(_) => MemberKind::ConstAssert,
            ItemKind::Member(_) => return,
        };
        self.add(kind, at, item.span);
    }

    fn alias(&mut self, item: &ast::Item, tree: &'a ast::TypeAlias) -> Arc<Alias> {
        let alias = Arc::new(Alias {
            origin: self.origin(tree.name.span),
            name: tree.name.to_string(),
            ty: self.annotation(&tree.ty),
            text: self.printer.item(item),
        });
        self.aliases.insert(tree.name.as_str(), alias.clone());
        alias
    }

    fn structure(&mut self, item: &'a ast::Item, definition: &'a ast::Struct) -> Arc<Struct> {
        Arc::new(Struct {
            origin: self.origin(definition.name.span),
            name: definition.name.to_string(),
            parametrics: self.declare(&definition.name, &definition.parametrics),
            fields: self.fields(&definition.fields),
            text: self.printer.item(item),
        })
    }

    fn enumeration(&self, item: &ast::Item, definition: &ast::Enum) -> Arc<Enum> {
        let variant = |member: &ast::EnumMember| {
            let value = self.expression(member.value.as_ref()?, member.name.span);
            Some(Variant { name: member.name.to_string(), value })
        };
        Arc::new(Enum {
            origin: self.origin(definition.name.span),
            name: definition.name.to_string(),
            underlying: definition.ty.as_ref().map(|ty| self.annotation(ty)),
            variants: definition.members.iter().filter_map(variant).collect(),
            text: self.printer.item(item),
        })
    }

    fn top_level_function(&mut self, item: &'a ast::Item, tree: &'a ast::Function) -> MemberKind {
        let function = self.function(item, tree);
        let function = self.keep(function);
        if let Some(attribute) = item.attribute("quickcheck") {
            let cases = match attribute.args.first().map(|argument| &argument.value) {
                Some(AttributeValue::Word(_)) => QuickcheckCases::Exhaustive,
                Some(AttributeValue::Integer(count)) => {
                    QuickcheckCases::Random(count.to_u64().unwrap_or_default())
                }
                _ => QuickcheckCases::Random(DEFAULT_QUICKCHECK_CASES),
            };
            MemberKind::Quickcheck(Quickcheck { function, cases, text: self.printer.item(item) })
        } else if item.attribute("test").is_some() {
            MemberKind::Test(function)
        } else if item.attribute("fuzz_test").is_some() {
            MemberKind::FuzzTest(function)
        } else {
            MemberKind::Function(function)
        }
    }

    fn methods(&mut self, items: &'a [ast::Item]) {
        for item in items {
            if let ItemKind::Function(tree) = &item.kind {
                self.generics.clear();
                let mut function = self.function(item, tree);
                if self.is_built_in && MACROS.contains(&tree.name.as_str()) {
                    function.name.push('!');
                }
                self.keep(function);
            }
        }
    }

    fn proc(&mut self, item: &'a ast::Item, proc: &'a ast::Proc) -> MemberKind {
        let parametrics = self.declare(&proc.name, &proc.parametrics);
        let outer_aliases = self.aliases.clone();
        for own in &proc.items {
            if let ItemKind::TypeAlias(alias) = &own.kind {
                let alias = self.alias(own, alias);
                self.proc_aliases.push(alias);
            }
        }
        let state = proc.function("next").and_then(|next| next.params.last());
        for own in &proc.items {
            let ItemKind::Function(tree) = &own.kind else { continue };
            let return_type = match tree.name.as_str() {
                "config" => {
                    let origin = self.origin(tree.name.span);
                    Some(Arc::new(Annotation { origin, form: Form::Other }))
                }
                _ => state.map(|state| self.annotation(&state.ty)),
            };
            let function = Function {
                name: format!("{}.{}", proc.name, tree.name),
                is_public: item.is_public,
                parametrics: parametrics.clone(),
                return_type,
                text: self.printer.function_of_proc(item, proc, tree),
                ..self.function(own, tree)
            };
            let function = self.keep(function);
            self.procs.entry(proc.name.span.into()).or_default().push(function.clone());
            self.add(MemberKind::Function(function), tree.name.span, item.span);
        }
        self.aliases = outer_aliases;
        match item.attribute("test_proc").or(item.attribute("test")) {
            Some(_) => MemberKind::TestProc,
            None => MemberKind::Proc,
        }
    }

    fn keep(&mut self, function: Function) -> Arc<Function> {
        let function = Arc::new(function);
        self.functions.push(function.clone());
        function
    }

    fn function(&mut self, item: &'a ast::Item, tree: &'a ast::Function) -> Function {
        let printer = self.printer;
        let body = printer.tree.body(tree).map(|body| Expression {
            origin: self.origin(body.block.span),
            text: printer.block(&body.block),
            argument: None,
        });
        Function {
            origin: self.origin(tree.name.span),
            name: tree.name.to_string(),
            is_public: item.is_public,
            attributes: item.attributes.iter().map(|each| self.attribute(each)).collect(),
            parametrics: self.declare(&tree.name, &tree.parametrics),
            parameters: self.fields(&tree.params),
            return_type: tree.return_type.as_ref().map(|ty| self.annotation(ty)),
            body,
            text: printer.function_alone(item, tree),
            extent: item.span.into(),
            reports: Default::default(),
        }
    }

    fn attribute(&self, attribute: &ast::Attribute) -> Attribute {
        let argument = |argument: &ast::AttributeArg| {
            let text = match &argument.value {
                AttributeValue::String(text) | AttributeValue::Code(text) => text.clone(),
                _ => self.printer.attribute_value(argument),
            };
            let number = text.parse().ok();
            match (&argument.key, &argument.value, number) {
                (Some(key), AttributeValue::Integer(_), Some(number)) => {
                    AttributeArgument::KeyedNumber(key.to_string(), number)
                }
                (Some(key), ..) => AttributeArgument::KeyedText(key.to_string(), text),
                (None, AttributeValue::String(_), _) => AttributeArgument::Literal(text),
                (None, ..) => AttributeArgument::Word(text),
            }
        };
        Attribute {
            name: attribute.name.to_string(),
            arguments: attribute.args.iter().map(argument).collect(),
            text: self.printer.attribute(attribute, " = "),
        }
    }

    fn declare(&mut self, owner: &ast::Ident, all: &'a [ast::Parametric]) -> Vec<Arc<Parametric>> {
        self.generics.extend(all.iter().map(|parametric| parametric.name.as_str()));
        let node = |parametric: &ast::Parametric| {
            let default = match (&parametric.default, &parametric.ty.kind) {
                (None | Some(ParametricArg::Type(_)), _) | (_, TypeKind::Generic) => None,
                (Some(ParametricArg::Expr(expr)), _) => Some(Expression {
                    origin: self.origin(parametric.name.span),
                    text: self.printer.without_braces(expr),
                    argument: None,
                }),
            };
            let (name, ty) = (parametric.name.to_string(), self.annotation(&parametric.ty));
            Arc::new(Parametric { name, ty, default })
        };
        let nodes: Vec<_> = all.iter().map(node).collect();
        if !nodes.is_empty() {
            self.parametrics.insert(owner.span.into(), nodes.clone());
        }
        nodes
    }

    fn fields(&self, all: &[ast::Field]) -> Vec<Field> {
        let node = |field: &ast::Field| Field {
            name: field.name.to_string(),
            ty: self.annotation(&field.ty),
        };
        all.iter().map(node).collect()
    }

    fn expression(&self, expr: &ast::Expr, name: Span) -> Expression {
        Expression { origin: self.origin(name), text: self.printer.expr(expr), argument: None }
    }

    fn annotation(&self, ty: &ast::Type) -> Arc<Annotation> {
        let form = match &ty.kind {
            TypeKind::Array { element, .. } => Form::Array(self.annotation(element)),
            TypeKind::Path(path) => self.reference(path, ty.span),
            _ => Form::Other,
        };
        Arc::new(Annotation { origin: self.origin(ty.span), form })
    }

    fn reference(&self, path: &ast::Path, annotation: Span) -> Form {
        let (first, count) = (path.segments[0].as_str(), path.segments.len());
        let is_generic = self.generics.contains(&first);
        if is_generic && count == 1 {
            return Form::Other;
        }
        let argument = |(index, argument): (usize, &ParametricArg)| match argument {
            ParametricArg::Expr(expr) => Some(Expression {
                origin: self.origin(annotation),
                text: self.printer.without_braces(expr),
                argument: Some(index),
            }),
            ParametricArg::Type(_) => None,
        };
        Form::Reference(Reference {
            name: path.segments[count - 1].to_string(),
            is_qualified: count > 1,
            import: self.imports.get(first).filter(|_| count == 2 && !is_generic).cloned(),
            alias: self
                .aliases
                .get(first)
                .filter(|_| count == 1)
                .map(Arc::downgrade)
                .unwrap_or_default(),
            arguments: path.args.iter().enumerate().map(argument).collect(),
        })
    }
}
