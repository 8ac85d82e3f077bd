//! A protocol buffer as DSLX: a struct for each of its message types, and a constant with its value.
//!
//! The types depend on the value, since DSLX has no arrays of varying length. A repeated field is as
//! long as its longest occurrence, and `NAME_count` says how many of its elements count. It reads no
//! file itself.

#![warn(missing_docs)]

mod module;
mod schema;

use prost_reflect::DynamicMessage;

/// The text of a `.proto` file by its import path, or `None` if there is none.
pub type ReadSchema = Box<dyn Fn(&str) -> Option<Result<String, String>>>;

/// What to convert.
pub struct Request<'a> {
    /// The import path of the file that defines the message, or imports its definition.
    pub schema: &'a str,
    /// The message's name, with its package.
    pub message: &'a str,
    /// The value, in the text format.
    pub value: &'a str,
    /// What errors call that text.
    pub value_name: &'a str,
    /// The name of the constant.
    pub constant: &'a str,
}

/// The result of a conversion.
pub struct Converted {
    /// A whole DSLX module.
    pub text: String,
    /// The fields that have no form in DSLX, such as strings, by their full names.
    pub left_out: Vec<String>,
}

/// The error is a sentence for the user.
pub fn convert(request: &Request, read: ReadSchema) -> Result<Converted, String> {
    let pool = schema::compile(request.schema, read)?;
    let descriptor = pool.get_message_by_name(request.message).ok_or_else(|| {
        let own = pool.all_messages().filter(|each| each.parent_file().name() == request.schema);
        let known = Vec::from_iter(own.map(|each| each.full_name().to_owned())).join(", ");
        format!("{} has no message `{}`; it has: {known}", request.schema, request.message)
    })?;
    module::check_depth(request.value)
        .map_err(|problem| format!("{}: {problem}", request.value_name))?;
    let value = DynamicMessage::parse_text_format(descriptor, request.value)
        .map_err(|error| format!("{}: {error}", request.value_name))?;
    module::write(&value, request.constant)
}
