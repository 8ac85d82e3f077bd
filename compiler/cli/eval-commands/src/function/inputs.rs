//! The arguments of each run.

use std::path::PathBuf;

use dslx_bits::{Type, Value};
use dslx_eval::{Compiler, FunctionEvaluator, RandomStream, Samples, Tiering};
use dslx_flow::{Part, RootFile};
use dslx_frame::{Context, Error, FILES, Result, display_name, report};
use dslx_ir::{FuncId, Function, Package};
use dslx_ir_commands::{parse_arguments, read_lines, read_message, top_function};
use dslx_protos::SampleInputsProto;
use dslx_source_commands::LoadFlags;

#[derive(clap::Args)]
#[command(next_help_heading = "Arguments")]
pub(super) struct InputFlags {
    /// The arguments, with `;` between them.
    #[arg(long, value_name = "VALUES")]
    input: Option<String>,
    /// A file with such arguments on each line.
    #[arg(long, value_name = "FILE")]
    input_file: Option<PathBuf>,
    /// A SampleInputsProto with the arguments.
    #[arg(long, value_name = "FILE")]
    testvector_textproto: Option<PathBuf>,
    /// How many random arguments to try.
    #[arg(long, default_value_t = 0, value_name = "N")]
    random_inputs: u64,
    /// Picks the random arguments.
    #[arg(long, default_value_t = 1, alias = "random_seed")]
    seed: u64,
    /// DSLX with a function `validator`, of the same parameters. Random arguments must satisfy it.
    #[arg(long, value_name = "DSLX")]
    input_validator_expr: Option<String>,
    /// A file with such DSLX.
    #[arg(long, value_name = "FILE")]
    input_validator_path: Option<PathBuf>,
    /// How many times to draw one run's arguments before giving up.
    #[arg(long, default_value_t = 1024, value_name = "N")]
    input_validator_limit: u64,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) enum Inputs {
    Given(Vec<Vec<Value>>),
    Random(Box<Random>),
}

pub(super) struct Random {
    count: u64,
    stream: RandomStream,
    types: Vec<Type>,
    leaf_count: usize,
    validator: Option<(Package, FuncId)>,
    attempts: u64,
}

impl InputFlags {
    pub fn read(&self, function: &Function) -> Result<Inputs> {
        let types: Vec<Type> = function.param_types().cloned().collect();
        let input = self.input.as_ref().filter(|text| !text.is_empty());
        let sources = [
            input.is_some(),
            self.input_file.is_some(),
            self.testvector_textproto.is_some(),
            self.random_inputs > 0,
        ];
        let given = sources.iter().filter(|&&is_given| is_given).count();
        if given > 1 || (given == 0 && !types.is_empty()) {
            return Err(Error::usage(
                "give one of --input, --input_file, --testvector_textproto and --random_inputs",
            ));
        }
        let validator = self.validator(&types)?;
        if self.random_inputs > 0 {
            let leaf_count = types.iter().map(|ty| ty.zero().leaves().len()).sum();
            let (count, stream, attempts) =
                (self.random_inputs, RandomStream::new(self.seed), self.input_validator_limit);
            return Ok(Inputs::Random(Box::new(Random {
                count,
                stream,
                types,
                leaf_count,
                validator,
                attempts,
            })));
        }
        if validator.is_some() {
            return Err(Error::usage("an input validator needs --random_inputs"));
        }
        let lines = match (&self.input_file, &self.testvector_textproto) {
            (Some(path), _) => read_lines(path)?,
            (_, Some(path)) => {
                let vectors: SampleInputsProto = read_message(path)?;
                let lines = vectors
                    .function_args
                    .context(format!("{} has no `function_args`", path.display()))?
                    .args;
                (1..)
                    .zip(lines)
                    .map(|(number, line)| (format!("{}: vector {number}", path.display()), line))
                    .collect()
            }
            _ => vec![("--input".to_owned(), input.cloned().unwrap_or_default())],
        };
        lines
            .iter()
            .map(|(place, line)| parse_arguments(line, &types).context(place))
            .collect::<Result<_>>()
            .map(Inputs::Given)
    }

