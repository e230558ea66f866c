//! Times the wrappers against the bare function pointers. Takes the length of the arrays, and
//! prints a line for each measurement.

use kernels::kernels as k;
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 3000;
const ELEMENTS_PER_ROUND: usize = 1 << 20;

#[inline(never)]
fn time<T>(calls: usize, task: &str, subject: &str, mut call: impl FnMut() -> T) {
    // Otherwise the first subject would pay for bringing the arrays into the cache.
    black_box(call());
    let start = Instant::now();
    for _ in 0..calls {
        // By reference, as copying a `Vec` that was just written stalls for longer than a call.
        black_box(&call());
    }
    let nanoseconds = start.elapsed().as_secs_f64() * 1e9 / calls as f64;
    println!("{task}\t{subject}\t{nanoseconds}");
}

fn main() {
    let argument = std::env::args().nth(1).and_then(|text| text.parse().ok());
    let n: usize = argument.expect("give the length of the arrays");
    let calls = ELEMENTS_PER_ROUND.div_ceil(n);
    let x: Vec<f32> = (0..n).map(|i| i as f32).collect();
    let mut buffer = vec![0.0; n];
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
    assert_eq!(k::scale_into(&x, 2.0, &mut vec![0.0; n]), buffer);

    for _ in 0..ROUNDS {
        time(calls, "dot", "wrapper", || k::dot(input(), input()));
        time(calls, "dot", "bare pointer", bare_dot);
        time(calls, "scale_into", "wrapper", || {
            k::scale_into(input(), 2.0, black_box(&mut buffer[..]));
        });
        time(calls, "scale_into", "bare pointer", || {
            bare_scale_into(black_box(&mut buffer[..]));
        });
        time(calls, "scale", "wrapper", || k::scale(input(), 2.0));
        time(calls, "scale", "bare pointer", bare_scale);
    }
}
