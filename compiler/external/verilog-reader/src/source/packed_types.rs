//! Writes the packed types of packages as plain vectors, for an older Yosys that cannot parse them.
//!
//! ```text
//! input types::pair_t pair      input logic [15:0] pair
//! types::pair_t'(sum)           $unsigned(16'(sum))
//! ```

use rustc_hash::FxHashMap;

use super::arrays::Dimension;
use super::tokens::{self, Tokens};
use super::{Edit, apply, modules, sections};

/// Deeper nesting than this is not understood, so that no text can exhaust the stack.
const DEEPEST_TYPE: u32 = 200;

#[derive(Clone, Copy)]
struct Shape {
    width: u64,
    is_signed: bool,
    /// An index picks the same bit as in a plain vector.
    is_vector: bool,
}

const BIT: Shape = Shape { width: 1, is_signed: false, is_vector: true };

/// By package and name.
type Types<'a> = FxHashMap<(&'a str, &'a str), Shape>;

/// The texts without their packages. `None` if they have none, or if the design needs more of a type than its width.
pub fn flatten(texts: &[String]) -> Option<Vec<String>> {
    let files = Vec::from_iter(texts.iter().map(|text| tokens::split(text)));
    let mut types = Types::default();
    for package in files.iter().flat_map(|file| sections(Tokens(file), "package", "endpackage")) {
        for start in (0..package.len()).filter(|&at| package.at(at) == "typedef") {
            if let Some((shape, name)) = parse(package, start + 1, &types, 0)
                && package.at(name + 1) == ";"
            {
                types.insert((package.at(0), package.at(name)), shape);
            }
        }
    }
    let flattened = texts.iter().zip(&files).map(|(text, file)| {
        let file = Tokens(file);
        let mut edits = Vec::new();
        for module in modules(file) {
            edits.extend(uses(module, &types)?);
        }
        for start in (0..file.len()).filter(|&at| file.at(at) == "package") {
            let end = (start..file.len()).find(|&at| file.at(at) == "endpackage")?;
            let label = if file.at(end + 1) == ":" && file.is_name(end + 2) { 2 } else { 0 };
            edits.push(Edit { bytes: file.bytes(start..end + 1 + label), text: String::new() });
        }
        Some(apply(text, edits))
    });
    flattened.collect::<Option<_>>().filter(|_| !types.is_empty())
}

/// The type that starts at a place of a package, and the place after it.
fn parse(package: Tokens, at: usize, types: &Types, depth: u32) -> Option<(Shape, usize)> {
    let inner = |at| (depth < DEEPEST_TYPE).then(|| parse(package, at, types, depth + 1))?;
    let signing = |at| {
        (
            package.at(at) == "signed",
            at + usize::from(matches!(package.at(at), "signed" | "unsigned")),
        )
    };
    let is_plain = matches!(package.at(at), "logic" | "bit" | "reg");
    let (mut shape, after) = match package.at(at) {
        _ if is_plain => {
            let (is_signed, after) = signing(at + 1);
            (Shape { is_signed, ..BIT }, after)
        }
        "enum" => {
            let (base, open) = inner(at + 1).filter(|&(_, open)| package.at(open) == "{")?;
            (base, package.find(open + 1, &["}"])? + 1)
        }
        "struct" if package.at(at + 1) == "packed" => {
            let (is_signed, open) = signing(at + 2);
            let (mut width, mut member) = (0u64, open + 1);
            while package.at(member) != "}" {
                let (shape, name) =
                    inner(member).filter(|&(_, name)| package.at(name + 1) == ";")?;
                (width, member) = (width.checked_add(shape.width)?, name + 2);
            }
            (Shape { width, is_signed, is_vector: true }, member + 1)
        }
        other if package.at(at + 1) == "::" => (*types.get(&(other, package.at(at + 2)))?, at + 3),
        name => (*types.get(&(package.at(0), name))?, at + 1),
    };
    let (dimensions, end) = package.brackets(after);
    for dimension in dimensions {
        let indices = Dimension(dimension).indices()?;
        shape = Shape {
            width: shape.width.checked_mul(indices.len() as u64)?,
            is_signed: shape.is_signed && is_plain,
            is_vector: shape.width == 1 && indices.last() == Some(&0),
        };
    }
    (shape.width > 0).then_some((shape, end))
}

fn uses(module: Tokens, types: &Types) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for at in (1..module.len()).filter(|&at| module.at(at + 1) == "::") {
        let Shape { width, is_signed, is_vector } =
            *types.get(&(module.at(at), module.at(at + 2)))?;
        let (bytes, sign) =
            (module.bytes(at..at + 3), if is_signed { "signed" } else { "unsigned" });
        if module.at(at + 3) == "'" {
            let close = module.find(at + 5, &[")"])?;
            edits.push(Edit { bytes, text: format!("${sign}({width}") });
            edits.push(Edit { bytes: module.bytes(close..close + 1), text: "))".into() });
            continue;
        }
        let name = module.at(at + 3);
        let looks_inside = |place: usize| {
            module.at(place) == name
                && (module.at(place + 1) == "." || (module.at(place + 1) == "[" && !is_vector))
        };
        // A further name after a comma would have the type too.
        let is_alone = module.at(at + 4) != "," || matches!(module.at(at + 5), "input" | "output");
        if !module.is_name(at + 3) || !is_alone || (0..module.len()).any(looks_inside) {
            return None;
        }
        let kind = if module.at(at - 1) == "wire" { "" } else { "logic " };
        let sign = if is_signed { "signed " } else { "" };
        edits.push(Edit { bytes, text: format!("{kind}{sign}[{}:0]", width - 1) });
    }
    Some(edits)
}
