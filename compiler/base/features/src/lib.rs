//! Has no code. It turns on each feature of a shared library that any of our crates needs, so that Cargo builds
//! the compiler once, whichever packages `-p` names.
