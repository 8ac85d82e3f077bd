//! Runs passes over the functions and procs of a package, and drops those that the top does not need.

use dslx_diag::Message;
use dslx_ir::{FuncId, Graph, Node, Op, Package, ProcId, SecondaryMap, Top};

use crate::load::{Limit, Loader};
use crate::loops::guard::Guard;
use crate::pass::INLINE;
use crate::{DEFAULT_MAX_UNROLLED_NODES, Options, check, export};

/// Sees the package after each pass that has changed it, with the name of the pass.
pub type Observer<'a> = &'a mut dyn FnMut(&'static str, &Package);

pub fn run(
    package: &mut Package,
    options: &Options,
    mut observer: Option<Observer>,
) -> Result<(), Message> {
    if options.passes.is_empty() {
        return Ok(());
    }
    // Blocks refer to the functions and procs that they came from, so all of those stay.
    let top = package.top.filter(|_| options.passes.contains(&INLINE) && package.blocks.is_empty());
    let effectful = package.effectful_functions();
    let procs = needed_procs(package, top);
    let mut functions = SecondaryMap::with_default(top.is_none());
    if let Some(Top::Function(id)) = top {
        functions[id] = true;
    }
    // Callers go first, so that what they inline is still as it was written.
    let needed = Vec::from_iter(package.procs.keys().filter(|&id| procs[id]));
    if options.checks || observer.is_some() {
        for &id in &needed {
            improve(package, Top::Proc(id), &effectful, options, &mut observer)?;
        }
    } else if !needed.is_empty() {
        improve_side_by_side(package, &needed, &effectful, options)?;
    }
    needed.iter().for_each(|&id| mark_callees(&package.procs[id].graph, &mut functions));
    for id in package.functions.keys().rev() {
        if functions[id] {
            improve(package, Top::Function(id), &effectful, options, &mut observer)?;
            mark_callees(&package.functions[id].graph, &mut functions);
        }
    }
    if top.is_some() {
        retain(package, &functions, &procs);
    }
    Ok(())
}

/// Runs the passes over one function or proc.
fn improve(
    package: &mut Package,
    member: Top,
    effectful: &SecondaryMap<FuncId, bool>,
    options: &Options,
    observer: &mut Option<Observer>,
) -> Result<(), Message> {
    let (mut circuit, origins) = Loader::new(package, effectful, options)
        .load(member)
        .map_err(|limit| limit.message(package))?;
    if options.checks {
        let before = package.graph_of(member).clone();
        export::store(&circuit, package, member);
        check::rewrite(package, member, INLINE.name, &before, |turn| origins[&turn])?;
    }
    if let Some(observer) = observer {
        export::store(&circuit, package, member);
        observer(INLINE.name, package);
    }
    let mut guard = Guard::new(&options.delay_model);
    for &pass in &options.passes {
        let roots = (options.checks || observer.is_some()).then(|| Vec::from_iter(circuit.roots()));
        circuit.notes_origins = pass.obscures_source(&options.target);
        guard.run(pass, &mut circuit, package);
        if roots.is_some_and(|roots| !circuit.roots().eq(roots)) {
            let before = package.graph_of(member).clone();
            export::store(&circuit, package, member);
            check::rewrite(package, member, pass.name, &before, |turn| turn)?;
            if let Some(observer) = observer {
                observer(pass.name, package);
            }
        }
    }
    export::store(&circuit, package, member);
    check::order(package, member)
}

/// As `improve`, on all cores. No proc's passes read another proc, as long as nothing looks at the package between them.
fn improve_side_by_side(
    package: &mut Package,
    procs: &[ProcId],
    effectful: &SecondaryMap<FuncId, bool>,
    options: &Options,
) -> Result<(), Message> {
    let sizes = expanded_sizes(package);
    let size = |&id: &ProcId| expanded_size(&package.procs[id].graph, &sizes);
    let improved = dslx_parallel::map(procs, size, |&id| {
        let (mut circuit, _) = Loader::new(package, effectful, options).load(Top::Proc(id))?;
        let mut guard = Guard::new(&options.delay_model);
        for &pass in &options.passes {
            circuit.notes_origins = pass.obscures_source(&options.target);
            guard.run(pass, &mut circuit, package);
        }
        Ok(export::graph_and_state(&circuit))
    });
    for (&id, parts) in procs.iter().zip(improved) {
        let parts = parts.map_err(|limit: Limit| limit.message(package))?;
        let proc = &mut package.procs[id];
        (proc.graph, proc.state) = parts;
        check::order(package, Top::Proc(id))?;
    }
    Ok(())
}

/// About how many nodes each function has once its calls and loops are expanded.
fn expanded_sizes(package: &Package) -> SecondaryMap<FuncId, usize> {
    let mut sizes = SecondaryMap::new();
    for (id, function) in package.functions.iter() {
        sizes[id] = expanded_size(&function.graph, &sizes);
    }
    sizes
}

fn expanded_size(graph: &Graph, callees: &SecondaryMap<FuncId, usize>) -> usize {
    let size = |node: &Node| match node.op {
        Op::CountedFor { body, trip_count, .. } => trip_count.saturating_mul(callees[body] as u64),
        ref op => op.callee().map_or(1, |callee| callees[callee] as u64),
    };
    let total = graph.iter().map(|(_, node)| size(node)).fold(0, u64::saturating_add);
    total.min(DEFAULT_MAX_UNROLLED_NODES) as usize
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
