//! The text in which commands and the fuzzer list the values on a channel.

use dslx_bits::{FormatPreference, Value};

/// One channel, as `dslx eval-proc --inputs_for_all_channels` reads it.
pub fn format_channel_values(name: &str, values: impl IntoIterator<Item = Value>) -> String {
    let lines =
        values.into_iter().map(|value| format!("  {}\n", value.format(FormatPreference::Hex)));
    format!("{name} : {{\n{}}}\n", lines.collect::<String>())
}
