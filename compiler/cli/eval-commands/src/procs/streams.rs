//! The values that go into a design's channels, and those that come out or should.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use dslx_bits::{FormatPreference, Type, Value};
use dslx_eval::{RandomStream, format_channel_values};
use dslx_frame::{Context, Error, Result};
use dslx_ir::{ChannelKind, Direction};
use dslx_ir_commands::{parse_value, read_channel_values, read_lines, read_message};
use dslx_protos::{ChannelInputProto, SampleInputsProto};

/// About what a value takes in a file.
const BYTES_PER_VALUE: u64 = 16;
/// They are all made before the run, so they must fit in memory.
const MAX_RANDOM_INPUTS: u64 = 100_000_000;

#[derive(clap::Args)]
#[command(next_help_heading = "Values")]
pub(super) struct StreamFlags {
    /// A file for each input channel, with a value on each line.
    #[arg(long, value_delimiter = ',', value_name = "CHANNEL=FILE,...")]
    inputs_for_channels: Vec<String>,
    /// One file for all: `CHANNEL : {`, a value on each line, and `}`.
    #[arg(long, value_name = "FILE")]
    inputs_for_all_channels: Option<PathBuf>,
    /// A SampleInputsProto with the inputs.
    #[arg(long, value_name = "FILE")]
    testvector_textproto: Option<PathBuf>,
    /// How many random values each input channel gets that is given none. With no number, one for each tick.
    #[arg(long, num_args = 0..=1, default_value = "0", value_name = "N", value_parser = parse_count)]
    random_inputs: RandomInputs,
    /// Picks random values and stalls.
    #[arg(long, default_value_t = 42, alias = "seed")]
    random_seed: u64,
    /// What must come out, as for --inputs_for_channels. If nothing is expected, the outputs are printed.
    #[arg(long, value_delimiter = ',', value_name = "CHANNEL=FILE,...")]
    expected_outputs_for_channels: Vec<String>,
    /// What must come out, as for --inputs_for_all_channels.
    #[arg(long, value_name = "FILE")]
    expected_outputs_for_all_channels: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum RandomInputs {
    Count(u64),
    /// What the flag means in XLS, where it is a boolean.
    EveryTick,
}

fn parse_count(text: &str) -> std::result::Result<RandomInputs, String> {
    match (text, text.parse()) {
        ("true", _) => Ok(RandomInputs::EveryTick),
        ("false", _) => Ok(RandomInputs::Count(0)),
        (_, Ok(count @ ..=MAX_RANDOM_INPUTS)) => Ok(RandomInputs::Count(count)),
        _ => Err(format!("it must be true, false, or a number up to {MAX_RANDOM_INPUTS}")),
    }
}

/// A channel that leads into the design or out of it.
pub(super) struct Stream {
    pub name: String,
    pub ty: Type,
    /// As the design sees it.
    pub direction: Direction,
    pub kind: ChannelKind,
    /// What is yet to go in, or what has come out.
    pub values: VecDeque<Value>,
    expected: Option<Vec<Value>>,
}

pub(super) struct Streams(pub Vec<Stream>);

impl Stream {
    pub fn new(name: &str, ty: &Type, direction: Direction, kind: ChannelKind) -> Stream {
        Stream {
            name: name.to_owned(),
            ty: ty.clone(),
            direction,
            kind,
            values: VecDeque::new(),
            expected: None,
        }
    }

    /// Records an output. A single-value channel shows each change.
    pub fn push(&mut self, value: Value) {
        if self.kind == ChannelKind::Streaming || self.values.back() != Some(&value) {
            self.values.push_back(value);
        }
    }

    fn missing(&self) -> usize {
        self.expected
            .as_ref()
            .map_or(0, |expected| expected.len().saturating_sub(self.values.len()))
    }

    fn check(&self) -> Result {
        let show = |value: &Value| value.format(FormatPreference::Hex);
        let mut pairs = self.expected.iter().flatten().zip(&self.values).enumerate();
        match pairs.find(|(_, (expected, actual))| expected != actual) {
            Some((at, (expected, actual))) => Err(Error::input(format!(
                "value {} of `{}` is {}, but {} is expected",
                at + 1,
                self.name,
                show(actual),
                show(expected)
            ))),
            None => Ok(()),
        }
    }
}

impl StreamFlags {
    pub fn random(&self) -> RandomStream {
        RandomStream::new(self.random_seed)
    }

    /// Roughly how many values there are, found without reading them.
    pub fn length_hint(&self) -> u64 {
        let listed = self
            .inputs_for_channels
            .iter()
            .chain(&self.expected_outputs_for_channels)
            .filter_map(|entry| Some(Path::new(entry.split_once('=')?.1)));
        let whole = [
            &self.inputs_for_all_channels,
            &self.testvector_textproto,
            &self.expected_outputs_for_all_channels,
        ];
        let sizes = listed
            .chain(whole.into_iter().flatten().map(PathBuf::as_path))
            .filter_map(|path| path.metadata().ok());
        sizes
            .map(|metadata| metadata.len() / BYTES_PER_VALUE)
            .fold(self.random_count(None).unwrap_or(0), u64::max)
    }

