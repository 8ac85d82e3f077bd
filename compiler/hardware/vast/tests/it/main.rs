//! The text of trees, and what is refused. `tests/bindings` compares random trees with XLS's.

use dslx_bits::{Bits, FormatPreference as F};
use dslx_vast::*;

fn def(name: &str, kind: DataKind, ty: TypeId) -> Def {
    Def { name: name.to_owned(), kind, ty }
}

/// A file with a module that has the 8-bit inputs `a` and `b`.
fn sample(language: Language) -> (File, ModuleId, [ExprId; 2]) {
    let mut file = File::new(language);
    let (module, byte) = (file.add_module("m"), file.bit_vector(8, false).unwrap());
    let ports = ["a", "b"].map(|name| {
        file.add_port(module, Direction::Input, def(name, DataKind::Wire, byte)).unwrap()
    });
    (file, module, ports)
}

#[test]
fn parentheses_stand_where_precedence_or_a_reduction_needs_them() {
    let (mut file, _, [a, b]) = sample(Language::SystemVerilog);
    let mut binary = |left, text, right| {
        file.expr(Expr::Binary(left, Binary::spelled(text).unwrap(), right)).unwrap()
    };
    let difference = binary(a, "-", b);
    let (twice, product) = (binary(difference, "-", difference), binary(difference, "*", a));
    let any = file.expr(Expr::Unary(Unary::spelled("|").unwrap(), a)).unwrap();
    let none = file.expr(Expr::Unary(Unary::spelled("!").unwrap(), any)).unwrap();
    let either = file.expr(Expr::Binary(none, Binary::spelled("|").unwrap(), any)).unwrap();
    let inner = file.expr(Expr::Ternary([any, a, difference])).unwrap();
    let outer = file.expr(Expr::Ternary([a, b, inner])).unwrap();
    let cast = file.expr(Expr::WidthCast(difference, inner)).unwrap();
    let texts = [twice, product, either, outer, cast].map(|id| file.expr_text(id));
    let expected = [
        "a - b - (a - b)",
        "(a - b) * a",
        "!(|a) | (|a)",
        "a ? b : (|a ? a : a - b)",
        "(a - b)'(|a ? a : a - b)",
    ];
    assert_eq!(texts, expected);
}

#[test]
fn literals_have_each_format() {
    let mut file = File::new(Language::Verilog);
    let cases = [
        (F::Default, "37"),
        (F::UnsignedDecimal, "18'd37"),
        (F::Binary, "18'b00_0000_0000_0010_0101"),
        (F::Hex, "18'h0_0025"),
        (F::PlainBinary, "'b100101"),
        (F::PlainHex, "'h25"),
    ];
    for (format, text) in cases {
        let id = file.literal(Bits::from_u64(18, 37), format, true).unwrap();
        assert_eq!(file.expr_text(id), text);
    }
    let large = file.natural(1 << 33).unwrap();
    assert_eq!(file.expr_text(large), "64'h0000_0002_0000_0000");
}

#[test]
fn a_module_prints_its_members_in_order() {
    let (mut file, module, [a, b]) = sample(Language::Verilog);
    let (body, zero) = (file[module].body, file.plain_literal(0));
    let size = file.add_parameter_port(module, "N", None, zero);
    let word = file.data_type(DataType::Bits { width: Some(size), signed: true }).unwrap();
    let row = file.data_type(DataType::Packed(word, vec![2])).unwrap();
    let table = file.data_type(DataType::Unpacked(row, vec![3])).unwrap();
    let memory = file.add_signal(module, def("memory", DataKind::Reg, table)).unwrap();
    let (each, i) = file.add_generate_loop(body, "i", [zero, size], Some("rows"));
    let (edge, entry) =
        (file.expr(Expr::PosEdge(a)).unwrap(), file.expr(Expr::Select(memory, i, None)).unwrap());
    let clocked = file.add_always(each, Always::At(vec![edge, b])).unwrap();
    let (condition, then) = file.add_if(clocked, a);
    file.append(then, Statement::Nonblocking(entry, zero));
    let otherwise = file.add_arm(condition, None).unwrap();
    let case = file.add_case(otherwise, b);
    let default = file.add_arm(case, None).unwrap();
    file.append(default, Statement::Comment("two\nlines".into()));
    let text = "module m #(
  parameter N = 0
) (
  input wire [7:0] a,
  input wire [7:0] b
);
  reg signed [1:0][N - 1:0] memory[0:2];
  for (genvar i = 0; i < N; i = i + 1) begin : rows
    always @ (posedge a or b) begin
      if (a) begin
        memory[i] <= 0;
      end else begin
        case (b)
          default: begin
            // two
            // lines
          end
        endcase
      end
    end
  end
endmodule
";
    assert_eq!(file.to_string(), text);
    assert!(file.is_signed(table) && file.width(table) == Some(size));
    assert_eq!(file.flat_bit_count(table).unwrap_err(), "the width `N` is not a literal");
}

#[test]
fn what_could_not_be_printed_is_refused() {
    let (mut file, module, [a, _]) = sample(Language::SystemVerilog);
    let (body, bit) = (file[module].body, file.bit_vector(1, false).unwrap());
    let flag = file.add_signal(module, def("flag", DataKind::Wire, bit)).unwrap();
    let table = file.data_type(DataType::Unpacked(bit, vec![2, 3])).unwrap();
    let ((choice, _), one) = (file.add_if(body, a), file.plain_literal(1));
    file.add_arm(choice, None).unwrap();
    let before = file.to_string();
    let cases = [
        (file.add_signal(module, def("a", DataKind::Reg, bit)).err(), "named `a` already"),
        (file.expr(Expr::Select(flag, one, None)).err(), "`flag` is a scalar"),
        (file.expr(Expr::TypeCast(table, a)).err(), "unpacked"),
        (file.data_type(DataType::Packed(table, vec![2])).err(), "unpacked"),
        (file.data_type(DataType::Packed(bit, vec![0])).err(), "[0]"),
        (file.bit_vector(0, false).err(), "0 bits"),
        (file.natural(-1).err(), "-1"),
        (file.literal(Bits::zero(8), F::Hex, false).err(), "not 8"),
        (file.literal(Bits::zero(8), F::SignedDecimal, true).err(), "signed-decimal"),
        (file.add_always(body, Always::FlipFlop(vec![one])).err(), "not `1`"),
        (file.add_arm(choice, Some(a)).err(), "after its `else`"),
    ];
    for (error, part) in cases {
        assert!(error.as_ref().is_some_and(|error| error.contains(part)), "{error:?}");
    }
    assert_eq!((file.to_string(), file.flat_bit_count(table)), (before, Ok(6)));
}
