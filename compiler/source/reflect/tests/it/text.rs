use std::path::Path;

use dslx_diag::SourceMap;
use dslx_reflect::{Importer, Workspace};
use dslx_sema::{Import, Loader};
use expect_test::{Expect, expect};

use crate::checked;

/// The text must also check, and print as itself.
fn check(source: &str, expected: Expect) {
    let text = checked(source).1.text.clone();
    expected.assert_eq(&text);
    assert_eq!(checked(&text).1.text, text);
}

#[test]
fn items() {
    check(
        r#"#![feature(generics, use_syntax)] #![allow(unused_definition)]
        import lib.bus as b; use lib::bus::{LANES, Mode};
        // Dropped.
        #[sv_type("pkg::e")] pub enum E: u2 { A = u2:1, B = 2 }
        enum Implied { A = u3:0 }
        enum Shape<N: u32> { Dot, Line(uN[N], bool), Box { side: bits[N] } }
        #[derive(ToBits)] struct S<N: u32 = {LANES+u32:1}, T: type = u8> { a: xN[true][N], t: (T,) }
        struct Empty {}
        impl Empty { const K = u1:0; pub fn new() -> Self { Empty {} } fn get(self) {} }
        #[extern_verilog("a
  \"b\"")] fn outside(x: u8) -> u8 { x }
        proc P<N: u32> { next(s: u8) { s } init { u8:0 } c: chan<u8>[N] in;
            config(c: chan<u8>[N] in) { (c,) } }
        pub proc Two = P<u32:2>;
        #[quickcheck(test_count = 0x10)] fn holds(x: u8) -> bool { true }"#,
        expect![[r##"
            #![allow(unused_definition)]
            #![feature(use_syntax)]
            #![feature(generics)]

            import lib.bus as b;
            use lib::bus::{LANES, Mode};
            #[sv_type("pkg::e")]
            pub enum E : u2 {
                A = 1,
                B = 2,
            }
            enum Implied {
                A = u3:0,
            }
            enum Shape<N: u32> {
                Dot,
                Line(uN[N], bool),
                Box { side: bits[N] },
            }
            #[derive(ToBits)]
            struct S<N: u32 = {LANES + u32:1}, T: type = u8> {
                a: xN[true][N],
                t: (T,),
            }
            struct Empty {
            }
            impl Empty {
                const K = u1:0;
                pub fn new() -> Self {
                    Empty {  }
                }
                fn get(self) {}
            }
            #[extern_verilog("a
              \"b\"")]
            fn outside(x: u8) -> u8 {
                x
            }
            proc P<N: u32> {
                c: chan<u8>[N] in;
                config(c: chan<u8>[N] in) {
                    (c,)
                }
                init {
                    u8:0
                }
                next(s: u8) {
                    s
                }
            }
            pub proc Two = P<u32:2>;
            #[quickcheck(test_count=16)]
            fn holds(x: u8) -> bool {
                true
            }"##]],
    );
}

#[test]
fn expressions() {
    check(
        r#"#![feature(match_guards)]
        struct S { a: u8, b: u8 }
        fn id<N: u32>(x: uN[N]) -> uN[N] { x }
        fn f(a: u8, s: S, p: bool) -> u8 {
            const N = u32:4;
            let (_, .., text): (u8, u8, u8[4]) = (a, 'a', "\"\n\u{1}\0",);
            let _ = (id<{N}>(a[ : 4]), id<{N+N}>(((a))), -(a as s8), a[1 +: u2], u8[2]:[0x1_0, ...]);
            let _ = (S { a, ..s }, S { ..s }, (u8, u1):(1, 0), map(text, |c| c + a));
            let _ = a[0:4] ++ a[4:8] + a;
            if p { trace_fmt!("{}\n", a); };
            let short = if p { a } else if !p { s.a } else { s.b };
            let long = if p { let b = a; b } else if !p { s.a } else { s.b };
            let total = for (i, sum): (u32, u8) in u32:0..=N { sum + short }(long);
            match (total, s) { (u8:0, _) | (u8:1, _) if p => { a }, (u8:2..u8:4, S { a: 1, b }) => b, _ => a }
        }"#,
        expect![[r##"
            #![feature(match_guards)]

            struct S {
                a: u8,
                b: u8,
            }
            fn id<N: u32>(x: uN[N]) -> uN[N] {
                x
            }
            fn f(a: u8, s: S, p: bool) -> u8 {
                const N = u32:4;
                let (_, .., text): (u8, u8, u8[4]) = (a, 'a', "\"\n\x01\0",);
                let _ = (id<N>(a[:4]), id<{N + N}>((a)), -(a as s8), a[1+:u2], u8[2]:[0x1_0, ...]);
                let _ = (S { a: a, ..s }, S { ..s }, (u8, u1):(1, 0), map(text, |c| c + a));
                let _ = (a[0:4] ++ a[4:8]) + a;
                if p { trace_fmt!("{}\n", a); };
                let short = if p { a } else if !p { s.a } else { s.b };
                let long = if p {
                    let b = a;
                    b
                } else if !p { s.a } else { s.b };
                let total = for (i, sum): (u32, u8) in u32:0..=N {
                    sum + short
                }(long);
                match (total, s) {
                    (u8:0, _) | (u8:1, _) if p => {
                        a
                    },
                    (u8:2..u8:4, S { a: 1, b }) => b,
                    _ => a,
                }
            }"##]],
    );
}

struct StandardLibrary;

fn standard_source(name: &str) -> std::io::Result<String> {
    std::fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("../stdlib/{}.x", name.replace('.', "/"))),
    )
}

impl Loader for StandardLibrary {
    fn load(&mut self, path: &str, sources: &SourceMap) -> Result<Import, String> {
        let text = standard_source(path).map_err(|error| error.to_string())?;
        Ok(Import { file: sources.add(path, text), trusted: true })
    }
}

impl Importer for StandardLibrary {
    fn loader(&self, _root: &Path) -> Box<dyn Loader + '_> {
        Box::new(StandardLibrary)
    }
}

#[test]
fn the_standard_library_prints_as_itself() {
    let workspace = Workspace::new(StandardLibrary);
    for name in ["std", "std_impl.integer", "apfloat", "fixed_point"] {
        let check =
            |text: &str, copy| workspace.check(text, name, &format!("{name}{copy}")).unwrap();
        let first = check(&standard_source(name).unwrap(), 1);
        assert!(first.text.contains("pub fn "));
        assert_eq!(check(&first.text, 2).text, first.text);
    }
}
