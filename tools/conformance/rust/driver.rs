//! Makes a call of the conformance table, and prints its outcome as a line of JSON.

use std::panic::{self, AssertUnwindSafe};

/// A value as a flat list of numbers in decimal.
pub trait Flatten {
    fn flatten(&self) -> Vec<String>;
}

// Each is widened first, so that junk in the upper bits of a register would show.
macro_rules! flatten_as {
    ($wide:ty: $($narrow:ty),*) => {$(
        impl Flatten for $narrow {
            #[inline]
            fn flatten(&self) -> Vec<String> {
                vec![format!("{:?}", <$wide>::from(*self))]
            }
        }
    )*};
}
flatten_as!(i128: bool, i8, u8, i16, u16, i32, u32, i64, u64);
flatten_as!(f64: f32, f64);

impl<T: Flatten> Flatten for [T] {
    fn flatten(&self) -> Vec<String> {
        self.iter().flat_map(T::flatten).collect()
    }
}

pub type Values = Vec<Vec<String>>;

/// The results of a call, or the message that it panicked with.
pub fn attempt(call: impl FnOnce() -> Values) -> Result<Values, String> {
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        message.unwrap_or_default().to_owned()
    })
}

pub fn report(outcome: Result<Values, String>, written: Values) {
    match outcome {
        Ok(results) => println!(r#"{{"results": {results:?}, "written": {written:?}}}"#),
        Err(message) => println!(
            r#"{{"error": {{"type": "panic", "message": {message:?}}}, "written": {written:?}}}"#
        ),
    }
}
