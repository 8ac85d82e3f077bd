//! Reads `.proto` files.

use prost_reflect::DescriptorPool;
use protox::file::{ChainFileResolver, File, FileResolver, GoogleFileResolver};
use protox::{Compiler, Error};

use crate::ReadSchema;

struct Resolver(ReadSchema);

impl FileResolver for Resolver {
    fn open_file(&self, name: &str) -> Result<File, Error> {
        let text = self.0(name).ok_or_else(|| Error::file_not_found(name))?;
        let text = text.map_err(|problem| Error::new(std::io::Error::other(problem)))?;
        File::from_source(name, &without_edition(&text))
    }
}

/// The parser knows no editions. For integers, enums and messages, `proto3` has the same fields.
fn without_edition(text: &str) -> String {
    let is_edition = |line: &str| {
        line.trim_start()
            .strip_prefix("edition")
            .is_some_and(|rest| rest.trim_start().starts_with('='))
    };
    let has_edition = text.lines().any(is_edition);
    let rewrite = |line: &str| match line.split_once(';') {
        Some((_, rest)) if is_edition(line) => format!("syntax = \"proto3\";{rest}\n"),
        Some((option, rest))
            if has_edition && option.trim_start().starts_with("option features.") =>
        {
            format!("{rest}\n")
        }
        _ => format!("{line}\n"),
    };
    text.lines().map(rewrite).collect()
}

pub fn compile(root: &str, read: ReadSchema) -> Result<DescriptorPool, String> {
    let mut resolver = ChainFileResolver::new();
    resolver.add(GoogleFileResolver::new());
    resolver.add(Resolver(read));
    let mut compiler = Compiler::with_file_resolver(resolver);
    // This form of the error starts with its file, line and column.
    compiler.open_file(root).map_err(|error| format!("{error:?}"))?;
    Ok(compiler.descriptor_pool())
}
