mod behaviour;
mod differential;
mod fixtures;
mod proof;
