//! New modules from old ones. Each rewrite edits the source, and the result is checked anew.

use std::sync::Arc;

use dslx_bits::FormatPreference;
use dslx_diag::Span;
use dslx_sema::Occurrence;
use dslx_syntax::ast::{self, ItemKind};
use dslx_syntax::{TokenKind, tokenize};
use rustc_hash::FxHashMap;

use crate::nodes::Place;
use crate::print::Printer;
use crate::value::digits;
use crate::workspace::Source;
use crate::{
    Call, Enum, Environment, Function, Member, MemberKind, Module, Result, Value, Workspace,
};

/// Asks for a copy of a parametric function in which its parametrics are literals.
#[derive(Clone, Copy, Debug)]
pub struct Specialisation<'a> {
    /// The name of the function.
    pub function: &'a str,
    /// The name of the copy.
    pub name: &'a str,
    /// A value for each parametric, those with defaults too.
    pub parametrics: &'a Environment,
}

/// Turns the calls of one function into calls of another.
#[derive(Clone, Copy, Debug)]
pub struct CallRule<'a> {
    /// What is called now.
    pub from: &'a Function,
    /// What is to be called.
    pub to: &'a Function,
    /// Picks only the calls that have these parametrics in some instance of their caller.
    pub only: Option<&'a Environment>,
    /// The explicit parametrics of the new call. `None` keeps those that are written.
    pub parametrics: Option<&'a Environment>,
}

/// New text for a place. One within an earlier one is dropped.
type Edit = (Place, String);

impl Workspace {
    /// A copy of `module` without some members, under a new name. Nothing else may use them. The
    /// functions of a proc go with it, and cannot go alone.
    pub fn without_members(
        &self,
        module: &Module,
        members: &[&Member],
        name: &str,
    ) -> Result<Arc<Module>> {
        if !members.iter().all(|member| member.origin.is_in(module)) {
            return Err(format!("a member to remove does not belong to `{}`", module.name));
        }
        for member in members {
            let is_its_proc = |other: &&Member| {
                other.item == member.item
                    && matches!(other.kind, MemberKind::Proc | MemberKind::TestProc)
            };
            if let MemberKind::Function(function) = &member.kind
                && function.extent != member.item
                && !members.iter().any(is_its_proc)
            {
                return Err(format!("`{}` can be removed only with its proc", function.name));
            }
        }
        // The checker would miss a name that comes to stand for a built-in.
        let is_removed =
            |span: Span| members.iter().any(|member| member.item.contains(span.into()));
        for (used, definition) in self.uses(module) {
            if is_removed(definition) && !is_removed(used) {
                let name = &module.source.text[definition.range()];
                return Err(format!(
                    "`{name}` cannot be removed, as `{}` still uses it",
                    module.name
                ));
            }
        }
        // Lines keep their numbers, for the sake of messages.
        let blank =
            |item: Place| "\n".repeat(module.source.text[item.range()].matches('\n').count());
        let edits = members.iter().map(|member| (member.item, blank(member.item))).collect();
        self.add(name, edited(module, edits, name))
    }

    /// A copy of `module` under a new name, with each specialisation directly after its function.
    pub fn with_specialisations(
        &self,
        module: &Module,
        requests: &[Specialisation],
        name: &str,
    ) -> Result<Arc<Module>> {
        if requests.is_empty() {
            return Err("no function is named to specialise".to_owned());
        }
        let (tree, uses) = (module.source.parse(), self.uses(module));
        let edits = requests.iter().rev().map(|request| specialise(&tree, &uses, request));
        self.add(name, edited(module, edits.collect::<Result<_>>()?, name))
    }

    /// A copy of `module` in which each call in one of `callers` follows the first rule that picks
    /// it. The copy keeps the module's name, and is imported as `import_path`.
    pub fn with_calls_replaced(
        &self,
        module: &Module,
        callers: &[&Function],
        rules: &[CallRule],
        import_path: &str,
    ) -> Result<Arc<Module>> {
        if callers.is_empty() || rules.is_empty() {
            return Err("replacing calls takes at least one caller and one rule".to_owned());
        }
        if let Some(stranger) = callers.iter().find(|caller| !caller.origin.is_in(module)) {
            return Err(format!("`{}` does not belong to `{}`", stranger.name, module.name));
        }
        let calls = module.calls(|call| {
            let caller = call.site.caller.as_deref();
            caller.is_some_and(|caller| callers.iter().any(|listed| std::ptr::eq(*listed, caller)))
        });
        let (tree, mut edits) = (module.source.parse(), Vec::new());
        let mut taken = rustc_hash::FxHashSet::default();
        for rule in rules {
            rule.check()?;
            let (name, parametrics) =
                (name_in(module, &tree, rule.to)?, rule.arguments(module, &tree)?);
            for call in calls.iter().filter(|call| rule.picks(call)) {
                if taken.insert(call.site.name) {
                    let (path, written) = split_callee(&module.source.text, call.site.name);
                    edits.push((path, name.clone()));
                    edits.extend(parametrics.clone().map(|text| (written, text)));
                }
            }
        }
        self.add(&module.name, edited(module, edits, import_path))
    }

