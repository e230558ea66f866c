//! What the conformance table cannot say. `fixtures` is the generated crate.

#![cfg(test)]

use fixtures::{awkward, foreign, sizes, spec, structs, twin};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::{Barrier, Mutex};
use std::{panic, ptr, thread};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

/// Counts allocations, and fills them with junk so that memory which nothing wrote shows.
struct Watchful;

// SAFETY: The system's allocator does the work.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: The layout is the caller's, and the memory that is filled has its size.
        unsafe {
            let memory = System.alloc(layout);
            if !memory.is_null() {
                memory.write_bytes(0xA5, layout.size());
            }
            memory
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: `alloc` took it from the system.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

fn allocations<T>(call: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    call();
    ALLOCATIONS.get() - before
}

#[test]
fn allocates_nothing_but_its_results() {
    spec::ffi::load().unwrap();
    let (x, mut buffer) = ([1.0, -2.0, 3.0], [0.0; 3]);
    assert_eq!(allocations(|| spec::sum(&x)), 0);
    assert_eq!(allocations(|| spec::try_sum(&x)), 0);
    assert_eq!(allocations(|| spec::filter_into(&x, &mut buffer).len()), 0);
    assert_eq!(allocations(|| spec::filter(&x)), 1);
}

#[test]
fn returns_no_old_memory() {
    assert_eq!(fixtures::outs::partial(0)[..4], [0, 5, 0, 0]);
    assert_eq!(fixtures::proven::row_sums(&[], 3, 0), [0, 0, 0]);
}

#[test]
fn keeps_two_exports_of_one_name_apart() {
    let mut x = [3.0];
    spec::scale(&mut x, 2.0);
    twin::scale(&mut x, 2.0);
    assert_eq!(x, [8.0]);
}

#[test]
fn loads_once_for_all_threads() {
    let start = Barrier::new(8);
    let load = || {
        start.wait();
        fixtures::mod_::ffi::load().unwrap()
    };
    thread::scope(|scope| {
        for each in [(); 8].map(|()| scope.spawn(load)) {
            let functions = each.join().unwrap();
            assert!(ptr::eq(functions, fixtures::mod_::ffi::functions()));
        }
    });
    assert_eq!(fixtures::mod_::answer() + fixtures::lib::answer(), 2);
}

#[test]
fn has_raw_functions_for_what_cannot_be_checked() {
    let (raw, x) = (structs::ffi::functions(), [1.0_f32]);
    // SAFETY: Neither kernel follows its pointer.
    unsafe {
        assert_eq!((raw.same_pointer)(x.as_ptr()), x.as_ptr());
        assert_eq!((raw.rows)(ptr::null(), 1), 2);
    }
}

#[test]
fn makes_bools_of_whatever_bytes_a_kernel_stores() {
    let (mut given, mut colours) = ([false; 2], [foreign::Colour::default()]);
    let made = foreign::masks(&mut given, &mut colours);
    // SAFETY: A `bool` is one byte.
    let byte = |flag: &bool| unsafe { *ptr::from_ref(flag).cast::<u8>() };
    let flags = [&given[0], &given[1], &made[0], &made[1], &colours[0].lit];
    assert_eq!(flags.map(byte), [1, 0, 0, 1, 1]);
    assert_eq!(colours[0].red, 7);
}

#[test]
fn reads_a_count_from_a_field_that_is_a_keyword() {
    let (kept, at) = foreign::nested();
    assert_eq!((kept.len(), at[0].loop_.match__), (3, 3));
}

#[test]
fn takes_the_preludes_variants_for_keywords() {
    assert_eq!(awkward::Some_(1, 2, 3), 6);
}

#[test]
fn leaves_an_export_its_name_though_a_try_form_wants_it() {
    assert_eq!((awkward::parse(0), awkward::try_parse(0)), (1, 2));
    assert_eq!(awkward::try_parse_(0), Ok(1));
    assert_eq!(awkward::try_try_parse(0), Ok(2));
}

#[test]
fn returns_an_error_that_can_leave_its_thread() {
    let worker = thread::spawn(|| sizes::try_dot(&[1.0], &[]));
    let error = worker.join().unwrap().unwrap_err();
    assert!(matches!(error.kind(), sizes::CallErrorKind::Size));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.to_string().starts_with("dot: "));
}

#[test]
fn blames_the_caller_for_a_refused_call() {
    static FILE: Mutex<String> = Mutex::new(String::new());
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        *FILE.lock().unwrap() = info.location().unwrap().file().to_owned();
        usual(info);
    }));
    assert!(panic::catch_unwind(|| sizes::dot(&[1.0], &[])).is_err());
    let file = FILE.lock().unwrap().clone();
    assert_eq!(file, file!());
}
