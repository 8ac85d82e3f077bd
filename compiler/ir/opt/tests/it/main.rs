mod behaviour;
mod differential;
mod fixtures;
mod loops;
mod networks;
mod proof;
mod targets;
mod trades;
