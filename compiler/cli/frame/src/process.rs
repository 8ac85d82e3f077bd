//! The life of the process: its stack, its panics and its exit code.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::OsString;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};

use dslx_diag::catalogue::command::BAD_INPUT;
use dslx_diag::catalogue::hardware::BAD_OPTION;

use crate::dispatch::dispatch;
use crate::messages::{say, write_stderr};
use crate::stack::finish_on_large_stack;
use crate::{Command, Error, report};

pub(crate) const SUCCEEDED: u8 = 0;
pub(crate) const FAILED: u8 = 1;
const WRONG_COMMAND_LINE: u8 = 2;
const PANICKED: u8 = 101;
/// What a shell reports for a program that SIGPIPE ended.
const CLOSED_PIPE: u8 = 141;

/// Runs the command that the command line names, and ends the process.
pub fn main(tables: &[&[Command]]) -> ! {
    panic::set_hook(Box::new(report_panic));
    let line: Vec<OsString> = std::env::args_os().collect();
    let run = AssertUnwindSafe(|| dispatch(tables, &line).unwrap_or_else(conclude));
    finish_on_large_stack(|| end(panic::catch_unwind(run).unwrap_or(PANICKED)));
    unreachable!("the process has ended")
}

/// The JIT's thread may still be in LLVM, whose tables an ordinary exit would destroy under it.
fn end(code: u8) -> ! {
    let _ = io::stdout().flush();
    // SAFETY: it only ends the process, and all that the command wrote has been flushed.
    unsafe { libc::_exit(code.into()) }
}

/// What Rust's runtime does before `main`, for a program with `#![no_main]`. The runtime also reads `/proc` to find the
/// first stack, which is slow, and of no use on ours.
pub fn start_without_runtime() {
    let mut streams = [0, 1, 2].map(|fd| libc::pollfd { fd, events: 0, revents: 0 });
    // SAFETY: `poll` writes only to the array, and the path ends in a zero.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        // A closed stream's number would go to the next file that is opened, and messages would end up there.
        libc::poll(streams.as_mut_ptr(), 3, 0);
        for _ in streams.iter().filter(|stream| stream.revents & libc::POLLNVAL != 0) {
            libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
        }
    }
}

fn conclude(error: Error) -> u8 {
    let (kind, message, code) = match error {
        Error::Input(message) => (BAD_INPUT, message, FAILED),
        Error::Usage(message) => (BAD_OPTION, message, WRONG_COMMAND_LINE),
        Error::NeedsNative => (BAD_INPUT, "this needs `dslx-native`".to_owned(), FAILED),
        Error::Design(findings) => {
            report(&findings);
            return FAILED;
        }
        Error::Reported => return FAILED,
        Error::ClosedPipe => return CLOSED_PIPE,
        Error::Flags(error) => error.exit(),
    };
    say(kind, message.trim_end());
    code
}

fn report_panic(panic: &PanicHookInfo) {
    let message = panic.payload_as_str().unwrap_or("no message");
    if message.starts_with("failed printing to") && message.contains("Broken pipe") {
        end(CLOSED_PIPE);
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
