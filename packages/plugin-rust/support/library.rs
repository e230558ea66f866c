//! Finding and loading a kernel library. A binding that loads one holds all of this.

use crate::error::{CpuCheck, LoadError, by_system, check_cpu};
use crate::systems::system;
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, mem};

/// A loaded library. Dropping it unloads it.
pub struct Library {
    name: String,
    handle: usize,
    inner: system::Library,
}

impl Library {
    /// Loads the library from `path`, or else from the first place that has it, if it has the
    /// fingerprint `mark` and can run here.
    pub fn load(
        path: Option<&Path>,
        files: [&str; 3],
        built_in: &str,
        mark: Option<&str>,
    ) -> Result<Self, LoadError> {
        let file = by_system(files);
        let library = match path {
            Some(folder) if folder.is_dir() => Self::at(&folder.join(file)),
            // The system loader would search for a bare name.
            Some(path) => Self::at(&Path::new(".").join(path)),
            None => Self::find(file, built_in),
        }?;
        let name = &library.name;
        if let Some(wanted) = mark {
            let symbol = library.symbol("__ea_fingerprint");
            // SAFETY: The linker step defines this symbol as a C string.
            let found = symbol.map(|text| unsafe { CStr::from_ptr(text.cast()) });
            if found.map(CStr::to_bytes) != Some(wanted.as_bytes()) {
                return Err(LoadError(format!(
                    "{name} and {} were made from different interfaces; rerun \
                     `ea <file>.ea --lib` and `ea bind` (or the `bind-` target), then rebuild",
                    file!()
                )));
            }
        }
        // SAFETY: The linker step defines this function, if at all, with this signature.
        if let Ok(check) = unsafe { library.get::<CpuCheck>("__ea_cpu_error") } {
            // SAFETY: It is that function.
            unsafe { check_cpu(check, name) }?;
        }
        Ok(library)
    }

    /// Looks up one of the library's functions.
    ///
    /// # Safety
    ///
    /// `F` must be its function pointer type, and the pointer must not outlive the library.
    pub unsafe fn get<F: Copy>(&self, export: &str) -> Result<F, LoadError> {
        let address = self.symbol(export).ok_or_else(|| {
            LoadError(format!(
                "{} does not export `{export}`; compile and bind it again",
                self.name
            ))
        })?;
        // SAFETY: The caller vouches for the type.
        Ok(unsafe { mem::transmute_copy(&address) })
    }

    /// Keeps the library loaded for as long as the program runs, unless another copy is in use.
    pub fn keep(self) -> Result<(), LoadError> {
        static KEPT: OnceLock<usize> = OnceLock::new();
        if *KEPT.get_or_init(|| self.handle) != self.handle {
            return Err(LoadError(format!(
                "cannot load {}: another copy is in use already; load it before the first call",
                self.name
            )));
        }
        self.inner.into_raw();
        Ok(())
    }

    fn at(path: &Path) -> Result<Self, LoadError> {
        let refuse = |cause| LoadError(format!("cannot load {}: {cause}", path.display()));
        Self::open(path).map_err(refuse)
    }

    fn find(file: &str, built_in: &str) -> Result<Self, LoadError> {
        let places = places(file, built_in);
        if let Some(found) = places.iter().find(|place| place.is_file()) {
            return Self::at(found);
        }
        Self::open(file.as_ref()).map_err(|cause| {
            let mut tried: Vec<_> = places.iter().map(|each| each.to_string_lossy()).collect();
            tried.push(format!("the system loader ({cause})").into());
            LoadError(format!(
                "cannot find {file}; build it, or put its folder in EA_LIBRARY_PATH. Tried:\n  {}",
                tried.join("\n  ")
            ))
        })
    }

    fn open(path: &Path) -> Result<Self, String> {
        let (inner, handle) =
            system::open(path).map_err(|error| error.source().unwrap_or(&error).to_string())?;
        Ok(Self {
            name: path.to_string_lossy().into_owned(),
            handle,
            inner,
        })
    }

    /// The address of a symbol that is the library's own.
    fn symbol(&self, name: &str) -> Option<*mut c_void> {
        // SAFETY: Any symbol can be taken as an address.
        let symbol = unsafe { self.inner.get::<*mut c_void>(name.as_bytes()) };
        let address = symbol.ok()?.as_raw_ptr();
        system::owns(self.handle, address.addr()).then_some(address)
    }
}

/// Where to look for the library, in order, before asking the system loader.
fn places(file: &str, built_in: &str) -> Vec<PathBuf> {
    // A set-user-ID program must not load what its caller names.
    let chosen = env::var_os("EA_LIBRARY_PATH").filter(|_| !system::is_privileged());
    let chosen = chosen.unwrap_or_default();
    let mut folders: Vec<_> = env::split_paths(&chosen).collect();
    folders.retain(|folder| !folder.as_os_str().is_empty());
    let neighbours = [env::current_exe().ok(), source_file()];
    for here in neighbours.iter().flatten().filter_map(|each| each.parent()) {
        let built = here.join(built_in);
        folders.extend([here.to_owned(), system::whole(&built).unwrap_or(built)]);
    }
    folders.dedup();
    folders.iter().map(|folder| folder.join(file)).collect()
}

/// This file, if it is still where it was compiled.
fn source_file() -> Option<PathBuf> {
    let file = Path::new(file!());
    if file.is_absolute() {
        return system::whole(file).ok();
    }
    // The path starts at the root of the Cargo workspace, which is the package or lies above it.
    let package = Path::new(option_env!("CARGO_MANIFEST_DIR")?);
    package
        .ancestors()
        .map(|root| root.join(file))
        .filter(|path| path.starts_with(package) && path.exists())
        .find_map(|path| system::whole(&path).ok())
}
