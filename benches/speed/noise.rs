//! fBm at 2048², ten octaves from a period of 1,100 samples, on one thread.

use std::hint::black_box;

use fastnoise_lite::{FastNoiseLite, FractalType, NoiseType};
use orograph::internals::field::Grid;
use orograph::internals::ops::noise::{Basis, Fractal};
use quick_noise::simd::dispatch_simd;
use quick_noise::{BatchNoise, Fbm, Perlin, Simplex};

use crate::{compare, on_one_thread, race};

const SIDE: usize = 2048;
const PERIOD: f32 = 1100.0;
const OCTAVES: usize = 10;

/// In square pieces of `side`, each written to its own run of `out`.
#[dispatch_simd(A)]
fn quick_grid(side: usize, out: &mut [f32]) {
    for (index, piece) in out.chunks_mut(side * side).enumerate() {
        let [x, y] = [index % (SIDE / side), index / (SIDE / side)].map(|place| place as f64);
        let grid = quick_noise::Grid::<2, A>::new(side, side).grid_position(x, y);
        grid.builder::<Fbm, Perlin>()
            .octaves(OCTAVES)
            .frequency(1.0 / PERIOD)
            .fill(piece);
    }
}

#[dispatch_simd(A)]
fn quick_points(basis: Basis, out: &mut [f32]) {
    let grid = quick_noise::Grid::<2, A>::new(SIDE, SIDE);
    let x = grid.x_iter();
    let y = grid.y_iter();
    match basis {
        Basis::Simplex => BatchNoise::<2, Fbm, Simplex>::builder(x, y)
            .octaves(OCTAVES)
            .frequency(1.0 / PERIOD)
            .fill(out),
        _ => BatchNoise::<2, Fbm, Perlin>::builder(x, y)
            .octaves(OCTAVES)
            .frequency(1.0 / PERIOD)
            .fill(out),
    }
}

fn fastnoise(out: &mut [f32]) {
    let mut noise = FastNoiseLite::new();
    noise.set_noise_type(Some(NoiseType::Perlin));
    noise.set_fractal_type(Some(FractalType::FBm));
    noise.set_fractal_octaves(Some(OCTAVES as i32));
    noise.set_frequency(Some(1.0 / PERIOD));
    out.iter_mut()
        .enumerate()
        .for_each(|(at, out)| *out = noise.get_noise_2d((at % SIDE) as f32, (at / SIDE) as f32));
}

pub fn run() {
    let window = Grid::new([SIDE as f64 - 1.0; 2], [SIDE as u32; 2]).whole();
    let fractal = |basis: Basis| Fractal {
        basis,
        ..Fractal::new(PERIOD.into(), OCTAVES as u32, 1)
    };
    assert!(
        fractal(Basis::Perlin)
            .octaves_at(1.0)
            .iter()
            .all(|octave| octave.presence == 1.0)
    );
    on_one_thread(|| {
        let [mut a, mut b, mut c] = [(); 3].map(|()| vec![1.0; SIDE * SIDE]);
        let [ours, whole, pieces] = race(
            15,
            [
                &mut || fractal(Basis::Perlin).fill(window, None, black_box(&mut a)),
                &mut || quick_grid(SIDE, black_box(&mut b)),
                &mut || quick_grid(256, black_box(&mut c)),
            ],
        );
        compare(
            "Perlin on a grid",
            ours,
            "quick-noise, the faster of whole and in 256² pieces",
            whole.min(pieces),
        );
        compare(
            "Perlin on a grid",
            ours,
            "fastnoise-lite",
            race(1, [&mut || fastnoise(black_box(&mut b))])[0],
        );
        for basis in [Basis::Perlin, Basis::Simplex] {
            let [ours, theirs] = race(
                9,
                [
                    &mut || fractal(basis).fill_by_points(window, None, black_box(&mut a)),
                    &mut || quick_points(basis, black_box(&mut b)),
                ],
            );
            compare(&format!("{basis:?} per point"), ours, "quick-noise", theirs);
        }
    });
}
