mod machines;
mod random_machines;
