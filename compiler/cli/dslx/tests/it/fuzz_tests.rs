//! `dslx test --fuzz_test`

use crate::sandbox::Sandbox;

const DESIGN: &str = r#"
enum Op : u3 { ADD = 0, MUL = 2, NEG = 5 }
#[fuzz_domain("PointDomain")]
struct Point { x: u32, y: u32 }
#[fuzz_domain("LineDomain")]
struct Line { steep: bool, start: Point }

const SMALL = u8:3..u8:6;
fn near() -> PointDomain { PointDomain { y: u32:10..20 } }
fn lines() -> LineDomain { LineDomain { start: near(), steep: [true] } }

#[fuzz_test(domains=`s8:-3..=4, [Op::ADD, Op::NEG], (SMALL, ()), (u4:1..3,), Point { y: [7] }, lines()`)]
fn within(a: s8, op: Op, pair: (u8, u8), row: u4[2], point: Point, line: Line) -> bool {
    a >= s8:-3 && a <= s8:4 && op != Op::MUL && pair.0 >= u8:3 && pair.0 < u8:6 &&
    row[0] >= u4:1 && row[0] < u4:3 && point.y == u32:7 &&
    line.steep && line.start.y >= u32:10 && line.start.y < u32:20
}

#[fuzz_test(domains=`s8:-3..=4, lines()`)]
fn reaches_the_ends(a: s8, line: Line) -> bool {
    !(a == s8:4 && line.start.y == u32:19 && line.start.x > u32:4)
}

fn unmarked(x: u8) -> u8 {
    assert!(x < u8:200, "too_large");
    x
}

#[test]
fn ordinary() { assert_eq(unmarked(u8:1), u8:1); }
"#;

#[test]
fn arguments_stay_within_their_domains_and_reach_their_ends() {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", DESIGN);
    let fuzz = |name| sandbox.dslx(&["test", "a.x", "--fuzz_cases=2000", "--fuzz_test", name]);
    fuzz("within").success();
    for (name, phrase) in [
        ("reaches_the_ends", "is false for a = s8:4, line = "),
        ("unmarked", "fails for x = u8:200"),
        ("absent", "there is no function `absent`"),
    ] {
        let messages = fuzz(name).failure(1);
        assert!(messages.contains(phrase), "{messages}");
    }
    // Without the flag no fuzz test runs, and the domains' functions still convert.
    sandbox.dslx(&["test", "a.x", "--lower_to_ir"]).success();
}
