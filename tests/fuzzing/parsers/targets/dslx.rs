//! Any text gets diagnostics, or else a format that parses and valid IR.

#![no_main]

use dslx_diag::{SourceMap, Style};
use dslx_sema::{Import, Limits, Loader, Options, Root};

struct NoImports;

impl Loader for NoImports {
    fn load(&mut self, path: &str, _: &SourceMap) -> Result<Import, String> {
        Err(format!("there is no {path}"))
    }
}

/// Low, so that time goes to many inputs rather than to a few large designs.
const LIMITS: Limits = Limits {
    max_bit_width: 1024,
    max_array_size: 1024,
    max_instantiation_depth: 32,
    max_program_size: 20_000,
    max_constant_steps: 20_000,
    max_expanded_size: 20_000,
    ..Limits::DEFAULT
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, sources) = (String::from_utf8_lossy(bytes), SourceMap::new());
    let file = sources.add("input.x", &*text);
    if let Ok(formatted) = dslx_fmt::format(file, &text, LIMITS.max_nesting_depth) {
        let again = dslx_fmt::format(file, &formatted, LIMITS.max_nesting_depth);
        assert!(again.is_ok(), "the formatter wrote what does not parse:\n{formatted}");
    }
    let options = Options { limits: LIMITS, ..Options::default() };
    let root = Root { name: "input".into(), file };
    let outcome = dslx_sema::check(&sources, &[root], &mut NoImports, &options);
    for diagnostic in outcome.diagnostics.iter().take(4) {
        diagnostic.render(&sources, Style::Plain);
    }
    let options = dslx_lower::Options::default();
    if !outcome.has_errors()
        && let Ok(converted) =
            dslx_lower::convert_modules(&outcome.program, &sources, &outcome.modules, &options)
    {
        dslx_ir::verify(&converted.package).expect("the converter's IR is valid");
    }
});
