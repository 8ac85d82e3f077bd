//! `dslx synthesis-metrics`

mod logs;

use std::io::Read;
use std::path::{Path, PathBuf};

use dslx_frame::{Command, Context, Error, Result, Run, display_name, read_bytes, write_stdout};
use dslx_protos::{DesignStats, TextFormat};

pub const COMMAND: Command = Command::new::<Flags>(
    "synthesis-metrics",
    "Gather area and timing from Yosys and OpenSTA logs",
    "dslx synthesis-metrics yosys.log sta.log --time_unit=ns > stats.textproto",
);

#[derive(clap::Args)]
struct Flags {
    /// The logs, plain or gzipped. A module named `p0mod`, `p1mod` and so on counts as that stage.
    #[arg(required = true)]
    logs: Vec<PathBuf>,
    /// The unit of the times in OpenSTA's reports.
    #[arg(long, value_enum, default_value = "ps", value_name = "UNIT")]
    time_unit: TimeUnit,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum TimeUnit {
    Ps = 1,
    Ns = 1000,
}

impl Run for Flags {
    fn run(self) -> Result {
        let mut stats = DesignStats::default();
        for path in &self.logs {
            let log = read_log(path)?;
            logs::read_yosys(&log, &mut stats);
            logs::read_opensta(&log, f64::from(self.time_unit as u16), &mut stats);
        }
        if stats == DesignStats::default() {
            return Err(Error::input(
                "no log has the output of Yosys's `stat` or `ltp`, or of OpenSTA's `report_checks`",
            ));
        }
        write_stdout(stats.to_text())
    }
}

fn read_log(path: &Path) -> Result<String> {
    let mut bytes = read_bytes(path)?;
    if bytes.starts_with(b"\x1f\x8b") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::MultiGzDecoder::new(packed.as_slice())
            .read_to_end(&mut bytes)
            .context(format!("cannot unpack {}", display_name(path)))?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
