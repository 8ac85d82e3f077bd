//! The style: where each construct may break, and how it is indented when it does.

mod block;
mod expr;
mod item;
mod list;
mod ty;
