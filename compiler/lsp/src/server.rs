//! The conversation with the editor.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _, Shutdown, WorkspaceSymbolRequest};
use lsp_types::*;
use serde_json::{Value, from_value, to_value};

use crate::analysis::Analysis;
use crate::features::{self, Failure, Query, diagnostics};
use crate::protocol::{notification, offset_in, path_of};
use crate::reviewer::Reviewer;
use crate::workspace::{Document, Settings, Workspace, identity};

/// Edits that come closer together than this are checked as one.
const PAUSE: Duration = Duration::from_millis(1);

/// Talks to an editor on standard input and output, until it leaves.
pub fn serve(settings: Settings) -> io::Result<()> {
    let (connection, threads) = Connection::stdio();
    let (id, client) = connection.initialize_start().map_err(io::Error::other)?;
    let about = ServerInfo { name: "dslx".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    let greeting =
        InitializeResult { capabilities: features::capabilities(), server_info: Some(about) };
    connection.initialize_finish(id, to_value(greeting)?).map_err(io::Error::other)?;

    // Only these parts are read, so that a capability in an unknown form cannot stop the server.
    let listed: Vec<WorkspaceFolder> =
        from_value(client["workspaceFolders"].clone()).unwrap_or_default();
    let mut folders = folder_paths(&listed);
    if folders.is_empty() {
        folders.extend(from_value(client["rootUri"].clone()).ok().as_ref().map(path_in));
    }
    let workspace = Workspace { settings, folders, documents: BTreeMap::new() };
    let sender = connection.sender.clone();
    let reviewer = Reviewer::start(Box::new(move |params| {
        let _ = sender.send(notification::<notice::PublishDiagnostics>(params));
    }));
    let (analyses, unpublished) = Default::default();
    let mut server = Server { connection, workspace, reviewer, analyses, unpublished };
    if client["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        server.watch_files();
    }
    let was_shut_down = server.run();
    drop(server);
    threads
        .join()
        .map_err(|cause| io::Error::other(format!("cannot talk to the editor: {cause}")))?;
    if was_shut_down {
        Ok(())
    } else {
        Err(io::Error::other("the editor left without a `shutdown`"))
    }
}

fn path_in(uri: &Uri) -> PathBuf {
    identity(&path_of(uri))
}

fn folder_paths(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().map(|folder| path_in(&folder.uri)).collect()
}

struct Server {
    connection: Connection,
    workspace: Workspace,
    reviewer: Reviewer,
    /// For the open documents that have been checked since they and their imports last changed.
    analyses: BTreeMap<PathBuf, Analysis>,
    /// The open documents whose diagnostics are out of date. The last is the most urgent.
    unpublished: Vec<PathBuf>,
}

impl Server {
    /// Whether the editor asked for the shutdown.
    fn run(&mut self) -> bool {
        let mut is_shut_down = false;
        loop {
            let message = match self.unpublished.is_empty() {
                true => self.connection.receiver.recv().ok(),
                false => match self.connection.receiver.recv_timeout(PAUSE) {
                    Err(error) if error.is_timeout() => {
                        // The panic has been printed, and the next edit may well get past it.
                        let _ = catch_unwind(AssertUnwindSafe(|| self.publish_next()));
                        continue;
                    }
                    received => received.ok(),
                },
            };
            match message {
                None => return is_shut_down,
                Some(Message::Notification(Notification { method, params })) => {
                    if self.notice(&method, params).is_none() {
                        let message = format!("could not make sense of a `{method}`");
                        let log = LogMessageParams { typ: MessageType::WARNING, message };
                        self.send(notification::<notice::LogMessage>(log));
                    }
                }
                Some(Message::Request(Request { id, method, .. })) if is_shut_down => {
                    let message = format!("`{method}` came after `shutdown`");
                    self.send(Response::new_err(id, ErrorCode::InvalidRequest as i32, message));
                }
                Some(Message::Request(Request { id, method, .. }))
                    if method == Shutdown::METHOD =>
                {
                    is_shut_down = true;
                    self.unpublished.clear();
                    self.send(Response::new_ok(id, ()));
                }
                Some(Message::Request(request)) => self.respond(request),
                Some(Message::Response(_)) => {}
            }
        }
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor has gone, the next read says so.
        let _ = self.connection.sender.send(message.into());
    }

    fn watch_files(&self) {
        let watcher = FileSystemWatcher { glob_pattern: "**/*.x".to_owned().into(), kind: None };
        let options = DidChangeWatchedFilesRegistrationOptions { watchers: vec![watcher] };
        let registration = Registration {
            id: "dslx-files".into(),
            method: notice::DidChangeWatchedFiles::METHOD.into(),
            register_options: to_value(options).ok(),
        };
        let params = RegistrationParams { registrations: vec![registration] };
        self.send(Request::new(0.into(), RegisterCapability::METHOD.into(), params));
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)))
            .unwrap_or_else(|_| {
                Err(Failure(
                    ErrorCode::InternalError,
                    "a bug in dslx; the server's log has more".to_owned(),
                ))
            });
        self.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Failure(code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, params: Value) -> features::Answer {
        if method == WorkspaceSymbolRequest::METHOD {
            return features::answer::<WorkspaceSymbolRequest>(params, |params| {
                let found = features::symbols::search(&self.workspace, &params.query);
                Ok(Some(WorkspaceSymbolResponse::Nested(found)))
            });
        }
        let feature = features::named(method).ok_or_else(|| {
            Failure(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))
        })?;
        let uri: Option<Uri> = from_value(params["textDocument"]["uri"].clone()).ok();
        let path = uri.map(|uri| self.document_path(&uri)).filter(|path| self.analyse(path));
        let path = path.ok_or_else(|| {
            Failure(ErrorCode::InvalidParams, "the document is not open".to_owned())
        })?;
        feature(
            &Query { workspace: &self.workspace, path: &path, analysis: &self.analyses[&path] },
            params,
        )
    }

    /// An open document keeps its path, even if saving or deleting its file changes where links lead.
    fn document_path(&self, uri: &Uri) -> PathBuf {
        let open = self.workspace.documents.iter().find(|(_, document)| *uri == document.uri);
        open.map_or_else(|| path_in(uri), |(path, _)| path.clone())
    }

    /// Whether the document is open, and so now in `analyses`.
    fn analyse(&mut self, path: &Path) -> bool {
        let Some(document) = self.workspace.documents.get(path) else { return false };
        let check = || Analysis::new(&self.workspace, path, document.text.clone());
        self.analyses.entry(path.to_owned()).or_insert_with(check);
        true
    }

    fn publish_next(&mut self) {
        if let Some(path) = self.unpublished.pop().filter(|path| self.analyse(path)) {
            let Document { uri, version, .. } = &self.workspace.documents[&path];
            let diagnostics = diagnostics::all(&self.workspace, &self.analyses[&path]);
            self.publish(
                &path,
                PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(*version)),
            );
            self.reviewer.request(&self.workspace, &path);
        }
    }

    fn publish(&self, path: &Path, params: PublishDiagnosticsParams) {
        self.reviewer.cancel(path);
        self.send(notification::<notice::PublishDiagnostics>(params));
    }

    /// `None` if the parameters are wrong.
    fn notice(&mut self, method: &str, params: Value) -> Option<()> {
        let changed = match method {
            notice::DidOpenTextDocument::METHOD => {
                let params: DidOpenTextDocumentParams = from_value(params).ok()?;
                let TextDocumentItem { uri, version, text, .. } = params.text_document;
                let path = self.document_path(&uri);
                self.workspace
                    .documents
                    .insert(path.clone(), Document { uri, version, text: text.into() });
                Some(path)
            }
            notice::DidChangeTextDocument::METHOD => Some(self.edit(from_value(params).ok()?)?),
            notice::DidCloseTextDocument::METHOD => {
                let params: DidCloseTextDocumentParams = from_value(params).ok()?;
                let path = self.document_path(&params.text_document.uri);
                let document = self.workspace.documents.remove(&path)?;
                self.publish(&path, PublishDiagnosticsParams::new(document.uri, Vec::new(), None));
                Some(path)
            }
            notice::DidChangeWorkspaceFolders::METHOD => {
                let DidChangeWorkspaceFoldersParams { event } = from_value(params).ok()?;
                let removed = folder_paths(&event.removed);
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folder_paths(&event.added));
                None
            }
            // A file that is saved may be one that an import did not find before.
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => None,
            _ => return Some(()),
        };
        self.invalidate(changed);
        Some(())
    }

    /// Gives the path of the document, or `None` if it is not open.
    fn edit(&mut self, params: DidChangeTextDocumentParams) -> Option<PathBuf> {
        let path = self.document_path(&params.text_document.uri);
        let document = self.workspace.documents.get_mut(&path)?;
        let mut text = document.text.to_string();
        for change in params.content_changes {
            let (start, end) = change.range.map_or((0, text.len()), |range| {
                (offset_in(&text, range.start), offset_in(&text, range.end))
            });
            text.replace_range(start..end.max(start), &change.text);
        }
        (document.version, document.text) = (params.text_document.version, text.into());
        Some(path)
    }

    /// Forgets the checks that read `changed`, or all of them.
    fn invalidate(&mut self, changed: Option<PathBuf>) {
        self.analyses
            .retain(|_, analysis| changed.as_ref().is_some_and(|path| !analysis.reads(path)));
        for path in self.workspace.documents.keys() {
            if !self.analyses.contains_key(path) && !self.unpublished.contains(path) {
                self.unpublished.push(path.clone());
            }
        }
        self.unpublished.sort_by_key(|path| changed.as_ref() == Some(path));
    }
}
