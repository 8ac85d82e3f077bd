//! The text of a file, down to its statements.

mod expression;

use std::fmt;

use crate::{
    Always, BlockId, Choice, Direction, ExprId, File, Instantiation, Item, Module, Statement,
};

impl fmt::Display for File {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.iter().try_for_each(|item| match item {
            Item::Module(id) => writeln!(out, "{}", self.module_text(&self[*id])),
            Item::Include(path) => writeln!(out, "`include \"{path}\""),
            Item::Comment(text) => writeln!(out, "{}", comment(text)),
            Item::BlankLine => writeln!(out),
        })
    }
}

fn comment(text: &str) -> String {
    let line = |line: &str| if line.is_empty() { "//".to_owned() } else { format!("// {line}") };
    joined(text.split('\n').map(line), "\n")
}

/// Two spaces before each line that has anything. Empty lines at the start are dropped.
fn indented(text: &str) -> String {
    let line = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    joined(text.trim_start_matches('\n').split('\n').map(line), "\n")
}

fn joined(parts: impl Iterator<Item = String>, between: &str) -> String {
    parts.collect::<Vec<_>>().join(between)
}

/// Parentheses with an entry on each line.
fn listed(entries: impl Iterator<Item = String>) -> String {
    format!("(\n  {}\n)", joined(entries, ",\n  "))
}

impl File {
    fn module_text(&self, module: &Module) -> String {
        let mut text = format!("module {}", module.name);
        if !module.parameters.is_empty() {
            let parameters = module.parameters.iter().map(|parameter| {
                let mut text = self.statement_text(parameter);
                text.pop();
                text
            });
            text += &format!(" #{}", listed(parameters));
            text.extend((!module.ports.is_empty()).then_some(' '));
        }
        if !module.ports.is_empty() {
            text += &listed(module.ports.iter().map(|port| {
                let direction = match port.direction {
                    Direction::Input => "input",
                    Direction::Output => "output",
                    Direction::Inout => "inout",
                };
                format!("{direction} {}", self.def_text(port.def.kind, port.def.ty, &port.def.name))
            }));
        }
        format!("{text};\n{}\nendmodule", self.body_text(module.body))
    }

    fn body_text(&self, block: BlockId) -> String {
        indented(&joined(self.blocks[block].iter().map(|each| self.statement_text(each)), "\n"))
    }

    fn block_text(&self, block: BlockId) -> String {
        match self.blocks[block].is_empty() {
            true => "begin end".to_owned(),
            false => format!("begin\n{}\nend", self.body_text(block)),
        }
    }

    fn statement_text(&self, statement: &Statement) -> String {
        let expr = |id: &ExprId| self.expr_text(*id);
        match statement {
            Statement::Assign(target, value) => {
                format!("assign {} = {};", expr(target), expr(value))
            }
            Statement::Blocking(target, value) => format!("{} = {};", expr(target), expr(value)),
            Statement::Nonblocking(target, value) => {
                format!("{} <= {};", expr(target), expr(value))
            }
            Statement::Comment(text) => comment(text),
            Statement::BlankLine => String::new(),
            Statement::Inline(text) => text.clone(),
            Statement::Macro(call, semicolon) => expr(call) + if *semicolon { ";" } else { "" },
            Statement::Instantiation(instance) => self.instance_text(instance),
            Statement::Signal(def) => format!("{};", self.def_text(def.kind, def.ty, &def.name)),
            Statement::Parameter { is_local, name, ty, value } => format!(
                "{} {} = {};",
                if *is_local { "localparam" } else { "parameter" },
                ty.map_or_else(|| name.clone(), |(kind, ty)| self.def_text(kind, ty, name)),
                expr(value)
            ),
            Statement::Always(when, body) => {
                let any_of = |events: &[ExprId]| joined(events.iter().map(expr), " or ");
                let head = match when {
                    Always::Comb => "always_comb".to_owned(),
                    Always::FlipFlop(events) => format!("always_ff @ ({})", any_of(events)),
                    Always::At(events) => format!("always @ ({})", any_of(events)),
                    Always::AtAny => "always @ (*)".to_owned(),
                };
                format!("{head} {}", self.block_text(*body))
            }
            Statement::Choice(choice) => self.choice_text(&self.choices[*choice]),
            Statement::GenerateLoop { genvar: i, from, limit, label, body } => {
                let label = label.as_ref().map(|label| format!(" : {label}")).unwrap_or_default();
                let (from, limit) = (expr(from), expr(limit));
                let head =
                    format!("for (genvar {i} = {from}; {i} < {limit}; {i} = {i} + 1) begin{label}");
                let members =
                    self.blocks[*body].iter().map(|each| indented(&self.statement_text(each)));
                joined([head].into_iter().chain(members).chain(["end".to_owned()]), "\n")
            }
        }
    }

    fn instance_text(&self, instance: &Instantiation) -> String {
        let by_name = |entries: &[(String, Option<ExprId>)]| {
            listed(entries.iter().map(|(name, value)| {
                format!(".{name}({})", value.map(|id| self.expr_text(id)).unwrap_or_default())
            }))
        };
        let parameters = match instance.parameters.is_empty() {
            true => String::new(),
            false => format!("#{} ", by_name(&instance.parameters)),
        };
        format!(
            "{} {parameters}{} {};",
            instance.module,
            instance.name,
            by_name(&instance.connections)
        )
    }

    fn choice_text(&self, choice: &Choice) -> String {
        let arms = choice
            .arms
            .iter()
            .map(|&(guard, block)| (guard.map(|id| self.expr_text(id)), self.block_text(block)));
        let Some(selector) = choice.selector else {
            let arm = |(guard, block)| match guard {
                Some(condition) => format!("if ({condition}) {block}"),
                None => block,
            };
            return joined(arms.map(arm), " else ");
        };
        let item = |(guard, block): (Option<String>, String)| {
            indented(&format!("{}: {block}\n", guard.as_deref().unwrap_or("default")))
        };
        format!(
            "case ({})\n{}endcase",
            self.expr_text(selector),
            arms.map(item).collect::<String>()
        )
    }
}
