mod claims;
mod solvers;
