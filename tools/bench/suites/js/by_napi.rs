//! The binding of `dot` that a careful user of napi-rs would write, with the same checks as ours.

use std::sync::LazyLock;

use napi::{Error, Result};
use napi_derive::napi;

type Dot = unsafe extern "C" fn(*const f32, *const f32, i32) -> f32;

static DOT: LazyLock<Dot> = LazyLock::new(|| {
    let path = std::env::var("KERNELS").expect("KERNELS names the library");
    // SAFETY: It is the benchmark's own library, which is never unloaded.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(path).unwrap()));
        *library.get("dot").unwrap()
    }
});

#[napi]
pub fn dot(a: &[f32], b: &[f32]) -> Result<f64> {
    match i32::try_from(a.len()) {
        // SAFETY: Both have `n` elements.
        Ok(n) if a.len() == b.len() => Ok(unsafe { DOT(a.as_ptr(), b.as_ptr(), n) }.into()),
        _ => Err(Error::from_reason("the lengths differ, or are too great")),
    }
}
