//! What wrappers do with slices. A binding holds only the functions that it calls.

/// Sizes are worked out in `i64`, which holds the length of any slice.
#[inline]
pub fn len<T>(slice: &[T]) -> i64 {
    slice.len() as i64
}

/// Makes `true` of any byte but 0 that a kernel has left in a `bool`, where Rust allows only 1.
///
/// # Safety
///
/// `T` must have a `bool` at each of the `offsets`.
#[inline]
pub unsafe fn settle_bools<T>(items: &mut [T], offsets: &[usize]) {
    let start = items.as_mut_ptr();
    for index in 0..items.len() {
        for &offset in offsets {
            // SAFETY: The byte is within the slice, and is never read as a `bool`.
            unsafe {
                let byte = start.add(index).cast::<u8>().add(offset);
                *byte = u8::from(*byte != 0);
            }
        }
    }
}
