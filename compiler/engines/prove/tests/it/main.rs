mod claims;
mod lambda;
mod solvers;
