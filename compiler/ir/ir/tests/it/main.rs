mod builder;
mod errors;
mod order;
mod scheduled;
mod spellings;
mod text;
