//! A program with its inputs and options, and the single file that holds all three.

use dslx_bits::{FormatPreference, Value};
use dslx_protos::{
    ChannelInputProto, ChannelInputsProto, CrasherConfigurationProto, FunctionArgsProto,
    SampleInputsProto, SampleOptionsProto, TextFormat,
};

/// What a sample's source is called, whatever its file is.
pub const MODULE_NAME: &str = "sample";
const BEGIN: &str = "// BEGIN_CONFIG";
const END: &str = "// END_CONFIG";

/// A program, with all that is needed to run it the same way again.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// DSLX or IR, as the options say.
    pub source: String,
    /// Which engines it meets, the flags of its hardware, and how the neighbours of that hardware behave.
    pub options: SampleOptionsProto,
    /// What it is run on.
    pub inputs: Inputs,
}

/// What the top of a sample is given.
#[derive(Clone, Debug, PartialEq)]
pub enum Inputs {
    /// For a function: one list of arguments for each call.
    Calls(Vec<Vec<Value>>),
    /// By the channel's name in the IR.
    Channels(Vec<(String, Vec<Value>)>),
}

fn spell(value: &Value) -> String {
    value.format(FormatPreference::Hex)
}

pub fn spell_arguments(arguments: &[Value]) -> String {
    arguments.iter().map(spell).collect::<Vec<_>>().join("; ")
}

fn read_values<'a>(texts: impl Iterator<Item = &'a str>) -> Result<Vec<Value>, String> {
    let read = |text| {
        dslx_ir::parse_value(text, None)
            .map_err(|error| format!("`{text}` is not a value: {}", error.message))
    };
    texts.map(str::trim).filter(|text| !text.is_empty()).map(read).collect()
}

/// Reads typed IR values with `;` between them.
pub fn read_arguments(line: &str) -> Result<Vec<Value>, String> {
    read_values(line.split(';'))
}

impl Inputs {
    /// As `dslx eval --input_file` or `dslx eval-proc --inputs_for_all_channels` reads them.
    pub fn text(&self) -> String {
        match self {
            Inputs::Calls(calls) => calls.iter().map(|call| spell_arguments(call) + "\n").collect(),
            Inputs::Channels(channels) => channels
                .iter()
                .map(|(name, values)| {
                    dslx_eval::format_channel_values(name, values.iter().cloned())
                })
                .collect(),
        }
    }

    fn to_message(&self) -> SampleInputsProto {
        let mut message = SampleInputsProto::default();
        match self {
            Inputs::Calls(calls) => {
                message.function_args = Some(FunctionArgsProto {
                    args: calls.iter().map(|call| spell_arguments(call)).collect(),
                });
            }
            Inputs::Channels(channels) => {
                let input = |(name, values): &(String, Vec<Value>)| ChannelInputProto {
                    channel_name: Some(name.clone()),
                    values: values.iter().map(spell).collect(),
                    ..Default::default()
                };
                message.channel_inputs =
                    Some(ChannelInputsProto { inputs: channels.iter().map(input).collect() });
            }
        }
        message
    }

    fn from_message(message: SampleInputsProto) -> Result<Inputs, String> {
        match (message.function_args, message.channel_inputs) {
            (Some(calls), None) => calls
                .args
                .iter()
                .map(|line| read_arguments(line))
                .collect::<Result<_, _>>()
                .map(Inputs::Calls),
            (None, Some(channels)) => {
                let read = |input: &ChannelInputProto| {
                    Ok((
                        input.channel_name().to_owned(),
                        read_values(input.values.iter().map(String::as_str))?,
                    ))
                };
                channels
                    .inputs
                    .iter()
                    .map(read)
                    .collect::<Result<_, String>>()
                    .map(Inputs::Channels)
            }
            _ => Err("`inputs` must have either `function_args` or `channel_inputs`".into()),
        }
    }
}

impl Sample {
    /// The file name that messages and saved folders give the source.
    pub fn source_name(&self) -> String {
        format!("{MODULE_NAME}.{}", if self.options.input_is_dslx() { "x" } else { "ir" })
    }

    /// The source, after a comment that holds the rest.
    pub fn to_reproducer(&self, exception: Option<&str>) -> String {
        let configuration = CrasherConfigurationProto {
            exception: exception.map(str::to_owned),
            sample_options: Some(self.options.clone()),
            inputs: Some(self.inputs.to_message()),
            ..Default::default()
        };
        let comment: String =
            configuration.to_text().lines().map(|line| format!("// {line}\n")).collect();
        format!("{BEGIN}\n{comment}{END}\n{}", self.source)
    }

    /// Reads what [`Sample::to_reproducer`] wrote, in this release or an earlier one.
    pub fn from_reproducer(text: &str) -> Result<Sample, String> {
        let missing = |marker| format!("this is not a reproducer: it has no line `{marker}`");
        let (before, rest) = text.split_once(BEGIN).ok_or_else(|| missing(BEGIN))?;
        let (comment, source) = rest.split_once(&format!("\n{END}")).ok_or_else(|| missing(END))?;
        // Errors keep the file's own line numbers.
        let mut message = "\n".repeat(before.matches('\n').count());
        message.extend(comment.split_inclusive('\n').map(|line| line.replacen("//", "  ", 1)));
        let configuration =
            CrasherConfigurationProto::from_text(&message).map_err(|error| error.to_string())?;
        let options =
            configuration.sample_options.ok_or("the configuration has no `sample_options`")?;
        let inputs =
            Inputs::from_message(configuration.inputs.ok_or("the configuration has no `inputs`")?)?;
        Ok(Sample {
            source: source.strip_prefix('\n').unwrap_or(source).to_owned(),
            options,
            inputs,
        })
    }
}
