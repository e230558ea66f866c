//! Times the wrappers against the bare function pointers. Prints a line for each measurement.

use kernels::kernels as k;
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 300;
const CALLS: u32 = 50_000;
const N: usize = 16;

#[inline(never)]
fn time<T>(task: &str, subject: &str, mut call: impl FnMut() -> T) {
    let start = Instant::now();
    for _ in 0..CALLS {
        black_box(call());
    }
    let nanoseconds = start.elapsed().as_secs_f64() * 1e9 / f64::from(CALLS);
    println!("{task}\t{subject}\t{nanoseconds}");
}

fn main() {
    let x: Vec<f32> = (0..N).map(|i| i as f32).collect();
    let mut buffer = vec![0.0; N];
    let raw = *k::ffi::functions();
    // The lengths are hidden from the optimiser, so no check is compiled away.
    let input = || black_box(&x[..]);

    let bare_dot = || {
        let (a, b) = (input(), input());
        // SAFETY: The arrays have one length.
        unsafe { (raw.dot)(a.as_ptr(), b.as_ptr(), b.len() as i32) }
    };
    let bare_scale_into = |scaled: &mut [f32]| {
        let x = input();
        // SAFETY: The buffer is as long as the input.
        unsafe { (raw.scale)(x.as_ptr(), 2.0, scaled.as_mut_ptr(), x.len() as i32) }
    };
    let bare_scale = || {
        let x = input();
        let mut scaled = Vec::with_capacity(x.len());
        // SAFETY: The kernel fills as many elements as the input has.
        unsafe {
            (raw.scale)(x.as_ptr(), 2.0, scaled.as_mut_ptr(), x.len() as i32);
            scaled.set_len(x.len());
        }
        scaled
    };

    assert_eq!(k::dot(&x, &x), bare_dot());
    assert_eq!(k::scale(&x, 2.0), bare_scale());
    bare_scale_into(&mut buffer);
    assert_eq!(k::scale_into(&x, 2.0, &mut [0.0; N]), buffer);

    for _ in 0..ROUNDS {
        time("dot", "wrapper", || k::dot(input(), input()));
        time("dot", "bare pointer", bare_dot);
        time("scale_into", "wrapper", || {
            k::scale_into(input(), 2.0, black_box(&mut buffer[..]));
        });
        time("scale_into", "bare pointer", || {
            bare_scale_into(black_box(&mut buffer[..]));
        });
        time("scale", "wrapper", || k::scale(input(), 2.0));
        time("scale", "bare pointer", bare_scale);
    }
}
