//! All that the loader asks of the system.

#[cfg(unix)]
pub mod system {
    pub use libloading::os::unix::Library;
    use libloading::os::unix::{RTLD_LOCAL, RTLD_NOW};
    use std::ffi::{CStr, OsStr, c_char, c_int, c_void};
    use std::os::unix::ffi::OsStrExt;
    use std::path::{Path, PathBuf};
    use std::{io, ptr};

    /// Opens a library privately, and gives its handle too. The system searches for a bare name.
    pub fn open(path: &Path) -> Result<(Library, usize), libloading::Error> {
        // It would otherwise search the working folder.
        let is_name = cfg!(target_os = "macos") && path.components().count() == 1;
        let path = Path::new(if is_name { "@rpath" } else { "" }).join(path);
        // SAFETY: A kernel library does nothing harmful on being loaded or unloaded.
        let handle = unsafe { Library::open(Some(&path), RTLD_NOW | RTLD_LOCAL) }?.into_raw();
        // SAFETY: The handle is open, and nothing else will close it.
        Ok((unsafe { Library::from_raw(handle) }, handle.addr()))
    }

    /// Whether a symbol is that library's own: a look-up also searches libm and libc.
    pub fn owns(handle: usize, address: usize) -> bool {
        unsafe extern "C" {
            fn dladdr(address: *const c_void, info: *mut [*const c_char; 4]) -> c_int;
        }
        let mut info = [ptr::null(); 4];
        // SAFETY: A `Dl_info` is four pointers.
        if unsafe { dladdr(ptr::without_provenance(address), &raw mut info) } == 0 {
            return false;
        }
        // SAFETY: The first of them is now the name of the file that holds the address.
        let file = OsStr::from_bytes(unsafe { CStr::from_ptr(info[0]) }.to_bytes());
        open(file.as_ref()).is_ok_and(|(_, owner)| owner == handle)
    }

    /// Whether the program is set-user-ID, or has more rights than its caller in some other way.
    #[cfg(target_os = "macos")]
    pub fn is_privileged() -> bool {
        unsafe extern "C" {
            safe fn issetugid() -> c_int;
        }
        issetugid() != 0
    }

    /// Whether the program is set-user-ID, or has more rights than its caller in some other way.
    #[cfg(not(target_os = "macos"))]
    pub fn is_privileged() -> bool {
        use std::ffi::c_ulong;
        unsafe extern "C" {
            safe fn getauxval(entry: c_ulong) -> c_ulong;
        }
        const AT_SECURE: c_ulong = 23;
        getauxval(AT_SECURE) != 0
    }

    pub fn whole(path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }
}

#[cfg(windows)]
pub mod system {
    use libloading::os::windows::LOAD_LIBRARY_SEARCH_DEFAULT_DIRS as SAFE_FOLDERS;
    pub use libloading::os::windows::Library;
    use std::path::Path;
    pub use std::path::absolute as whole;

    /// Opens a library, and gives its handle too. A bare name is not sought in the working folder.
    pub fn open(path: &Path) -> Result<(Library, usize), libloading::Error> {
        let whole = whole(path).ok().filter(|_| path.components().count() > 1);
        let path = whole.as_deref().unwrap_or(path);
        // SAFETY: A kernel library does nothing harmful on being loaded or unloaded.
        let handle = unsafe { Library::load_with_flags(path, SAFE_FOLDERS) }?.into_raw();
        // SAFETY: The handle is open, and nothing else will close it.
        Ok((unsafe { Library::from_raw(handle) }, handle.cast_unsigned()))
    }

    /// A look-up searches no other library.
    pub fn owns(_handle: usize, _address: usize) -> bool {
        true
    }

    pub fn is_privileged() -> bool {
        false
    }
}