    fn validator(&self, types: &[Type]) -> Result<Option<(Package, FuncId)>> {
        let expression = self.input_validator_expr.as_ref().filter(|text| !text.is_empty());
        let root = match (expression, &self.input_validator_path) {
            (None, None) => return Ok(None),
            (Some(text), None) => RootFile::with_text("--input_validator_expr", text),
            (None, Some(path)) => RootFile::new(path),
            _ => {
                return Err(Error::usage(
                    "give --input_validator_expr or --input_validator_path, not both",
                ));
            }
        };
        let name = display_name(&root.path);
        let root = RootFile { module: "input_validator".to_owned(), ..root };
        let checked = dslx_flow::check(FILES, &[root], &self.loading.options()?)?;
        report(&checked.findings());
        let package = checked.convert(Part::All, &Default::default())?.package;
        let id = ["__input_validator__validator", "__itok__input_validator__validator"]
            .iter()
            .find_map(|name| top_function(&package, Some(name)).ok());
        let id = id.context(format!("{name} has no function `validator`"))?;
        let function = &package.functions[id];
        if !function.param_types().eq(types) || *function.result_type() != Type::BOOL {
            let wanted = Type::tuple(types.iter().cloned());
            return Err(Error::input(format!(
                "{name}: `validator` must take {wanted} and return a bool; if it asserts or traces, it must be `pub`"
            )));
        }
        Ok(Some((package, id)))
    }
}

/// Makes the arguments on one thread.
pub(super) struct Drawer<'i> {
    inputs: &'i Inputs,
    validator: Option<FunctionEvaluator<'i>>,
}

impl Inputs {
    pub fn count(&self) -> u64 {
        match self {
            Inputs::Given(calls) => calls.len() as u64,
            Inputs::Random(random) => random.count,
        }
    }

    pub fn drawer<'i>(&'i self, compiler: Option<&'i dyn Compiler>) -> Drawer<'i> {
        let Inputs::Random(random) = self else { return Drawer { inputs: self, validator: None } };
        let mut validator =
            random.validator.as_ref().map(|(package, id)| FunctionEvaluator::new(package, *id));
        if let (Some(validator), Some(compiler)) = (&mut validator, compiler) {
            // Only an eager compiler can fail.
            let _ = validator.use_compiler(Tiering { compiler, is_eager: false });
        }
        Drawer { inputs: self, validator }
    }

    /// Gives a batch the arguments from `first` on without making values of them, if that can be done.
    pub fn fill(&self, first: u64, samples: &mut dyn Samples) -> bool {
        let Inputs::Random(random) = self else { return false };
        if random.validator.is_none() {
            let stream = random.stream.fork(0);
            (0..random.leaf_count)
                .for_each(|leaf| samples.column(leaf).randomise(stream.fork(leaf as u64), first));
        }
        random.validator.is_none()
    }
}

impl Drawer<'_> {
    pub fn arguments(&mut self, index: u64) -> Result<Vec<Value>> {
        let random = match self.inputs {
            Inputs::Given(calls) => return Ok(calls[index as usize].clone()),
            Inputs::Random(random) => random,
        };
        let draw = |attempt| {
            let (stream, mut leaves) = (random.stream.fork(attempt), 0..);
            let mut leaf = |width| stream.fork(leaves.next().unwrap_or(0)).bits(width, index);
            random.types.iter().map(|ty| ty.value_from_fn(&mut leaf)).collect::<Vec<_>>()
        };
        let Some(validator) = &mut self.validator else { return Ok(draw(0)) };
        for arguments in (0..random.attempts).map(draw) {
            let is_valid = validator.run(&arguments).context("in the input validator")?.is_true();
            validator.take_events();
            if is_valid {
                return Ok(arguments);
            }
        }
        Err(Error::input(format!(
            "the validator refused {} random inputs in a row\nhelp: loosen it, or raise --input_validator_limit",
            random.attempts
        )))
    }
}