    /// Each use of a name that the module defines, with its definition.
    fn uses(&self, module: &Module) -> Vec<(Span, Span)> {
        let analysis = self.analyse(&module.name, &module.source);
        let pair = |found: &Occurrence| {
            let is_own =
                |definition: &Span| [definition.file, found.span.file] == [analysis.root; 2];
            Some((found.span, found.definition.filter(is_own)?))
        };
        analysis.outcome.record.occurrences.iter().filter_map(pair).collect()
    }
}

fn edited(module: &Module, mut edits: Vec<Edit>, import_path: &str) -> Source {
    let old = &module.source.text;
    edits.sort_by_key(|(place, _)| place.start);
    let (mut text, mut done) = (String::new(), 0);
    for (place, new) in edits {
        if place.start as usize >= done {
            text.extend([&old[done..place.start as usize], &new]);
            done = place.end as usize;
        }
    }
    text.push_str(&old[done..]);
    let (import_path, file) = (import_path.to_owned(), module.source.file.clone());
    Source { import_path, file, text: text.into(), trusted: false }
}

fn specialise(tree: &ast::Module, uses: &[(Span, Span)], request: &Specialisation) -> Result<Edit> {
    let Specialisation { function: wanted, name, parametrics: values } = *request;
    if !tokenize(name).map(|token| token.kind).eq([TokenKind::Ident]) {
        return Err(format!("`{name}` cannot be the name of a function"));
    }
    let found = tree.items.iter().find_map(|item| match &item.kind {
        ItemKind::Function(function) if function.name.text == wanted => Some((item, function)),
        _ => None,
    });
    let (item, function) = found.ok_or_else(|| format!("there is no function named `{wanted}`"))?;
    if function.parametrics.is_empty() {
        return Err(format!("`{wanted}` has no parametrics to specialise"));
    }
    let mut substitutes = FxHashMap::default();
    for parametric in &function.parametrics {
        let value = values.get(parametric.name.as_str()).ok_or_else(|| {
            format!("the parametric `{}` of `{wanted}` has no value in {values}", parametric.name)
        })?;
        // The type may use the parametrics before this one.
        let ty = Printer { tree, substitutes: Some(&substitutes) }.ty(&parametric.ty);
        let literal = literal(value, &ty, FormatPreference::Hex)?;
        let own =
            uses.iter().filter(|(_, definition)| definition.start == parametric.name.span.start);
        substitutes.extend(own.map(|(used, _)| (used.start, literal.clone())));
    }
    let text = Printer { tree, substitutes: Some(&substitutes) }.specialised(item, function, name);
    Ok((item.span.after().into(), format!("\n{text}\n")))
}

/// DSLX for a value whose type is written `ty`.
fn literal(value: &Value, ty: &str, format: FormatPreference) -> Result<String> {
    match value {
        Value::Bits { signed, bits } => Ok(format!("{ty}:{}", digits(bits, *signed, format))),
        Value::Enum { definition, .. } => Ok(format!("{ty}::{}", variant_name(definition, value)?)),
        Value::Type { text, .. } => Ok(text.clone()),
        _ => {
            Err(format!("a parametric can be given a number, an enum or a type, but not `{value}`"))
        }
    }
}

fn variant_name<'a>(definition: &'a Enum, value: &Value) -> Result<&'a str> {
    let module = definition.origin.module();
    let info = module.as_ref().and_then(|module| module.type_info());
    let mut variants = definition.variants.iter();
    let variant = info
        .and_then(|info| variants.find(|each| info.value_of(&each.value).as_ref() == Ok(value)));
    variant.map(|variant| variant.name.as_str()).ok_or_else(|| format!("`{value}` is no variant"))
}

