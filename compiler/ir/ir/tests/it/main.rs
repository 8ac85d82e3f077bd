mod builder;
mod errors;
mod text;
