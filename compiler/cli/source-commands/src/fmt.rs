//! `dslx fmt`.

use std::path::{Path, PathBuf};

use dslx_diag::SourceMap;
use dslx_flow::{Findings, decode_text};
use dslx_frame::{
    Command, Context, Error, Result, Run, allow_rewrite, display_name, read_bytes, report,
    write_file, write_stdout,
};

pub const COMMAND: Command = Command::new::<Flags>(
    "fmt",
    "Format DSLX files, or the DSLX blocks of Markdown files",
    "dslx fmt -i adder.x\ndslx fmt --check *.x README.md",
)
.tool("dslx_fmt")
.ignoring(&["dslx_path=", "opportunistic_postcondition"])
.refusing(&[(
    "convert_legacy_procs",
    "both styles of proc are accepted, so none needs converting",
)]);

#[derive(clap::Args)]
struct Flags {
    /// The files, or `-` for standard input. More than one needs `-i` or `--check`.
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Rewrite the files instead of printing the result.
    #[arg(short = 'i', long, alias = "i", conflicts_with = "check")]
    in_place: bool,
    /// Change nothing; print a diff and fail if a file is not formatted.
    #[arg(long)]
    check: bool,
    /// Print or rewrite as usual, but fail if a file was not formatted.
    #[arg(long)]
    error_on_changes: bool,
    /// Read the input as Markdown, whatever its name. Files ending in `.md` always are.
    #[arg(long)]
    markdown: bool,
    /// What to do. To check types, use `dslx check`.
    #[arg(long, value_parser = ["autofmt"], default_value = "autofmt")]
    mode: String,
    /// How deeply expressions, types and patterns may nest.
    #[arg(long, value_name = "LEVELS", default_value_t = dslx_syntax::Options::default().max_nesting)]
    max_nesting_depth: u32,
}

impl Run for Flags {
    fn run(self) -> Result {
        if self.files.len() > 1 && !self.in_place && !self.check {
            return Err(Error::usage("formatting several files needs `-i` or `--check`"));
        }
        if self.in_place && self.files.iter().any(|path| path.as_os_str() == "-") {
            return Err(Error::usage("`-i` needs a file; without it, the result is printed"));
        }
        let (mut unformatted, mut has_errors) = (Vec::new(), false);
        for path in &self.files {
            match self.format(path) {
                Ok(Outcome::Changed) => unformatted.push(display_name(path)),
                Ok(Outcome::Unchanged) => {}
                Err(Error::Design(findings)) => {
                    report(&findings);
                    has_errors = true;
                }
                Err(error) => return Err(error),
            }
        }
        if (self.check || self.error_on_changes) && !unformatted.is_empty() {
            let advice = if self.in_place { "now rewritten" } else { "run `dslx fmt -i`" };
            return Err(Error::input(format!(
                "not formatted: {}; {advice}",
                unformatted.join(", ")
            )));
        }
        if has_errors { Err(Error::Reported) } else { Ok(()) }
    }
}

enum Outcome {
    Unchanged,
    Changed,
}

impl Flags {
    fn format(&self, path: &Path) -> Result<Outcome> {
        let name = display_name(path);
        let bytes = read_bytes(path)?;
        let has_crlf = bytes.windows(2).any(|pair| pair == b"\r\n");
        let text = decode_text(bytes).context(format!("cannot read {name}"))?;
        let formatted = self.format_text(path, &text)?;
        let is_changed = formatted != text;
        if self.check {
            let diff = similar::TextDiff::from_lines(&text, &formatted);
            write_stdout(diff.unified_diff().header(&name, &name).to_string())?;
        } else if !self.in_place {
            write_stdout(formatted)?;
        } else if is_changed {
            allow_rewrite(path);
            write_file(path, if has_crlf { formatted.replace('\n', "\r\n") } else { formatted })?;
        }
        Ok(if is_changed { Outcome::Changed } else { Outcome::Unchanged })
    }

    fn format_text(&self, path: &Path, text: &str) -> Result<String> {
        let sources = SourceMap::new();
        let file = sources.add(display_name(path), text);
        let is_markdown = self.markdown || path.extension().is_some_and(|suffix| suffix == "md");
        let format = if is_markdown { dslx_fmt::format_markdown } else { dslx_fmt::format };
        format(file, text, self.max_nesting_depth)
            .map_err(|diagnostics| Error::Design(Findings::new(&sources.into(), diagnostics)))
    }
}
