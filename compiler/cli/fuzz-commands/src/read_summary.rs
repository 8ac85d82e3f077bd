//! `dslx fuzz-summary`: adds up the fuzzer's summaries.

use std::path::PathBuf;

use dslx_frame::{Command, Context, Result, Run, read_bytes, write_stdout};
use dslx_fuzz::Totals;
use dslx_protos::SampleSummariesProto;

pub const COMMAND: Command = Command::new::<Flags>(
    "fuzz-summary",
    "Show which operations the fuzzer covered, and where its time went",
    "dslx fuzz-summary summaries/*.binarypb",
)
.tool("read_summary_main");

#[derive(clap::Args)]
struct Flags {
    /// What `dslx fuzz --summary_path` wrote
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

impl Run for Flags {
    fn run(self) -> Result {
        let mut totals = Totals::default();
        for path in &self.files {
            let summaries = SampleSummariesProto::decode_any(&read_bytes(path)?)
                .context(format!("{} is not a summary", path.display()))?;
            summaries.samples.iter().for_each(|summary| totals.add(summary));
        }
        write_stdout(totals.report()?)
    }
}
