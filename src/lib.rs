#![allow(dead_code, unused_imports)]
mod engine;
mod format;
mod limits;
mod xacml;
