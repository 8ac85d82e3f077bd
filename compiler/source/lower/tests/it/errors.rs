use dslx_lower::{Options, convert_top};

fn refusal(text: &str, top: &str, options: Options) -> String {
    let mut checked = crate::check("m", text);
    checked.program.max_expanded_size = 1000;
    let error =
        convert_top(&checked.program, &checked.sources, checked.module, top, &options).unwrap_err();
    [error.headline(&checked.sources)]
        .iter()
        .chain(&error.help)
        .cloned()
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn a_top_must_be_a_function_or_proc_without_parametrics() {
    let text = "fn main() {}\nfn wide<N: u32>() {}\nconst SIZE = u32:1;";
    assert_eq!(
        refusal(text, "mian", Options::default()),
        "error[bad_top]: m.x has no function or proc named `mian`\ndid you mean `main`?"
    );
    assert!(
        refusal(text, "wide", Options::default())
            .starts_with("m.x:2:4: error[bad_top]: `wide` has parametrics")
    );
    assert!(refusal(text, "SIZE", Options::default()).contains("is not a function or a proc"));
}

#[test]
fn unrolling_has_a_limit() {
    let text = "proc P {
        c: chan<u32> out;
        config(c: chan<u32> out) { (c,) }
        init { () }
        next(state: ()) {
            for (i, tok) in u32:0..u32:4000000000 { send(tok, c, i) }(join());
        }
    }";
    let message = refusal(text, "P", Options::default());
    assert!(message.starts_with("m.x:6:13: error[too_large_to_unroll]"), "{message}");
    assert!(message.contains("--max_expanded_size"));
}

#[test]
fn a_template_must_balance_its_braces() {
    let text = "#[extern_verilog(\"m {fn} (.x({a), .y({return}));\")]\nfn f(a: u8) -> u8 { a }";
    assert!(refusal(text, "f", Options::default()).contains("bad_extern_template"));
}
