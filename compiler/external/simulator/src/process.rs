//! A simulation that runs beside this process, and talks to it line by line.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::launch::{cannot_run, no_room};
use crate::{Error, Simulation};

/// A cycle that takes this long never ends: the logic oscillates.
const LONGEST_CYCLE: Duration = Duration::from_secs(300);

pub struct Process {
    child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
    _simulation: Simulation,
}

impl Process {
    pub fn start(simulation: Simulation) -> Result<Process, Error> {
        let (output, writer) = std::io::pipe().map_err(no_room)?;
        let mut command = simulation.command();
        command.stdin(Stdio::piped()).stderr(writer.try_clone().map_err(no_room)?).stdout(writer);
        let mut child = command.spawn().map_err(|error| cannot_run(&command, &error))?;
        let input = child.stdin.take().expect("it was piped");
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines
                .map(|line| String::from_utf8_lossy(&line).into_owned())
                .try_for_each(|line| sender.send(line))
        });
        Ok(Process { child, input, lines, _simulation: simulation })
    }

    /// A simulator that has stopped shows it by ending its output.
    pub fn send(&mut self, line: &str) {
        self.input.write_all(line.as_bytes()).ok();
    }

    /// `None` at the end of the output.
    pub fn receive(&mut self) -> Result<Option<String>, Error> {
        match self.lines.recv_timeout(LONGEST_CYCLE) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Disconnected) => Ok(None),
            Err(RecvTimeoutError::Timeout) => Err(Error::Fault(format!(
                "one cycle took over {} s; look for a combinational loop",
                LONGEST_CYCLE.as_secs()
            ))),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
