//! The conversation with the editor.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::analysis::Analysis;
use crate::features::{self, Failure, Query, diagnostics};
use crate::protocol::{Range, path_of};
use crate::workspace::{Document, Settings, Workspace, identity};

/// Edits that come closer together than this are checked as one.
const PAUSE: Duration = Duration::from_millis(1);

/// Talks to an editor on standard input and output, until it leaves.
pub fn serve(settings: Settings) -> io::Result<()> {
    let (connection, threads) = Connection::stdio();
    let (id, client) = connection.initialize_start().map_err(io::Error::other)?;
    let about = json!({"name": "dslx", "version": env!("CARGO_PKG_VERSION")});
    connection
        .initialize_finish(
            id,
            json!({"capabilities": features::capabilities(), "serverInfo": about}),
        )
        .map_err(io::Error::other)?;

    let mut folders = folder_paths(&client["workspaceFolders"]);
    if folders.is_empty() {
        folders.extend(path_in(&client["rootUri"]));
    }
    let workspace = Workspace { settings, folders, documents: BTreeMap::new() };
    let mut server =
        Server { connection, workspace, analyses: BTreeMap::new(), unpublished: Vec::new() };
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

fn path_in(uri: &Value) -> Option<PathBuf> {
    Some(identity(&path_of(uri.as_str()?)))
}

fn folder_paths(folders: &Value) -> Vec<PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|folder| path_in(&folder["uri"])).collect()
}

#[derive(Deserialize)]
struct Change {
    /// `None` for the whole text.
    range: Option<Range>,
    text: String,
}

struct Server {
    connection: Connection,
    workspace: Workspace,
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
                    if self.notice(&method, &params).is_none() {
                        let message = format!("could not make sense of a `{method}`");
                        let log = json!({"type": 2, "message": message});
                        self.send(Notification::new("window/logMessage".to_owned(), log));
                    }
                }
                Some(Message::Request(Request { id, method, .. })) if is_shut_down => {
                    let message = format!("`{method}` came after `shutdown`");
                    self.send(Response::new_err(id, ErrorCode::InvalidRequest as i32, message));
                }
                Some(Message::Request(Request { id, method, .. })) if method == "shutdown" => {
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
        let watcher = json!({
            "id": "dslx-files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": [{"globPattern": "**/*.x"}]},
        });
        self.send(Request::new(
            0.into(),
            "client/registerCapability".to_owned(),
            json!({"registrations": [watcher]}),
        ));
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, &params)))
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

    fn answer(&mut self, method: &str, params: &Value) -> features::Answer {
        if method == "workspace/symbol" {
            return Ok(features::symbols::search(
                &self.workspace,
                params["query"].as_str().unwrap_or_default(),
            ));
        }
        let feature = features::named(method).ok_or_else(|| {
            Failure(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))
        })?;
        let path =
            self.document_path(&params["textDocument"]["uri"]).filter(|path| self.analyse(path));
        let path = path.ok_or_else(|| {
            Failure(ErrorCode::InvalidParams, "the document is not open".to_owned())
        })?;
        feature(&Query {
            workspace: &self.workspace,
            path: &path,
            analysis: &self.analyses[&path],
            params,
        })
    }

    /// An open document keeps its path, even if saving or deleting its file changes where links lead.
    fn document_path(&self, uri: &Value) -> Option<PathBuf> {
        let open = self.workspace.documents.iter().find(|(_, document)| *uri == document.uri);
        open.map(|(path, _)| path.clone()).or_else(|| path_in(uri))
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
            self.publish(json!({"uri": uri, "version": version, "diagnostics": diagnostics}));
        }
    }

    fn publish(&self, params: Value) {
        self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), params));
    }

    /// `None` if the parameters are wrong.
    fn notice(&mut self, method: &str, params: &Value) -> Option<()> {
        let about = &params["textDocument"];
        let (path, version) = (self.document_path(&about["uri"]), about["version"].as_i64());
        match method {
            "textDocument/didOpen" => {
                let (uri, text) =
                    (about["uri"].as_str()?.to_owned(), about["text"].as_str()?.into());
                self.workspace
                    .documents
                    .insert(path.clone()?, Document { uri, version: version?, text });
            }
            "textDocument/didChange" => {
                let document = self.workspace.documents.get_mut(path.as_ref()?)?;
                let mut text = document.text.to_string();
                for Change { range, text: new } in
                    Vec::deserialize(&params["contentChanges"]).ok()?
                {
                    let (start, end) = range.map_or((0, text.len()), |range| {
                        (range.start.offset_in(&text), range.end.offset_in(&text))
                    });
                    text.replace_range(start..end.max(start), &new);
                }
                (document.version, document.text) = (version?, text.into());
            }
            "textDocument/didClose" => {
                let document = self.workspace.documents.remove(path.as_ref()?)?;
                self.publish(json!({"uri": document.uri, "diagnostics": []}));
            }
            "workspace/didChangeWorkspaceFolders" => {
                let removed = folder_paths(&params["event"]["removed"]);
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folder_paths(&params["event"]["added"]));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Some(()),
        }
        // A file that is saved may be one that an import did not find before.
        self.invalidate(path.filter(|_| method != "textDocument/didSave"));
        Some(())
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
