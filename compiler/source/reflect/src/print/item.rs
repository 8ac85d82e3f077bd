//! Modules, their items, and attributes.

use dslx_syntax::ast::{
    self, Attribute, AttributeArg, AttributeValue, ExprKind, Field, Item, ItemKind, Payload,
};

use super::{Printer, braced, commas, joined, tuple};

/// The order in which XLS lists a module's features.
const FEATURES: [&str; 7] = [
    "type_inference_v1",
    "type_inference_v2",
    "use_syntax",
    "channel_attributes",
    "explicit_state_access",
    "generics",
    "traits",
];

/// These make a test of a function, and XLS prints them with the test rather than the function.
const TEST_ATTRIBUTES: [&str; 3] = ["fuzz_test", "quickcheck", "test"];

impl Printer<'_> {
    pub fn module(&self) -> String {
        let mut settings = Vec::new();
        for attribute in &self.tree.attributes {
            let values = attribute.args.iter().map(|argument| self.attribute_value(argument));
            settings.extend(values.map(|value| (attribute.name.as_str(), value)));
        }
        let rank = |value: &str| FEATURES.iter().take_while(|known| **known != value).count();
        settings.sort_by_key(|(name, value)| (*name, rank(value), value.clone()));
        settings.dedup();
        let header = joined(&settings, "", |(name, value)| format!("#![{name}({value})]\n"));
        let gap = if header.is_empty() { "" } else { "\n" };
        header + gap + &joined(&self.tree.items, "\n", |item| self.item(item))
    }

    pub fn item(&self, item: &Item) -> String {
        let declaration = match &item.kind {
            ItemKind::Import(import) => {
                let alias = joined(&import.alias, "", |alias| format!(" as {alias}"));
                format!("import {}{alias};", joined(&import.path, ".", ToString::to_string))
            }
            ItemKind::Use(tree) => format!("use {};", use_tree(tree)),
            ItemKind::Const(constant) => self.constant(constant),
            ItemKind::TypeAlias(alias) => self.alias(alias),
            ItemKind::Struct(definition) => self.structure("struct", definition),
            ItemKind::ProcStruct(definition) => self.structure("proc", definition),
            ItemKind::Enum(definition) => self.enumeration(definition),
            ItemKind::Function(function) => self.plain_function(function),
            ItemKind::Proc(proc) => self.proc(proc),
            ItemKind::ProcAlias(alias) => {
                format!("proc {} = {};", alias.name, self.path(&alias.target))
            }
            ItemKind::Impl(block) => {
                format!("impl {} {}", self.path(&block.target), self.items(&block.items))
            }
            ItemKind::Trait(definition) => {
                format!("trait {} {}", definition.name, self.items(&definition.items))
            }
            ItemKind::ConstAssert(assertion) => self.const_assert(assertion),
            ItemKind::Member(member) => self.field(member) + ";",
        };
        self.prefix(item, &[]) + &declaration
    }

    fn items(&self, all: &[Item]) -> String {
        braced(all.iter().map(|item| self.item(item)))
    }

    /// The attributes but for `omitted`, and `pub`.
    fn prefix(&self, item: &Item, omitted: &[&str]) -> String {
        let shown = item.attributes.iter().filter(|attribute| {
            attribute.name.text != "dslx_format_disable"
                && !omitted.contains(&attribute.name.as_str())
        });
        let is_outermost = self.tree.items.as_ptr_range().contains(&std::ptr::from_ref(item));
        let attributes = joined(shown, "", |attribute| match is_outermost {
            true => self.attribute(attribute, "=") + "\n",
            false => self.inner_attribute(attribute) + "\n",
        });
        attributes + if item.is_public { "pub " } else { "" }
    }

    /// An attribute that will be indented, which must not add spaces to the lines of its strings.
    pub(super) fn inner_attribute(&self, attribute: &Attribute) -> String {
        self.attribute(attribute, "=").replace('\n', "\\n")
    }

    pub fn attribute(&self, attribute: &Attribute, equals: &str) -> String {
        let arguments = commas(&attribute.args, |argument| {
            joined(&argument.key, "", |key| format!("{key}{equals}"))
                + &self.attribute_value(argument)
        });
        match arguments.is_empty() {
            true => format!("#[{}]", attribute.name),
            false => format!("#[{}({arguments})]", attribute.name),
        }
    }

    pub fn attribute_value(&self, argument: &AttributeArg) -> String {
        match &argument.value {
            AttributeValue::Word(word) => word.to_string(),
            AttributeValue::Integer(number) if let Some(number) = number.to_u64() => {
                number.to_string()
            }
            AttributeValue::String(text) => {
                let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
                format!("\"{}\"", escaped.replace('\r', "\\r"))
            }
            AttributeValue::Integer(_) | AttributeValue::Code(_) => {
                let source = self.tree.source(argument.span);
                let keyed = argument.key.as_ref().and_then(|_| source.split_once('='));
                keyed.map_or(source, |(_, value)| value.trim_start()).to_owned()
            }
        }
    }

    fn field(&self, field: &Field) -> String {
        let attributes = joined(&field.attributes, "", |each| self.inner_attribute(each) + " ");
        match field.ty.span == field.name.span {
            true => format!("{attributes}{}", field.name),
            false => format!("{attributes}{}: {}", field.name, self.ty(&field.ty)),
        }
    }

    fn structure(&self, keyword: &str, definition: &ast::Struct) -> String {
        let ast::Struct { name, parametrics, fields, items } = definition;
        let items = items.iter().map(|item| (item.span.start, self.item(item)));
        let fields = fields.iter().map(|field| (field.span.start, self.field(field) + ","));
        let mut parts: Vec<_> = items.chain(fields).collect();
        parts.sort();
        let body = braced(parts.into_iter().map(|(_, part)| part));
        format!("{keyword} {name}{} {body}", self.parametrics(parametrics))
    }

    fn enumeration(&self, definition: &ast::Enum) -> String {
        let ast::Enum { name, parametrics, ty, members } = definition;
        let member = |member: &ast::EnumMember| {
            let payload = match &member.payload {
                Payload::Unit => String::new(),
                Payload::Tuple(types) => format!("({})", commas(types, |ty| self.ty(ty))),
                Payload::Struct(fields) => {
                    format!(" {{ {} }}", commas(fields, |field| self.field(field)))
                }
            };
            let value = joined(&member.value, "", |value| match &value.kind {
                ExprKind::Typed { value, .. } if ty.is_some() => format!(" = {}", self.expr(value)),
                _ => format!(" = {}", self.expr(value)),
            });
            format!("{}{payload}{value},", member.name)
        };
        let ty = joined(ty, "", |ty| format!(" : {}", self.ty(ty)));
        let body = braced(members.iter().map(member));
        format!("enum {name}{}{ty} {body}", self.parametrics(parametrics))
    }

    /// A function without what makes a test of it.
    pub fn function_alone(&self, item: &Item, function: &ast::Function) -> String {
        self.prefix(item, &TEST_ATTRIBUTES) + &self.plain_function(function)
    }

    /// A function under another name, and without its parametrics.
    pub fn specialised(&self, item: &Item, function: &ast::Function, name: &str) -> String {
        let result = function.return_type.as_ref().map(|ty| self.ty(ty));
        self.prefix(item, &[]) + &self.function(name, &[], function, result)
    }

    /// `config`, `init` or `next`, as if it stood beside its proc.
    pub fn function_of_proc(&self, item: &Item, proc: &ast::Proc, own: &ast::Function) -> String {
        let state = proc.function("next").and_then(|next| next.params.last());
        let result = match own.name.as_str() {
            "config" => Some(tuple(proc.members().map(|member| self.ty(&member.ty)).collect())),
            _ => state.map(|state| self.ty(&state.ty)),
        };
        let name = format!("{}.{}", proc.name, own.name);
        self.prefix(item, &["test", "test_proc"])
            + &self.function(&name, &proc.parametrics, own, result)
    }

    fn plain_function(&self, function: &ast::Function) -> String {
        let result = function.return_type.as_ref().map(|ty| self.ty(ty));
        self.function(function.name.as_str(), &function.parametrics, function, result)
    }

    fn function(
        &self,
        name: &str,
        parametrics: &[ast::Parametric],
        function: &ast::Function,
        result: Option<String>,
    ) -> String {
        let (parametrics, parameters) = (self.parametrics(parametrics), self.parameters(function));
        let result = joined(result, "", |result| format!(" -> {result}"));
        format!("fn {name}{parametrics}{parameters}{result}{}", self.body(function))
    }

    fn parameters(&self, function: &ast::Function) -> String {
        format!("({})", commas(&function.params, |parameter| self.field(parameter)))
    }

    fn body(&self, function: &ast::Function) -> String {
        let body = self.tree.body(function);
        body.map_or(";".to_owned(), |body| format!(" {}", self.block(&body.block)))
    }

    fn proc(&self, proc: &ast::Proc) -> String {
        let others = proc.items.iter().filter(|item| !matches!(item.kind, ItemKind::Function(_)));
        let functions = ["config", "init", "next"].into_iter().filter_map(|name| {
            let function = proc.function(name)?;
            let parameters = if name == "init" { String::new() } else { self.parameters(function) };
            Some(format!("{name}{parameters}{}", self.body(function)))
        });
        let body = braced(others.map(|item| self.item(item)).chain(functions));
        format!("proc {}{} {body}", proc.name, self.parametrics(&proc.parametrics))
    }
}

fn use_tree(tree: &ast::UseTree) -> String {
    let path = joined(&tree.path, "::", ToString::to_string);
    match tree.children.is_empty() {
        true => path,
        false => format!("{path}::{{{}}}", commas(&tree.children, use_tree)),
    }
}
