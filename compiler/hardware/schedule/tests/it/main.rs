mod brute_force;
mod feedback;
mod large;
mod random_design;
mod trade_off;
