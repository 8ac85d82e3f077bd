//! The DSLX in the README and the manual is what its fence says that it is.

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
