//! The messages of the back end. Building hardware takes far longer than a check, so a thread of its
//! own does it once the typing has paused, and publishes a second time if it has found anything.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use dslx_flow::STACK_BYTES;
use lsp_types::PublishDiagnosticsParams;

use crate::analysis::Analysis;
use crate::features::diagnostics;
use crate::workspace::Workspace;

/// Longer than the gap between two keys, and shorter than a glance at the margin.
const PAUSE: Duration = Duration::from_millis(300);

type Publish = Box<dyn Fn(PublishDiagnosticsParams) + Send>;

pub struct Reviewer {
    jobs: mpsc::Sender<Job>,
    shared: Arc<Mutex<Shared>>,
}

struct Shared {
    /// `None` once the server is done, which does not wait for a review.
    publish: Option<Publish>,
    /// Counts the changes to each document's diagnostics. A review of an earlier state is dropped.
    revisions: BTreeMap<PathBuf, u64>,
}

struct Job {
    workspace: Workspace,
    path: PathBuf,
    revision: u64,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Reviewer {
    pub fn start(publish: Publish) -> Reviewer {
        let shared = Shared { publish: Some(publish), revisions: BTreeMap::new() };
        let (shared, (jobs, queue)) = (Arc::new(Mutex::new(shared)), mpsc::channel());
        let theirs = shared.clone();
        // Where there is no room for the stack, the editor does without these messages.
        let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&queue, &theirs));
        Reviewer { jobs, shared }
    }

    /// Drops any review of this document that is under way. Call it before publishing for it.
    pub fn cancel(&self, path: &Path) -> u64 {
        let mut shared = lock(&self.shared);
        let revision = shared.revisions.entry(path.to_owned()).or_default();
        *revision += 1;
        *revision
    }

    /// Reviews an open document as it is now.
    pub fn request(&self, workspace: &Workspace, path: &Path) {
        let revision = self.cancel(path);
        let _ = self.jobs.send(Job { workspace: workspace.clone(), path: path.into(), revision });
    }
}

impl Drop for Reviewer {
    fn drop(&mut self) {
        lock(&self.shared).publish = None;
    }
}

fn work(queue: &Receiver<Job>, shared: &Mutex<Shared>) {
    let mut waiting = BTreeMap::new();
    loop {
        let next = match waiting.is_empty() {
            true => queue.recv().map_err(RecvTimeoutError::from),
            false => queue.recv_timeout(PAUSE),
        };
        match next {
            Ok(job) => drop(waiting.insert(job.path.clone(), job)),
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                for job in std::mem::take(&mut waiting).into_values() {
                    // The panic has been printed, and the next edit may well get past it.
                    let _ = catch_unwind(AssertUnwindSafe(|| job.run(shared)));
                }
            }
        }
    }
}

impl Job {
    fn run(&self, shared: &Mutex<Shared>) {
        let is_current = |shared: &Shared| shared.revisions.get(&self.path) == Some(&self.revision);
        if !is_current(&lock(shared)) {
            return;
        }
        let document = &self.workspace.documents[&self.path];
        let analysis = Analysis::new(&self.workspace, &self.path, document.text.clone());
        let found = diagnostics::of_hardware(&self.workspace, &analysis);
        if found.is_empty() {
            return;
        }
        let all = [diagnostics::all(&self.workspace, &analysis), found].concat();
        let uri = document.uri.clone();
        // The lock is held while sending, so that this cannot overtake a later publication.
        let shared = lock(shared);
        if let Some(publish) = shared.publish.as_ref().filter(|_| is_current(&shared)) {
            publish(PublishDiagnosticsParams::new(uri, all, Some(document.version)));
        }
    }
}
