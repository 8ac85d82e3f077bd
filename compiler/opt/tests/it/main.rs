mod behaviour;
mod differential;
mod fixtures;
