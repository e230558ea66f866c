//! The part of a crate's build script that hands its archives to the linker.

use std::path::Path;
use std::{env, fs};

/// Links each archive, whose path is from the crate's folder, under a name that no system library has.
pub fn link(archives: &[(&str, &str)]) {
    let out = env::var("OUT_DIR").expect("Cargo sets OUT_DIR");
    let target = env::var("CARGO_CFG_TARGET_ARCH").expect("Cargo sets the target");
    println!("cargo::rustc-link-search=native={out}");
    for (path, name) in archives {
        println!("cargo::rerun-if-changed={path}");
        let bytes = fs::read(path).unwrap_or_else(|error| {
            panic!("cannot read {path}: {error}; compile the kernels with `--lib --static`")
        });
        let built_for = architecture_of(&bytes);
        assert!(
            built_for == target,
            "{path} is for {built_for}, and this build is for {target}; set `targetTriple`"
        );
        let copy = Path::new(&out).join(format!("lib{name}.a"));
        fs::write(copy, bytes).expect("OUT_DIR is writable");
        println!("cargo::rustc-link-lib=static={name}");
    }
}

/// That of the archive's one object.
fn architecture_of(archive: &[u8]) -> &'static str {
    let header = archive.windows(20).find(|at| at.starts_with(b"\x7fELF"));
    match header.map(|bytes| bytes[18]) {
        Some(62) => "x86_64",
        Some(183) => "aarch64",
        _ => "no known architecture",
    }
}
