//! Laying flat patterns on a world that wraps.
//!
//! A chart maps part of the world to the plane on which a pattern is drawn. A world that repeats
//! has one for each copy of itself, and a sphere has the six faces of a cube. Neighbouring charts
//! overlap, and are blended there. A world that does not wrap is its own one chart.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use crate::field::math::smoothstep;
use crate::field::{Edge, Field, Grid, Window, Wrap, wrap};

/// Charts are blended over at most this share of the world, on either side of their border. A
/// cube's face is a quarter of the equator, and so has less room.
const WIDEST_BAND: f64 = 1.0 / 4.0;
const WIDEST_BAND_ON_SPHERE: f64 = 1.0 / 16.0;
/// The radius of the chart opposite a thing that is placed on a sphere, as a share of the equator.
const FAR_SIDE: f64 = 1.0 / 24.0;
/// The faces lie this many equators apart on the plane, so that no two show the same pattern.
const FACE_PITCH: f64 = 0.75;

/// A point of the world, and on a sphere the unit vector to it.
#[derive(Clone, Copy)]
pub struct Spot {
    position_m: [f64; 2],
    outward: [f64; 3],
}

/// Where a spot lies on a chart's plane.
#[derive(Clone, Copy)]
pub struct Place {
    pub position_m: [f64; 2],
    /// How far inside the chart's own part of the world it is, along each of the chart's axes.
    pub depth_m: [f32; 2],
}

#[derive(Clone, Copy)]
pub enum Chart {
    /// The world around `centre_m`, as it is found again `shift_m` away.
    Copy {
        centre_m: [f64; 2],
        shift_m: [f64; 2],
    },
    /// Stereographic, which keeps shapes. An odd face is opposite the one before it.
    Face(usize),
    /// Out to `reach_m` from a point of a sphere, with true distances and bearings from it.
    Around { centre_m: [f64; 2], reach_m: f64 },
}

/// The spots of a window, row after row.
pub fn spots(window: Window) -> Vec<Spot> {
    let grid = window.grid;
    let turn = |axis: usize, metres: f64| match grid.wrap {
        Wrap::Sphere => libm::sincos(wrap::angles(grid.size_m, [metres; 2])[axis]),
        _ => (0.0, 1.0),
    };
    let columns: Vec<(f64, (f64, f64))> = (0..window.width)
        .map(|column| (window.east_m(column), turn(0, window.east_m(column))))
        .collect();

    let mut spots = Vec::with_capacity(window.count());
    for row in 0..window.height {
        let north_m = window.north_m(row);
        let (up, ring) = turn(1, north_m);
        for &(east_m, (sin, cos)) in &columns {
            spots.push(Spot {
                position_m: [east_m, north_m],
                outward: [ring * cos, ring * sin, up],
            });
        }
    }
    spots
}

/// How far on either side of a border charts are blended, for a pattern with features of this size.
pub fn band_m(grid: Grid, feature_m: f64) -> f32 {
    let widest_m = match grid.wrap {
        Wrap::Sphere => WIDEST_BAND_ON_SPHERE * grid.size_m[0],
        Wrap::Both => WIDEST_BAND * grid.size_m[0].min(grid.size_m[1]),
        Wrap::None | Wrap::EastWest => WIDEST_BAND * grid.size_m[0],
    };
    (0.5 * feature_m).min(widest_m) as f32
}

/// A chart's share at a depth. Those of a world that repeats sum to 1.
#[inline(always)]
pub fn weight([along_m, across_m]: [f32; 2], band_m: f32) -> f32 {
    smoothstep(-band_m, band_m, along_m) * smoothstep(-band_m, band_m, across_m)
}

