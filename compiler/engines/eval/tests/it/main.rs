mod blocks;
mod functions;
mod procs;
