mod files;
mod flags;
