//! The noise kernels against plain `f64` transcriptions of their formulas.

use orograph::internals::ops::Choice;
use orograph::internals::ops::noise::basis::{self, Lattice, Sample};
use orograph::internals::ops::noise::{Basis, CellDistance, Fade, Fractal, Style};
use proptest::prelude::*;

use crate::support::{assert_near, seeded, square};

const DISTANCE: CellDistance = CellDistance::Nearest;

/// The two random numbers of a lattice point, from -1 to 1. This is all that the transcriptions
/// share with the kernels.
fn random(seed: u32, column: f64, row: f64) -> [f64; 2] {
    let lattice = Lattice { cell: [0, 0], seed };
    basis::corner(lattice.line(0, column as i32), lattice.line(1, row as i32))
        .map(|bits| f64::from(bits) / 2f64.powi(31))
}

fn transcribed(basis: Basis, seed: u32, x: f64, y: f64) -> f64 {
    let around = |x: f64, y: f64, reach: i32| {
        (-reach..=reach + 1).flat_map(move |i| {
            (-reach..=reach + 1).map(move |j| (x.floor() + f64::from(i), y.floor() + f64::from(j)))
        })
    };
    let weight = |offset: f64| {
        1.0 - (6.0 * offset.abs().powi(5) - 15.0 * offset.powi(4) + 10.0 * offset.abs().powi(3))
    };
    let dot = |[a, b]: [f64; 2], dx: f64, dy: f64| a * dx + b * dy;
    match basis {
        Basis::Value => around(x, y, 0)
            .map(|(i, j)| 0.5 * random(seed, i, j)[0] * weight(x - i) * weight(y - j))
            .sum(),
        Basis::Perlin => around(x, y, 0)
            .map(|(i, j)| {
                1.25 * dot(random(seed, i, j), x - i, y - j) * weight(x - i) * weight(y - j)
            })
            .sum(),
        Basis::Simplex => around(x, y, 1)
            .map(|(i, j)| {
                let unskew = (x - i + y - j) * (3.0 - 3f64.sqrt()) / 6.0;
                let dx = x - i - unskew;
                let dy = y - j - unskew;
                50.0 * (0.5 - dx * dx - dy * dy).max(0.0).powi(4) * dot(random(seed, i, j), dx, dy)
            })
            .sum(),
        Basis::Worley => {
            let distance = |(i, j): (f64, f64)| {
                (x - i - 0.5 - 0.34 * random(seed, i, j)[0])
                    .hypot(y - j - 0.5 - 0.34 * random(seed, i, j)[1])
            };
            around(x, y, 2).map(distance).fold(f64::MAX, f64::min) - 0.405
        }
    }
}

fn kernel(basis: Basis, seed: u32, x: f64, y: f64) -> Sample {
    let lattice = Lattice { cell: [0, 0], seed };
    let x = x as f32;
    let y = y as f32;
    match basis {
        Basis::Value => basis::value(lattice, Fade::Quintic, x, y),
        Basis::Perlin => basis::perlin(lattice, Fade::Quintic, x, y),
        Basis::Simplex => basis::simplex(lattice, x, y),
        Basis::Worley => basis::worley(lattice, DISTANCE.weights(), x, y),
    }
}

fn finite_gradient(basis: Basis, seed: u32, x: f64, y: f64) -> [f64; 2] {
    const STEP: f64 = 1e-7;
    let skew = if basis == Basis::Simplex {
        STEP * basis::SKEW
    } else {
        0.0
    };
    let rise = |dx: f64, dy: f64| {
        (transcribed(basis, seed, x + dx, y + dy) - transcribed(basis, seed, x - dx, y - dy))
            / (2.0 * STEP)
    };
    [rise(STEP + skew, skew), rise(skew, STEP + skew)]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn each_basis_and_its_gradient_match_the_formula(seed: u32, x in -9.0..9.0, y in -9.0..9.0) {
        for &basis in Basis::ALL {
            let [value, dx, dy] = kernel(basis, seed, x, y);
            let [expected_dx, expected_dy] = finite_gradient(basis, seed, x, y);
            assert_near(value, transcribed(basis, seed, x, y), 2e-5);
            assert_near(dx, expected_dx, 1e-3);
            assert_near(dy, expected_dy, 1e-3);
        }
    }
}

fn summed(fractal: &Fractal, mut east_m: f64, mut north_m: f64) -> f64 {
    let offset = f64::from(fractal.offset);
    let mut total = 0.0_f64;
    let mut weight = 1.0_f64;
    let mut slope = [0.0; 2];
    for (index, octave) in fractal.octaves_at(1e-9).iter().enumerate() {
        let scale = fractal.lacunarity.powi(index as i32);
        let amplitude = scale.powf(-fractal.hurst);
        let frequency = scale / fractal.feature_m;
        let x = east_m * frequency + octave.shift[0];
        let y = north_m * frequency + octave.shift[1];
        let noise = transcribed(fractal.basis, octave.seed, x, y);
        let [dx, dy] = finite_gradient(fractal.basis, octave.seed, x, y);
        let ridge = (1.0 - 2.0 * noise.abs()).max(0.0);
        match fractal.style {
            Style::Fbm => total += amplitude * noise,
            Style::Billow => total += amplitude * noise.abs(),
            Style::Ridged => {
                total += amplitude * ridge * ridge * weight;
                weight = (2.0 * ridge * ridge * weight).min(1.0);
            }
            Style::Hetero => {
                total +=
                    if index == 0 { 1.0 } else { total.max(0.0) } * amplitude * (noise + offset)
            }
            Style::Hybrid => {
                weight = weight.clamp(0.0, 1.0) * amplitude * (noise + offset);
                total += weight;
            }
            Style::Multiplicative => {
                total = if index == 0 { 1.0 } else { total }
                    * (1.0 + amplitude * noise / offset).max(0.0)
            }
            Style::Quilez => {
                slope = [slope[0] + dx, slope[1] + dy];
                total += amplitude * noise / (1.0 + slope[0].powi(2) + slope[1].powi(2));
            }
            Style::Swiss => {
                total += amplitude * weight * ridge;
                let push = -0.6 * fractal.feature_m * amplitude * weight * noise;
                (east_m, north_m, weight) = (
                    east_m + push * dx,
                    north_m + push * dy,
                    weight * total.clamp(0.0, 1.0),
                );
            }
        }
    }
    total
}

#[test]
fn each_style_sums_its_octaves_by_the_formula() {
    let window = square(3000.0, 61);
    for (&style, basis) in Style::ALL
        .iter()
        .flat_map(|style| [(style, Basis::Perlin), (style, Basis::Value)])
    {
        let fractal = Fractal {
            basis,
            style,
            lacunarity: 1.9,
            hurst: 0.8,
            ..Fractal::new(1700.0, 5, 11)
        };
        let field = fractal.raw(window);
        let mut by_points = vec![0.0; window.count()];
        fractal.fill_by_points(window, None, &mut by_points);
        for (column, row) in (0..61).map(|step| (step, step * 7 % 61)) {
            let expected = summed(&fractal, window.east_m(column), window.north_m(row));
            assert_near(field.at(column, row), expected, 1e-4);
            assert_near(by_points[row * 61 + column], expected, 1e-4);
        }
    }
}
