//! `xls_vast_*`: a file of Verilog that the caller builds.

mod expressions;
mod modules;
mod statements;
mod tree;
mod types;

use dslx_vast::Language;

use crate::boundary::*;
use tree::*;

#[unsafe(no_mangle)]
extern "C" fn xls_vast_make_verilog_file(language: i32) -> Option<Box<VerilogFile>> {
    boxed(|| match language {
        0 => Some(VerilogFile::new(Language::Verilog)),
        1 => Some(VerilogFile::new(Language::SystemVerilog)),
        _ => None,
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_free(_file: Option<Box<VerilogFile>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_add_include(file: FileRef, path: Text) {
    change(file, |tree| path.get().map(|path| tree.file.add_include(path)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_add_comment(file: FileRef, text: Text) {
    change(file, |tree| text.get().map(|text| tree.file.add_comment(text)))
}

/// `xlsynth-sys` passes a second argument, which XLS's library does not have either.
#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_add_blank_line(file: FileRef) {
    change(file, |tree| {
        tree.file.add_blank_line();
        Ok(())
    })
}

/// A file that was misused lacks a part, and what is left might still compile. So it gives a line that does not.
#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_emit(file: FileRef) -> OwnedText {
    read(file, |Tree { file, misuse, .. }| match misuse {
        Some(problem) => Ok(format!("`error {problem:?}\n").into()),
        None => on_large_stack(|| Ok(file.to_string())).map(Into::into),
    })
}
