//! The text of expressions, types and declarations.

use crate::{DataKind, DataType, Expr, ExprId, File, Language, TypeId};

/// Above that of every binary operator.
const UNARY: u8 = 12;
const PRIMARY: u8 = 13;
/// That of a binary `-`.
const SUBTRACTION: u8 = 9;

impl File {
    /// An expression on its own.
    pub fn expr_text(&self, id: ExprId) -> String {
        let mut text = String::new();
        self.write(&mut text, id);
        text
    }

    fn precedence(&self, id: ExprId) -> u8 {
        match self[id] {
            Expr::Ternary(_) => 0,
            Expr::Binary(_, operator, _) => operator.precedence,
            Expr::Unary(..) => UNARY,
            _ => PRIMARY,
        }
    }

    fn write_wrapped(&self, out: &mut String, id: ExprId, is_wrapped: bool) {
        out.extend(is_wrapped.then_some('('));
        self.write(out, id);
        out.extend(is_wrapped.then_some(')'));
    }

    /// A reduction is wrapped as well, so that `a & (&b)` cannot be taken for `a && b`.
    fn write_operand(&self, out: &mut String, id: ExprId, least: u8) {
        let is_reduction = matches!(self[id], Expr::Unary(operator, _) if operator.is_reduction);
        self.write_wrapped(out, id, is_reduction || self.precedence(id) < least);
    }

    fn write_list(&self, out: &mut String, open: &str, ids: &[ExprId], close: &str) {
        out.push_str(open);
        for (at, &id) in ids.iter().enumerate() {
            out.extend((at > 0).then_some(", "));
            self.write(out, id);
        }
        out.push_str(close);
    }

    fn write(&self, out: &mut String, id: ExprId) {
        match &self[id] {
            Expr::Name(text, _) | Expr::Literal(_, text) => out.push_str(text),
            Expr::Unsized(digit) => out.extend(['\'', *digit]),
            Expr::Unary(operator, operand) => {
                out.push_str(operator.text);
                self.write_wrapped(out, *operand, self.precedence(*operand) <= UNARY);
            }
            Expr::Binary(left, operator, right) => {
                self.write_operand(out, *left, operator.precedence);
                out.extend([" ", operator.text, " "]);
                self.write_operand(out, *right, operator.precedence + 1);
            }
            Expr::Ternary(operands) => {
                for (before, &operand) in ["", " ? ", " : "].into_iter().zip(operands) {
                    out.push_str(before);
                    self.write_wrapped(out, operand, self.precedence(operand) == 0);
                }
            }
            Expr::Concat(None, parts) => self.write_list(out, "{", parts, "}"),
            Expr::Concat(Some(count), parts) => {
                self.write_list(out, "{", &[*count], "");
                self.write_list(out, "{", parts, "}}");
            }
            Expr::AssignmentPattern(elements) => self.write_list(out, "'{", elements, "}"),
            // Verilog cannot select from a scalar, and its one bit is itself.
            Expr::Select(subject, ..) if self.is_scalar(*subject) => self.write(out, *subject),
            Expr::Select(subject, first, second) => {
                self.write(out, *subject);
                self.write_list(out, "[", &[*first], "");
                second.iter().for_each(|&low| self.write_list(out, ":", &[low], ""));
                out.push(']');
            }
            Expr::WidthCast(width, value) => {
                let is_simple = match &self[*width] {
                    Expr::Literal(_, text) => !text.contains('\''),
                    other => matches!(other, Expr::Name(..)),
                };
                self.write_wrapped(out, *width, !is_simple);
                self.write_list(out, "'(", &[*value], ")");
            }
            Expr::TypeCast(ty, value) => {
                out.push_str(self.type_text(*ty).trim_start());
                self.write_list(out, "'(", &[*value], ")");
            }
            Expr::Macro(name, arguments) => {
                out.extend(["`", name]);
                arguments.iter().for_each(|arguments| self.write_list(out, "(", arguments, ")"));
            }
            Expr::PosEdge(signal) => self.write_list(out, "posedge ", &[*signal], ""),
        }
    }

    fn range_text(&self, width: ExprId) -> String {
        if let Some(count) = self.literal_value(width) {
            return format!("[{}:0]", count.to_u64_saturating() - 1);
        }
        let mut text = "[".to_owned();
        self.write_operand(&mut text, width, SUBTRACTION);
        text + " - 1:0]"
    }

    /// What stands before the declared name, with a space ahead of each word.
    fn type_text(&self, ty: TypeId) -> String {
        let sign = |signed: bool| if signed { " signed" } else { "" };
        match &self[ty] {
            DataType::Bits { width: None, signed } => sign(*signed).to_owned(),
            DataType::Bits { width: Some(width), signed } => {
                format!("{} {}", sign(*signed), self.range_text(*width))
            }
            DataType::Integer { signed } => if *signed { "" } else { " unsigned" }.to_owned(),
            DataType::Named(name) => format!(" {name}"),
            DataType::Unpacked(element, _) => self.type_text(*element),
            DataType::Packed(element, sizes) => {
                let ranges: String = sizes.iter().map(|size| format!("[{}:0]", size - 1)).collect();
                match self[*element] {
                    DataType::Bits { width: Some(width), signed } => {
                        format!("{} {ranges}{}", sign(signed), self.range_text(width))
                    }
                    _ => format!("{} {ranges}", self.type_text(*element)),
                }
            }
        }
    }

    pub(super) fn def_text(&self, kind: DataKind, ty: TypeId, name: &str) -> String {
        let keyword = match kind {
            DataKind::Reg => "reg",
            DataKind::Wire => "wire",
            DataKind::Logic => "logic",
            DataKind::Integer => "integer",
            DataKind::Int => "int",
            DataKind::User => "",
            DataKind::Genvar => "genvar",
        };
        let mut text = format!("{keyword}{} {name}", self.type_text(ty)).trim().to_owned();
        if let DataType::Unpacked(_, sizes) = &self[ty] {
            text.extend(sizes.iter().map(|size| match self.language {
                Language::Verilog => format!("[0:{}]", size - 1),
                Language::SystemVerilog => format!("[{size}]"),
            }));
        }
        text
    }
}
