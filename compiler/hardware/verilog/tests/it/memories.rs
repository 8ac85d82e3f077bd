//! Arrays that become memories and ROMs.

use super::*;

const DIALECTS: [Dialect; 2] = [Dialect::SystemVerilog, Dialect::Verilog2005];

fn words(size: u32, is_varied: bool) -> String {
    let word = |at: u32| if is_varied { at * 37 % 256 } else { 7 }.to_string();
    format!("[{}]", Vec::from_iter((0..size).map(word)).join(", "))
}

/// `body` has the inputs `a` to `c`, `x`, `y`, `s` and `t`, and the register as `v0`. It must define
/// `last`, the version to store, and `result`.
fn block(size: u32, index_width: u32, is_varied: bool, body: &str) -> String {
    let index = format!("bits[{index_width}]");
    let inputs = [("rst", "bits[1]"), ("a", &index), ("b", &index), ("c", &index)];
    let inputs = inputs.into_iter().chain([("x", "bits[8]"), ("y", "bits[8]")]);
    let inputs =
        Vec::from_iter(inputs.chain([("s", "bits[1]"), ("t", "bits[2]"), ("go", "bits[1]")]));
    let ports: String = inputs.iter().flat_map(|(name, ty)| [*name, ": ", ty, ", "]).collect();
    let node = |(name, ty): &(&str, &str)| format!("{name}: {ty} = input_port(name={name})\n");
    format!(
        "package p
        top block m(clk: clock, {ports}out: bits[8]) {{
          #![reset(port=\"rst\", asynchronous=false, active_low=false)]
          reg mem(ARRAY, reset_value={})
          {}
          v0: ARRAY = register_read(register=mem)
          {body}
          stored: () = register_write(last, register=mem, load_enable=go, reset=rst)
          out: () = output_port(result, name=out)
        }}",
        words(size, is_varied),
        inputs.iter().map(node).collect::<String>()
    )
    .replace("ARRAY", &format!("bits[8][{size}]"))
}

/// Updates and selects of earlier versions, and reads of some of them.
fn random_body(random: &mut Random) -> String {
    let mut body = String::from("v1: ARRAY = array_update(v0, x, indices=[a])\n");
    let (mut updates, count) = (1, random.between(1, 6));
    let index = |random: &mut Random| ["a", "b", "c"][random.between(0, 2) as usize];
    for at in 2..=count {
        let [p, q, r] = [at - 1, random.between(0, at - 1), random.between(0, at - 1)];
        let operation = match random.between(0, 4) {
            0 | 1 if updates < 4 => {
                updates += 1;
                format!("array_update(v{}, y, indices=[{}])", p.max(q), index(random))
            }
            2 => format!("sel(t, cases=[v{q}, v{p}], default=v{r})"),
            3 => format!("priority_sel(t, cases=[v{p}, v{q}], default=v{r})"),
            4 => format!("priority_sel(s, cases=[v{p}], default=v{q})"),
            _ => format!("sel(s, cases=[v{q}, v{p}])"),
        };
        writeln!(body, "v{at}: ARRAY = {operation}").unwrap();
    }
    let (version, at) = (random.between(0, count), index(random));
    body + &format!(
        "last: ARRAY = sel(s, cases=[v{}, v{count}])
        old: bits[8] = array_index(v0, indices=[b])
        new: bits[8] = array_index(v{version}, indices=[{at}])
        result: bits[8] = sub(old, new)",
        random.between(0, count)
    )
}

#[test]
fn a_memory_does_what_its_register_would() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let size = [16, 17, 24, 32][seed as usize % 4];
        let ir = block(size, random.between(3, 6), random.one_in(2), &random_body(random));
        let text = agrees_with_the_interpreter(&ir, DIALECTS[seed as usize / 4 % 2], random);
        assert!(text.contains(&format!("reg [7:0] mem [0:{}];", size - 1)), "{text}");
        assert_eq!(text.matches("always").count(), 1, "{text}");
    }
}

