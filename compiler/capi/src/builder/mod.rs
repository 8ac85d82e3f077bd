//! `xls_function_builder`, which is also its own `xls_builder_base`, and `xls_bvalue`.
//!
//! Adding a node cannot report an error. A builder keeps its first, does no more, and gives it when it is asked to build.

mod nodes;

use std::sync::{Arc, Mutex};

use dslx_bits::Type;
use dslx_ir::{Draft, NodeId};

use crate::boundary::*;
use crate::package::{KeptFunction, Package};
use crate::types::KeptType;

struct Builder {
    package: Package,
    name: String,
    /// Its address marks the builder's values, and stays taken for as long as any of them lives.
    mark: Arc<()>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    draft: Draft,
    /// For each node so far. They count through the whole package.
    ids: Vec<u64>,
    error: Option<String>,
}

struct BValue {
    mark: Arc<()>,
    /// Absent once the builder has an error.
    node: Option<NodeId>,
}

type Operand<'a> = Option<&'a BValue>;
type Made = Option<Box<BValue>>;

impl Progress {
    fn check(&self) -> Result {
        self.error.clone().map_or(Ok(()), Err)
    }

    fn last(&self) -> Result<NodeId> {
        self.check()?;
        self.draft.graph().ids().next_back().ok_or_else(|| "the function has no nodes".to_owned())
    }
}

impl Builder {
    fn node(&self, value: Operand) -> Result<NodeId> {
        let value = required(value)?;
        if !Arc::ptr_eq(&value.mark, &self.mark) {
            return Err("a value belongs to another builder".to_owned());
        }
        value.node.ok_or_else(|| "a value could not be built".to_owned())
    }

    fn value(&self, node: Option<NodeId>) -> Made {
        owned(BValue { mark: self.mark.clone(), node })
    }

    fn build(&self, result: impl FnOnce(&Progress) -> Result<NodeId>) -> Result<KeptFunction> {
        let mut progress = lock(&self.progress);
        progress.check()?;
        let function = progress.draft.to_function(&self.name, result(&progress)?)?;
        let function = self.package.add(function, progress.ids.clone())?;
        progress.error = Some(format!("`{}` has been built already", self.name));
        Ok(function)
    }
}

/// The body of a function that adds nodes. The last of them gets the name.
fn add(
    builder: Option<&Builder>,
    name: Text,
    work: impl FnOnce(&Builder, &mut Draft) -> Result<NodeId>,
) -> Made {
    let builder = builder?;
    let Progress { draft, ids, error } = &mut *lock(&builder.progress);
    if error.is_some() {
        return builder.value(None);
    }
    let node = guarded(|| {
        let (name, node) = (name.optional()?, work(builder, draft)?);
        draft.name(node, name.unwrap_or_default());
        let numbering = &mut builder.package.contents().write().numbering;
        ids.resize_with(draft.graph().len(), || numbering.fresh());
        Ok(node)
    });
    let place = |problem| format!("in `{}`, after {} node(s): {problem}", builder.name, ids.len());
    builder.value(node.map_err(|problem| *error = Some(place(problem))).ok())
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_create(
    name: Text,
    package: Option<&Package>,
    should_verify: bool,
) -> Option<Box<Builder>> {
    boxed(|| {
        let (package, name) = (package?.clone(), name.get().ok()?.to_owned());
        let draft = if should_verify { Draft::default() } else { Draft::unchecked() };
        let progress = Mutex::new(Progress { draft, ..Default::default() });
        Some(Builder { package, name, mark: Arc::new(()), progress })
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_as_builder_base(builder: Option<&Builder>) -> Option<&Builder> {
    builder
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_free(_builder: Option<Box<Builder>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_bvalue_free(_value: Made) {}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_add_parameter(
    builder: Option<&Builder>,
    name: Text,
    ty: Option<&Type>,
) -> Made {
    add(builder, name, |_, draft| draft.param(name.get()?, required(ty)?.clone()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_build(
    builder: Option<&Builder>,
    error: Out<OwnedText>,
    out: Out<KeptFunction>,
) -> bool {
    fallible(error, out, || required(builder)?.build(Progress::last))
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_builder_build_with_return_value(
    builder: Option<&Builder>,
    result: Operand,
    error: Out<OwnedText>,
    out: Out<KeptFunction>,
) -> bool {
    fallible(error, out, || {
        let builder = required(builder)?;
        builder.build(|_| builder.node(result))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_get_last_value(
    builder: Option<&Builder>,
    error: Out<OwnedText>,
    out: Out<Made>,
) -> bool {
    fallible(error, out, || {
        let builder = required(builder)?;
        Ok(builder.value(Some(lock(&builder.progress).last()?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_get_type(builder: Option<&Builder>, value: Operand) -> KeptType {
    plain(|| {
        let (builder, node) = (builder?, builder?.node(value).ok()?);
        Some(builder.package.types().lend(lock(&builder.progress).draft.graph().ty(node)))
    })
}
