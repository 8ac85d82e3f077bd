//! The flag that bounds a proof.

use std::time::Duration;

use dslx_hardware_commands::parse_timeout;

#[derive(clap::Args)]
pub struct TimeoutFlag {
    /// Gives up on a proof after this long, such as `90s`, `5m` or `1h30m`. `0` or `inf` is never.
    #[arg(long, value_name = "DURATION", default_value = "10m", value_parser = parse_timeout)]
    timeout: Duration,
}

impl TimeoutFlag {
    pub fn limit(&self) -> Option<Duration> {
        Some(self.timeout).filter(|timeout| !timeout.is_zero())
    }
}
