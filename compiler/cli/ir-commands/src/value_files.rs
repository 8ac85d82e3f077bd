//! Reads values as users give them: arguments, the contents of channels, and messages.

use std::path::Path;

use dslx_bits::{Type, Value};
use dslx_frame::{Context, Error, FILES, Result, display_name, read_text};
use dslx_protos::{ChannelInputProto, Message, TextFormat};

/// Reads a message in either of its forms.
pub fn read_message<M: Message + TextFormat + Default>(path: &Path) -> Result<M> {
    Ok(FILES.read_message(path)?)
}

/// The lines that are not blank, each after its place as `file:line`.
pub fn read_lines(path: &Path) -> Result<Vec<(String, String)>> {
    let (text, name) = (read_text(path)?, display_name(path));
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    Ok(lines.map(|(number, line)| (format!("{name}:{number}"), line.to_owned())).collect())
}

/// A value of a known type, in which bare numbers will do. The error quotes the text.
pub fn parse_value(text: &str, ty: &Type) -> std::result::Result<Value, String> {
    dslx_ir::parse_value(text.trim(), Some(ty))
        .map_err(|error| format!("`{}` is not a `{ty}`: {}", text.trim(), error.message))
}

/// Values with `;` between them.
pub fn parse_arguments(line: &str, types: &[Type]) -> std::result::Result<Vec<Value>, String> {
    let texts: Vec<&str> = line.split(';').filter(|text| !text.trim().is_empty()).collect();
    if texts.len() != types.len() {
        return Err(format!("the design takes {} argument(s), not {}", types.len(), texts.len()));
    }
    texts.into_iter().zip(types).map(|(text, ty)| parse_value(text, ty)).collect()
}

/// For each channel: `NAME : {`, a value on each line, and `}`.
pub fn read_channel_values(path: &Path) -> Result<Vec<ChannelInputProto>> {
    let (mut inputs, mut open) = (Vec::new(), None::<ChannelInputProto>);
    for (place, line) in read_lines(path)? {
        match &mut open {
            Some(_) if line == "}" => inputs.extend(open.take()),
            Some(input) => input.values.push(line),
            None => {
                let name =
                    line.strip_suffix('{').and_then(|rest| rest.trim_end().strip_suffix(':'));
                let name = name.context(format!("{place}: expected `CHANNEL : {{`"))?;
                open = Some(ChannelInputProto {
                    channel_name: Some(name.trim().to_owned()),
                    ..Default::default()
                });
            }
        }
    }
    match open {
        Some(input) => Err(Error::input(format!(
            "{}: the values of `{}` have no closing `}}`",
            path.display(),
            input.channel_name()
        ))),
        None => Ok(inputs),
    }
}
