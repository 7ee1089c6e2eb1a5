//! What is written can be read back unchanged, whatever the dialect.

mod dialects;
mod echo;
mod values;