impl Chart {
    /// Those that may have a share in a window. A pattern with a `centre_m` is kept whole there.
    pub fn covering(window: Window, centre_m: Option<[f64; 2]>) -> Vec<Self> {
        let grid = window.grid;
        if grid.wrap == Wrap::Sphere {
            return match centre_m {
                // Bearings all meet at the far side, which so needs a chart of its own.
                Some(centre_m) => {
                    let half_m = 0.5 * grid.size_m[0];
                    let far_m = FAR_SIDE * grid.size_m[0];
                    vec![
                        Self::Around {
                            centre_m,
                            reach_m: half_m - far_m,
                        },
                        Self::Around {
                            centre_m: [centre_m[0] + half_m, -centre_m[1]],
                            reach_m: far_m,
                        },
                    ]
                }
                None => (0..6).map(Self::Face).collect(),
            };
        }

        let centre_m = centre_m.unwrap_or_default();
        let (low_m, high_m) = window.bounds_m();
        let copies = |axis: usize| {
            let copy = |metres: f64, slack: f64| {
                ((metres - centre_m[axis]) / grid.size_m[axis] + slack).round() as i32
            };
            match grid.wrap.repeats(axis) {
                true => copy(low_m[axis], -WIDEST_BAND)..=copy(high_m[axis], WIDEST_BAND),
                false => 0..=0,
            }
        };
        let mut charts = Vec::new();
        for north in copies(1) {
            for east in copies(0) {
                let shift_m = [
                    f64::from(east) * grid.size_m[0],
                    f64::from(north) * grid.size_m[1],
                ];
                charts.push(Self::Copy { centre_m, shift_m });
            }
        }
        charts
    }

    #[inline]
    pub fn place(self, grid: &Grid, spot: &Spot) -> Place {
        let radius_m = grid.size_m[0] / TAU;
        match self {
            Self::Copy { centre_m, shift_m } => {
                let position_m = [0, 1].map(|axis| spot.position_m[axis] - shift_m[axis]);
                let depth_m = [0, 1].map(|axis| match grid.wrap.repeats(axis) {
                    true => {
                        (0.5 * grid.size_m[axis] - (position_m[axis] - centre_m[axis]).abs()) as f32
                    }
                    false => f32::MAX,
                });
                Place {
                    position_m,
                    depth_m,
                }
            }
            Self::Face(face) => {
                let sign = if face % 2 == 0 { 1.0 } else { -1.0 };
                let [out, right, up] = [0, 1, 2].map(|step| spot.outward[(face / 2 + step) % 3]);
                let out = sign * out;
                // The far side has no share, and must only stay finite.
                let scale_m = 2.0 * radius_m / (1.0 + out.max(0.0));
                let origin_m = face as f64 * FACE_PITCH * grid.size_m[0];
                Place {
                    position_m: [origin_m + sign * right * scale_m, up * scale_m],
                    depth_m: [right, up]
                        .map(|side| (FRAC_1_SQRT_2 * radius_m * (out - side.abs())) as f32),
                }
            }
            Self::Around { centre_m, reach_m } => {
                let [longitude, latitude] = wrap::angles(grid.size_m, centre_m);
                let (sin, cos) = libm::sincos(longitude);
                let (up, ring) = libm::sincos(latitude);
                let [x, y, z] = spot.outward;
                let ahead = x * cos + y * sin;
                let east = y * cos - x * sin;
                let north = z * ring - ahead * up;
                let aside = libm::hypot(east, north).max(1e-12);
                let scale_m = radius_m * libm::atan2(aside, ahead * ring + z * up) / aside;
                Place {
                    position_m: [centre_m[0] + east * scale_m, centre_m[1] + north * scale_m],
                    depth_m: [(reach_m - aside * scale_m) as f32, f32::MAX],
                }
            }
        }
    }
}

/// A flat pattern, as it lies on the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern {
    /// About the size of its largest features.
    pub feature_m: f64,
    /// The place where it must be whole, if it has one.
    pub centre_m: Option<[f64; 2]>,
}

impl Pattern {
    /// One thing that stands somewhere. It is blended only on the far side of the world.
    pub fn placed(centre_m: [f64; 2]) -> Self {
        Self {
            feature_m: f64::MAX,
            centre_m: Some(centre_m),
        }
    }

    pub fn endless(feature_m: f64) -> Self {
        Self {
            feature_m,
            centre_m: None,
        }
    }

    /// The pattern's one plane on a window. `draw` gives it on any window of a flat grid.
    pub fn lay_one(self, window: Window, draw: impl Fn(Window) -> Field) -> Field {
        self.lay(window, |flat| vec![draw(flat)]).remove(0)
    }

