//! Who calls whom, and with which parametrics.

use std::sync::{Arc, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::nodes::Place;
use crate::{Environment, Function, Module, Origin, TypeInfo};

/// A place in the source that calls a function. A `spawn` calls each function of its proc.
#[derive(Debug)]
pub struct CallSite {
    /// At the whole expression.
    pub origin: Origin,
    /// `None` outside a function, as in a constant.
    pub caller: Option<Arc<Function>>,
    /// What is called.
    pub callee: Arc<Function>,
    /// What names the callee, with any explicit parametrics.
    pub(crate) name: Place,
}

/// One call, in one instance of its caller.
#[derive(Clone, Debug)]
pub struct Call {
    /// Where it is. All instances of the caller share this.
    pub site: Arc<CallSite>,
    /// Empty if the caller has no parametrics.
    pub caller_parametrics: Arc<Environment>,
    /// Empty if the callee has none, or is a built-in.
    pub callee_parametrics: Arc<Environment>,
    pub(crate) callee_info: Option<Arc<TypeInfo>>,
}

impl Call {
    /// What the callee's signature means in this instance, if it has parametrics or is spawned.
    pub fn callee_info(&self) -> Option<&TypeInfo> {
        // The instance's information stands on that of its module.
        self.site.callee.origin.module()?.type_info()?;
        self.callee_info.as_deref()
    }
}

/// A function is known by its address.
fn address(function: &Function) -> usize {
    std::ptr::from_ref(function).addr()
}

type SiteKey = (Place, usize);

/// The calls that are written in one module.
#[derive(Debug, Default)]
pub(crate) struct Calls {
    all: Vec<Call>,
    sites: FxHashMap<SiteKey, Arc<CallSite>>,
    known: FxHashSet<(SiteKey, Arc<Environment>, Arc<Environment>)>,
}

impl Module {
    pub(crate) fn calls(&self, is_wanted: impl Fn(&Call) -> bool) -> Vec<Call> {
        let calls = self.calls.lock().unwrap_or_else(PoisonError::into_inner);
        calls.all.iter().filter(|call| is_wanted(call)).cloned().collect()
    }

    /// Does nothing if an earlier check has found the same call.
    pub(crate) fn add_call(&self, mut call: Call) {
        let calls = &mut *self.calls.lock().unwrap_or_else(PoisonError::into_inner);
        let site = (call.site.origin.place, address(&call.site.callee));
        let key = (site, call.caller_parametrics.clone(), call.callee_parametrics.clone());
        if calls.known.insert(key) {
            call.site = calls.sites.entry(site).or_insert(call.site).clone();
            calls.all.push(call);
        }
    }
}

/// What each function of a module calls.
#[derive(Debug)]
pub struct CallGraph {
    /// The module's functions and those of its procs, in source order. Tests and methods are left out.
    pub functions: Vec<Arc<Function>>,
    callees: FxHashMap<usize, Vec<Arc<Function>>>,
}

impl CallGraph {
    pub(crate) fn of(module: &Module) -> CallGraph {
        let functions: Vec<_> = module.plain_functions().cloned().collect();
        let mut callees: FxHashMap<_, Vec<_>> =
            functions.iter().map(|function| (address(function), Vec::new())).collect();
        let mut calls = module.calls(|_| true);
        calls.sort_by_key(|call| call.site.name.start);
        let mut seen = FxHashSet::default();
        for CallSite { caller, callee, .. } in calls.iter().map(|call| &*call.site) {
            if let Some(caller) = caller.as_deref().map(address)
                && let Some(list) = callees.get_mut(&caller)
                && seen.insert((caller, address(callee)))
            {
                list.push(callee.clone());
            }
        }
        CallGraph { functions, callees }
    }

    /// What any instance of one of `functions` calls, each once and in source order. Built-ins and
    /// the functions of other modules are among them.
    pub fn callees(&self, caller: &Function) -> &[Arc<Function>] {
        self.callees.get(&address(caller)).map_or(&[], Vec::as_slice)
    }
}
