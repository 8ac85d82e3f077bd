//! The progress of a run, on standard error and in upstream's layout.

use std::fmt::Arguments;
use std::io::{self, BufWriter, Stderr, Write};
use std::time::{Duration, Instant};

use dslx_diag::{SourceMap, Span};
use dslx_frame::Progress;
use dslx_hir::{Test, TestKind};
use dslx_testing::{Log, Totals};

/// Traces come by the million, so they are written in batches, but one that follows a pause is not held back.
const LONGEST_BATCH: Duration = Duration::from_millis(50);

pub(super) struct Console<'a> {
    sources: &'a SourceMap,
    output: BufWriter<Stderr>,
    last_flush: Instant,
    progress: Progress,
}

impl<'a> Console<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Console {
            sources,
            output: BufWriter::new(io::stderr()),
            last_flush: Instant::now(),
            progress: Progress::default(),
        }
    }

    pub fn start(&mut self, test: &Test) {
        let kind = if matches!(test.kind, TestKind::Quickcheck { .. } | TestKind::Fuzz { .. }) {
            "QUICKCHECK"
        } else {
            "UNITTEST  "
        };
        self.line(format_args!("[ RUN {kind}] {}", test.name));
    }

    pub fn pass(&mut self) {
        self.line(format_args!("[            OK ]"));
    }

    pub fn fail(&mut self, test: &Test, rendered: &str) {
        self.line(format_args!("{}\n[        FAILED ] {}", rendered.trim_end(), test.name));
    }

    pub fn summarise(&mut self, Totals { ran, failed, skipped }: Totals) {
        self.line(format_args!(
            "[===============] {ran} test(s) ran; {failed} failed; {skipped} skipped."
        ));
    }

    fn line(&mut self, text: Arguments<'_>) {
        self.progress.clear();
        // There is nowhere left to report a failure of this.
        let _ = writeln!(self.output, "{text}").and_then(|()| self.output.flush());
        self.last_flush = Instant::now();
    }
}

impl Log for Console<'_> {
    fn trace(&mut self, span: Option<Span>, text: &str) {
        self.progress.clear();
        if let Some(span) = span {
            let _ = write!(
                self.output,
                "{}:{}: ",
                self.sources.name(span.file),
                self.sources.line_column(span).line
            );
        }
        if self.last_flush.elapsed() < LONGEST_BATCH {
            let _ = writeln!(self.output, "{text}");
        } else {
            self.line(format_args!("{text}"));
        }
    }

    fn progress(&mut self, done: u64, total: u64) {
        self.progress.show(done, total);
    }

    fn notice(&mut self, text: &str) {
        self.line(format_args!("note: {text}"));
    }
}
