//! What crosses between C and Rust: strings, arrays, results and errors, but never a panic.

use std::any::Any;
use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{ptr, slice, thread};

use dslx_diag::{Diagnostic, SourceMap, Style};
use dslx_flow::STACK_BYTES;

pub type Result<T = ()> = std::result::Result<T, String>;

/// Where the caller wants a result.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn put<T>(out: Out<T>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

pub fn required<T>(pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| "a required pointer is null".to_owned())
}

/// A string that the caller lends. Only C can make one, and it promises a NUL at the end.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text(*const c_char);

impl Text {
    pub fn optional(&self) -> Result<Option<&str>> {
        // SAFETY: the pointer is not null, and C promises a NUL at the end of what it lends.
        let text = (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) });
        text.map(CStr::to_str)
            .transpose()
            .map_err(|error| format!("a string is not UTF-8: {error}"))
    }

    pub fn get(&self) -> Result<&str> {
        required(self.optional()?)
    }
}

/// An array that the caller lends, followed in the arguments by its length.
#[repr(transparent)]
pub struct List<T>(*const T);

impl<T> List<T> {
    /// # Safety
    /// `count` must be the length that the caller gave for this array.
    pub unsafe fn get(&self, count: usize) -> Result<&[T]> {
        if count == 0 {
            return Ok(&[]);
        }
        // SAFETY: by the contract above, the pointer has `count` items behind it.
        required((!self.0.is_null()).then(|| unsafe { slice::from_raw_parts(self.0, count) }))
    }
}

/// An array for the caller to own. It comes from `malloc`, since callers may use `free`.
#[repr(transparent)]
pub struct Owned<T>(*mut T);

pub type OwnedText = Owned<u8>;

impl<T> Default for Owned<T> {
    fn default() -> Self {
        Owned(ptr::null_mut())
    }
}

impl<T> Owned<T> {
    /// Null if there are no items.
    pub fn new(mut items: Vec<T>) -> Self {
        if items.is_empty() {
            return Self::default();
        }
        // SAFETY: the items move to a block of their size, which `malloc` aligns for any C type.
        unsafe {
            let block: *mut T = libc::malloc(size_of_val(&items[..])).cast();
            assert!(!block.is_null(), "out of memory");
            block.copy_from_nonoverlapping(items.as_ptr(), items.len());
            items.set_len(0);
            Owned(block)
        }
    }

    /// Frees the array and what its items own.
    ///
    /// # Safety
    /// `count` must be the number of items that it was made with.
    pub unsafe fn free_all(self, count: usize) {
        if !self.0.is_null() {
            // SAFETY: by the contract above, the block holds `count` items that nothing has dropped.
            unsafe { ptr::slice_from_raw_parts_mut(self.0, count).drop_in_place() }
        }
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is null or from `new`.
        unsafe { libc::free(self.0.cast()) }
    }
}

impl From<String> for OwnedText {
    fn from(text: String) -> Self {
        let mut bytes = text.into_bytes();
        bytes.push(0);
        Owned::new(bytes)
    }
}

/// Hands over an array and its length, unless the caller has no place for them.
pub fn put_all<T>(items_out: Out<Owned<T>>, count_out: Out<usize>, items: Vec<T>) {
    if let (Some(items_out), Some(count_out)) = (items_out, count_out) {
        count_out.write(items.len());
        items_out.write(Owned::new(items));
    }
}

/// Turns a panic into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic: Box<dyn Any + Send>| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(format!("internal error, please report it: {message}"))
    })
}

/// The body of a function that reports errors. The output that has nothing to say becomes null or zero.
pub fn fallible<T: Default>(
    error_out: Out<OwnedText>,
    result_out: Out<T>,
    work: impl FnOnce() -> Result<T>,
) -> bool {
    let result = guarded(|| required(result_out.as_ref()).and_then(|_| work()));
    let succeeded = result.is_ok();
    let (value, error) = match result {
        Ok(value) => (value, Owned::default()),
        Err(message) => (T::default(), message.into()),
    };
    put(result_out, value);
    put(error_out, error);
    succeeded
}

/// [`fallible`], for a function with no result.
pub fn checked(error_out: Out<OwnedText>, work: impl FnOnce() -> Result) -> bool {
    fallible(error_out, Some(&mut MaybeUninit::uninit()), work)
}

/// The body of a function that cannot report errors: misuse gives null, false or zero.
pub fn plain<T: Default>(work: impl FnOnce() -> Option<T>) -> T {
    guarded(|| Ok(work())).ok().flatten().unwrap_or_default()
}

/// [`plain`], for a function that gives an object.
pub fn boxed<T>(work: impl FnOnce() -> Option<T>) -> Option<Box<T>> {
    plain(|| work().map(owned))
}

pub fn owned<T>(object: T) -> Option<Box<T>> {
    Some(Box::new(object))
}

/// A panic has been reported by the call in which it happened, so it does not close the object to later ones.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The compiler recurses more deeply than the caller's stack may allow.
pub fn on_large_stack<T: Send>(work: impl Fn() -> Result<T> + Sync) -> Result<T> {
    thread::scope(|scope| {
        let spawn = |size| thread::Builder::new().stack_size(size).spawn_scoped(scope, &work);
        let worker = spawn(STACK_BYTES).or_else(|_| spawn(STACK_BYTES / 16));
        let worker = worker.map_err(|error| format!("cannot start a thread: {error}"))?;
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

/// The text that C gets for an error of the flow.
pub fn describe(error: dslx_flow::Error) -> String {
    match error {
        dslx_flow::Error::Design(findings) => {
            render(&findings.sources, findings.diagnostics.iter())
        }
        other => other.to_string(),
    }
}

/// Diagnostics as plain text, one after another.
pub fn render<'a>(
    sources: &SourceMap,
    diagnostics: impl Iterator<Item = &'a Diagnostic>,
) -> String {
    diagnostics.map(|each| each.render(sources, Style::Plain)).collect()
}

/// There is no global state to set up.
#[unsafe(no_mangle)]
extern "C" fn xls_init_xls(_usage: Text, _argc: c_int, _argv: List<Text>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_c_str_free(_text: OwnedText) {}

#[unsafe(no_mangle)]
extern "C" fn xls_bytes_free(_bytes: Owned<u8>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_c_strs_free(texts: Owned<OwnedText>, count: usize) {
    // SAFETY: the header asks for the count that came with this array.
    unsafe { texts.free_all(count) }
}
