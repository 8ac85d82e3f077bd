//! The package under construction, and the functions in it.

use std::path::Path;

use dslx_diag::{Diagnostic, FileId, SourceMap, Span, catalogue};
use dslx_hir::{FunctionId, ModuleId, ProcId, Program};
use dslx_ir::{FuncId, Function, NodeId, Package, Pos, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::Body;
use crate::mangle::{self, UniqueNames};
use crate::port_types::{Port, UntypedPort};
use crate::procs::Variants;
use crate::{Conversion, Options, Result, SvTypes, foreign};

pub struct Converter<'a> {
    pub program: &'a Program,
    sources: &'a SourceMap,
    pub options: &'a Options,
    pub package: Package,
    pub sv_types: SvTypes,
    pub untyped_ports: Vec<UntypedPort>,
    /// Of functions and procs.
    pub names: UniqueNames,
    /// Of the channels of package scope.
    pub channel_names: UniqueNames,
    /// Whether calling each function can assert, trace or cover.
    pub effectful: SecondaryMap<FuncId, bool>,
    /// The `#[test]`s, which take an implicit token whatever they do.
    pub tests: FxHashSet<FunctionId>,
    /// The procs of which some design has an instance.
    pub spawned: FxHashSet<ProcId>,
    pub variants: Variants,
    functions: FxHashMap<FunctionId, Callee>,
    wrappers: FxHashMap<FunctionId, FuncId>,
    file_numbers: FxHashMap<FileId, u32>,
}

#[derive(Clone, Copy)]
pub struct Callee {
    pub id: FuncId,
    pub takes_token: bool,
}

/// Whether the function deals in channels or state, which an IR function cannot.
pub fn needs_a_proc(program: &Program, function: &dslx_hir::Function) -> bool {
    let parameters = function.parameters.iter().map(|parameter| program[parameter.local].ty);
    function.effects.communicates
        || function.effects.configures
        || parameters.chain([function.result]).any(|ty| program.types.contains_channel(ty))
}

impl<'a> Converter<'a> {
    pub fn new(
        program: &'a Program,
        sources: &'a SourceMap,
        module: ModuleId,
        options: &'a Options,
    ) -> Self {
        let name = options.package_name.as_deref().unwrap_or(&program[module].name);
        Converter {
            program,
            sources,
            options,
            package: Package::new(dslx_ir::legal_name(name)),
            sv_types: SvTypes::default(),
            untyped_ports: Vec::new(),
            names: UniqueNames::default(),
            channel_names: UniqueNames::default(),
            effectful: SecondaryMap::new(),
            tests: FxHashSet::default(),
            spawned: FxHashSet::default(),
            variants: Variants::default(),
            functions: FxHashMap::default(),
            wrappers: FxHashMap::default(),
            file_numbers: FxHashMap::default(),
        }
    }

