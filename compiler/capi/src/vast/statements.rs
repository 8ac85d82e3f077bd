//! Statements, and the three things that hold them: a module, a generate loop and a block of statements.

use dslx_vast::{Always, ExprId, Instantiation, Statement};

use super::tree::*;
use crate::boundary::*;

/// A statement that is made now and placed later.
fn loose(file: FileRef, statement: impl FnOnce(&Tree) -> Result<Statement>) -> Made {
    make(file, |tree| Ok(tree.keep_statement(statement(tree)?)))
}

/// A statement that goes at the end of a scope.
fn append(scope: Ref, statement: impl FnOnce(&Tree) -> Result<Statement>) -> Made {
    make(scope, |tree| {
        let (block, statement) = (tree.block(scope)?, statement(tree)?);
        tree.file.append(block, statement.clone());
        Ok(tree.keep_statement(statement))
    })
}

macro_rules! assignments {
    ($($name:ident: $place:ident($owner:ty) $kind:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(owner: $owner, target: Ref, value: Ref) -> Made {
            $place(owner, |tree| Ok(Statement::$kind(tree.expr(target)?, tree.expr(value)?)))
        }
    )*};
}

assignments! {
    xls_vast_verilog_file_make_continuous_assignment: loose(FileRef) Assign,
    xls_vast_verilog_file_make_blocking_assignment: loose(FileRef) Blocking,
    xls_vast_verilog_file_make_nonblocking_assignment: loose(FileRef) Nonblocking,
    xls_vast_generate_loop_add_continuous_assignment: append(Ref) Assign,
    xls_vast_statement_block_add_continuous_assignment: append(Ref) Assign,
    xls_vast_statement_block_add_blocking_assignment: append(Ref) Blocking,
    xls_vast_statement_block_add_nonblocking_assignment: append(Ref) Nonblocking,
}

macro_rules! texts {
    ($($name:ident: $place:ident($owner:ty) $kind:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(owner: $owner, text: Text) -> Made {
            $place(owner, |_| Ok(Statement::$kind(text.get()?.to_owned())))
        }
    )*};
}

texts! {
    xls_vast_verilog_file_make_comment: loose(FileRef) Comment,
    xls_vast_verilog_file_make_inline_verilog_statement: loose(FileRef) Inline,
    xls_vast_statement_block_add_comment_text: append(Ref) Comment,
    xls_vast_statement_block_add_inline_text: append(Ref) Inline,
}

macro_rules! placements {
    ($($name:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(scope: Ref, statement: Ref) {
            change(scope, |tree| {
                let (block, statement) = (tree.block(scope)?, tree.statement(statement)?);
                tree.file.append(block, statement);
                Ok(())
            })
        }
    )*};
}

