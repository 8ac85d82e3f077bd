//! One module of a workspace.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use rustc_hash::FxHashMap;

use crate::calls::Calls;
use crate::nodes::Place;
use crate::workspace::{Shared, Source};
use crate::{Alias, Function, Member, MemberKind, Parametric, TypeInfo, Workspace};

/// A file that has been checked or imported.
#[derive(Debug)]
pub struct Module {
    /// The name that it was checked or imported under.
    pub name: String,
    /// In source order.
    pub members: Vec<Arc<Member>>,
    /// Those members that are aliases, structs, enums, sum types, or procs written as structs.
    pub type_definitions: Vec<Arc<Member>>,
    /// The whole of it, in XLS's canonical layout and without comments.
    pub text: String,
    pub(crate) this: Weak<Module>,
    pub(crate) source: Source,
    pub(crate) workspace: Weak<Shared>,
    /// The dotted paths that its `import` and `use` items may stand for.
    pub(crate) imports: Vec<String>,
    /// Tests and methods too, in source order.
    pub(crate) functions: Vec<Arc<Function>>,
    /// The parametrics of each function, struct and proc, by the place of its name.
    pub(crate) parametrics: FxHashMap<Place, Vec<Arc<Parametric>>>,
    /// The functions of each proc, by the place of its name.
    pub(crate) procs: FxHashMap<Place, Vec<Arc<Function>>>,
    /// No member owns these.
    pub(crate) _proc_aliases: Vec<Arc<Alias>>,
    pub(crate) info: OnceLock<TypeInfo>,
    /// Grows as other modules instantiate its parametric functions.
    pub(crate) calls: Mutex<Calls>,
    pub(crate) member_indices: FxHashMap<Place, usize>,
}

impl Module {
    /// What the module's own items mean. For an import, the first call checks it in full, and an
    /// item with a fault then has no type. `None` if that is needed after the workspace is gone.
    pub fn type_info(&self) -> Option<&TypeInfo> {
        if self.info.get().is_none() {
            Workspace(self.workspace.upgrade()?).check_import(&self.this.upgrade()?);
        }
        self.info.get()
    }

    /// The plain function of this name at the top level.
    pub fn function(&self, name: &str) -> Option<&Arc<Function>> {
        self.plain_functions().find(|function| function.name == name)
    }

    pub(crate) fn plain_functions(&self) -> impl Iterator<Item = &Arc<Function>> {
        self.members.iter().filter_map(|member| match &member.kind {
            MemberKind::Function(function) => Some(function),
            _ => None,
        })
    }

    pub(crate) fn member_at(&self, name: Place) -> Option<&Arc<Member>> {
        self.member_indices.get(&name).map(|&index| &self.members[index])
    }

    /// The function whose text holds a place.
    pub(crate) fn function_around(&self, place: Place) -> Option<&Arc<Function>> {
        let after = self.functions.partition_point(|function| function.extent.start <= place.start);
        self.functions[..after].last().filter(|function| function.extent.contains(place))
    }
}
