//! A binding holds what it uses from these files, together in one private module.

// Only a binding calls what is private to it.
#[allow(dead_code)]
pub mod call_error;
pub mod error;
pub mod library;
pub mod linking;
pub mod slices;
pub mod systems;