#[test]
fn an_array_that_is_seen_whole_stays_a_register() {
    let compared = "last: ARRAY = array_update(v0, x, indices=[a])
        same: bits[1] = eq(v0, last)
        result: bits[8] = zero_ext(same, new_bit_count=8)";
    let cleared = format!(
        "v1: ARRAY = array_update(v0, x, indices=[a])
        fresh: ARRAY = literal(value={})
        last: ARRAY = sel(t, cases=[fresh], default=v1)
        result: bits[8] = array_index(v0, indices=[b])",
        words(16, true)
    );
    for body in [compared, &cleared] {
        let ir = block(16, 4, false, body);
        let text = agrees_with_the_interpreter(&ir, DIALECTS[0], &mut Random::new(1));
        assert!(text.contains("reg [127:0] mem;"), "{text}");
    }
}

#[test]
fn a_table_is_one_named_rom_for_all_its_readers() {
    for (seed, (size, index_width)) in (0..).zip([(32, 5), (33, 6), (50, 4), (64, 9)]) {
        let body = format!(
            "last: ARRAY = identity(v0)
            SINE: ARRAY = literal(value={})
            p: bits[8] = array_index(SINE, indices=[a])
            q: bits[8] = array_index(SINE, indices=[b])
            result: bits[8] = sub(p, q)",
            words(size, true)
        );
        let ir = block(size, index_width, false, &body);
        let text =
            agrees_with_the_interpreter(&ir, DIALECTS[seed as usize % 2], &mut Random::new(seed));
        assert_eq!(text.matches("function automatic [7:0] SINE(").count(), 1, "{text}");
    }
}

/// A memory that is written at a counter, which becomes `next` while `steps` holds.
fn counted(size: u32, start: u32, index: &str, next: &str, steps: &str) -> String {
    let body = format!(
        "n: bits[5] = register_read(register=count)
        one: bits[5] = literal(value=1)
        zero: bits[5] = literal(value=0)
        end: bits[5] = literal(value={})
        more: bits[5] = add(n, one)
        is_last: bits[1] = eq(n, end)
        wrapped: bits[5] = sel(is_last, cases=[more, zero])
        skipping: bits[5] = add(more, one)
        stirred: bits[5] = add(n, a)
        skips: bits[1] = not(s)
        guarded: bits[6] = concat(skips, n)
        both: bits[1] = and(s, go)
        stepped: () = register_write({next}, register=count, load_enable={steps}, reset=rst)
        last: ARRAY = array_update(v0, x, indices=[{index}])
        oldest: bits[8] = array_index(v0, indices=[n])
        any: bits[8] = array_index(v0, indices=[b])
        result: bits[8] = sub(oldest, any)",
        size - 1
    );
    block(size, 5, true, &body)
        .replace("reg mem(", &format!("reg count(bits[5], reset_value={start})\nreg mem("))
}

#[test]
fn a_memory_that_is_filled_in_order_has_one_flag() {
    for (seed, (ir, is_in_order)) in (0..).zip([
        (counted(32, 0, "n", "more", "go"), true),
        (counted(17, 0, "n", "wrapped", "go"), true),
        (counted(17, 0, "n", "more", "go"), true),
        (counted(16, 0, "guarded", "wrapped", "both"), true),
        (counted(16, 0, "guarded", "wrapped", "go"), false),
        (counted(16, 0, "n", "wrapped", "both"), false),
        (counted(16, 3, "n", "wrapped", "go"), false),
        (counted(32, 0, "n", "skipping", "go"), false),
        (counted(32, 0, "n", "stirred", "go"), false),
    ]) {
        let text =
            agrees_with_the_interpreter(&ir, DIALECTS[seed as usize % 2], &mut Random::new(seed));
        assert_eq!(text.contains("reg mem_is_filled;"), is_in_order, "{text}");
        assert_eq!(text.contains("mem_is_written"), !is_in_order, "{text}");
    }
}
