mod behaviour;
mod differential;
mod fixtures;
mod loops;
mod proof;
mod targets;
