//! Modules, and what is declared in them.

use std::ptr::NonNull;

use dslx_vast::{DataKind, Direction};

use super::tree::*;
use crate::boundary::*;

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_add_module(file: FileRef, name: Text) -> Made {
    make(file, |tree| Ok(Node::Module(tree.file.add_module(name.get()?))))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_get_name(module: Ref) -> OwnedText {
    read(module, |tree| Ok(tree.file[tree.module(module)?].name.clone().into()))
}

macro_rules! ports {
    ($($name:ident: $direction:ident $kind:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(module: Ref, name: Text, ty: Ref) -> Made {
            make(module, |tree| {
                let def = declaration(name, DataKind::$kind, tree.ty(ty)?)?;
                tree.file.add_port(tree.module(module)?, Direction::$direction, def).map(Node::Expr)
            })
        }
    )*};
}

ports! {
    xls_vast_verilog_module_add_input: Input Wire,
    xls_vast_verilog_module_add_output: Output Wire,
    xls_vast_verilog_module_add_inout: Inout Wire,
    xls_vast_verilog_module_add_logic_input: Input Logic,
    xls_vast_verilog_module_add_logic_output: Output Logic,
}

fn add_signal(tree: &mut Tree, module: Ref, name: Text, kind: DataKind, ty: Ref) -> Result<Node> {
    let def = declaration(name, kind, tree.ty(ty)?)?;
    tree.file.add_signal(tree.module(module)?, def).map(Node::Expr)
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_add_wire(module: Ref, name: Text, ty: Ref) -> Made {
    make(module, |tree| add_signal(tree, module, name, DataKind::Wire, ty))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_add_reg(
    module: Ref,
    name: Text,
    ty: Ref,
    out: Out<Made>,
    error: Out<OwnedText>,
) -> bool {
    try_make(module, error, out, |tree| add_signal(tree, module, name, DataKind::Reg, ty))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_add_logic(
    module: Ref,
    name: Text,
    ty: Ref,
    out: Out<Made>,
    error: Out<OwnedText>,
) -> bool {
    try_make(module, error, out, |tree| add_signal(tree, module, name, DataKind::Logic, ty))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_add_parameter_port(
    module: Ref,
    name: Text,
    value: Ref,
) -> Made {
    make(module, |tree| {
        let (module, value) = (tree.module(module)?, tree.expr(value)?);
        Ok(Node::Expr(tree.file.add_parameter_port(module, name.get()?, None, value)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_add_typed_parameter_port(
    module: Ref,
    name: Text,
    ty: Ref,
    value: Ref,
) -> Made {
    make(module, |tree| {
        let (module, ty, value) = (tree.module(module)?, tree.ty(ty)?, tree.expr(value)?);
        Ok(Node::Expr(tree.file.add_parameter_port(module, name.get()?, Some(ty), value)))
    })
}

/// Each row has the function that takes a name, the one that takes a declaration, and whether it is a `localparam`.
macro_rules! parameters {
    ($($named:ident, $declared:ident: $is_local:literal;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $named(scope: Ref, name: Text, value: Ref) -> Made {
            make(scope, |tree| {
                let (block, value) = (tree.block(scope)?, tree.expr(value)?);
                Ok(Node::Expr(tree.file.add_parameter(block, $is_local, name.get()?, None, value)))
            })
        }

        #[unsafe(no_mangle)]
        extern "C" fn $declared(scope: Ref, def: Ref, value: Ref) -> Made {
            make(scope, |tree| {
                let (block, def, value) = (tree.block(scope)?, tree.def(def)?, tree.expr(value)?);
                let ty = Some((def.kind, def.ty));
                Ok(Node::Expr(tree.file.add_parameter(block, $is_local, &def.name, ty, value)))
            })
        }
    )*};
}

parameters! {
    xls_vast_verilog_module_add_parameter, xls_vast_verilog_module_add_parameter_with_def: false;
    xls_vast_verilog_module_add_localparam, xls_vast_verilog_module_add_localparam_with_def: true;
    xls_vast_generate_loop_add_localparam, xls_vast_generate_loop_add_localparam_with_def: true;
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_get_ports(
    module: Ref,
    count: Out<usize>,
) -> Owned<NonNull<Handle>> {
    let count = count.map(|count| count.write(0));
    read(module, |tree| {
        let (id, count) = (tree.module(module)?, required(count)?);
        *count = tree.file[id].ports.len();
        Ok(Owned::new((0..*count).map(|at| tree.lend(Node::Port(id, at))).collect()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_free_ports(_ports: Owned<NonNull<Handle>>, _count: usize) {}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_port_get_direction(port: Ref) -> i32 {
    read(port, |tree| match tree.node(port)? {
        Node::Port(module, at) => Ok(match tree.file[module].ports[at].direction {
            Direction::Input => 0,
            Direction::Output => 1,
            Direction::Inout => 2,
        }),
        _ => Err(wrong_kind("a port")),
    })
}

/// A port is its own declaration.
#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_module_port_get_def(port: Ref) -> Ref {
    port.filter(|handle| matches!(handle.node, Node::Port(..)))
}
