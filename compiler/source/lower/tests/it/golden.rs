//! Each `golden/NAME.x` converts to `NAME.ir`, and if it has procs, with channels of package scope to
//! `NAME.global.ir`. `UPDATE_EXPECT=1` rewrites those.

use dslx_lower::{Options, convert_modules};

#[test]
fn modules_convert_to_their_golden_files() {
    for (path, checked) in crate::files_in("golden") {
        for (proc_scoped_channels, extension) in [(true, "ir"), (false, "global.ir")] {
            let options = Options { proc_scoped_channels, ..Options::default() };
            let package =
                convert_modules(&checked.program, &checked.sources, &[checked.module], &options)
                    .unwrap()
                    .package;
            if !proc_scoped_channels && package.procs.is_empty() {
                continue;
            }
            let (golden, text) = (path.with_extension(extension), package.to_string());
            dslx_ir::parse(&text).unwrap();
            expect_test::expect_file![golden].assert_eq(&text);
        }
    }
}
