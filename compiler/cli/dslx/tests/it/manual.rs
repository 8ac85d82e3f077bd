//! The DSLX and IR in the README and the manual is what its fence says that it is.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

struct Block {
    line: usize,
    language: String,
    code: String,
}

fn fenced_blocks(page: &str) -> Vec<Block> {
    let mut lines = (1..).zip(page.lines());
    let mut blocks = Vec::new();
    while let Some((line, opening)) = lines.find(|(_, text)| text.trim_start().starts_with("```")) {
        let language = opening.trim_start().trim_start_matches('`');
        let fence = &opening[..opening.len() - language.len()];
        let indent = &fence[..fence.len() - fence.trim_start().len()];
        let body = lines.by_ref().map(|(_, text)| text).take_while(|text| text.trim_end() != fence);
        let code =
            body.map(|text| text.strip_prefix(indent).unwrap_or(text).to_owned() + "\n").collect();
        blocks.push(Block { line, language: language.trim().to_owned(), code });
    }
    blocks
}

fn check(Block { language, code, .. }: &Block) -> Result<(), String> {
    let expect = |arguments: &[&str], exit_code: i32| {
        let outcome = Sandbox::new().write("example.x", code).dslx(arguments);
        let complaint = format!(
            "`dslx {}` exits with {}\n{}{}",
            arguments[0], outcome.code, outcome.stdout, outcome.stderr
        );
        (outcome.code == exit_code).then_some(()).ok_or(complaint)
    };
    match language.as_str() {
        "dslx" => expect(&["test", "example.x"], 0)
            .and_then(|()| expect(&["fmt", "--check", "example.x"], 0)),
        "dslx-bad" => expect(&["test", "example.x"], 1),
        "dslx-snippet" => Ok(()),
        "ir" => expect(&["verify", "example.x"], 0),
        other if other.starts_with("dslx") => Err(format!("`{other}` is not a kind of block")),
        _ => Ok(()),
    }
}

fn faults(name: &str, page: &str) -> Vec<String> {
    let fault = |block: &Block| Some(format!("{name}:{}: {}", block.line, check(block).err()?));
    fenced_blocks(page).iter().filter_map(fault).collect()
}

#[test]
fn the_manuals_examples_hold() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..");
    let pages = [root.join("docs"), root.clone()]
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let pages = pages
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"));
    let pages: Vec<_> = pages.map(|path| (fs::read_to_string(&path).unwrap(), path)).collect();
    assert!(pages.iter().any(|(text, _)| text.contains("```dslx\n")));
    let name = |path: &Path| path.strip_prefix(&root).unwrap().display().to_string();
    let found: Vec<String> =
        pages.iter().flat_map(|(text, path)| faults(&name(path), text)).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_kind_of_wrong_block_is_caught() {
    let page = |language: &str, code: &str| {
        faults("p.md", &format!("- item\n  ```{language}\n  {code}\n  ```\n"))
    };
    assert_eq!(page("dslx", "const A = u8:1;"), [""; 0]);
    assert_eq!(page("dslx-bad", "const A = u8:256;"), [""; 0]);
    assert_eq!(page("dslx-snippet", "const A ="), [""; 0]);
    assert!(page("dslx", "const A = u8:256;")[0].starts_with("p.md:2: `dslx test` exits with 1"));
    assert!(page("dslx", "const A=u8:1;")[0].starts_with("p.md:2: `dslx fmt` exits with 1"));
    assert!(page("dslx-bad", "const A = u8:1;")[0].starts_with("p.md:2: `dslx test` exits with 0"));
    assert!(page("dslx-good", "")[0].contains("not a kind of block"));
}

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../docs").join(name))
        .unwrap()
}

#[test]
fn the_ir_reference_has_every_operation() {
    let page = page("ir.md");
    for name in dslx_ir::MNEMONICS {
        assert!(
            page.contains(&format!("`{name}`")) || page.contains(&format!("`{name}(")),
            "{name}"
        );
    }
}

#[test]
fn the_examples_in_the_help_lead_from_dslx_to_verilog() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.x", "fn add(a: u8, b: u8) -> u8 { a + b }");
    for command in ["ir", "verify", "opt", "eval", "gates", "delay", "benchmark", "codegen"] {
        let help = sandbox.dslx(&["help", command]).success();
        let (_, examples) = help.split_once("Example:\n").unwrap();
        let script = format!("dslx() {{ \"$0\" \"$@\"; }}\n{}", examples.lines().next().unwrap());
        sandbox.run(Path::new("sh"), &["-c", &script, crate::PROGRAM], "").success();
    }
    assert!(sandbox.read("adder.sv").contains("module __adder__add("));
}

/// Each `$` line of a `console` block must succeed, and print the lines below it among its own.
#[test]
fn the_tutorial_on_procs_can_be_followed() {
    let (sandbox, mut source, mut commands) = (Sandbox::new(), String::new(), 0);
    let tools = Path::new(crate::PROGRAM).parent().unwrap().to_str().unwrap();
    for Block { language, code, .. } in fenced_blocks(&page("procs-tutorial.md")) {
        match language.as_str() {
            "dslx" | "dslx-snippet" => {
                source += &code;
                sandbox.write("meter.x", &source);
            }
            "text" => _ = sandbox.write("samples.txt", &code),
            "console" => {
                for step in format!("\n{code}").split("\n$ ").skip(1) {
                    let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                    let script = format!("PATH=\"$0:$PATH\"; exec 2>&1; {command}");
                    let outcome = sandbox.run(Path::new("sh"), &["-c", &script, tools], "");
                    assert_eq!(outcome.code, 0, "{command}\n{}", outcome.stdout);
                    let mut printed = outcome.stdout.lines();
                    let is_printed = |line: &str| printed.any(|own| own.starts_with(line));
                    assert!(expected.lines().all(is_printed), "{command}\n{}", outcome.stdout);
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    assert_eq!(commands, 6);
}
