/** What a generated crate asks for. */
export const LIBLOADING = '0.9';
export const RUST_VERSION = '1.88';
export const EDITION = '2024';

export const CARGO_HINT = 'install Rust: https://rustup.rs';
