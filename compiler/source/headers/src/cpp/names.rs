//! C++ names for DSLX names.

use dslx_hir::Enum;
use heck::ToUpperCamelCase;
use rustc_hash::FxHashSet;

const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue \
    decltype default delete do double dynamic_cast else enum explicit export extern false float for friend goto if \
    inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires return short signed sizeof static static_assert static_cast struct switch \
    template this thread_local throw true try typedef typeid typename union unsigned using virtual void volatile \
    wchar_t while xor xor_eq";

/// A keyword gets an underscore before it.
pub fn field_name(name: &str) -> String {
    let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_keyword { format!("_{name}") } else { name.replace('\'', "_prime") }
}

/// `WORD_SIZE` and `word_size` become `kWordSize`.
pub fn constant_name(name: &str) -> String {
    format!("k{}", name.to_upper_camel_case())
}

/// The name of each variant. `A_1` and `A1` would be the same, so the later one gets an underscore.
pub fn members(source: &Enum) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let names = source.variants.iter().map(|variant| {
        let mut name = constant_name(&variant.name);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    });
    names.collect()
}
