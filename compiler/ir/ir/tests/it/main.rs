mod builder;
mod errors;
mod order;
mod text;