placements! {
    xls_vast_verilog_module_add_member_continuous_assignment,
    xls_vast_verilog_module_add_member_instantiation,
    xls_vast_verilog_module_add_member_comment,
    xls_vast_verilog_module_add_member_blank_line,
    xls_vast_verilog_module_add_member_inline_statement,
    xls_vast_verilog_module_add_member_macro_statement,
    xls_vast_generate_loop_add_instantiation,
    xls_vast_generate_loop_add_comment,
    xls_vast_generate_loop_add_inline_verilog_statement,
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_generate_loop_add_macro_statement(scope: Ref, statement: Ref) -> Made {
    append(scope, |tree| tree.statement(statement))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_blank_line(file: FileRef) -> Made {
    loose(file, |_| Ok(Statement::BlankLine))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_statement_block_add_blank_line(block: Ref) -> Made {
    append(block, |_| Ok(Statement::BlankLine))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_generate_loop_add_blank_line(scope: Ref) {
    append(scope, |_| Ok(Statement::BlankLine));
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_macro_statement(
    file: FileRef,
    call: Ref,
    semicolon: bool,
) -> Made {
    loose(file, |tree| Ok(Statement::Macro(tree.expr(call)?, semicolon)))
}

/// A null value is one that is left open.
fn by_name(tree: &Tree, names: &[Text], values: &[Ref]) -> Result<Vec<(String, Option<ExprId>)>> {
    let entry = |(name, &value): (&Text, &Ref)| {
        Ok((name.get()?.to_owned(), value.map(|_| tree.expr(value)).transpose()?))
    };
    names.iter().zip(values).map(entry).collect()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_instantiation(
    file: FileRef,
    module: Text,
    name: Text,
    parameter_names: List<Text>,
    parameters: List<Ref>,
    parameter_count: usize,
    port_names: List<Text>,
    connections: List<Ref>,
    connection_count: usize,
) -> Made {
    loose(file, |tree| {
        // SAFETY: the header makes each count the length of two arrays.
        let (parameters, connections) = unsafe {
            (
                by_name(
                    tree,
                    parameter_names.get(parameter_count)?,
                    parameters.get(parameter_count)?,
                )?,
                by_name(
                    tree,
                    port_names.get(connection_count)?,
                    connections.get(connection_count)?,
                )?,
            )
        };
        let (module, name) = (module.get()?.to_owned(), name.get()?.to_owned());
        Ok(Statement::Instantiation(Instantiation { module, name, parameters, connections }))
    })
}

fn add_always(
    scope: Ref,
    error: Out<OwnedText>,
    out: Out<Made>,
    when: impl FnOnce(&Tree) -> Result<Always>,
) -> bool {
    try_make(scope, error, out, |tree| {
        tree.file.add_always(tree.block(scope)?, when(tree)?).map(Node::Block)
    })
}

/// Each row has the functions of a module, or those of a generate loop.
macro_rules! members_with_bodies {
    ($($comb:ident, $flip_flop:ident, $generate_loop:ident;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $comb(scope: Ref, out: Out<Made>, error: Out<OwnedText>) -> bool {
            add_always(scope, error, out, |_| Ok(Always::Comb))
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $flip_flop(
            scope: Ref,
            events: List<Ref>,
            count: usize,
            out: Out<Made>,
            error: Out<OwnedText>,
        ) -> bool {
            add_always(scope, error, out, |tree| {
                // SAFETY: the header makes each count the length of its array.
                tree.exprs(unsafe { events.get(count) }?).map(Always::FlipFlop)
            })
        }

        #[unsafe(no_mangle)]
        extern "C" fn $generate_loop(scope: Ref, genvar: Text, from: Ref, limit: Ref, label: Text) -> Made {
            make(scope, |tree| {
                let (block, range) = (tree.block(scope)?, [tree.expr(from)?, tree.expr(limit)?]);
                let (body, genvar) = tree.file.add_generate_loop(block, genvar.get()?, range, label.optional()?);
                Ok(Node::Loop(body, genvar))
            })
        }
    )*};
}

members_with_bodies! {
    xls_vast_verilog_module_add_always_comb,
    xls_vast_verilog_module_add_always_ff,
    xls_vast_verilog_module_add_generate_loop;

    xls_vast_generate_loop_add_always_comb,
    xls_vast_generate_loop_add_always_ff,
    xls_vast_generate_loop_add_generate_loop;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_module_add_always_at(
    module: Ref,
    events: List<Ref>,
    count: usize,
    out: Out<Made>,
    error: Out<OwnedText>,
) -> bool {
    add_always(module, error, out, |tree| {
        // SAFETY: the header makes each count the length of its array.
        match unsafe { events.get(count) }? {
            [None] => Ok(Always::AtAny),
            events => tree.exprs(events).map(Always::At),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_always_base_get_statement_block(always: Ref) -> Made {
    make(always, |tree| tree.block(always).map(Node::Block))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_generate_loop_get_genvar(scope: Ref) -> Made {
    make(scope, |tree| match tree.node(scope)? {
        Node::Loop(_, genvar) => Ok(Node::Expr(genvar)),
        _ => Err(wrong_kind("a generate loop")),
    })
}

macro_rules! conditionals {
    ($($name:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(scope: Ref, condition: Ref) -> Made {
            make(scope, |tree| {
                let (choice, then) = tree.file.add_if(tree.block(scope)?, tree.expr(condition)?);
                Ok(Node::If(choice, then))
            })
        }
    )*};
}

conditionals! {
    xls_vast_verilog_module_add_conditional,
    xls_vast_generate_loop_add_conditional,
    xls_vast_statement_block_add_conditional,
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_conditional_get_then_block(conditional: Ref) -> Made {
    make(conditional, |tree| match tree.node(conditional)? {
        Node::If(_, then) => Ok(Node::Block(then)),
        _ => Err(wrong_kind("a conditional")),
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_statement_block_add_case(block: Ref, selector: Ref) -> Made {
    make(block, |tree| Ok(Node::Case(tree.file.add_case(tree.block(block)?, tree.expr(selector)?))))
}

fn add_arm(choice: Ref, guard: Option<Ref>) -> Made {
    make(choice, |tree| match tree.node(choice)? {
        Node::If(choice, _) | Node::Case(choice) => {
            let guard = guard.map(|guard| tree.expr(guard)).transpose()?;
            tree.file.add_arm(choice, guard).map(Node::Block)
        }
        _ => Err(wrong_kind("a conditional or a case statement")),
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_conditional_add_else_if(conditional: Ref, condition: Ref) -> Made {
    add_arm(conditional, Some(condition))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_conditional_add_else(conditional: Ref) -> Made {
    add_arm(conditional, None)
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_case_statement_add_item(case: Ref, value: Ref) -> Made {
    add_arm(case, Some(value))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_case_statement_add_default(case: Ref) -> Made {
    add_arm(case, None)
}
