//! C++ types that lie in memory as the compiled code expects.

use dslx_bits::Type;
use dslx_jit::Layout;

/// The tuples that a class uses, each after those that it holds.
#[derive(Default)]
pub struct Types {
    tuples: Vec<Type>,
    pub definitions: String,
}

impl Types {
    pub fn spell(&mut self, ty: &Type) -> String {
        match ty {
            Type::Bits(width @ 65..) => {
                format!("std::array<std::uint64_t, {}>", width.div_ceil(64))
            }
            Type::Bits(_) => format!("std::uint{}_t", Layout::of(ty).size * 8),
            Type::Array(element, count @ 1..) => {
                format!("std::array<{}, {count}>", self.spell(element))
            }
            Type::Tuple(fields) => match &fields[..] {
                [] => "::dslx_aot::Empty".to_owned(),
                [Type::Bits(1), Type::Bits(8), Type::Bits(23)] => "::dslx_aot::Float32".to_owned(),
                [Type::Bits(1), Type::Bits(11), Type::Bits(52)] => "::dslx_aot::Float64".to_owned(),
                fields => self.tuple(ty, fields),
            },
            Type::Array(..) | Type::Token => "::dslx_aot::Empty".to_owned(),
        }
    }

    fn tuple(&mut self, ty: &Type, fields: &[Type]) -> String {
        if let Some(at) = self.tuples.iter().position(|known| known == ty) {
            return format!("Tuple{at}");
        }
        let members =
            self.members(fields.iter().enumerate().map(|(at, field)| (format!("_{at}"), field)));
        let name = format!("Tuple{}", self.tuples.len());
        self.tuples.push(ty.clone());
        self.definitions += &format!(
            "  struct {name} {{\n{members}  }};\n  static_assert(sizeof({name}) == {});\n",
            Layout::of(ty).size
        );
        name
    }

    /// The inside of a struct.
    pub fn members<'t>(&mut self, members: impl IntoIterator<Item = (String, &'t Type)>) -> String {
        members
            .into_iter()
            .map(|(name, ty)| format!("    {} {name}{{}};\n", self.spell(ty)))
            .collect()
    }
}

/// Statements that clear the bits past the width of each of a value's numbers.
pub fn truncate(place: &str, ty: &Type) -> String {
    match truncate_within(place, ty, 0) {
        statements if statements.is_empty() => statements,
        statements => format!("   {statements}\n"),
    }
}

fn truncate_within(place: &str, ty: &Type, depth: usize) -> String {
    match ty {
        Type::Bits(width) if *width as usize == Layout::of(ty).size * 8 => String::new(),
        Type::Bits(width) => {
            let word = if *width > 64 { ".back()" } else { "" };
            format!(" {place}{word} &= {:#x}u;", (1u64 << (width % 64)) - 1)
        }
        Type::Tuple(fields) => fields
            .iter()
            .enumerate()
            .map(|(at, field)| truncate_within(&format!("{place}._{at}"), field, depth))
            .collect(),
        Type::Array(element, 1..) => {
            match truncate_within(&format!("each{depth}"), element, depth + 1) {
                body if body.is_empty() => body,
                body => format!(" for (auto& each{depth} : {place}) {{{body} }}"),
            }
        }
        Type::Array(..) | Type::Token => String::new(),
    }
}
