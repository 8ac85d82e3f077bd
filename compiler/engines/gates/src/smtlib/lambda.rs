//! A function as one value in Z3's dialect, with the names and sorts that XLS gives it.

use dslx_bits::Type;
use dslx_ir::{EntityRef, FuncId, NodeId, Package};

use super::{Script, smt_symbol};
use crate::{Circuit, TooLarge, Tree};

/// A term that is used once stands where it is used, unless it is longer than this.
const LONGEST_INLINED: usize = 80;

/// Declares a constant with the function's name, and asserts that it is a `lambda` over the parameters, so that
/// `(select name arguments..)` is a call. A tuple is a datatype, an array is an array, and a value with no bits is
/// the empty tuple. Assertions and traces are left out.
pub fn function_as_lambda(package: &Package, id: FuncId) -> Result<String, TooLarge> {
    let function = &package.functions[id];
    let (mut circuit, mut writer) = (Circuit::new(), Writer::default());
    let (mut arguments, mut sorts, mut binders) = (Vec::new(), Vec::new(), Vec::new());
    let mut names = Vec::new();
    for (at, ty) in function.param_types().enumerate() {
        let mut name = symbol(function.param_name(at));
        if names.contains(&name) {
            name = format!("%param{at}");
        }
        let (argument, sort) = (circuit.separate_inputs(ty), writer.sort(ty));
        writer.name_leaves(&argument, ty, name.clone());
        binders.push(format!("({name} {sort})"));
        arguments.push(argument);
        sorts.push(sort);
        names.push(name);
    }
    let result = circuit.call(package, id, &arguments)?;
    sorts.push(writer.sort(function.result_type()));
    let bindings = writer.bind(&circuit, &result.leaves());
    let value = writer.value(&result, function.result_type());
    let body = format!("{}{value}{}", bindings.concat(), ")".repeat(bindings.len()));
    let (name, sorts, binders) = (symbol(&function.name), sorts.join(" "), binders.join(" "));
    let (sort, value) = match function.params.len() {
        0 => (sorts, body),
        _ => (format!("(Array {sorts})"), format!("(lambda ({binders}) {body})")),
    };
    writer.script.line(format!("(declare-fun {name} () {sort})\n(assert (= {name} {value}))"));
    Ok(writer.script.finish())
}

fn symbol(name: &str) -> String {
    match name {
        "select" | "store" | "const" => format!("{name}!"),
        // Only a script about the function has a use for this name.
        "result" => name.to_owned(),
        _ => smt_symbol(name),
    }
}

/// XLS makes an index wide enough for the size itself.
fn index_width(size: u32) -> u32 {
    (u32::BITS - size.leading_zeros()).max(1)
}

#[derive(Default)]
struct Writer {
    script: Script,
    declared: Vec<Type>,
}

impl Writer {
    /// Declares the datatypes that it needs.
    fn sort(&mut self, ty: &Type) -> String {
        match ty {
            Type::Bits(0) | Type::Token => self.sort(&Type::unit()),
            Type::Bits(width) => format!("(_ BitVec {width})"),
            Type::Array(element, size) => {
                format!("(Array (_ BitVec {}) {})", index_width(*size), self.sort(element))
            }
            Type::Tuple(fields) => {
                if !self.declared.contains(ty) {
                    let field = |(at, field)| format!(" (|{ty}_{at}| {})", self.sort(field));
                    let fields: String = fields.iter().enumerate().map(field).collect();
                    self.script
                        .line(format!("(declare-datatypes ((|{ty}| 0)) (((|{ty}|{fields}))))"));
                    self.declared.push(ty.clone());
                }
                format!("|{ty}|")
            }
        }
    }

    fn name_leaves(&mut self, value: &Tree, ty: &Type, term: String) {
        match ty {
            Type::Bits(0) | Type::Token => {}
            Type::Bits(_) => self.script.terms[value.leaf()] = term,
            Type::Tuple(fields) => {
                for (at, (member, field)) in value.members().iter().zip(fields.iter()).enumerate() {
                    self.name_leaves(member, field, format!("(|{ty}_{at}| {term})"));
                }
            }
            Type::Array(element, size) => {
                for (at, member) in value.members().iter().enumerate() {
                    let term = format!("(select {term} (_ bv{at} {}))", index_width(*size));
                    self.name_leaves(member, element, term);
                }
            }
        }
    }

    /// Gives a term to all that the roots need. Each `let` that it returns is still open.
    fn bind(&mut self, circuit: &Circuit, roots: &[NodeId]) -> Vec<String> {
        let graph = circuit.graph();
        let mut uses = dslx_ir::NodeMap::<u32>::with_capacity(graph.len());
        roots.iter().for_each(|&root| uses[root] += 1);
        for (id, node) in graph.iter().rev() {
            if uses[id] > 0 {
                node.operands.iter().for_each(|&operand| uses[operand] += 1);
            }
        }
        let mut bindings = Vec::new();
        for (id, node) in graph.iter().filter(|&(id, node)| uses[id] > 0 && node.width() > 0) {
            if self.script.terms[id].is_empty() {
                let mut term = self.script.term(graph, node);
                if term.len() > LONGEST_INLINED || uses[id] > 1 && !node.operands.is_empty() {
                    bindings.push(format!("(let ((%{} {term}))\n  ", id.index()));
                    term = format!("%{}", id.index());
                }
                self.script.terms[id] = term;
            }
        }
        bindings
    }

    fn value(&mut self, value: &Tree, ty: &Type) -> String {
        match ty {
            Type::Bits(1..) => self.script.terms[value.leaf()].clone(),
            Type::Tuple(fields) if !fields.is_empty() => {
                let members = value.members().iter().zip(fields.iter());
                let members: Vec<_> = members.map(|(member, ty)| self.value(member, ty)).collect();
                format!("(|{ty}| {})", members.join(" "))
            }
            Type::Array(element, size) => {
                let mut term = "(store ".repeat(*size as usize) + &self.zero(ty);
                for (at, member) in value.members().iter().enumerate() {
                    let member = self.value(member, element);
                    term += &format!(" (_ bv{at} {}) {member})", index_width(*size));
                }
                term
            }
            _ => self.zero(ty),
        }
    }

    fn zero(&mut self, ty: &Type) -> String {
        match ty {
            Type::Bits(width @ 1..) => format!("(_ bv0 {width})"),
            Type::Tuple(fields) if !fields.is_empty() => {
                let fields: Vec<_> = fields.iter().map(|field| self.zero(field)).collect();
                format!("(|{ty}| {})", fields.join(" "))
            }
            Type::Array(element, _) => {
                format!("((as const {}) {})", self.sort(ty), self.zero(element))
            }
            _ => "|()|".to_owned(),
        }
    }
}
