//! The part of a crate's build script that hands its archives to the linker.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{env, fs};

/// Links each archive, given its module, its path from the crate's folder, and how its symbols start.
pub fn link(archives: &[(&str, &str, &str)]) {
    let out = env::var("OUT_DIR").expect("Cargo sets OUT_DIR");
    let target = env::var("CARGO_CFG_TARGET_ARCH").expect("Cargo sets the target");
    println!("cargo::rustc-link-search=native={out}");
    for (module, path, prefix) in archives {
        println!("cargo::rerun-if-changed={path}");
        let mut bytes = fs::read(path).unwrap_or_else(|error| {
            panic!("cannot read {path}: {error}; compile the kernels with `--lib --static`")
        });
        let built_for = architecture_of(&bytes);
        assert!(
            built_for == target,
            "{path} is for {built_for}, and this build is for {target}; set `targetTriple`"
        );
        let unique = make_unique(&mut bytes, prefix);
        println!("cargo::rustc-env=EA_PREFIX_{module}={unique}");
        // Under its own name, the archive of `m.ea` would hide the system's libm.
        let copy = Path::new(&out).join(format!("libea_{module}.a"));
        fs::write(copy, bytes).expect("OUT_DIR is writable");
        println!("cargo::rustc-link-lib=static=ea_{module}");
    }
}

/// Names the symbols after the code, in place of the interface, and returns how they now start. A
/// program may hold two versions of this crate, or another with the same module, and each calls its own.
fn make_unique(archive: &mut [u8], prefix: &str) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(archive);
    let unique = format!("{}{:016x}_", &prefix[..prefix.len() - 17], hasher.finish());
    for start in 0..archive.len() {
        if archive[start..].starts_with(prefix.as_bytes()) {
            archive[start..][..prefix.len()].copy_from_slice(unique.as_bytes());
        }
    }
    unique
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
