mod chains;
mod claims;
mod lambda;
mod solvers;
