//! A process that may crash or hang.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{self, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use dslx_frame::{Context, Result};

pub struct Child {
    process: process::Child,
    input: ChildStdin,
    lines: Receiver<String>,
    has_ended: bool,
}

pub enum Ending {
    Exit(process::ExitStatus),
    Timeout(Duration),
}

impl std::fmt::Display for Ending {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Ending::Exit(status) => write!(out, "the process died ({status})"),
            Ending::Timeout(limit) => write!(out, "no progress in {} s", limit.as_secs()),
        }
    }
}

pub fn this_program() -> Result<Command> {
    Ok(Command::new(std::env::current_exe().context("cannot find this program")?))
}

impl Child {
    /// It leads a process group, so that a simulator that it started ends with it.
    pub fn start(command: &mut Command) -> Result<Child> {
        // Outside our group it misses Ctrl-C, and one that hangs would never notice that we are gone.
        // SAFETY: the closure makes one system call, which is allowed after a fork.
        #[cfg(target_os = "linux")]
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            })
        };
        let mut process = command
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("cannot start a process")?;
        let (input, output) = (
            process.stdin.take().expect("it was piped"),
            process.stdout.take().expect("it was piped"),
        );
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(output)
                .lines()
                .map_while(std::io::Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Ok(Child { process, input, lines, has_ended: false })
    }

    /// A process that has died shows it by ending its output.
    pub fn send(&mut self, line: &str) {
        self.input.write_all(format!("{line}\n").as_bytes()).ok();
    }

    /// The next line of its output.
    pub fn receive(&mut self, limit: Duration) -> std::result::Result<String, Ending> {
        match self.lines.recv_timeout(limit) {
            Ok(line) => Ok(line),
            Err(RecvTimeoutError::Timeout) => Err(Ending::Timeout(limit)),
            Err(RecvTimeoutError::Disconnected) => {
                self.has_ended = true;
                Err(Ending::Exit(self.process.wait().expect("it is our child")))
            }
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if !self.has_ended {
            // SAFETY: no memory is involved, and the id is still the child's, since it has not been waited for.
            unsafe { libc::killpg(self.process.id() as libc::pid_t, libc::SIGKILL) };
            self.process.wait().ok();
        }
    }
}
