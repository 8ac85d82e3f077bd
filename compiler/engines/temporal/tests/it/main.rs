mod machines;
mod networks;
mod random_assertions;
mod random_deadlocks;
mod random_machines;
