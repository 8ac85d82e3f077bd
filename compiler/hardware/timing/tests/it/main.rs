mod delays;
mod model_text;
mod paths;
mod wiring;

use dslx_ir::{Graph, NodeId, Package};

/// A package whose top is a function with these parameters and lines. The last line is returned.
fn package(params: &str, lines: &[&str]) -> Package {
    let (last, body) = lines.split_last().unwrap();
    let result_type = last.split(['=', ':']).nth(1).unwrap();
    dslx_ir::parse(&format!(
        "package t\ntop fn f({params}) -> {result_type} {{\n{}\nret {last}\n}}",
        body.join("\n")
    ))
    .unwrap()
}

fn named(graph: &Graph, name: &str) -> NodeId {
    graph.ids().find(|&id| graph[id].name.as_deref() == Some(name)).unwrap()
}
