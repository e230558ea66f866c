//! The part of a crate's build script that hands its archives to the linker.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{env, fs};

/// Links each archive, given its module, its path from the crate's folder, and how its symbols start.
pub fn link(archives: &[(&str, &str, &str)]) {
    println!("cargo::rerun-if-env-changed=DOCS_RS");
    for (module, path, prefix) in archives {
        println!("cargo::rerun-if-changed={path}");
        // docs.rs builds for targets of its own choice, and links nothing.
        let linked = match env::var_os("DOCS_RS") {
            Some(_) => Ok((*prefix).to_owned()),
            None => link_archive(module, path, prefix),
        };
        match linked {
            Ok(prefix) => println!("cargo::rustc-env=EA_PREFIX_{module}={prefix}"),
            Err(message) => println!("cargo::error={message}"),
        }
    }
}

/// Returns how the symbols of the linked copy start.
fn link_archive(module: &str, path: &str, prefix: &str) -> Result<String, String> {
    let mut bytes = fs::read(path).map_err(|error| {
        format!("cannot read {path}: {error}; compile the kernels with `--lib --static`")
    })?;
    check_target(path, architecture_of(&bytes))?;
    let unique = make_unique(&mut bytes, prefix);
    let out = setting("OUT_DIR");
    // Under its own name, the archive of `m.ea` would hide the system's libm.
    let copy = Path::new(&out).join(format!("libea_{module}.a"));
    fs::write(copy, bytes).map_err(|error| format!("cannot write to {out}: {error}"))?;
    println!("cargo::rustc-link-search=native={out}");
    println!("cargo::rustc-link-lib=static=ea_{module}");
    Ok(unique)
}

fn check_target(path: &str, built_for: &str) -> Result<(), String> {
    let is_linux = setting("CARGO_CFG_TARGET_OS") == "linux";
    let hint = if !is_linux || setting("CARGO_CFG_TARGET_POINTER_WIDTH") != "64" {
        "Eä kernels are for 64-bit Linux"
    } else if setting("CARGO_CFG_TARGET_ARCH") != built_for {
        "set `targetTriple`, and compile the kernels again"
    } else {
        return Ok(());
    };
    let target = setting("TARGET");
    Err(format!(
        "this crate has no kernels for {target}: {path} is for Linux on {built_for}; {hint}"
    ))
}

fn setting(name: &str) -> String {
    env::var(name).expect("Cargo sets it for a build script")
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