    /// The same of any number of planes.
    pub fn lay(self, window: Window, mut draw: impl FnMut(Window) -> Vec<Field>) -> Vec<Field> {
        let grid = window.grid;
        if grid.wrap == Wrap::None {
            return draw(window);
        }
        // A thing that is placed should lose as little of its skirts as it can.
        let narrowing = if self.centre_m.is_some() { 0.5 } else { 1.0 };
        let band_m = narrowing * band_m(grid, self.feature_m.max(8.0 * grid.spacing_m()));
        let flat = Grid {
            endless: true,
            ..grid.flat()
        };

        let spots = spots(window);
        let mut total = vec![0.0_f32; spots.len()];
        let mut sums: Vec<Vec<f32>> = Vec::new();
        for chart in Chart::covering(window, self.centre_m) {
            let mut shares = Vec::new();
            let (mut low_m, mut high_m) = ([f64::MAX; 2], [f64::MIN; 2]);
            for (at, spot) in spots.iter().enumerate() {
                let place = chart.place(&grid, spot);
                let weight = weight(place.depth_m, band_m);
                if weight > 0.0 {
                    shares.push((at, flat.locate(place.position_m), weight));
                    total[at] += weight;
                    low_m = [0, 1].map(|axis| low_m[axis].min(place.position_m[axis]));
                    high_m = [0, 1].map(|axis| high_m[axis].max(place.position_m[axis]));
                }
            }
            if shares.is_empty() {
                continue;
            }

            let planes = draw(flat.enclosing(low_m, high_m).grown(2));
            sums.resize(planes.len(), vec![0.0; spots.len()]);
            for (sums, plane) in sums.iter_mut().zip(&planes) {
                for &(at, cell, weight) in &shares {
                    sums[at] += weight * plane.bicubic(cell);
                }
            }
        }

        let total = Field::new(window, total);
        let mean = |sums: Vec<f32>| {
            Field::zip([&Field::new(window, sums), &total], |[sum, total]| {
                sum / total
            })
        };
        sums.into_iter().map(mean).collect()
    }
}

/// How much of the effect of a node that works on neighbouring samples is kept in each row. On a
/// sphere it fades towards the poles, where the samples crowd and it would pinch the land.
pub fn away_from_poles(window: Window) -> Field {
    /// At the first latitude the map is stretched 1.7 times, and at the second 3.9 times.
    const FADING_DEG: [f32; 2] = [55.0, 75.0];

    if window.grid.wrap != Wrap::Sphere {
        return Field::constant(window, 1.0);
    }
    Field::from_rows(window, |row, out| {
        let latitude = wrap::angles(window.grid.size_m, [0.0, window.north_m(row)])[1];
        let degrees = latitude.abs().to_degrees() as f32;
        out.fill(smoothstep(FADING_DEG[1], FADING_DEG[0], degrees));
    })
}

/// A field that covers the world, continued far enough past any seam for work that knows nothing
/// of seams. [`folded`] brings the results back.
pub fn padded(field: &Field) -> Field {
    let grid = field.window().grid;
    let margin = [0, 1].map(|axis| grid.period(axis).map_or(0, |period| period as usize / 4));
    field.extended(grid.whole().grown_by(margin), Edge::Mirror)
}

/// The whole world from a result on a [`padded`] window, blended where that shows it twice.
pub fn folded(padded: &Field) -> Field {
    let own = padded.window();
    let grid = own.grid;
    // The samples that show a column or row, counted from the padding's corner, and their weights.
    let copies = |axis: usize, index: usize| {
        let (index, first) = (index as i32, own.first()[axis]);
        let Some(period) = grid.period(axis).filter(|_| first < 0) else {
            return [(index - first, 1.0), (0, 0.0)];
        };
        let other = if 2 * index < period {
            index + period
        } else {
            index - period
        };
        let band = -0.25 * first as f32;
        let share = smoothstep(-band, band, index.min(period - index) as f32);
        [(index - first, share), (other - first, 1.0 - share)]
    };

    Field::from_cells(grid.whole(), |column, row| {
        let mut sum = 0.0;
        for (y, down) in copies(1, row) {
            for (x, across) in copies(0, column) {
                sum += down * across * padded.nearest(x, y);
            }
        }
        sum
    })
}
