//! The limits that flattening a design can pass.

use dslx_diag::{Message, catalogue};
use dslx_ir::{FuncId, Package, Pos, source_name};

use crate::MAX_CALL_DEPTH;

pub enum Limit {
    Nodes { limit: u64, place: Option<Pos> },
    Depth { function: FuncId, place: Option<Pos> },
}

impl Limit {
    pub fn message(self, package: &Package) -> Message {
        match self {
            Limit::Nodes { limit, place } => {
                let text = format!("unrolling this design passes the limit of {limit} nodes");
                Message::new(catalogue::hardware::TOO_MANY_NODES, text)
                    .at(package.place(place), "")
                    .help("raise the limit with --max_unrolled_nodes")
            }
            Limit::Depth { function, place } => {
                let name = source_name(&package.functions[function].name);
                let text = format!(
                    "calls and loops are nested more than {MAX_CALL_DEPTH} deep at `{name}`"
                );
                Message::new(catalogue::hardware::CALLS_TOO_DEEP, text).at(package.place(place), "")
            }
        }
    }
}
