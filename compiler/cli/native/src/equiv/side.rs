//! Reads the two files.

use std::path::Path;

use dslx_flow::{Design, HardwareOptions, Part};
use dslx_frame::{Error, Result, display_name, read_text};
use dslx_hardware_commands::VerilogFlags;
use dslx_hir::ItemKind;
use dslx_ir::{BlockId, Package, PortId, Top, is_instance_of, source_name};
use dslx_ir_commands::load_design;
use dslx_protos::ModuleSignatureProto;
use dslx_prove::Subject;
use dslx_verilog_reader::{self as reader, module_names};

use super::Flags;

pub struct Side {
    /// What messages call it.
    pub name: String,
    pub content: Content,
}

#[allow(clippy::large_enum_variant, reason = "a run has only two")]
pub enum Content {
    Source(Source),
    Hardware(Hardware),
}

/// A function or a proc, which is the top of its design.
pub struct Source {
    pub design: Design<'static>,
    pub top: Top,
}

/// Verilog, or a block of IR.
pub struct Hardware {
    pub package: Package,
    pub block: BlockId,
    /// The inputs that stand for undefined bits, with their causes.
    pub undefined: Vec<(PortId, String)>,
}

impl Side {
    pub fn source(&self) -> Option<&Source> {
        match &self.content {
            Content::Source(source) => Some(source),
            Content::Hardware(_) => None,
        }
    }

    pub fn hardware(&self) -> Option<&Hardware> {
        match &self.content {
            Content::Source(_) => None,
            Content::Hardware(hardware) => Some(hardware),
        }
    }
}

impl Source {
    pub fn top_name(&self) -> &str {
        self.design.package.name_of(self.top)
    }

    pub fn function(&self) -> Option<Subject<'_>> {
        top_function(&self.design.package)
    }
}

pub fn top_function(package: &Package) -> Option<Subject<'_>> {
    match package.top? {
        Top::Function(function) => Some(Subject { package, function }),
        _ => None,
    }
}

impl Content {
    /// The top of a design that has one.
    pub fn of(mut design: Design<'static>, name: Option<&str>) -> Result<Content> {
        Ok(match design.select_top(name)? {
            Top::Block(block) => Content::Hardware(Hardware {
                package: design.package,
                block,
                undefined: Vec::new(),
            }),
            top => Content::Source(Source { design, top }),
        })
    }
}

impl Hardware {
    /// `sources` are the design, and then any files besides those of the flags.
    pub fn read(
        sources: &[reader::Source],
        top: Option<&str>,
        is_reset_active_low: bool,
        flags: &VerilogFlags,
    ) -> Result<Hardware> {
        let libraries = flags.libraries()?;
        let libraries = libraries.iter().map(|(name, text)| reader::Source { name, text });
        let options = reader::Options {
            top,
            yosys: flags.yosys(),
            keeps_hierarchy: true,
            is_fifo_reset_active_low: is_reset_active_low,
        };
        let sources = Vec::from_iter(sources.iter().copied().chain(libraries));
        let module = reader::read(&sources, &options).map_err(Error::Input)?;
        let undefined = module.undefined.into_iter().map(|each| (each.port, each.cause)).collect();
        Ok(Hardware { package: module.package, block: module.block, undefined })
    }