    fn random_count(&self, ticks: Option<u64>) -> Result<u64> {
        match self.random_inputs {
            RandomInputs::Count(count) => Ok(count),
            RandomInputs::EveryTick => ticks.filter(|&ticks| ticks <= MAX_RANDOM_INPUTS).ok_or_else(|| {
                Error::usage(format!("with no number, --random_inputs needs --ticks, of at most {MAX_RANDOM_INPUTS}"))
            }),
        }
    }

    /// Gives the design's channels their values.
    pub fn open(&self, streams: Vec<Stream>, ticks: Option<u64>) -> Result<Streams> {
        let random_count = self.random_count(ticks)?;
        let mut streams = Streams(streams);
        let mut inputs = read(&self.inputs_for_channels, self.inputs_for_all_channels.as_deref())?;
        if let Some(path) = &self.testvector_textproto {
            let vectors: SampleInputsProto = read_message(path)?;
            inputs.extend(
                vectors
                    .channel_inputs
                    .context(format!("{} has no `channel_inputs`", path.display()))?
                    .inputs,
            );
        }
        for given in inputs {
            let (stream, values) = streams.parse(&given, Direction::Receive)?;
            stream.values.extend(values);
        }
        for given in read(
            &self.expected_outputs_for_channels,
            self.expected_outputs_for_all_channels.as_deref(),
        )? {
            let (stream, values) = streams.parse(&given, Direction::Send)?;
            stream.expected.get_or_insert_default().extend(values);
        }
        for (number, stream) in (1..).zip(&mut streams.0).filter(|(_, stream)| {
            stream.direction == Direction::Receive && stream.values.is_empty()
        }) {
            let random = self.random().fork(number);
            stream.values.extend((0..random_count).map(|index| {
                let mut leaves = 0..;
                stream.ty.value_from_fn(&mut |width| {
                    random.fork(leaves.next().unwrap_or(0)).bits(width, index)
                })
            }));
        }
        Ok(streams)
    }
}

fn read(entries: &[String], whole: Option<&Path>) -> Result<Vec<ChannelInputProto>> {
    let mut channels = whole.map(read_channel_values).transpose()?.unwrap_or_default();
    for entry in entries.iter().filter(|entry| !entry.is_empty()) {
        let (name, path) = entry
            .split_once('=')
            .ok_or_else(|| Error::usage(format!("`{entry}` is not CHANNEL=FILE")))?;
        let values = read_lines(Path::new(path))?.into_iter().map(|(_, line)| line).collect();
        channels.push(ChannelInputProto {
            channel_name: Some(name.to_owned()),
            values,
            ..Default::default()
        });
    }
    Ok(channels)
}

impl Streams {
    fn parse(
        &mut self,
        given: &ChannelInputProto,
        direction: Direction,
    ) -> Result<(&mut Stream, Vec<Value>)> {
        let name = given.channel_name();
        let Some(at) =
            self.0.iter().position(|stream| stream.direction == direction && stream.name == name)
        else {
            let kind = if direction == Direction::Receive { "input" } else { "output" };
            let known: Vec<&str> = self
                .0
                .iter()
                .filter(|stream| stream.direction == direction)
                .map(|stream| stream.name.as_str())
                .collect();
            return Err(Error::input(format!(
                "the design has no {kind} `{name}`; it has: {}",
                known.join(", ")
            )));
        };
        let stream = &mut self.0[at];
        let parse = |(number, text): (u64, &String)| {
            parse_value(text, &stream.ty).context(format!("value {number} of `{name}`"))
        };
        let values = (1..).zip(&given.values).map(parse).collect::<Result<_>>()?;
        Ok((stream, values))
    }

    fn expects(&self) -> bool {
        self.0.iter().any(|stream| stream.expected.is_some())
    }

    /// Whether something is expected, and all of it has come.
    pub fn are_complete(&self) -> bool {
        self.expects() && self.0.iter().all(|stream| stream.missing() == 0)
    }

    /// Fails on a wrong or missing output. `why` says why no more came.
    pub fn check(&self, why: impl FnOnce() -> String) -> Result {
        self.0.iter().try_for_each(Stream::check)?;
        match self.0.iter().find(|stream| stream.missing() > 0) {
            Some(stream) => {
                let came = stream.values.len();
                Err(Error::input(format!(
                    "`{}` gave {came} of its {} expected values: {}",
                    stream.name,
                    came + stream.missing(),
                    why()
                )))
            }
            None => Ok(()),
        }
    }

    /// What to print: the outputs, if nothing was expected.
    pub fn into_text(self) -> String {
        let prints = !self.expects();
        let outputs =
            self.0.into_iter().filter(|stream| prints && stream.direction == Direction::Send);
        outputs.map(|stream| format_channel_values(&stream.name, stream.values)).collect()
    }
}
