//! Cast shadows and sky occlusion.
//!
//! A shadow is found as a height: the lowest at which the sun clears all the land towards it.
//! Shifting that map towards the sun and keeping the maximum doubles its reach, so a few passes of
//! plain arithmetic see any distance.

use serde::{Deserialize, Serialize};

use super::stencil::Tile;
use crate::field::math::{bearing, lerp, max, tan_degrees, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Window};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sun {
    /// Clockwise from north.
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    /// The width of its disc, which softens shadows.
    pub width_deg: f64,
}

/// How many cells a fine grid looks towards the sun before a coarser one takes over.
pub const NEAR_CELLS: usize = 32;
/// The margin that [`Sun::near_shade`] and [`near_openness`] need.
pub const MARGIN: usize = NEAR_CELLS + 8;
const NO_LAND: f32 = -1e9;

/// The heights above which the sun's lower and upper rims are visible.
pub type Shade = [Field; 2];

impl Sun {
    /// A unit vector: east, north and up.
    pub fn direction(&self) -> [f32; 3] {
        let [east, north] = bearing(self.azimuth_deg);
        let [up, level] = bearing(self.elevation_deg);
        [east * level, north * level, up].map(|part| part as f32)
    }

    /// One step towards the sun in columns and rows, of which the larger is whole, and its length.
    fn step(&self, window: Window) -> ([f64; 2], f64) {
        let [east, north] = bearing(self.azimuth_deg);
        let cell_m = window.grid.cell_m();
        let length_m = 1.0 / (east / cell_m[0]).abs().max((north / cell_m[1]).abs());
        (
            [east / cell_m[0] * length_m, -north / cell_m[1] * length_m],
            length_m,
        )
    }

    fn rim_slopes(&self) -> [f32; 2] {
        [-0.5, 0.5].map(|side| {
            tan_degrees((self.elevation_deg + side * self.width_deg).clamp(0.0, 89.9) as f32)
        })
    }

    /// The shade cast by what `height` holds, up to `reach` steps away.
    fn shade_within(&self, height: &Field, reach: usize) -> Shade {
        let (step, length_m) = self.step(height.window());
        // Nothing past the world's edge casts a shadow.
        let land = hide_outside(height);
        self.rim_slopes().map(|slope| {
            let shifted = |field: &Field, steps: usize, keep: bool| {
                shift_and_lower(
                    field,
                    step.map(|cells| cells * steps as f64),
                    slope * (length_m * steps as f64) as f32,
                    keep,
                )
            };
            (0..reach.next_power_of_two().ilog2()).fold(shifted(&land, 1, false), |shade, pass| {
                shifted(&shade, 1 << pass, true)
            })
        })
    }

    /// The shade over a height that covers the whole world.
    pub fn whole_shade(&self, height: &Field) -> Shade {
        self.shade_within(height, height.window().width.max(height.window().height))
    }

    /// The shade on `window`, from its own land nearby and from `far`, the shade on a coarser grid.
    pub fn near_shade(&self, height: &Field, far: &Shade, window: Window) -> Shade {
        let (step, length_m) = self.step(window);
        let [columns, rows] = step.map(|cells| (cells * NEAR_CELLS as f64).round() as i32);
        let beyond = Window {
            x: window.x + columns,
            y: window.y + rows,
            ..window
        };
        let near = self.shade_within(height, NEAR_CELLS);
        let slopes = self.rim_slopes();
        [0, 1].map(|rim| {
            let drop = slopes[rim] * (length_m * NEAR_CELLS as f64) as f32;
            // Where the coarse map runs out of land it plunges, and interpolating that would ring.
            let far = hide_outside(&far[rim].resampled(beyond)).placed(window);
            Field::zip([&near[rim].crop(window), &far], |[near, far]| {
                max(near, far - drop)
            })
        })
    }
}

/// Keeps a shade within `depth_m` of the ground, so that it can be interpolated.
pub fn bounded(shade: Shade, height: &Field, depth_m: f32) -> Shade {
    shade.map(|rim| Field::zip([&rim, height], |[rim, height]| max(rim, height - depth_m)))
}

fn hide_outside(field: &Field) -> Field {
    let window = field.window();
    if window.grid.endless || window.grid.whole().contains(&window) {
        return field.clone();
    }
    let inside = Field::new(window, Tile { window }.inside());
    Field::zip(
        [field, &inside],
        |[z, inside]| if inside > 0.0 { z } else { NO_LAND },
    )
}

