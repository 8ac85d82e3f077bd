//! Writes the nodes of a circuit as SMT-LIB 2 definitions, in the logic of bit vectors.

mod lambda;
mod symbols;

use dslx_ir::{EntityRef, Graph, Node, NodeId, NodeMap, Op};

use crate::Circuit;

pub use lambda::function_as_lambda;
pub use symbols::smt_symbol;

/// SMT-LIB text about one circuit, as it is being written.
#[derive(Default)]
pub struct Script {
    text: String,
    /// What stands for each node that has been written.
    terms: NodeMap<String>,
    declared_inputs: usize,
}

impl Script {
    /// All that has been written.
    pub fn finish(self) -> String {
        self.text
    }

    /// Appends a command or a comment as it is.
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.push_str(line.as_ref());
        self.text.push('\n');
    }

    /// Declares the inputs that are new since the last call. `symbol` gets each one's place and name.
    pub fn declare_inputs(&mut self, circuit: &Circuit, symbol: impl Fn(usize, &str) -> String) {
        for (at, &input) in circuit.inputs().iter().enumerate().skip(self.declared_inputs) {
            let node = &circuit.graph()[input];
            self.terms[input] = symbol(at, node.name.as_deref().unwrap_or_default());
            self.line(format!("(declare-const {} (_ BitVec {}))", self.terms[input], node.width()));
        }
        self.declared_inputs = circuit.inputs().len();
    }

    /// Defines all that the node needs, and returns what stands for it.
    pub fn define(&mut self, circuit: &Circuit, root: NodeId) -> String {
        let graph = circuit.graph();
        for (id, _) in
            graph.reached_from(|id, _| id == root).iter().filter(|(_, is_needed)| **is_needed)
        {
            if !self.terms[id].is_empty() {
                continue;
            }
            let term = self.term(graph, &graph[id]);
            if graph[id].operands.is_empty() {
                self.terms[id] = term;
            } else {
                // No name of the user's can have a `%`.
                self.terms[id] = format!("%{}", id.index());
                self.line(format!(
                    "(define-fun {} () (_ BitVec {}) {term})",
                    self.terms[id],
                    graph.width(id)
                ));
            }
        }
        self.terms[root].clone()
    }

    /// Asserts that a one-bit node is set.
    pub fn assert(&mut self, circuit: &Circuit, bit: NodeId) {
        let term = self.define(circuit, bit);
        self.line(format!("(assert (= {term} #b1))"));
    }

    fn term(&self, graph: &Graph, node: &Node) -> String {
        let width = node.width();
        let operand = |at: usize| self.terms[node.operands[at]].as_str();
        let apply = |name: &str| {
            format!(
                "({name} {})",
                (0..node.operands.len()).map(operand).collect::<Vec<_>>().join(" ")
            )
        };
        let compare = |name: &str| format!("(ite {} #b1 #b0)", apply(name));
        let resized = |at: usize, to: u32, signed: bool| {
            resize(operand(at), graph.width(node.operands[at]), to, signed)
        };
        // SMT-LIB wants an amount as wide as the value.
        let shift = |name: &str| {
            let common = width.max(graph.width(node.operands[1]));
            resize(
                &format!(
                    "({name} {} {})",
                    resized(0, common, node.op == Op::Shra),
                    resized(1, common, false)
                ),
                common,
                width,
                false,
            )
        };
        match &node.op {
            Op::Literal(value) if width.is_multiple_of(4) => {
                let digits = value.bits().to_string_radix(16);
                format!("#x{}{digits}", "0".repeat(width as usize / 4 - digits.len()))
            }
            Op::Literal(value) => "#b"
                .chars()
                .chain(value.bits().iter().rev().map(|bit| if bit { '1' } else { '0' }))
                .collect(),
            Op::Not => apply("bvnot"),
            Op::And => apply("bvand"),
            Op::Or => apply("bvor"),
            Op::Xor => apply("bvxor"),
            Op::Add => apply("bvadd"),
            Op::Sub => apply("bvsub"),
            Op::UMul | Op::SMul => format!(
                "(bvmul {} {})",
                resized(0, width, node.op == Op::SMul),
                resized(1, width, node.op == Op::SMul)
            ),
            Op::UDiv => apply("bvudiv"),
            Op::UMod => format!(
                "(ite (= {} (_ bv0 {width})) (_ bv0 {width}) {})",
                operand(1),
                apply("bvurem")
            ),
            Op::Eq => compare("="),
            Op::ULt => compare("bvult"),
            Op::SLt => compare("bvslt"),
            Op::Shll => shift("bvshl"),
            Op::Shrl => shift("bvlshr"),
            Op::Shra => shift("bvashr"),
            Op::ZeroExt | Op::SignExt => resized(0, width, node.op == Op::SignExt),
            Op::BitSlice { start } => apply(&format!("(_ extract {} {start})", start + width - 1)),
            Op::Concat => apply("concat"),
            Op::Sel { .. } => format!("(ite (= {} #b1) {} {})", operand(0), operand(2), operand(1)),
            other => unreachable!("a circuit has no `{}` to define", other.mnemonic()),
        }
    }
}

fn resize(term: &str, from: u32, to: u32, signed: bool) -> String {
    match to.checked_sub(from) {
        None => format!("((_ extract {} 0) {term})", to - 1),
        Some(0) => term.to_owned(),
        Some(more) => {
            format!("((_ {} {more}) {term})", if signed { "sign_extend" } else { "zero_extend" })
        }
    }
}
