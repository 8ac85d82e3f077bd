mod brute_force;
mod large;
mod random_design;