/// The field as seen `offset` cells away, less `drop`; with `keep`, the larger of that and the
/// field itself.
fn shift_and_lower(field: &Field, offset: [f64; 2], drop: f32, keep: bool) -> Field {
    let window = field.window();
    let offset = offset.map(|cells| {
        if (cells - cells.round()).abs() < 1e-6 {
            cells.round()
        } else {
            cells
        }
    });
    let near = offset.map(|cells| cells.floor() as isize);
    let far = offset.map(|cells| cells.ceil() as isize);
    let weight = ((offset[0] - offset[0].floor()) + (offset[1] - offset[1].floor())) as f32;
    let width = window.width as isize;
    let columns = (-near[0]).clamp(0, width) as usize..(width - far[0]).clamp(0, width) as usize;
    Field::from_rows(window, |row, out| {
        if keep {
            out.copy_from_slice(field.row(row))
        } else {
            out.fill(NO_LAND)
        }
        if columns.is_empty()
            || row as isize + near[1] < 0
            || row as isize + far[1] >= window.height as isize
        {
            return;
        }
        let [a, b] = [near, far].map(|[x, y]| {
            &field.row(row.wrapping_add_signed(y))[columns.start.wrapping_add_signed(x)..]
        });
        vectorized!(
            for (out, (&a, &b)) in out[columns.clone()].iter_mut().zip(a.iter().zip(b)) {
                *out = max(*out, lerp(a, b, weight) - drop);
            }
        );
    })
}

/// How much of the sun is visible from the ground.
pub fn sunlit(height: &Field, shade: &Shade) -> Field {
    Field::zip([height, &shade[0], &shade[1]], |[z, lower, upper]| {
        if z >= lower {
            1.0
        } else {
            unit((z - upper) / max(lower - upper, 1e-6))
        }
    })
}

/// The share of an even sky's light that reaches each sample past the horizon in eight directions,
/// looking `steps` cells away. `height` holds `window` with the longest step as its margin.
fn openness(height: &Field, window: Window, steps: &[usize]) -> Field {
    let margin = (window.x - height.window().x) as usize;
    let cell_m = window.grid.cell_m();
    Field::from_rows(window, |row, out| {
        let centre = &height.row(row + margin)[margin..];
        let mut horizon = vec![0.0; window.width];
        for [x, y] in super::stencil::STEPS {
            horizon.fill(0.0);
            for &step in steps {
                let [columns, rows] = [x, y].map(|cells| cells as isize * step as isize);
                let per_m =
                    1.0 / libm::hypot(columns as f64 * cell_m[0], rows as f64 * cell_m[1]) as f32;
                let there = &height.row((row + margin).wrapping_add_signed(rows))
                    [margin.wrapping_add_signed(columns)..];
                vectorized!(for (horizon, (&there, &here)) in
                    horizon.iter_mut().zip(there.iter().zip(centre))
                {
                    *horizon = max(*horizon, (there - here) * per_m);
                });
            }
            vectorized!(
                out.iter_mut()
                    .zip(&horizon)
                    .for_each(|(out, slope)| *out += 0.125 / (1.0 + slope * slope))
            );
        }
    })
}

/// Openness over a height that covers the whole world.
pub fn whole_openness(height: &Field) -> Field {
    let window = height.window();
    let reach = (window.width.max(window.height) / 8).max(1);
    let steps: Vec<usize> =
        std::iter::successors(Some(1), |step| Some((step * 3_usize).div_ceil(2)))
            .take_while(|&step| step <= reach)
            .collect();
    openness(
        &hide_outside(&height.extended(window.grown(reach), crate::field::Edge::Mirror)),
        window,
        &steps,
    )
}

/// Openness on `window`: that of a coarser grid, dimmed by the detail that the coarser grid lacks.
pub fn near_openness(
    height: &Field,
    coarse_height: &Field,
    coarse_openness: &Field,
    window: Window,
) -> Field {
    let around = window.grown(4);
    let detail = Field::zip(
        [&height.crop(around), &coarse_height.resampled(around)],
        |[fine, coarse]| fine - coarse,
    );
    Field::zip(
        [
            &openness(&detail, window, &[1, 2, 4]),
            &coarse_openness.resampled(window),
        ],
        |[near, far]| unit(near * far),
    )
}
