//! A binding holds what it uses from these files, together in one private module.

pub mod error;
pub mod library;
pub mod linking;
pub mod slices;
