//! The life of the process: its stack, its panics and its exit code.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::process::{self, ExitCode};

use dslx_diag::catalogue::command::BAD_INPUT;
use dslx_diag::catalogue::hardware::BAD_OPTION;
use dslx_flow::STACK_BYTES;

use crate::dispatch::dispatch;
use crate::messages::{say, write_stderr};
use crate::{Command, Error, report};

const WRONG_COMMAND_LINE: u8 = 2;
const PANICKED: u8 = 101;
/// What a shell reports for a program that SIGPIPE ended.
const CLOSED_PIPE: u8 = 141;

/// Runs the command that the command line names.
pub fn main(tables: &[&[Command]]) -> ExitCode {
    panic::set_hook(Box::new(report_panic));
    let line: Vec<OsString> = std::env::args_os().collect();
    let run = || dispatch(tables, &line).unwrap_or_else(conclude);
    // `ulimit -v` can forbid the full size.
    let has_room = |&size: &usize| Vec::<u8>::new().try_reserve_exact(size + size / 4).is_ok();
    let size = [STACK_BYTES, STACK_BYTES / 16].into_iter().find(has_room);
    // A thread would give a stack too, but takes longer to start and slows the allocator.
    let on_large_stack = || size.map_or_else(run, |size| stacker::grow(size, run));
    panic::catch_unwind(AssertUnwindSafe(on_large_stack)).unwrap_or(ExitCode::from(PANICKED))
}

fn conclude(error: Error) -> ExitCode {
    let (kind, message, code) = match error {
        Error::Input(message) => (BAD_INPUT, message, ExitCode::FAILURE),
        Error::Usage(message) => (BAD_OPTION, message, ExitCode::from(WRONG_COMMAND_LINE)),
        Error::NeedsNative => (BAD_INPUT, "this needs `dslx-native`".to_owned(), ExitCode::FAILURE),
        Error::Design(findings) => {
            report(&findings);
            return ExitCode::FAILURE;
        }
        Error::Reported => return ExitCode::FAILURE,
        Error::ClosedPipe => return ExitCode::from(CLOSED_PIPE),
        Error::Flags(error) => error.exit(),
    };
    say(kind, message.trim_end());
    code
}

fn report_panic(panic: &PanicHookInfo) {
    let message = panic.payload_as_str().unwrap_or("no message");
    if message.starts_with("failed printing to") && message.contains("Broken pipe") {
        process::exit(CLOSED_PIPE.into());
    }
    let place = panic.location().map(|place| format!(" ({place})")).unwrap_or_default();
    write_stderr(&format!(
        "internal error: {message}{place}\nThis is a bug in dslx {}, not in your design. Please report it, \
         with the command line and its input files.\n",
        env!("CARGO_PKG_VERSION")
    ));
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        write_stderr(&backtrace.to_string());
    }
}
