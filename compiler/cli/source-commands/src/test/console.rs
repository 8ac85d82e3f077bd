//! The progress of a run, on standard error and in upstream's layout.

use std::collections::BTreeSet;
use std::fmt::{Arguments, Write as _};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use dslx_diag::{SourceMap, Span};
use dslx_frame::Progress;
use dslx_hir::{Test, TestKind};
use dslx_testing::{Log, Totals};

/// Traces come by the million, so they are written in batches, but one that follows a pause is not held back.
const LONGEST_BATCH: Duration = Duration::from_millis(50);
const LARGEST_BATCH: usize = 16 << 10;

/// What a running test has for the console.
pub(super) enum Message {
    Lines(String),
    /// Several tests may give it, and only the first is shown.
    LineOnce(String),
    Progress {
        done: u64,
        total: u64,
    },
}

/// Shows the messages of one test after another.
#[derive(Default)]
pub(super) struct Console {
    shown_once: BTreeSet<String>,
    progress: Progress,
}

impl Console {
    pub fn show(&mut self, message: Message) {
        match message {
            Message::Lines(text) => self.write(&text),
            Message::LineOnce(text) if self.shown_once.insert(text.clone()) => self.write(&text),
            Message::LineOnce(_) => {}
            Message::Progress { done, total } => self.progress.show(done, total),
        }
    }

    pub fn summarise(&mut self, Totals { ran, failed, skipped }: Totals) {
        self.write(&format!(
            "[===============] {ran} test(s) ran; {failed} failed; {skipped} skipped.\n"
        ));
    }

    fn write(&mut self, text: &str) {
        self.progress.clear();
        // There is nowhere left to report a failure of this.
        let _ = io::stderr().write_all(text.as_bytes());
    }
}

/// Turns what one test does into messages, on the thread that runs it.
pub(super) struct Transcript<'a> {
    sources: &'a SourceMap,
    send: &'a mut dyn FnMut(Message),
    unsent: String,
    last_sent: Instant,
    /// Unknown until there is any progress.
    shows_progress: Option<bool>,
}

impl<'a> Transcript<'a> {
    pub fn start(test: &Test, sources: &'a SourceMap, send: &'a mut dyn FnMut(Message)) -> Self {
        let kind = if matches!(test.kind, TestKind::Quickcheck { .. } | TestKind::Fuzz { .. }) {
            "QUICKCHECK"
        } else {
            "UNITTEST  "
        };
        let mut transcript = Transcript {
            sources,
            send,
            unsent: String::new(),
            last_sent: Instant::now(),
            shows_progress: None,
        };
        transcript.line(format_args!("[ RUN {kind}] {}", test.name));
        transcript
    }

    pub fn pass(mut self) {
        self.line(format_args!("[            OK ]"));
    }

    pub fn fail(mut self, test: &Test, rendered: &str) {
        self.line(format_args!("{}\n[        FAILED ] {}", rendered.trim_end(), test.name));
    }

    fn line(&mut self, text: Arguments<'_>) {
        let _ = writeln!(self.unsent, "{text}");
        self.flush();
    }

    fn flush(&mut self) {
        (self.send)(Message::Lines(std::mem::take(&mut self.unsent)));
        self.last_sent = Instant::now();
    }
}

impl Log for Transcript<'_> {
    fn trace(&mut self, span: Option<Span>, text: &str) {
        if let Some(span) = span {
            let (name, line) = (self.sources.name(span.file), self.sources.line_column(span).line);
            let _ = write!(self.unsent, "{name}:{line}: ");
        }
        self.unsent.extend([text, "\n"]);
        if self.unsent.len() > LARGEST_BATCH || self.last_sent.elapsed() > LONGEST_BATCH {
            self.flush();
        }
    }

    fn progress(&mut self, done: u64, total: u64) {
        if *self.shows_progress.get_or_insert_with(|| io::stderr().is_terminal())
            && self.last_sent.elapsed() > LONGEST_BATCH
        {
            (self.send)(Message::Progress { done, total });
            self.last_sent = Instant::now();
        }
    }

    fn notice(&mut self, text: &str) {
        self.line(format_args!("note: {text}"));
    }

    fn notice_once(&mut self, text: &str) {
        self.flush();
        (self.send)(Message::LineOnce(format!("note: {text}\n")));
    }
}
