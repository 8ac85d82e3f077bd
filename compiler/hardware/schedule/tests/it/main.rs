mod brute_force;
mod feedback;
mod large;
mod leeway;
mod random_design;
mod trade_off;