    /// A converter of the same program, for work whose output is thrown away.
    pub fn scratch(&self, module: ModuleId) -> Converter<'a> {
        Converter::new(self.program, self.sources, module, self.options)
    }

    pub fn finish(mut self) -> Result<Conversion> {
        self.type_ports()?;
        let files = self.file_numbers.into_iter().map(|(file, number)| (number, file)).collect();
        Ok(Conversion { package: self.package, sv_types: self.sv_types, files })
    }

    /// The IR function for `id`, which is converted when first asked for.
    pub fn function(&mut self, id: FunctionId) -> Result<Callee> {
        if let Some(&callee) = self.functions.get(&id) {
            return Ok(callee);
        }
        let function = &self.program[id];
        let foreign = foreign::attribute(self.program, function)?;
        // The hardware of a foreign function is the user's Verilog, so its body's effects are not there.
        let reports = function.effects.reports || self.options.force_implicit_token;
        let takes_token = foreign.is_none() && (reports || self.tests.contains(&id));
        let name = self.names.claim(mangle::function(self.program, function, takes_token));

        let mut body = Body::new(self, name);
        if takes_token {
            body.take_implicit_token();
        } else if foreign.is_some() {
            body.mute();
        }
        function.parameters.iter().for_each(|parameter| _ = body.param_for(parameter.local));
        let value = body.expr(function.body)?;
        let result = if takes_token { body.with_implicit_token(value) } else { value };
        let callee = Callee { id: body.finish_function(result), takes_token };

        self.package.functions[callee.id].attributes.foreign = foreign;
        if !takes_token {
            self.record_sv_types(function, callee.id);
        }
        self.functions.insert(id, callee);
        Ok(callee)
    }

    /// A function with the signature of the source: a wrapper, if the real one takes a token.
    pub fn plain_function(&mut self, id: FunctionId) -> Result<FuncId> {
        let function = &self.program[id];
        if needs_a_proc(self.program, function) {
            let message =
                format!("`{}` uses channels, so it only has meaning inside a proc", function.name);
            return Err(Diagnostic::new(catalogue::lower::OUTSIDE_PROC, function.span, message));
        }
        let callee = self.function(id)?;
        if !callee.takes_token {
            return Ok(callee.id);
        }
        if let Some(&wrapper) = self.wrappers.get(&id) {
            return Ok(wrapper);
        }
        let name = self.names.claim(mangle::function(self.program, function, false));
        let mut body = Body::new(self, name);
        let arguments: Vec<NodeId> =
            function.parameters.iter().map(|parameter| body.param_for(parameter.local)).collect();
        let result = body.invoke(callee, &arguments);
        let wrapper = body.finish_function(result);
        self.record_sv_types(function, wrapper);
        self.wrappers.insert(id, wrapper);
        Ok(wrapper)
    }

    pub fn add_function(&mut self, mut function: Function) -> FuncId {
        function.remove_dead_nodes(|callee| self.effectful[callee]);
        let has_effect = function.graph.iter().any(|(_, node)| {
            node.op.has_side_effect()
                || node.op.callee().is_some_and(|callee| self.effectful[callee])
        });
        let id = self.package.functions.push(function);
        self.effectful[id] = has_effect;
        id
    }

    fn record_sv_types(&mut self, function: &dslx_hir::Function, id: FuncId) {
        let name = self.package.functions[id].name.clone();
        for (index, parameter) in function.parameters.iter().enumerate() {
            let (port, local) =
                (Port::Parameter { function: name.clone(), index }, &self.program[parameter.local]);
            self.record_port(port, &local.name, local.ty, parameter.sv_type.as_deref());
        }
        let sv_type = function.result_sv_type.as_deref();
        self.record_port(Port::Result { function: name }, "result", function.result, sv_type);
    }

    pub fn position(&mut self, span: Span) -> Pos {
        let at = self.sources.line_column(span);
        Pos { file: self.file_number(span.file), line: at.line - 1, column: at.column - 1 }
    }

    /// The name of a constant, if that is all that the span has, with or without its module's.
    pub fn constant_name(&self, span: Span) -> Option<&str> {
        let path = self.sources.snippet(span);
        let is_path = path.chars().all(|each| each.is_ascii_alphanumeric() || "_:".contains(each));
        path.rsplit("::").next().filter(|name| is_path && !name.is_empty())
    }

    /// `file.x:3:5-3:20`
    pub fn describe(&mut self, span: Span) -> String {
        let (number, file) = (self.file_number(span.file), self.sources.file(span.file));
        format!(
            "{}:{}-{}",
            self.package.files[&number],
            file.line_column(span.start),
            file.line_column(span.end)
        )
    }

    fn file_number(&mut self, file: FileId) -> u32 {
        if let Some(&number) = self.file_numbers.get(&file) {
            return number;
        }
        let number = self.file_numbers.len() as u32;
        self.package.files.insert(number, self.portable_path(file));
        self.file_numbers.insert(file, number);
        number
    }

    /// A name for the file that does not depend on where the sources are kept.
    fn portable_path(&self, file: FileId) -> String {
        // Only an imported module lists no items.
        let mut modules = self.program.modules().map(|(_, module)| module);
        if let Some(imported) =
            modules.find(|module| module.file == file && module.items.is_empty())
        {
            return imported.name.replace('.', "/") + ".x";
        }
        let path = Path::new(self.sources.name(file));
        let below_roots =
            self.options.source_roots.iter().filter_map(|root| path.strip_prefix(root).ok());
        let shortest = below_roots
            .chain([path])
            .filter(|path| path.is_relative())
            .min_by_key(|path| path.as_os_str().len());
        shortest
            .map(Path::as_os_str)
            .or(path.file_name())
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }
}
