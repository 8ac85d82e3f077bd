//! The parts of the text that users' own code and scripts rely on.

use dslx_diag::catalogue::hardware;

use super::*;

/// Two registers that are loaded far apart, of which only the first and the last are reset.
fn registers(asynchronous: bool) -> String {
    format!(
        "package p
        top block m(clk: clock, rst: bits[1], x: bits[8], y: bits[8]) {{
          #![reset(port=\"rst\", asynchronous={asynchronous}, active_low=false)]
          reg first(bits[8], reset_value=1)
          reg second(bits[8])
          reg third(bits[8], reset_value=3)
          rst: bits[1] = input_port(name=rst)
          x: bits[8] = input_port(name=x)
          w1: () = register_write(x, register=first, reset=rst)
          a: bits[8] = register_read(register=first)
          inverse: bits[8] = not(a)
          w2: () = register_write(inverse, register=second)
          b: bits[8] = register_read(register=second)
          sum: bits[8] = add(a, b)
          w3: () = register_write(sum, register=third, reset=rst)
          c: bits[8] = register_read(register=third)
          y: () = output_port(c, name=y)
        }}"
    )
}

#[test]
fn all_registers_are_in_one_clocked_block() {
    let text = text_of(&parse(&registers(false)), Dialect::Verilog2005).unwrap();
    let expected = "  always @(posedge clk) begin
    if (rst) begin
      first <= 8'h1;
      third <= 8'h3;
    end else begin
      first <= x;
      third <= sum;
    end
    second <= inverse;
  end
";
    assert!(text.contains(expected) && text.matches("always").count() == 1, "{text}");
}

#[test]
fn an_asynchronous_reset_has_a_block_to_itself() {
    let text = text_of(&parse(&registers(true)), Dialect::SystemVerilog).unwrap();
    let heads = Vec::from_iter(text.lines().filter(|line| line.contains("always")));
    assert_eq!(
        heads,
        ["  always_ff @(posedge clk or posedge rst) begin", "  always_ff @(posedge clk) begin"]
    );
}

#[test]
fn a_signed_product_is_extended_by_a_wire_of_its_own() {
    let ir = "package p
        top block m(a: bits[4], b: bits[3], c: bits[7], y: bits[7]) {
          a: bits[4] = input_port(name=a)
          b: bits[3] = input_port(name=b)
          c: bits[7] = input_port(name=c)
          smul.4: bits[7] = smul(a, b)
          add.5: bits[7] = add(smul.4, c)
          y: () = output_port(add.5, name=y)
        }";
    let text = text_of(&parse(ir), Dialect::Verilog2005).unwrap();
    assert!(text.contains("wire [6:0] product = $signed(a) * $signed(b);"), "{text}");
    assert!(text.contains("assign y = product + c;"), "{text}");
}

#[test]
fn a_constant_limit_is_strict_unless_it_ends_the_range() {
    let cases = [
        ("ule", 9, "x < 4'ha"),
        ("uge", 9, "x > 4'h8"),
        ("sge", 0, "$signed(x) > $signed(4'hf)"),
        ("sle", 7, "$signed(x) <= $signed(4'h7)"),
        ("sge", 8, "$signed(x) >= $signed(4'h8)"),
    ];
    for (op, limit, expected) in cases {
        let ir = format!(
            "package p
            top block m(x: bits[4], y: bits[1]) {{
              x: bits[4] = input_port(name=x)
              limit: bits[4] = literal(value={limit})
              test: bits[1] = {op}(x, limit)
              y: () = output_port(test, name=y)
            }}"
        );
        let text = text_of(&parse(&ir), Dialect::Verilog2005).unwrap();
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn an_update_of_a_whole_lane_needs_no_shifter() {
    for (lane, low_zeros, expected) in
        [(8, 3, "{4{new_}}"), (1, 0, "{32{new_}}"), (8, 2, "new_} <<")]
    {
        let ir = format!(
            "package p
            top block m(clk: clock, old: bits[32], at: bits[4], new_: bits[{lane}], y: bits[32]) {{
              old: bits[32] = input_port(name=old)
              at: bits[4] = input_port(name=at)
              new_: bits[{lane}] = input_port(name=new_)
              zeros: bits[{low_zeros}] = literal(value=0)
              start: bits[{}] = concat(at, zeros)
              word: bits[32] = bit_slice_update(old, start, new_)
              y: () = output_port(word, name=y)
            }}",
            4 + low_zeros
        );
        let text = agrees_with_the_interpreter(&ir, Dialect::Verilog2005, &mut Random::new(1));
        assert!(text.contains(expected), "{text}");
    }
}

fn with_port(name: &str, dialect: Dialect) -> Result<String, Message> {
    let ir = format!(
        "package p
        top block m({name}: bits[8], y: bits[8]) {{
          x: bits[8] = input_port(name={name})
          y: () = output_port(x, name=y)
        }}"
    );
    text_of(&parse(&ir), dialect)
}

#[test]
fn a_port_may_have_any_name_that_its_dialect_allows() {
    let allowed = |name| {
        [Dialect::Verilog2005, Dialect::SystemVerilog].map(|each| with_port(name, each).is_ok())
    };
    assert_eq!(
        ["process", "byte", "wire"].map(allowed),
        [[true, true], [true, false], [false, false]]
    );
    assert_eq!(with_port("wire", Dialect::Verilog2005).unwrap_err().code, hardware::BAD_BLOCK);
    let text = with_port("byte", Dialect::Verilog2005).unwrap();
    assert!(text.contains("`begin_keywords \"1364-2005\"") && text.contains("`end_keywords"));
    assert!(!with_port("word", Dialect::Verilog2005).unwrap().contains("keywords"));
}

#[test]
fn flattening_puts_the_first_field_high_and_the_first_element_low() {
    let value = dslx_ir::parse_value("(bits[4]:1, [bits[4]:2, bits[4]:3])", None).unwrap();
    let flat = layout::flatten(&value);
    assert_eq!(flat.to_u64(), Some(0x132));
    let ty = dslx_ir::parse_type("(bits[4], bits[4][2])").unwrap();
    assert_eq!(layout::unflatten(&ty, &flat), value);
}
