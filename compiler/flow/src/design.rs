//! A design in IR, and the steps that keep it in IR.

use std::path::Path;
use std::sync::Arc;

use dslx_diag::{Diagnostic, Message, Place, SourceMap, Span, catalogue};
use dslx_ir::{Package, Top};
use dslx_lower::{Conversion, SvTypes};
use dslx_protos::{PackageInterfaceProto, RamRewritesProto};
use dslx_schedule::Schedule;
use dslx_timing::DelayModel;

use crate::files::NO_FILES;
use crate::origin::Origin;
use crate::{Error, Files, Findings, Result, Schedules, interface};

/// A package of IR that remembers where it came from, so that messages about it can show the source.
#[derive(Clone)]
pub struct Design<'f> {
    /// It displays as IR text.
    pub package: Package,
    /// What the package was optimised from, if it is to become hardware.
    pub(crate) unoptimised: Option<Package>,
    /// Only a design that was converted in this process has them, since IR has no place for them.
    pub(crate) sv_types: Option<SvTypes>,
    pub(crate) origin: Origin<'f>,
}

/// Messages about such a design name places in its source, but cannot show them.
impl From<Package> for Design<'static> {
    fn from(package: Package) -> Self {
        Design { package, unoptimised: None, sv_types: None, origin: Origin::Elsewhere(&NO_FILES) }
    }
}

impl<'f> Design<'f> {
    pub(crate) fn converted(conversion: Conversion, sources: &Arc<SourceMap>) -> Self {
        let Conversion { package, sv_types, files, .. } = conversion;
        let by_path = |(number, file)| ((package.files[&number].clone(), number), file);
        let files = files.into_iter().map(by_path).collect();
        let origin = Origin::Converted { sources: sources.clone(), files };
        Design { package, unoptimised: None, sv_types: Some(sv_types), origin }
    }

    /// Reads and verifies a file of IR. Messages and reports look for its DSLX sources in `files` too.
    pub fn read(files: &'f dyn Files, path: &Path) -> Result<Self> {
        let design = Design::parse(&files.name(path), &files.read_text(path)?)?;
        Ok(Design { origin: Origin::Elsewhere(files), ..design })
    }

    /// Parses and verifies IR text. `name` is what an error calls it.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let package = dslx_ir::parse(text).map_err(|error| {
            let ends_word = |each: char| !each.is_ascii_alphanumeric() && !"_.".contains(each);
            let word = text[error.offset..].find(ends_word).unwrap_or(0);
            let sources = Arc::new(SourceMap::new());
            let file = sources.add(name, text);
            let span = Span::new(file, error.offset as u32, (error.offset + word) as u32);
            let mut diagnostic = Diagnostic::new(catalogue::ir::INVALID_IR, span, error.message);
            if name.ends_with(".x") {
                diagnostic = diagnostic.help(format!(
                    "this takes IR, not DSLX; `dslx ir {name} --top=NAME` converts it"
                ));
            }
            Error::Design(Findings::new(&sources, vec![diagnostic]))
        })?;
        Ok(Design::from(package))
    }

    /// Makes the function, proc or block of this name the top. With no name, the package must have one.
    pub fn select_top(&mut self, name: Option<&str>) -> Result<Top> {
        let top = self.package.resolve_top(name).map_err(Error::Input)?;
        self.package.top = Some(top);
        Ok(top)
    }

    /// The word at a place that this package, or one made from it, names.
    pub fn span(&self, place: Option<Place>) -> Option<Span> {
        let message = Message::new(catalogue::ir::INVALID_IR, "").at(place, "");
        self.origin.findings(&[message]).diagnostics[0].span()
    }

    /// The package's functions, procs and channels, with the `#[sv_type]`s that the source gave them.
    pub fn interface(&self) -> PackageInterfaceProto {
        interface::describe(&self.package, self.sv_types.as_ref().unwrap_or(&SvTypes::default()))
    }

    /// Gives each abstract RAM that `rams` describes the channels of a RAM with one or two ports.
    pub fn rewrite_rams(&mut self, rams: &RamRewritesProto) -> Result {
        rams.rewrites.iter().try_for_each(|rewrite| {
            dslx_rams::rewrite(&mut self.package, rewrite).map_err(|problem| {
                Error::Input(format!(
                    "cannot rewrite the RAM `{}`: {problem}",
                    rewrite.to_name_prefix()
                ))
            })
        })
    }

    /// Flattens and optimises the top, and drops what that does not need. With no top, all is kept.
    pub fn optimise(&mut self, options: &dslx_opt::Options) -> Result {
        dslx_opt::optimise(&mut self.package, options).map_err(|message| self.origin.fail(message))
    }

    /// Schedules one function or proc as it stands, and gives the scheduler's warnings too.
    pub fn schedule(
        &self,
        member: Top,
        options: &dslx_schedule::Options,
    ) -> Result<(Schedule, Findings)> {
        let package = &self.package;
        let schedule = match member {
            Top::Function(id) => {
                dslx_schedule::schedule_function(package, &package.functions[id], options)
            }
            Top::Proc(id) => dslx_schedule::schedule_proc(package, &package.procs[id], options),
            Top::Block(_) => {
                let name = package.name_of(member);
                return Err(Error::Input(format!(
                    "`{name}` is a block, which has its registers already"
                )));
            }
        };
        let schedule = schedule.map_err(|error| self.origin.fail(error))?;
        let warnings = self.origin.findings(&schedule.messages);
        Ok((schedule, warnings))
    }

    /// Describes schedules that [`Design::schedule`] made with this delay model.
    pub fn schedules<'a>(
        &'a self,
        each: Vec<(Top, &'a Schedule)>,
        delay_model: &'a DelayModel,
    ) -> Schedules<'a> {
        Schedules { package: &self.package, each, delay_model, origin: &self.origin }
    }
}
