//! What every binding holds, however it is linked.

/// Why the kernel library cannot be used.
#[derive(Clone, PartialEq, Eq)]
pub struct LoadError(pub(crate) String);

impl std::fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

// `unwrap` and `main` print this form, and the message has several lines.
impl std::fmt::Debug for LoadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for LoadError {}

/// The library's function that says why this CPU cannot run it, or gives null.
pub type CpuCheck = unsafe extern "C" fn() -> *const std::ffi::c_char;

/// # Safety
///
/// `check` must be that function.
pub unsafe fn check_cpu(check: CpuCheck, library: &str) -> Result<(), LoadError> {
    // SAFETY: It takes nothing, and runs on any CPU.
    let reason = unsafe { check() };
    if reason.is_null() {
        return Ok(());
    }
    // SAFETY: What it returns is null or a C string.
    let reason = unsafe { std::ffi::CStr::from_ptr(reason) }.to_string_lossy();
    Err(LoadError(format!("cannot use {library}: {reason}")))
}

/// Of a file's names on Linux, Windows and macOS, the one for this target.
pub const fn by_system([linux, windows, macos]: [&str; 3]) -> &str {
    if cfg!(windows) {
        windows
    } else if cfg!(target_os = "macos") {
        macos
    } else {
        linux
    }
}
