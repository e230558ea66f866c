use kernels::particles::{self, Particle};
use kernels::{image, vectors};

/// Around the width of a vector, where a loop hands over to its tail.
const AWKWARD_LENGTHS: [usize; 6] = [0, 1, 7, 8, 9, 1000];

/// Small whole numbers, so that sums are exact in any order.
fn noise(n: usize, seed: usize) -> Vec<f32> {
    (seed..seed + n)
        .map(|i| (i * i % 17) as f32 - 8.0)
        .collect()
}

#[test]
fn scale() {
    for n in AWKWARD_LENGTHS {
        let x = noise(n, 0);
        let expected: Vec<_> = x.iter().map(|each| each * 1.5).collect();
        assert_eq!(vectors::scale(&x, 1.5), expected);
    }
}

#[test]
fn dot() {
    for n in AWKWARD_LENGTHS {
        let (a, b) = (noise(n, 0), noise(n, 5));
        let expected: f32 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
        assert_eq!(vectors::dot(&a, &b), expected);
    }
}

#[test]
fn filter() {
    let mut buffer = [0.0; 1000];
    for n in AWKWARD_LENGTHS {
        for mean in [-10.0, 0.0, 10.0] {
            let x: Vec<_> = noise(n, 0).iter().map(|each| each + mean).collect();
            let expected: Vec<_> = x.iter().copied().filter(|&each| each > 0.0).collect();
            assert_eq!(vectors::filter(&x), expected);
            assert_eq!(vectors::filter_into(&x, &mut buffer), expected);
        }
    }
}

#[test]
fn laplacian() {
    for width in AWKWARD_LENGTHS {
        let pixels = noise(width * 4, 0);
        let mut expected = vec![0.0; pixels.len()];
        for at in (1..3).flat_map(|row| (2..width).map(move |x| row * width + x - 1)) {
            let around = pixels[at - width] + pixels[at + width] + pixels[at - 1] + pixels[at + 1];
            expected[at] = around - 4.0 * pixels[at];
        }
        assert_eq!(image::laplacian(&pixels, width as i32, 4), expected);
    }
}

#[test]
#[should_panic(expected = "must have 12 elements")]
fn laplacian_refuses_a_small_image() {
    let _ = image::laplacian(&noise(9, 0), 4, 3);
}

#[test]
fn advance() {
    let particle = |[x, y, vx, vy]: [f32; 4]| Particle { x, y, vx, vy };
    let mut swarm = [[0.0, 10.0, 1.0, 0.0], [5.0, 5.0, -2.0, 4.0]].map(particle);
    particles::advance(&mut swarm, 0.5, -10.0);
    let expected = [[0.5, 10.0, 1.0, -5.0], [4.0, 7.0, -2.0, -1.0]];
    assert_eq!(swarm, expected.map(particle));
}
