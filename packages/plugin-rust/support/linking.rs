//! The part of a crate's build script that hands its archives to the linker.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{env, fs};

/// How the names of the platforms that it serves start, its module, its path from the crate's
/// folder, and how its symbols start.
type Archive<'a> = (&'a str, &'a str, &'a str, &'a str);

/// Links for each module the archive that fits Cargo's target best.
pub fn link(archives: &[Archive]) {
    println!("cargo::rerun-if-env-changed=DOCS_RS");
    let platform = platform();
    let mut by_module = BTreeMap::<_, Vec<_>>::new();
    for archive in archives {
        by_module.entry(archive.1).or_default().push(*archive);
    }
    for (module, own) in by_module {
        let fitting = own.iter().filter(|each| platform.starts_with(each.0));
        let linked = match fitting.max_by_key(|each| each.0.len()) {
            // docs.rs builds for targets of its own choice, and links nothing.
            _ if env::var_os("DOCS_RS").is_some() => Ok(own[0].3.to_owned()),
            Some(archive) => link_archive(archive, &platform),
            None => {
                let names: Vec<_> = own.iter().map(|each| each.0).collect();
                Err(no_kernels(&format!("it has them for {}", names.join(", "))))
            }
        };
        match linked {
            Ok(prefix) => println!("cargo::rustc-env=EA_PREFIX_{module}={prefix}"),
            Err(message) => println!("cargo::error={message}"),
        }
    }
}

/// Cargo's target, as a name such as `linux-x64-musl`.
fn platform() -> String {
    let is_wide = setting("CARGO_CFG_TARGET_POINTER_WIDTH") == "64";
    let architecture = match setting("CARGO_CFG_TARGET_ARCH").as_str() {
        "x86_64" if is_wide => "x64",
        "aarch64" if is_wide => "arm64",
        _ => return String::new(),
    };
    let is_musl = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "musl");
    let libc = if is_musl { "-musl" } else { "" };
    format!("{}-{architecture}{libc}", setting("CARGO_CFG_TARGET_OS"))
}

fn no_kernels(why: &str) -> String {
    format!("this crate has no kernels for {}: {why}", setting("TARGET"))
}

/// Returns how the symbols of the linked copy start.
fn link_archive(&(_, module, path, prefix): &Archive, platform: &str) -> Result<String, String> {
    println!("cargo::rerun-if-changed={path}");
    let hint = format!("compile them with `--lib --static --platform={platform}`");
    let mut bytes = fs::read(path)
        .map_err(|error| no_kernels(&format!("cannot read {path}: {error}; {hint}")))?;
    let built_for = platform_of(&bytes);
    if !platform.starts_with(built_for) {
        return Err(no_kernels(&format!("{path} is for {built_for}; {hint}")));
    }
    let unique = make_unique(&mut bytes, prefix);
    let out = setting("OUT_DIR");
    // Under its own name, the archive of `m.ea` would hide the system's libm.
    let file = match env::var("CARGO_CFG_TARGET_ENV").as_deref() {
        Ok("msvc") => format!("ea_{module}.lib"),
        _ => format!("libea_{module}.a"),
    };
    fs::write(Path::new(&out).join(file), bytes)
        .map_err(|error| format!("cannot write to {out}: {error}"))?;
    println!("cargo::rustc-link-search=native={out}");
    println!("cargo::rustc-link-lib=static=ea_{module}");
    Ok(unique)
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

/// By the header of its first object.
fn platform_of(archive: &[u8]) -> &'static str {
    let of_header = |bytes: &[u8]| match bytes {
        [0x7f, b'E', b'L', b'F', .., 62, 0] => Some("linux-x64"),
        [0x7f, b'E', b'L', b'F', .., 183, 0] => Some("linux-arm64"),
        [0xcf, 0xfa, 0xed, 0xfe, 7, ..] => Some("macos-x64"),
        [0xcf, 0xfa, 0xed, 0xfe, 12, ..] => Some("macos-arm64"),
        // That of COFF is short, so this is with the end of the archive's own header.
        [b'`', b'\n', 0x64, 0x86, ..] => Some("windows-x64"),
        _ => None,
    };
    let found = archive.windows(20).find_map(of_header);
    found.unwrap_or("no known platform")
}
