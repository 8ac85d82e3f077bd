mod operations;
mod text;
mod values;
