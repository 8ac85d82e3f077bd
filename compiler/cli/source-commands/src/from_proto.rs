//! `dslx from-proto`

use std::path::PathBuf;

use dslx_diag::FileId;
use dslx_frame::{Command, Error, FILES, Result, Run, display_name, read_text, warn, write_output};
use dslx_proto_types::{Request, convert};

pub const COMMAND: Command = Command::new::<Flags>(
    "from-proto",
    "Write a protocol buffer as DSLX types and a constant",
    "dslx from-proto --proto_def_path=chip.proto --proto_name=chip.Config --textproto_path=small.textproto --var_name=CONFIG",
)
.tool("proto_to_dslx_main");

#[derive(clap::Args)]
struct Flags {
    /// The `.proto` file that defines the message.
    #[arg(long, value_name = "FILE")]
    proto_def_path: PathBuf,
    /// The folder from which that file's imports are found.
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    source_root_path: PathBuf,
    /// The type of the message, with its package.
    #[arg(long, value_name = "TYPE")]
    proto_name: String,
    /// The value of the message, as text.
    #[arg(long, value_name = "FILE")]
    textproto_path: PathBuf,
    /// The name of the constant.
    #[arg(long, value_name = "NAME")]
    var_name: String,
    /// Where to write, instead of standard output.
    #[arg(long, value_name = "FILE")]
    output_path: Option<PathBuf>,
}

impl Run for Flags {
    fn run(self) -> Result {
        let root = self.source_root_path;
        let below_root = root.join(&self.proto_def_path);
        let path = if FILES.is_file(&below_root) { &below_root } else { &self.proto_def_path };
        let (schema, value) = (read_text(path)?, read_text(&self.textproto_path)?);
        // The compiler takes only import paths, which have no dots or root. Nothing imports this one.
        let name = path.file_name().unwrap_or("-".as_ref()).to_string_lossy().into_owned();
        let request = Request {
            schema: &name.clone(),
            message: &self.proto_name,
            value: &value,
            value_name: &display_name(&self.textproto_path),
            constant: &self.var_name,
        };
        let read = move |import: &str| {
            let path = root.join(import);
            match import == name {
                true => Some(Ok(schema.clone())),
                false => FILES
                    .is_file(&path)
                    .then(|| FILES.read_text(&path).map_err(|error| error.to_string())),
            }
        };
        let converted = convert(&request, Box::new(read)).map_err(Error::Input)?;
        for field in &converted.left_out {
            warn(format!(
                "`{field}` is left out: only integers, enums and messages have a form in DSLX"
            ));
        }
        let max_nesting = dslx_syntax::Options::default().max_nesting;
        let formatted = dslx_fmt::format(FileId(0), &converted.text, max_nesting);
        write_output(self.output_path.as_deref(), formatted.unwrap_or(converted.text))
    }
}
