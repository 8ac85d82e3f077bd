mod builder;
mod draft;
mod errors;
mod numbering;
mod order;
mod scheduled;
mod spellings;
mod text;