/// What stands before the name of an item of `other` in `module`: nothing, or `import::`.
fn qualifier(module: &Module, tree: &ast::Module, other: &Module) -> Option<String> {
    if std::ptr::eq(module, other) {
        return Some(String::new());
    }
    tree.items.iter().find_map(|item| {
        let ItemKind::Import(import) = &item.kind else { return None };
        let is_same =
            import.path.iter().map(ast::Ident::as_str).eq(other.source.import_path.split('.'));
        item.name().filter(|_| is_same).map(|name| format!("{name}::"))
    })
}

fn name_in(module: &Module, tree: &ast::Module, function: &Function) -> Result<String> {
    let prefix = function.origin.module().and_then(|other| qualifier(module, tree, &other));
    prefix.map(|prefix| prefix + &function.name).ok_or_else(|| {
        format!("`{}` does not import the module of `{}`", module.name, function.name)
    })
}

/// The path of a callee, and its explicit parametrics with their brackets.
fn split_callee(text: &str, callee: Place) -> (Place, Place) {
    let at = |offset: u32| callee.start + offset;
    let tokens: Vec<_> = tokenize(&text[callee.range()]).filter(|t| !t.kind.is_trivia()).collect();
    let parentheses = tokens.iter().take_while(|token| token.kind.text() == Some("(")).count();
    let inner = &tokens[parentheses..tokens.len() - parentheses];
    let (start, end) = (at(inner[0].start), at(inner[inner.len() - 1].end));
    let bracket = inner.iter().find(|token| token.kind.text() == Some("<"));
    let middle = bracket.map_or(end, |bracket| at(bracket.start));
    (Place { start, end: middle }, Place { start: middle, end })
}

impl CallRule<'_> {
    fn check(&self) -> Result<()> {
        for function in [self.from, self.to] {
            if !function.origin.member().is_some_and(|member| member.item == function.extent) {
                return Err(format!(
                    "`{}` is not a function at the top of a module",
                    function.name
                ));
            }
        }
        let declared = &self.from.parametrics;
        match self.only {
            Some(only)
                if only.bindings().len() != declared.len()
                    || declared.iter().any(|each| only.get(&each.name).is_none()) =>
            {
                Err(format!("{only} does not name exactly the parametrics of `{}`", self.from.name))
            }
            _ => Ok(()),
        }
    }

    fn picks(&self, call: &Call) -> bool {
        std::ptr::eq(&*call.site.callee, self.from)
            && self.only.is_none_or(|only| *only == *call.callee_parametrics)
    }

    /// The text that replaces the explicit parametrics, if any does.
    fn arguments(&self, module: &Module, tree: &ast::Module) -> Result<Option<String>> {
        let Some(values) = self.parametrics else { return Ok(None) };
        let (name, declared, count) =
            (&self.to.name, &self.to.parametrics, values.bindings().len());
        let mut given = values.bindings().iter().map(|binding| binding.name());
        if let Some(unknown) = given.find(|given| declared.iter().all(|each| each.name != *given)) {
            return Err(format!("`{name}` has no parametric `{unknown}`"));
        }
        if count == 0 {
            return Ok(Some(String::new()));
        }
        let mut arguments = Vec::new();
        for (index, parametric) in declared.iter().enumerate() {
            match values.get(&parametric.name) {
                Some(value) => arguments.push(argument(value, module, tree)?),
                None if index >= count && parametric.default.is_some() => {}
                None => {
                    let missing = &parametric.name;
                    return Err(format!(
                        "the parametric `{missing}` of `{name}` has no value in {values}"
                    ));
                }
            }
        }
        Ok(Some(format!("<{}>", arguments.join(", "))))
    }
}

/// A value as an explicit parametric in `module`.
fn argument(value: &Value, module: &Module, tree: &ast::Module) -> Result<String> {
    let ty = match value {
        Value::Bits { signed, bits } => match (if *signed { 's' } else { 'u' }, bits.width()) {
            (letter, width @ 1..=64) => format!("{letter}{width}"),
            (letter, width) => format!("{letter}N[{width}]"),
        },
        Value::Enum { definition, .. } => {
            let prefix =
                definition.origin.module().and_then(|other| qualifier(module, tree, &other));
            prefix.unwrap_or_default() + &definition.name
        }
        _ => String::new(),
    };
    literal(value, &ty, FormatPreference::Default)
}
