//! Expressions, statements and patterns.

use dslx_syntax::ast::{
    self, BinaryOp, Block, Expr, ExprKind, ForKind, Pattern, PatternKind, Statement, UnaryOp,
};

use super::{Printer, braced, commas, joined, quoted};

/// The longest `if` that XLS prints on one line.
const LONGEST_INLINE_IF: usize = 80;

impl Printer<'_> {
    pub fn expr(&self, expr: &Expr) -> String {
        let source = || self.tree.source(expr.span);
        let optional = |expr: &Option<Box<Expr>>| joined(expr, "", |expr| self.expr(expr));
        match &expr.kind {
            ExprKind::Char(b'\n') => r"'\n'".to_owned(),
            ExprKind::Integer(_) | ExprKind::Char(_) | ExprKind::Error => source().to_owned(),
            ExprKind::Bool(value) => value.to_string(),
            ExprKind::String(bytes) => quoted(bytes),
            ExprKind::Typed { ty, value } => format!("{}:{}", self.ty(ty), self.expr(value)),
            ExprKind::Path(path) => self.path(path),
            ExprKind::TypeMember { ty, name, args } => self.member_of(ty, name, args),
            ExprKind::Paren(inner) => format!("({})", self.expr(inner.without_parens())),
            ExprKind::Tuple(members) => {
                let has_comma = members.len() == 1
                    || members.last().is_some_and(|last| self.comma_follows(last));
                format!("({}{})", self.exprs(members), if has_comma { "," } else { "" })
            }
            ExprKind::Array { elements, fill } => {
                let elements = elements.iter().map(|element| self.expr(element));
                format!("[{}]", commas(elements.chain(fill.then(|| "...".to_owned())), |each| each))
            }
            ExprKind::Struct(literal) => self.struct_literal(literal),
            ExprKind::Unary { op, operand } => {
                format!("{}{}", if *op == UnaryOp::Not { "!" } else { "-" }, self.expr(operand))
            }
            ExprKind::Binary { op, lhs, rhs, .. } => {
                let mut text = self.expr(lhs);
                // XLS spells out that a concatenation is no weaker than a sum.
                if matches!(op, BinaryOp::Add | BinaryOp::Sub)
                    && matches!(lhs.kind, ExprKind::Binary { op: BinaryOp::Concat, .. })
                {
                    text = format!("({text})");
                }
                text + " " + op.symbol() + " " + &self.expr(rhs)
            }
            ExprKind::Cast { value, ty } => format!("{} as {}", self.expr(value), self.ty(ty)),
            ExprKind::Range { start, end, inclusive } => self.range(start, end, *inclusive),
            ExprKind::Field { base, name } => format!("{}.{name}", self.expr(base)),
            ExprKind::TupleIndex { base, index } => format!("{}.{index}", self.expr(base)),
            ExprKind::Index { base, index } => format!("{}[{}]", self.expr(base), self.expr(index)),
            ExprKind::Slice { base, start, end } => {
                format!("{}[{}:{}]", self.expr(base), optional(start), optional(end))
            }
            ExprKind::WidthSlice { base, start, ty } => {
                format!("{}[{}+:{}]", self.expr(base), self.expr(start), self.ty(ty))
            }
            ExprKind::Call { callee, args } => {
                format!("{}({})", self.expr(callee), self.exprs(args))
            }
            ExprKind::MethodCall(call) => {
                let ast::MethodCall { receiver, name, parametrics, args } = &**call;
                let (receiver, parametrics) = (self.expr(receiver), self.arguments(parametrics));
                format!("{receiver}.{name}{parametrics}({})", self.exprs(args))
            }
            ExprKind::Macro(call) => self.macro_call(call),
            ExprKind::Block(block) => self.block(block),
            ExprKind::If(chain) => self.conditional(chain),
            ExprKind::Match(matching) => self.matching(matching),
            ExprKind::For(for_loop) => self.for_loop(for_loop),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Spawn { proc, args } => {
                format!("spawn {}({})", self.path(proc), self.exprs(args))
            }
            ExprKind::Channel(declaration) => self.channel(declaration),
            ExprKind::Labelled { label, operation } => {
                format!("'{}:{}", label.as_str().trim_start_matches('\''), self.expr(operation))
            }
        }
    }

    fn exprs(&self, all: &[Expr]) -> String {
        commas(all, |expr| self.expr(expr))
    }

    fn comma_follows(&self, expr: &Expr) -> bool {
        self.tree.text[expr.span.end as usize..].trim_start().starts_with(',')
    }

    fn range(&self, start: &Expr, end: &Expr, inclusive: bool) -> String {
        format!("{}{}{}", self.expr(start), if inclusive { "..=" } else { ".." }, self.expr(end))
    }

    fn struct_literal(&self, literal: &ast::StructLiteral) -> String {
        let fields = literal
            .fields
            .iter()
            .map(|field| format!("{}: {}", field.name, self.expr(&field.value)));
        let base = literal.base.iter().map(|base| format!("..{}", self.expr(base)));
        format!("{} {{ {} }}", self.ty(&literal.ty), commas(fields.chain(base), |each| each))
    }

    fn macro_call(&self, call: &ast::Macro) -> String {
        let argument = |expr: &Expr| {
            let source = self.tree.source(expr.span);
            let is_format = call.name.as_str().ends_with("_fmt!");
            match expr.kind {
                ExprKind::String(_) if is_format && !source.contains('\n') => source.to_owned(),
                _ => self.expr(expr),
            }
        };
        let parametrics = self.arguments(&call.parametrics);
        format!("{}{parametrics}({})", call.name, commas(&call.args, argument))
    }

    pub fn block(&self, block: &Block) -> String {
        let steps = self.steps(block);
        if steps.is_empty() { "{}".to_owned() } else { braced(steps) }
    }

    fn steps(&self, block: &Block) -> Vec<String> {
        let statements = block.statements.iter().map(|statement| self.statement(statement));
        statements.chain(block.tail.iter().map(|tail| self.expr(tail))).collect()
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Let(binding) => {
                let (pattern, ty) = (self.pattern(&binding.pattern), self.ascription(&binding.ty));
                format!("let {pattern}{ty} = {};", self.expr(&binding.value))
            }
            Statement::Const(constant) => self.constant(constant),
            Statement::TypeAlias(alias) => self.alias(alias),
            Statement::ConstAssert(assertion) => self.const_assert(assertion),
            Statement::Expr(expr) => self.expr(expr) + ";",
        }
    }

    pub(super) fn constant(&self, constant: &ast::Const) -> String {
        let ast::Const { name, ty, value, .. } = constant;
        format!("const {name}{} = {};", self.ascription(ty), self.expr(value))
    }

    pub(super) fn alias(&self, alias: &ast::TypeAlias) -> String {
        format!("type {} = {};", alias.name, self.ty(&alias.ty))
    }

    pub(super) fn const_assert(&self, assertion: &ast::ConstAssert) -> String {
        format!("const_assert!({});", self.expr(&assertion.condition))
    }

    /// What is left of a chain goes on one line once it is short, and no block has two steps.
    fn conditional(&self, chain: &ast::If) -> String {
        let mut was_const = false;
        let mut parts: Vec<(String, Vec<String>)> = Vec::new();
        for branch in &chain.branches {
            let keyword = if branch.is_const && !was_const { "const if" } else { "if" };
            was_const = branch.is_const;
            let head = format!("{keyword} {} ", self.expr(&branch.condition));
            parts.push((head, self.steps(&branch.body)));
        }
        parts.extend(chain.otherwise.iter().map(|block| (String::new(), self.steps(block))));
        let inline = |(head, steps): &(String, Vec<String>)| match &steps[..] {
            [] => Some(format!("{head}{{}}")),
            [only] => Some(format!("{head}{{ {only} }}")),
            _ => None,
        };
        let mut tail: Vec<String> = Vec::new();
        for part in parts.iter().rev().map_while(inline) {
            let length: usize = tail.iter().map(|later| later.len() + " else ".len()).sum();
            if part.len() + length > LONGEST_INLINE_IF {
                break;
            }
            tail.insert(0, part);
        }
        // A last block is on one line only together with the `if` before it.
        if tail.len() == 1 && chain.otherwise.is_some() {
            tail.clear();
        }
        parts.truncate(parts.len() - tail.len());
        let spread = parts.into_iter().map(|(head, steps)| {
            head + &if steps.is_empty() { "{}".to_owned() } else { braced(steps) }
        });
        joined(spread.chain(tail), " else ", |each| each)
    }

    fn matching(&self, matching: &ast::Match) -> String {
        let arm = |arm: &ast::Arm| {
            let patterns = joined(&arm.patterns, " | ", |pattern| self.pattern(pattern));
            let guard = joined(&arm.guard, "", |guard| format!(" if {}", self.expr(guard)));
            format!("{patterns}{guard} => {},", self.expr(&arm.value))
        };
        let keyword = if matching.is_const { "const match" } else { "match" };
        let (subject, arms) = (self.expr(&matching.subject), braced(matching.arms.iter().map(arm)));
        format!("{keyword} {subject} {arms}")
    }

    fn for_loop(&self, for_loop: &ast::For) -> String {
        let ast::For { kind, pattern, ty, iterable, body, init } = for_loop;
        let keyword = match kind {
            ForKind::Plain => "for",
            ForKind::Unrolled => "unroll_for!",
            ForKind::Const => "const for",
        };
        let (pattern, ty) = (self.pattern(pattern), self.ascription(ty));
        let (iterable, body, init) = (self.expr(iterable), self.block(body), self.expr(init));
        format!("{keyword} {pattern}{ty} in {iterable} {body}({init})")
    }

    fn lambda(&self, lambda: &ast::Lambda) -> String {
        let parameters = commas(&lambda.params, |parameter| {
            format!("{}{}", parameter.name, self.ascription(&parameter.ty))
        });
        let result = joined(&lambda.return_type, "", |ty| format!(" -> {}", self.ty(ty)));
        format!("|{parameters}|{result} {}", self.expr(&lambda.body))
    }

    fn channel(&self, declaration: &ast::ChannelDecl) -> String {
        let ast::ChannelDecl { attributes, payload, depth, dims, name } = declaration;
        let attributes = joined(attributes, "", |attribute| self.inner_attribute(attribute) + " ");
        let depth = joined(depth, "", |depth| format!(", {}", self.depth(depth)));
        let name = joined(name, "", |name| format!("({})", self.expr(name)));
        format!("{attributes}chan<{}{depth}>{}{name}", self.ty(payload), self.dimensions(dims))
    }

    fn depth(&self, depth: &Expr) -> String {
        match depth.kind {
            ExprKind::Block(_) => format!("{{{}}}", self.without_braces(depth)),
            _ => self.expr(depth),
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let patterns = |all: &[Pattern]| commas(all, |pattern| self.pattern(pattern));
        match &pattern.kind {
            PatternKind::Wildcard => "_".to_owned(),
            PatternKind::Rest => "..".to_owned(),
            PatternKind::Name(name) => self.name(name).to_owned(),
            PatternKind::Shorthand(name) => name.to_string(),
            PatternKind::Tuple(members) => format!("({})", patterns(members)),
            PatternKind::Variant { constructor, members } => {
                format!("{}({})", self.expr(constructor), patterns(members))
            }
            PatternKind::Struct { ty, fields, has_rest } => {
                let fields = fields.iter().map(|field| match &field.pattern.kind {
                    PatternKind::Shorthand(name) => name.to_string(),
                    _ => format!("{}: {}", field.name, self.pattern(&field.pattern)),
                });
                let fields = commas(fields.chain(has_rest.then(|| "..".to_owned())), |each| each);
                format!("{} {{ {fields} }}", self.ty(ty))
            }
            PatternKind::Value(value) => self.expr(value),
            PatternKind::Range { start, end, inclusive } => self.range(start, end, *inclusive),
            PatternKind::Error => self.tree.source(pattern.span).to_owned(),
        }
    }
}
