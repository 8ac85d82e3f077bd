mod background;
mod blocks;
mod functions;
mod procs;
