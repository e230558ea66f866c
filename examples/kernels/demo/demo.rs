//! Calls each example kernel, and prints the call and what it gives.

use kernels::particles::{self, Particle};
use kernels::{image, vectors};
use std::panic;

macro_rules! show {
    ($call:expr) => {
        println!(">>> {}\n{:?}", stringify!($call), $call)
    };
}

fn main() {
    let x = [1.0, -2.0, 3.0, -4.0];
    show!(x);
    show!(vectors::scale(&x, 10.0));
    show!(vectors::filter(&x));
    show!(vectors::dot(&x[..2], &x[2..]));

    let mut spot = [0.0; 9];
    spot[4] = 1.0;
    show!(image::laplacian(&spot, 3, 3));

    let mut swarm = [Particle {
        x: 0.0,
        y: 10.0,
        vx: 1.0,
        vy: 0.0,
    }];
    particles::advance(&mut swarm, 0.5, -9.81);
    println!(">>> particles::advance(&mut swarm, 0.5, -9.81); swarm\n{swarm:?}");

    println!(">>> vectors::dot(&x, &x[..3])");
    panic::set_hook(Box::new(|refusal| println!("{refusal}")));
    assert!(panic::catch_unwind(|| vectors::dot(&x, &x[..3])).is_err());
}
