//! Names, strings and values as C++ spells them.

use std::collections::BTreeSet;

use dslx_bits::Value;
use dslx_headers::cpp_field_name;
use dslx_ir::{Package, Top};
use dslx_jit::{EntryPoint, Site, bytes_of};
use heck::ToUpperCamelCase;

/// What a class may not be called, since it has a member of that name.
const MEMBERS: &[&str] = &[
    "Arguments",
    "Create",
    "Inputs",
    "Outputs",
    "Reset",
    "Result",
    "Results",
    "Run",
    "RunOneCycle",
    "Tick",
    "TickUntilBlocked",
];

pub fn identifier(name: &str) -> String {
    let name = name.replace(|char: char| !char.is_ascii_alphanumeric(), "_");
    if name.starts_with(|char: char| char.is_ascii_digit()) {
        format!("_{name}")
    } else {
        cpp_field_name(&name)
    }
}

pub fn is_identifier(name: &str) -> bool {
    !name.is_empty() && identifier(name) == name
}

/// The top's name without its package's.
pub fn short_name(package: &Package, top: Top) -> String {
    let name = package.name_of(top);
    let name = name.strip_prefix("__itok").unwrap_or(name);
    let short =
        name.strip_prefix(&format!("__{}__", package.name)).filter(|short| !short.is_empty());
    identifier(short.map_or(name, |short| short.strip_suffix("_0_next").unwrap_or(short)))
}

pub fn class_name(name: &str) -> String {
    let class = camel_case(name);
    if MEMBERS.contains(&class.as_str()) { class + "Design" } else { class }
}

pub fn camel_case(name: &str) -> String {
    identifier(&name.to_upper_camel_case()).replacen('_', "N", 1)
}

/// Keeps apart names that came out the same.
pub fn distinct(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let claim = |name: String| {
        let mut candidates =
            std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}_{number}")));
        candidates
            .find(|candidate| taken.insert(candidate.clone()))
            .expect("the numbers do not run out")
    };
    names.into_iter().map(claim).collect()
}

pub fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

pub fn byte_list(bytes: &[u8]) -> String {
    format!("{{{}}}", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(", "))
}

/// Without the zeros at its end.
pub fn leading_bytes(value: &Value) -> String {
    let bytes = bytes_of(value);
    byte_list(&bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)])
}

pub fn failure(site: &Site) -> String {
    match site {
        Site::Fails(failure) => string(&failure.to_string()),
        Site::Hosted { .. } => "nullptr".to_owned(),
    }
}

/// Statements that call a function's code, and return from the caller if an assertion fails.
pub fn checked_call(entry: &EntryPoint, arguments: &str, result: &str) -> String {
    let failures: String =
        entry.sites.iter().map(|site| format!(",\n        {}", failure(site))).collect();
    format!(
        "    static constexpr const char* kFailures[] = {{nullptr{failures}}};
    if (std::uint32_t status = {}(nullptr, scratch_.data(), &{arguments}, &{result})) {{
      return ::dslx_aot::Status(kFailures[status]);
    }}",
        entry.symbol
    )
}

pub fn scratch(entry: &EntryPoint) -> String {
    format!(
        "  std::vector<std::uint64_t> scratch_ = std::vector<std::uint64_t>({});",
        entry.frame_size.div_ceil(8)
    )
}

pub fn create(class: &str) -> String {
    format!(
        "  static ::dslx_aot::StatusOr<std::unique_ptr<{class}>> Create() {{ return std::make_unique<{class}>(); }}"
    )
}
