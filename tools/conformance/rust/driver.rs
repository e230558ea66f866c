//! Makes a call of the conformance table, and prints its outcome as a line of JSON.

use std::error::Error;
use std::fmt::Debug;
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

/// The type of an error, and its message.
pub type Failure = (String, String);

/// The results of a call, or the error that it returned or panicked with.
pub fn attempt(call: impl FnOnce() -> Result<Values, Failure>) -> Result<Values, Failure> {
    panic::catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        Err(("panic".to_owned(), message.unwrap_or_default().to_owned()))
    })
}

pub fn failure(kind: impl Debug, error: &dyn Error) -> Failure {
    (format!("{kind:?}").to_lowercase(), error.to_string())
}

pub fn report(outcome: Result<Values, Failure>, written: Values) {
    match outcome {
        Ok(results) => println!(r#"{{"results": {results:?}, "written": {written:?}}}"#),
        Err((kind, message)) => println!(
            r#"{{"error": {{"type": {kind:?}, "message": {message:?}}}, "written": {written:?}}}"#
        ),
    }
}
