use dslx_ir::parse;

use crate::text::CANONICAL;

/// The error must say `expected`, and point where `@` stands.
#[track_caller]
fn check(marked: &str, expected: &str) {
    let marked = format!("package p\n{marked}");
    let error = parse(&marked.replace('@', "")).unwrap_err();
    assert!(error.message.contains(expected), "{}", error.message);
    assert_eq!(Some(error.offset), marked.find('@'), "{}", error.message);
}

#[track_caller]
fn check_node(node: &str, expected: &str) {
    check(
        &format!("fn f(x: bits[8], s: bits[2], a: bits[8][0]) -> bits[8] {{\n{node}\nret x\n}}"),
        expected,
    );
}

#[test]
fn syntax_errors_have_a_place() {
    check_node("y: bits[8] @not(x)", "expected `[` or `=`, found `not`");
    check_node("y: bits[8] = not(x) @;", "has no meaning");
    check_node("y: token = assert(x, message=@\"open)", "never closed");
    check_node("y: bits[8] = @nott(x)", "is not an operation");
    check_node("y: bits[8] = not(@z)", "no node named `z`");
    check_node("@x: bits[8] = not(x)", "already defined");
    check_node("y: bits[8] = not(x, width=@8)", "is not an argument of `not`");
    check_node("y: bits[1] = @bit_slice(x, width=1)", "needs `start=`");
    check_node("y: bits[1] = bit_slice(x, start=0, width=@2)", "does not match the type");
    check_node("y: bits[8] = @sel(s, x, cases=[x], default=x)", "takes 1 operand(s)");
    check(
        "fn f(x: bits[8]) -> bits[8] { ret y: bits[8] = invoke(x, to_apply=@f) }",
        "no function named `f`",
    );
    check("fn @f() -> () { }", "has no `ret` node");
    check("fn f(x: bits[8]) -> bits[9] { @ret x }", "returns bits[9], not bits[8]");
}

#[test]
fn type_errors_point_at_the_node() {
    check_node("@y: bits[8] = add(x, s)", "needs bits[8] as operand 1, but has bits[2]");
    check_node("@y: bits[9] = add(x, x)", "gives bits[8], but is declared as bits[9]");
    check_node("@y: bits[8] = add(x)", "cannot have 1 operand(s)");
    check_node("@y: bits[4] = bit_slice(x, start=5, width=4)", "ends at bit 9");
    check_node("@y: bits[4] = zero_ext(x, new_bit_count=4)", "cannot narrow");
    check_node("@y: bits[8] = sel(s, cases=[x, x])", "needs a default");
    check_node("@y: bits[8] = sel(s, cases=[x, x, x, x], default=x)", "cannot have a default");
    check_node("@y: bits[8] = one_hot_sel(s, cases=[x])", "1 case(s) for a selector of 2");
    check_node("@y: bits[8] = array_index(a, indices=[s])", "empty array");
    check_node("@y: bits[8] = array_index(x, indices=[s])", "too many");
    check_node("@y: bits[5] = decode(s, width=5)", "cannot set all of 5 bits");
}

#[test]
fn procs_and_blocks_are_checked() {
    let channel = "chan c(bits[1], ops=receive_only)\n";
    check(
        &format!(
            "{channel}proc q(s: bits[1], init={{0}}) {{ t: token = after_all()\n@u: token = send(t, s, channel=c) }}"
        ),
        "cannot send on channel `c`",
    );
    check("proc @q(s: bits[1], r: bits[1], init={0}) {}", "needs 2 value(s)");
    check(
        "proc q<c: bits[1] in>() {}\nproc @r<d: bits[2] in>() { proc_instantiation i(d, proc=q) }",
        "needs a channel to receive bits[1] on",
    );
    check("block @b(x: bits[1]) {}", "port `x` needs one node");
    check("block @b(clk: clock) { reg r(bits[1]) }", "never written");
    check(
        "block b(clk: clock) { reg r(bits[1], reset_value=0)\nq: bits[1] = register_read(register=r)\n@d: () = register_write(q, register=r) }",
        "needs a reset",
    );
}

#[test]
fn sizes_and_depths_are_limited() {
    check_node("y: @bits[64][65536][65536] = literal(value=0)", "holds at most");
    check_node("y: @()[65536][65536] = literal(value=0)", "holds at most");
    check_node(
        &format!("y: @bits[1]{} = literal(value=0)", "[1]".repeat(100_000)),
        "types nest more than",
    );
    check_node(
        &format!("y: {}@{}", "(".repeat(255), "(".repeat(100_000)),
        "brackets nest more than",
    );
}

#[test]
fn damaged_text_gives_an_error_or_a_package_that_reads_back() {
    let mut refused = 0;
    for text in CANONICAL {
        let words: Vec<&str> = text.split_inclusive(|char: char| !char.is_alphanumeric()).collect();
        for at in 0..words.len() {
            let mut damaged = words.clone();
            damaged[at] = if at % 2 == 0 { "" } else { words[(at * 31) % words.len()] };
            match parse(&damaged.concat()) {
                Ok(package) => assert_eq!(
                    parse(&package.to_string()).map(|again| again.members().count()),
                    Ok(package.members().count())
                ),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
