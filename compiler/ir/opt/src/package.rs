//! Runs passes over the functions and procs of a package, and drops those that the top does not need.

use dslx_ir::{FuncId, Graph, Package, ProcId, SecondaryMap, Top};

use crate::load::Loader;
use crate::pass::INLINE;
use crate::{Error, Options, export};

pub fn run(package: &mut Package, options: &Options) -> Result<(), Error> {
    if options.passes.is_empty() {
        return Ok(());
    }
    let max_nodes = options.passes.contains(&INLINE).then_some(options.max_unrolled_nodes);
    // Blocks refer to the functions and procs that they came from, so all of those stay.
    let top = package.top.filter(|_| max_nodes.is_some() && package.blocks.is_empty());
    let effectful = package.effectful_functions();
    let procs = needed_procs(package, top);
    let mut functions = SecondaryMap::with_default(top.is_none());
    if let Some(Top::Function(id)) = top {
        functions[id] = true;
    }
    // Callers go first, so that what they inline is still as it was written.
    for id in package.procs.keys().filter(|&id| procs[id]) {
        let mut circuit = Loader::new(package, &effectful, max_nodes).proc(&package.procs[id])?;
        options.passes.iter().for_each(|pass| (pass.run)(&mut circuit));
        export::into_proc(circuit, &mut package.procs[id]);
        mark_callees(&package.procs[id].graph, &mut functions);
    }
    for id in package.functions.keys().rev() {
        if functions[id] {
            let mut circuit = Loader::new(package, &effectful, max_nodes).function(id)?;
            options.passes.iter().for_each(|pass| (pass.run)(&mut circuit));
            export::into_function(circuit, &mut package.functions[id]);
            mark_callees(&package.functions[id].graph, &mut functions);
        }
    }
    if top.is_some() {
        retain(package, &functions, &procs);
    }
    Ok(())
}

fn mark_callees(graph: &Graph, functions: &mut SecondaryMap<FuncId, bool>) {
    for callee in graph.iter().filter_map(|(_, node)| node.op.callee()) {
        functions[callee] = true;
    }
}

/// With channels of package scope, every proc runs.
fn needed_procs(package: &Package, top: Option<Top>) -> SecondaryMap<ProcId, bool> {
    let mut needed = SecondaryMap::with_default(top.is_none());
    let Some(Top::Proc(top)) = top else { return needed };
    for (id, proc) in package.procs.iter().rev() {
        needed[id] |= id == top || (proc.scope.is_none() && package.procs[top].scope.is_none());
        if needed[id] {
            proc.scope
                .iter()
                .flat_map(|scope| &scope.instantiations)
                .for_each(|child| needed[child.proc] = true);
        }
    }
    needed
}

fn retain(
    package: &mut Package,
    functions: &SecondaryMap<FuncId, bool>,
    procs: &SecondaryMap<ProcId, bool>,
) {
    let mut function_ids = SecondaryMap::<FuncId, Option<FuncId>>::new();
    let mut proc_ids = SecondaryMap::<ProcId, Option<ProcId>>::new();
    let renumber_calls = |graph: &mut Graph, ids: &SecondaryMap<FuncId, Option<FuncId>>| {
        for id in graph.ids() {
            if let Some(callee) = graph.node_mut(id).op.callee_mut() {
                *callee = ids[*callee].expect("callees are kept, and come first");
            }
        }
    };
    for (id, mut function) in
        std::mem::take(&mut package.functions).into_iter().filter(|(id, _)| functions[*id])
    {
        renumber_calls(&mut function.graph, &function_ids);
        function_ids[id] = Some(package.functions.push(function));
    }
    for (id, mut proc) in
        std::mem::take(&mut package.procs).into_iter().filter(|(id, _)| procs[*id])
    {
        renumber_calls(&mut proc.graph, &function_ids);
        for child in proc.scope.iter_mut().flat_map(|scope| &mut scope.instantiations) {
            child.proc = proc_ids[child.proc].expect("children are kept, and come first");
        }
        proc_ids[id] = Some(package.procs.push(proc));
    }
    if package.procs.values().all(|proc| proc.scope.is_some()) {
        package.channels.clear();
    }
    package.top = match package.top {
        Some(Top::Function(id)) => function_ids[id].map(Top::Function),
        Some(Top::Proc(id)) => proc_ids[id].map(Top::Proc),
        other => other,
    };
}
