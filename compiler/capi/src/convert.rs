//! From DSLX to IR, and the names that functions get there.

use std::ffi::c_void;
use std::path::{Path, PathBuf};

use dslx_diag::{Diagnostic, SourceMap, Style, WarningPolicy};
use dslx_sema::Root;
use dslx_source_commands::FileLoader;

use crate::boundary::*;

struct Source {
    text: String,
    path: PathBuf,
    module: String,
}

impl Source {
    fn given(text: Text, path: Text, module: Text) -> Result<Source> {
        Ok(Source {
            text: text.get()?.to_owned(),
            path: path.get()?.into(),
            module: module.get()?.to_owned(),
        })
    }

    fn read(path: Text) -> Result<Source> {
        let path = Path::new(path.get()?);
        let module = path.file_name().unwrap_or_default().to_string_lossy();
        let module = module.split('.').next().unwrap_or_default().to_owned();
        let bytes = std::fs::read(path).and_then(dslx_frame::decode_text);
        let text = bytes.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Ok(Source { text, path: path.to_owned(), module })
    }
}

struct Request {
    source: Source,
    library: Option<PathBuf>,
    search_paths: Vec<PathBuf>,
    /// Never makes errors of warnings, since callers get those apart.
    policy: WarningPolicy,
    warnings_as_errors: bool,
    force_implicit_token: bool,
}

/// The warnings, and the IR or why there is none.
type Converted = (Vec<String>, Result<String>);

impl Request {
    fn new(source: Source, library: Text, search_paths: &[Text]) -> Result<Request> {
        Ok(Request {
            source,
            library: library.optional()?.filter(|path| !path.is_empty()).map(PathBuf::from),
            search_paths: search_paths
                .iter()
                .map(|path| path.get().map(PathBuf::from))
                .collect::<Result<_>>()?,
            policy: WarningPolicy::new(false),
            warnings_as_errors: false,
            force_implicit_token: false,
        })
    }

    fn with_warnings(
        mut self,
        enabled: &[Text],
        disabled: &[Text],
        as_errors: bool,
    ) -> Result<Request> {
        for name in enabled {
            self.policy.enable(name.get()?).map_err(|error| error.to_string())?;
        }
        for name in disabled {
            self.policy.disable(name.get()?).map_err(|error| error.to_string())?;
        }
        Ok(Request { warnings_as_errors: as_errors, ..self })
    }

    fn run(&self, warnings: &mut Vec<OwnedText>) -> Result<OwnedText> {
        let (messages, ir) = on_large_stack(|| Ok(self.convert()))?;
        warnings.extend(messages.into_iter().map(OwnedText::from));
        ir.map(Into::into)
    }

    fn convert(&self) -> Converted {
        let Source { text, path, module } = &self.source;
        let sources = SourceMap::new();
        let root =
            Root { name: module.clone(), file: sources.add(path.display().to_string(), &**text) };
        let folders = [PathBuf::new()].into_iter().chain(self.search_paths.clone());
        let folders = folders.chain(path.parent().map(Path::to_owned)).collect();
        let options = dslx_sema::Options { warnings: self.policy.clone(), ..Default::default() };
        let outcome = dslx_sema::check(
            &sources,
            &[root],
            &mut FileLoader::new(self.library.clone(), folders),
            &options,
        );

        let render = |diagnostic: &Diagnostic| diagnostic.render(&sources, Style::Plain);
        let (errors, warnings): (Vec<_>, Vec<_>) =
            outcome.diagnostics.iter().partition(|found| found.is_error());
        let headlines = warnings.iter().map(|warning| warning.headline(&sources)).collect();
        let faults = if errors.is_empty() && self.warnings_as_errors { warnings } else { errors };
        if !faults.is_empty() {
            return (headlines, Err(faults.into_iter().map(render).collect()));
        }
        let options = dslx_lower::Options {
            source_roots: self.search_paths.clone(),
            force_implicit_token: self.force_implicit_token,
            ..Default::default()
        };
        let conversion =
            dslx_lower::convert_modules(&outcome.program, &sources, &outcome.modules, &options);
        (
            headlines,
            conversion
                .map(|conversion| conversion.package.to_string())
                .map_err(|fault| render(&fault)),
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_convert_dslx_to_ir(
    text: Text,
    path: Text,
    module: Text,
    library: Text,
    search_paths: List<Text>,
    search_path_count: usize,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let search_paths = unsafe { search_paths.get(search_path_count) }?;
        Request::new(Source::given(text, path, module)?, library, search_paths)?
            .run(&mut Vec::new())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_convert_dslx_path_to_ir(
    path: Text,
    library: Text,
    search_paths: List<Text>,
    search_path_count: usize,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let search_paths = unsafe { search_paths.get(search_path_count) }?;
        Request::new(Source::read(path)?, library, search_paths)?.run(&mut Vec::new())
    })
}

/// The two functions differ only in the arguments that give the source.
macro_rules! convert_with_warnings {
    ($name:ident($($argument:ident),*) from $source:path) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            $($argument: Text,)*
            library: Text,
            search_paths: List<Text>,
            search_path_count: usize,
            enabled: List<Text>,
            enabled_count: usize,
            disabled: List<Text>,
            disabled_count: usize,
            warnings_as_errors: bool,
            force_implicit_token: bool,
            warnings_out: Out<Owned<OwnedText>>,
            warning_count: Out<usize>,
            error: Out<OwnedText>,
            out: Out<OwnedText>,
        ) -> bool {
            let mut warnings = Vec::new();
            let succeeded = fallible(error, out, || {
                let (search_paths, enabled, disabled) = unsafe {
                    (search_paths.get(search_path_count)?, enabled.get(enabled_count)?, disabled.get(disabled_count)?)
                };
                let request = Request::new($source($($argument),*)?, library, search_paths)?;
                let request = request.with_warnings(enabled, disabled, warnings_as_errors)?;
                Request { force_implicit_token, ..request }.run(&mut warnings)
            });
            put_all(warnings_out, warning_count, warnings);
            succeeded
        }
    };
}

convert_with_warnings!(xls_convert_dslx_to_ir_with_warnings(text, path, module) from Source::given);
convert_with_warnings!(xls_convert_dslx_path_to_ir_with_warnings(path) from Source::read);

fn mangle(module: Text, scope: Option<&str>, function: Text, convention: i32) -> Result<OwnedText> {
    let (prefix, suffix) = match convention {
        0 => ("", ""),
        1 => ("__itok", ""),
        2 => ("", "_next"),
        _ => return Err(format!("{convention} is not an xls_calling_convention")),
    };
    let scope = scope
        .filter(|scope| !scope.is_empty())
        .map(|scope| format!("{scope}__"))
        .unwrap_or_default();
    let name = format!("{prefix}__{}__{scope}{}{suffix}", module.get()?, function.get()?);
    Ok(name.replace(|c: char| !c.is_ascii_alphanumeric(), "_").into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_mangle_dslx_name(
    module: Text,
    function: Text,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || mangle(module, None, function, 0))
}

#[unsafe(no_mangle)]
extern "C" fn xls_mangle_dslx_name_full(
    module: Text,
    function: Text,
    convention: i32,
    _free_keys: List<Text>,
    free_key_count: usize,
    environment: Option<&c_void>,
    scope: Text,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        if free_key_count > 0 || environment.is_some() {
            return Err(
                "parametrics cannot be mangled: this library has no xls_dslx_parametric_env"
                    .to_owned(),
            );
        }
        mangle(module, scope.optional()?, function, convention)
    })
}
