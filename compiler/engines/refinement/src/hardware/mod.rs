//! Hardware as a network of processes, which it is proved to follow under any stalls.
//!
//! `hierarchy` cuts a design at the channels of its instances, and `fifo` or `ring` checks each FIFO. In each other module,
//! `buffers` takes the buffers off the ports, and `stages` shows that the pipeline which is left does what one
//! activation after another would. `progress` shows that the modules cannot block each other.

mod buffers;
mod fifo;
mod hierarchy;
mod module;
mod pinout;
mod progress;
mod ring;
mod stages;

pub use hierarchy::network;
pub use module::Flat;
pub use pinout::{Level, Terminal, terminals};
pub use progress::check_progress;
