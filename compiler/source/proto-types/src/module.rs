//! Writes the DSLX for a message.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use dslx_syntax::{TokenKind, tokenize};
use prost_reflect::{
    DynamicMessage, EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor, ReflectMessage, Value,
};

use crate::Converted;

type Result<T = ()> = std::result::Result<T, String>;

/// The parser of the text format recurses, and so does this module.
const MAX_DEPTH: usize = 1000;
const ENUM_TYPE: &str = "bits[32]";

#[derive(Default)]
struct Writer {
    /// The longest occurrence of each repeated field, by its full name.
    lengths: BTreeMap<String, usize>,
    /// The full name of each type that has been declared, by its name in DSLX.
    declared: BTreeMap<String, String>,
    left_out: BTreeSet<String>,
    text: String,
}

pub fn check_depth(text: &str) -> Result {
    let mut depth = 0usize;
    for each in text.chars() {
        match each {
            '{' | '<' if depth == MAX_DEPTH => {
                return Err(format!("messages nest more than {MAX_DEPTH} deep"));
            }
            '{' | '<' => depth += 1,
            '}' | '>' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

pub fn write(value: &DynamicMessage, constant: &str) -> Result<Converted> {
    check_name(constant, "the constant")?;
    let mut writer = Writer::default();
    writer.measure(value);
    writer.declare_message(&value.descriptor(), &mut Vec::new())?;
    let literal = writer.message(value);
    let _ = writeln!(writer.text, "pub const {constant} = {literal};");
    Ok(Converted { text: writer.text, left_out: writer.left_out.into_iter().collect() })
}

fn check_name(name: &str, of: &str) -> Result {
    let first = tokenize(name).next();
    match first
        .is_some_and(|token| token.kind == TokenKind::Ident && token.range() == (0..name.len()))
    {
        true => Ok(()),
        false => Err(format!("{of} cannot be called `{name}` in DSLX")),
    }
}

/// The name without its package, and with `_` for the dots of nested types.
fn type_name(full_name: &str, package: &str) -> String {
    full_name[package.len()..].trim_start_matches('.').replace('.', "_")
}

/// `None` for a kind that DSLX has no type for.
fn element_type(kind: &Kind) -> Option<String> {
    Some(match kind {
        Kind::Bool => "uN[1]".into(),
        Kind::Uint32 | Kind::Fixed32 => "uN[32]".into(),
        Kind::Uint64 | Kind::Fixed64 => "uN[64]".into(),
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 => "sN[32]".into(),
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 => "sN[64]".into(),
        Kind::Enum(own) => type_name(own.full_name(), own.package_name()),
        Kind::Message(own) if !own.is_map_entry() => type_name(own.full_name(), own.package_name()),
        Kind::Message(_) | Kind::Double | Kind::Float | Kind::String | Kind::Bytes => return None,
    })
}

impl Writer {
    fn measure(&mut self, message: &DynamicMessage) {
        for (field, value) in message.fields() {
            let elements = value.as_list().unwrap_or(std::slice::from_ref(value));
            let longest = self.lengths.entry(field.full_name().to_owned()).or_default();
            *longest = elements.len().max(*longest);
            elements.iter().filter_map(Value::as_message).for_each(|inner| self.measure(inner));
        }
    }

    /// The fields that the struct has, each with its type and, if it is repeated, its length.
    fn fields(&self, message: &MessageDescriptor) -> Vec<(FieldDescriptor, String, Option<usize>)> {
        let describe = |field: FieldDescriptor| {
            let length =
                field.is_list().then(|| self.lengths.get(field.full_name()).copied().unwrap_or(0));
            let ty = element_type(&field.kind()).filter(|_| length != Some(0))?;
            Some((field, ty, length))
        };
        // The descriptor's own order is that of the numbers, and a struct's order decides its bits.
        let declared = message.descriptor_proto().field.iter();
        declared
            .filter_map(|field| message.get_field_by_name(field.name()))
            .filter_map(describe)
            .collect()
    }

    /// Whether the type is yet to be declared.
    fn claim(&mut self, name: &str, full_name: &str) -> Result<bool> {
        check_name(name, &format!("`{full_name}`"))?;
        match self.declared.insert(name.to_owned(), full_name.to_owned()) {
            Some(other) if other != full_name => {
                Err(format!("`{other}` and `{full_name}` would both be `{name}`"))
            }
            earlier => Ok(earlier.is_none()),
        }
    }

    /// Declares the types of the fields first. `outer` are the messages that wait for this one.
    fn declare_message(&mut self, message: &MessageDescriptor, outer: &mut Vec<String>) -> Result {
        let (full_name, name) =
            (message.full_name(), type_name(message.full_name(), message.package_name()));
        if outer.iter().any(|each| each == full_name) {
            return Err(format!("`{full_name}` contains itself, which a struct cannot"));
        }
        if !self.claim(&name, full_name)? {
            return Ok(());
        }
        let unfit = message.fields().filter(|field| element_type(&field.kind()).is_none());
        self.left_out.extend(unfit.map(|field| field.full_name().to_owned()));
        outer.push(full_name.to_owned());
        let mut members = String::new();
        for (field, ty, length) in self.fields(message) {
            let own = field.name();
            check_name(own, &format!("`{}`", field.full_name()))?;
            match field.kind() {
                Kind::Message(inner) => self.declare_message(&inner, outer)?,
                Kind::Enum(inner) => self.declare_enum(&inner)?,
                _ => {}
            }
            let _ = match length {
                Some(_) if message.get_field_by_name(&format!("{own}_count")).is_some() => {
                    return Err(format!(
                        "`{full_name}` has a field `{own}_count`, and `{own}` needs that name"
                    ));
                }
                Some(length) => {
                    writeln!(members, "    {own}: {ty}[{length}],\n    {own}_count: u32,")
                }
                None => writeln!(members, "    {own}: {ty},"),
            };
        }
        outer.pop();
        let _ = writeln!(self.text, "pub struct {name} {{\n{members}}}\n");
        Ok(())
    }

    fn declare_enum(&mut self, own: &EnumDescriptor) -> Result {
        let name = type_name(own.full_name(), own.package_name());
        if self.claim(&name, own.full_name())? {
            let _ = writeln!(self.text, "pub enum {name} : {ENUM_TYPE} {{");
            for member in own.values() {
                check_name(member.name(), &format!("`{}`", member.full_name()))?;
                let _ = writeln!(
                    self.text,
                    "    {} = {},",
                    member.name(),
                    member.number().cast_unsigned()
                );
            }
            self.text += "}\n\n";
        }
        Ok(())
    }

    fn message(&self, message: &DynamicMessage) -> String {
        let descriptor = message.descriptor();
        let member = |(field, ty, length): (FieldDescriptor, String, Option<usize>)| {
            let (name, kind, value) = (field.name(), field.kind(), message.get_field(&field));
            let (Some(length), Some(given)) = (length, value.as_list()) else {
                return format!("{name}: {}", self.element(&value, &kind, &ty));
            };
            let padding = Value::default_value(&kind);
            let elements = given.iter().chain(std::iter::repeat(&padding)).take(length);
            let elements = Vec::from_iter(elements.map(|each| self.element(each, &kind, &ty)));
            format!("{name}: [{}], {name}_count: u32:{}", elements.join(", "), given.len())
        };
        let members = Vec::from_iter(self.fields(&descriptor).into_iter().map(member));
        let name = type_name(descriptor.full_name(), descriptor.package_name());
        format!("{name} {{ {} }}", members.join(", "))
    }

    fn element(&self, value: &Value, kind: &Kind, ty: &str) -> String {
        match value {
            Value::Bool(value) => format!("{ty}:{}", u8::from(*value)),
            Value::U32(value) => format!("{ty}:{value}"),
            Value::U64(value) => format!("{ty}:{value}"),
            Value::I32(value) => format!("{ty}:{value}"),
            Value::I64(value) => format!("{ty}:{value}"),
            Value::EnumNumber(number) => {
                match kind.as_enum().and_then(|own| own.get_value(*number)) {
                    Some(member) => format!("{ty}::{}", member.name()),
                    None => format!("{ENUM_TYPE}:{} as {ty}", number.cast_unsigned()),
                }
            }
            Value::Message(inner) => self.message(inner),
            _ => unreachable!("a field of any other kind is left out"),
        }
    }
}