    pub fn name(&self) -> &str {
        &self.package.blocks[self.block].name
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Language {
    Dslx,
    Ir,
    Verilog,
}

/// By the end of the name, or else by the text.
fn language(path: &Path) -> Result<Language> {
    Ok(match path.extension().and_then(|extension| extension.to_str()) {
        Some("x") => Language::Dslx,
        Some("ir") => Language::Ir,
        Some("v" | "sv") => Language::Verilog,
        _ if read_text(path)?.lines().any(|line| line.trim_end().ends_with("endmodule")) => {
            Language::Verilog
        }
        _ => Language::Ir,
    })
}

pub struct Loader<'a> {
    pub flags: &'a Flags,
    pub signature: Option<&'a ModuleSignatureProto>,
    pub options: &'a HardwareOptions,
}

impl Loader<'_> {
    /// The two sides, and what `--source` names.
    pub fn load(&self) -> Result<([Side; 2], Option<Source>)> {
        let Flags { inputs, top, second_top, source, .. } = self.flags;
        let [top, second_top] =
            [top, second_top].map(|name| name.as_deref().filter(|name| !name.is_empty()));
        let languages = [language(&inputs[0])?, language(&inputs[1])?];
        // `--top` may be meant for the source alone.
        let is_for_source = source.is_some() || languages != [Language::Verilog; 2];
        let tops = [
            (top, is_for_source),
            second_top.map_or((top, is_for_source), |name| (Some(name), false)),
        ];
        let verilog = |at: usize| {
            let (top, is_optional) = tops[at];
            (languages[at] == Language::Verilog)
                .then(|| self.verilog(&inputs[at], top, is_optional))
                .transpose()
        };
        let modules = [verilog(0)?, verilog(1)?];
        let mut names = modules.iter().flatten().map(Hardware::name);
        let module = names.clone().next().map(str::to_owned);
        if let (Some(wanted), Some(_)) = (&self.options.codegen.module_name, &module)
            && !names.any(|name| name == wanted)
        {
            return Err(Error::input(format!(
                "--module_name is `{wanted}`, and the Verilog has no such module"
            )));
        }
        let side = |at: usize, hardware: Option<Hardware>| {
            let content = match hardware {
                Some(hardware) => Content::Hardware(hardware),
                None => self.design(&inputs[at], tops[at].0, module.as_deref())?,
            };
            Ok::<_, Error>(Side { name: display_name(&inputs[at]), content })
        };
        let [first, second] = modules;
        let sides = [side(0, first)?, side(1, second)?];
        let source = match source
            .as_ref()
            .map(|path| self.design(path, top, module.as_deref()))
            .transpose()?
        {
            Some(Content::Source(source)) => Some(source),
            Some(Content::Hardware(_)) => {
                return Err(Error::usage("--source takes a function or a proc, not a block"));
            }
            None => None,
        };
        Ok((sides, source))
    }

    fn verilog(&self, path: &Path, top: Option<&str>, is_optional: bool) -> Result<Hardware> {
        let (name, text) = (display_name(path), read_text(path)?);
        let modules = module_names(&text);
        let codegen = &self.options.codegen;
        let stated = [
            codegen.module_name.as_deref(),
            self.signature.and_then(|each| each.module_name.as_deref()),
        ];
        let top = (top.filter(|_| !is_optional)).or(stated
            .into_iter()
            .chain([top])
            .flatten()
            .find(|name| modules.contains(name)));
        let is_reset_active_low = match self.signature {
            Some(signature) => signature.reset.as_ref().is_some_and(|reset| reset.active_low()),
            None => (codegen.reset.as_ref().or(self.options.fallbacks.reset.as_ref()))
                .is_some_and(|reset| reset.active_low),
        };
        Hardware::read(
            &[reader::Source { name: &name, text: &text }],
            top,
            is_reset_active_low,
            &self.flags.verilog,
        )
    }

    /// Without a `top`, DSLX gives the item that `module` is named after, if it has one.
    fn design(&self, path: &Path, top: Option<&str>, module: Option<&str>) -> Result<Content> {
        if language(path)? != Language::Dslx {
            let design = load_design(path)?;
            let mangled = top.and_then(|top| mangled_name(&design.package, top)).map(str::to_owned);
            return Content::of(design, mangled.as_deref().or(top));
        }
        let Flags { loading, conversion, .. } = self.flags;
        let top = top.map(source_name);
        let checked = loading.load_with_top(&[path], top)?;
        let is_design = |name: &&str| {
            let mut items = checked.program[checked.module()].items.iter();
            items.any(|item| {
                item.name == *name && matches!(item.kind, ItemKind::Function(_) | ItemKind::Proc(_))
            })
        };
        let top = top
            .or(module.map(source_name).filter(is_design))
            .map_or_else(|| checked.default_top(), Ok)?;
        Content::of(checked.convert(Part::Top(top), &conversion.options(loading)?)?, None)
    }
}

/// The one member of a package that stands for an item of its source, unless a member has that very name.
fn mangled_name<'a>(package: &'a Package, item: &str) -> Option<&'a str> {
    let names = || package.members().map(|member| package.name_of(member));
    let mut instances =
        names().filter(|name| !name.starts_with("__itok") && is_instance_of(name, item));
    instances.next().filter(|_| instances.next().is_none() && names().all(|name| name != item))
}
