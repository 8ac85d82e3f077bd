//! The `xls_dslx_*` functions, over `dslx_reflect`. Its nodes live as long as their workspace, so a
//! handle that is only lent is the node's own address.

/// Functions that cannot report errors. A body may use `?`, which gives null, false or zero.
macro_rules! accessors {
    ($(fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty $body:block)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $ty),*) -> $result {
            plain(|| Some($body))
        }
    )*};
}

mod calls;
mod definitions;
mod functions;
mod members;
mod types;
mod values;
mod workspace;

use std::sync::Arc;

use crate::boundary::OwnedText;

/// One of the header's enumerations. Zero is a kind like any other, so misuse gives -1.
#[repr(transparent)]
struct Kind(i32);

impl Default for Kind {
    fn default() -> Kind {
        Kind(-1)
    }
}

/// Gives the address of a node, which its workspace keeps alive.
fn lend<T>(node: &Arc<T>) -> *const T {
    Arc::as_ptr(node)
}

fn at<T>(all: &[T], index: i64) -> Option<&T> {
    all.get(usize::try_from(index).ok()?)
}

fn count<T>(all: &[T]) -> i64 {
    all.len() as i64
}

fn copy(text: &str) -> OwnedText {
    text.to_owned().into()
}
