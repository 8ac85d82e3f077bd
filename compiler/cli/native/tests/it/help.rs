//! `--help`, for every command: this program has them all.

use crate::sandbox::Sandbox;

#[test]
fn each_command_has_an_example_that_uses_only_its_own_flags() {
    let sandbox = Sandbox::new();
    let overview = sandbox.dslx(&["--help"]).success();
    let rows = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = rows
        .filter_map(|row| row.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.contains(&"build") && names.contains(&"prove"), "{overview}");
    for name in names {
        let help = sandbox.dslx(&[name, "--help"]).success();
        let (flags, examples) =
            help.split_once("\nExample:\n").unwrap_or_else(|| panic!("`{name}` has no example"));
        let call = format!("dslx {name}");
        let uses: Vec<&str> = examples
            .lines()
            .filter_map(|line| line.split_once(&call)?.1.split('|').next())
            .collect();
        assert!(!uses.is_empty(), "no example runs `{call}`");
        let declared: Vec<&str> = flags
            .split([' ', '=', '[', ',', '\n'])
            .filter_map(|word| word.strip_prefix("--"))
            .collect();
        for word in uses.iter().flat_map(|line| line.split_whitespace()) {
            let Some(flag) = word.strip_prefix("--").and_then(|rest| rest.split('=').next()) else {
                continue;
            };
            let is_declared = |flag: &str| declared.contains(&flag);
            assert!(
                is_declared(flag) || flag.strip_prefix("no").is_some_and(is_declared),
                "`{call}` has no `--{flag}`"
            );
        }
    }
}
