//! What the `try_` forms return, and how the other forms panic with it.

use crate::error::LoadError;

/// What went wrong with a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CallErrorKind {
    /// The library cannot be used.
    Load,
    /// A slice has the wrong length, or a size is negative.
    Size,
    /// A number does not fit its type.
    Range,
    /// A precondition does not hold.
    Requirement,
    /// The kernel gave a count that is negative or above its cap.
    Count,
    /// The kernel was about to go outside a slice.
    Index,
    /// The kernel was about to divide an integer by zero.
    Division,
    /// The kernel was about to divide the least integer by -1.
    Overflow,
    /// The kernel's recursion was too deep.
    Recursion,
    /// The kernel was about to go outside a vector.
    Lane,
}

impl CallErrorKind {
    #[cold]
    pub(super) fn error(self, message: std::fmt::Arguments<'_>) -> CallError {
        CallError(self, message.to_string())
    }
}

/// Why a call was refused, or was stopped by a guard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallError(CallErrorKind, String);

impl CallError {
    /// What went wrong, in a form that can be matched.
    #[must_use]
    pub fn kind(&self) -> CallErrorKind {
        self.0
    }
}

impl std::fmt::Display for CallError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.1)
    }
}

impl std::error::Error for CallError {}

impl From<LoadError> for CallError {
    fn from(error: LoadError) -> Self {
        Self(CallErrorKind::Load, error.0)
    }
}

/// # Panics
///
/// With the error's message, at the line that called the wrapper.
#[inline]
#[track_caller]
pub fn or_panic<T>(outcome: Result<T, CallError>) -> T {
    match outcome {
        Ok(results) => results,
        Err(error) => panic!("{error}"),
    }
}
