//! A binding holds what it uses from these files, together in one private module.

pub mod library;
pub mod slices;
