//! From DSLX to IR, and the names that functions get there.

use std::path::PathBuf;

use dslx_diag::WarningPolicy;
use dslx_flow::{Disk, Error, Findings, Part, RootFile, SourceOptions};
use dslx_reflect::Environment;

use crate::boundary::*;

fn given_source(text: Text, path: Text, module: Text) -> Result<RootFile> {
    let (text, path) = (text.get()?, path.get()?);
    Ok(RootFile { module: module.get()?.to_owned(), ..RootFile::with_text(path, text) })
}

fn source_on_disk(path: Text) -> Result<RootFile> {
    Ok(RootFile::new(path.get()?))
}

struct Request {
    source: RootFile,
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
    fn new(source: RootFile, library: Text, search_paths: &[Text]) -> Result<Request> {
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
        let options = SourceOptions {
            search_paths: self.search_paths.clone(),
            library: self.library.clone(),
            checker: dslx_sema::Options { warnings: self.policy.clone(), ..Default::default() },
        };
        let checked = match dslx_flow::check(&Disk, std::slice::from_ref(&self.source), &options) {
            Ok(checked) => checked,
            Err(Error::Design(findings)) => {
                let errors = findings.diagnostics.iter().filter(|found| found.is_error());
                return (warning_headlines(&findings), Err(render(&findings.sources, errors)));
            }
            Err(other) => return (Vec::new(), Err(describe(other))),
        };
        let warnings = warning_headlines(&checked.findings());
        if self.warnings_as_errors && !warnings.is_empty() {
            return (warnings, Err(render(&checked.sources, checked.diagnostics.iter())));
        }
        let options = dslx_lower::Options {
            source_roots: self.search_paths.clone(),
            force_implicit_token: self.force_implicit_token,
            ..Default::default()
        };
        let design = checked.convert(Part::All, &options).map_err(describe);
        (warnings, design.map(|design| design.package.to_string()))
    }
}

fn warning_headlines(findings: &Findings) -> Vec<String> {
    let warnings = findings.diagnostics.iter().filter(|found| !found.is_error());
    warnings.map(|warning| warning.headline(&findings.sources)).collect()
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
        // SAFETY: the header makes each count the length of its array.
        let search_paths = unsafe { search_paths.get(search_path_count) }?;
        Request::new(given_source(text, path, module)?, library, search_paths)?.run(&mut Vec::new())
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
        // SAFETY: the header makes each count the length of its array.
        let search_paths = unsafe { search_paths.get(search_path_count) }?;
        Request::new(source_on_disk(path)?, library, search_paths)?.run(&mut Vec::new())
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
                // SAFETY: the header makes each count the length of its array.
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

convert_with_warnings!(xls_convert_dslx_to_ir_with_warnings(text, path, module) from given_source);
convert_with_warnings!(xls_convert_dslx_path_to_ir_with_warnings(path) from source_on_disk);

fn mangle(
    module: Text,
    scope: Option<&str>,
    function: Text,
    parametrics: &str,
    convention: i32,
) -> Result<OwnedText> {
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
    let name =
        format!("{prefix}__{}__{scope}{}{parametrics}{suffix}", module.get()?, function.get()?);
    Ok(name.replace(|c: char| !c.is_ascii_alphanumeric(), "_").into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_mangle_dslx_name(
    module: Text,
    function: Text,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || mangle(module, None, function, "", 0))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_mangle_dslx_name_full(
    module: Text,
    function: Text,
    convention: i32,
    free_keys: List<Text>,
    free_key_count: usize,
    environment: Option<&Environment>,
    scope: Text,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let needed = unsafe { free_keys.get(free_key_count) }?;
        let needed: Vec<&str> = needed.iter().map(Text::get).collect::<Result<_>>()?;
        let parametrics = environment.unwrap_or(&Environment::default()).mangled_suffix(&needed)?;
        mangle(module, scope.optional()?, function, &parametrics, convention)
    })
}
