//! The same kernels with Rust's own bounds checks, as a library that takes a length with each array.

use std::slice::{from_raw_parts, from_raw_parts_mut};

/// # Safety
///
/// Each pointer has as many elements as the number after it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn csr(
    values: *const f32,
    value_count: usize,
    columns: *const i32,
    column_count: usize,
    starts: *const i32,
    start_count: usize,
    x: *const f32,
    x_count: usize,
    y: *mut f32,
    rows: usize,
) {
    // SAFETY: The caller's.
    let (values, columns, starts, x, y) = unsafe {
        (
            from_raw_parts(values, value_count),
            from_raw_parts(columns, column_count),
            from_raw_parts(starts, start_count),
            from_raw_parts(x, x_count),
            from_raw_parts_mut(y, rows),
        )
    };
    for r in 0..rows {
        let mut total = 0.0;
        for k in starts[r] as usize..starts[r + 1] as usize {
            total += values[k] * x[columns[k] as usize];
        }
        y[r] = total;
    }
}

/// # Safety
///
/// As for [`csr`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn histogram(keys: *const i32, n: usize, bins: *mut i32, bin_count: usize) {
    // SAFETY: The caller's.
    let (keys, bins) = unsafe { (from_raw_parts(keys, n), from_raw_parts_mut(bins, bin_count)) };
    for &key in keys {
        bins[key as usize] += 1;
    }
}

/// # Safety
///
/// As for [`csr`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn embedding(
    table: *const f32,
    table_count: usize,
    ids: *const i32,
    n: usize,
    found: *mut f32,
    found_count: usize,
) {
    // SAFETY: The caller's.
    let (table, ids, found) = unsafe {
        (
            from_raw_parts(table, table_count),
            from_raw_parts(ids, n),
            from_raw_parts_mut(found, found_count),
        )
    };
    let width = found_count / n;
    for (i, &id) in ids.iter().enumerate() {
        for j in 0..width {
            found[i * width + j] = table[id as usize * width + j];
        }
    }
}
