//! Cuts each stream as a smooth curve, and lays its floor.
//!
//! The tree's streams zigzag from cell to cell. They are smoothed along their length, the creases
//! that they cut are filled in, and each is cut again by its true distance. A floor or a channel is
//! made once, on the levels where it is a cell or two wide, and finer ones inherit it.

use super::ground::{Ground, SKETCH_CELLS};
use super::land::Land;
use super::plane::{Plane, blurred, diffused, update};
use super::tree::Tree;
use crate::field::math::{exp2, length, lerp, log2, max, min, pow, smoothstep, unit};

/// The size, in cells, of the smallest stream that is drawn.
const SMALLEST_CELLS: f32 = 3.0;
const SMOOTHING_PASSES: usize = 5;
/// How far from a stream its valley is cut again, and its floor is laid, in cells.
const VALLEY_REACH: f32 = 3.5;
const FLOOR_REACH: f32 = 7.0;
/// Widths grow as this power of a stream's size.
const WIDENING: f32 = 0.8;
/// The slope of a floor towards its stream, as a share of the regime's floor slope.
const FLOOR_DISH: f32 = 0.2;
/// The share of a floor's depth that is cut out of the rock, and not laid on top of it.
const FLOOR_SUNK: f32 = 0.5;
/// Beside a floor, its depth goes no further below 0 than this many slopes times cells.
const BELOW_FLOORS: f32 = 1.5;
/// A channel's depth against its half width, in slopes of the hillsides.
const CHANNEL_DEPTH: f32 = 0.8;
/// A fan's radius against its stream's size, and the slope that it adds to the plain's.
const FAN_RADIUS: f32 = 1.3;
const FAN_SLOPE: f32 = 0.055;
/// The size of the smallest glacier that cuts a trough, in the regime's half widths.
const SMALLEST_GLACIER: f32 = 3.0;
/// The most cells from a trough's middle to its rim, which must be within a block's margin.
const WIDEST_TROUGH: f32 = 13.0;
/// How far below the snowline a glacier reaches, against its size.
const TONGUE: f32 = 0.5;
/// How far a trough's wall rises above its river's bed, against its half width.
const TROUGH_WALL: f32 = 0.25;

#[derive(Clone, Copy)]
struct Knot {
    /// A column and a row of the block.
    place: [f32; 2],
    bed_m: f32,
    size_m: f32,
    slope: f32,
}

/// The streams of a block, with each knot before the one that it flows to.
struct Streams {
    knots: Vec<Knot>,
    samples: Vec<usize>,
    /// Itself at a mouth.
    next: Vec<usize>,
    /// The largest stream that flows in, or itself at a source.
    previous: Vec<usize>,
}

impl Streams {
    fn trace(ground: &Ground<'_>, tree: &Tree, height: &[f32], smallest_m: f32) -> Self {
        let is_wet = |at: usize| tree.catchment_m2[at] > smallest_m * smallest_m;
        let samples: Vec<usize> = tree
            .drainage
            .order
            .iter()
            .map(|&at| at as usize)
            .filter(|&at| is_wet(at))
            .collect();
        let mut index_of = vec![0_u32; height.len()];
        for (index, &at) in (0..).zip(&samples) {
            index_of[at] = index;
        }

        let width = ground.window.width;
        let mut knots = Vec::with_capacity(samples.len());
        let mut next = Vec::with_capacity(samples.len());
        for &at in &samples {
            let receiver = tree.drainage.receivers[at] as usize;
            next.push(index_of[if is_wet(receiver) { receiver } else { at }] as usize);
            knots.push(Knot {
                place: [(at % width) as f32, (at / width) as f32],
                bed_m: height[at],
                size_m: tree.catchment_m2[at].sqrt(),
                slope: max(height[at] - height[receiver], 0.0) / tree.run_m[at],
            });
        }

        let mut previous: Vec<usize> = (0..knots.len()).collect();
        for (index, &below) in next
            .iter()
            .enumerate()
            .filter(|&(index, &below)| index != below)
        {
            if previous[below] == below || knots[index].size_m > knots[previous[below]].size_m {
                previous[below] = index;
            }
        }
        Self {
            knots,
            samples,
            next,
            previous,
        }
    }

    fn smooth(&mut self) {
        let before = self.knots.clone();
        for (index, knot) in self.knots.iter_mut().enumerate() {
            let above = before[self.previous[index]];
            let mut below = before[self.next[index]];
            // A side stream bends to meet its trunk, and keeps its own size and slope.
            if self.previous[self.next[index]] != index {
                below = Knot {
                    size_m: knot.size_m,
                    slope: knot.slope,
                    ..below
                };
            }

            let mean =
                |part: fn(Knot) -> f32| 0.5 * part(*knot) + 0.25 * (part(above) + part(below));
            *knot = Knot {
                place: [mean(|knot| knot.place[0]), mean(|knot| knot.place[1])],
                bed_m: mean(|knot| knot.bed_m),
                size_m: mean(|knot| knot.size_m),
                slope: mean(|knot| knot.slope),
            };
        }
    }
}

/// A straight piece of a stream.
struct Piece {
    from: Knot,
    to: Knot,
}

impl Piece {
    /// Shows `visit` each sample within `reach` cells, with its distance and the bed's height there.
    #[inline(always)]
    fn paint(&self, ground: &Ground<'_>, reach: f32, mut visit: impl FnMut(usize, f32, f32)) {
        let [start, end] = [self.from.place, self.to.place];
        let span = |axis: usize, count: usize| {
            let first = (min(start[axis], end[axis]) - reach + 1.0) as usize;
            first..((max(start[axis], end[axis]) + reach + 1.0) as usize).min(count)
        };
        let run = [end[0] - start[0], end[1] - start[1]];
        let per_square = 1.0 / max(run[0] * run[0] + run[1] * run[1], 1e-6);

        let width = ground.window.width;
        for row in span(1, ground.window.height) {
            let y = row as f32 - start[1];
            for column in span(0, width) {
                let x = column as i32 as f32 - start[0];
                let along = unit((x * run[0] + y * run[1]) * per_square);
                let distance = length(x - along * run[0], y - along * run[1]);
                visit(
                    row * width + column,
                    distance,
                    lerp(self.from.bed_m, self.to.bed_m, along),
                );
            }
        }
    }
}

/// What the streams of a block add up to.
struct Canvas {
    /// The lowest of the valleys' sides.
    valley: Plane,
    /// How near a stream is, from 0 to 1.
    nearness: Plane,
    /// How much water runs here, from 0 to 1.
    flow: Plane,
    /// The floors' heights times their weights, and those weights.
    floor_sum: Plane,
    floor_weight: Plane,
    /// How far the rock under a floor is lowered.
    sinking_m: Plane,
    channel_m: Plane,
    /// How far glaciers cut below the land, and how far within them it is, from 0 to 1.
    trough_m: Plane,
    ice: Plane,
    fan_m: Plane,
}

/// The share of a form that this level makes, which over all levels sums to 1.
fn share_of_level(half_width_cells: f32, best_doublings: f32) -> f32 {
    unit(1.0 - (log2(half_width_cells + 1e-6) - best_doublings).abs())
}

/// Returns how much water runs over each sample, from 0 to 1.
pub fn carve(ground: &Ground<'_>, tree: &Tree, land: &mut Land<Plane>) -> Plane {
    let window = ground.window;
    let smallest_m = max(1.5 * ground.regime.head_m, SMALLEST_CELLS * ground.cell_m);
    let mut streams = Streams::trace(ground, tree, &land.height, smallest_m);
    let mut hollow_m = blurred(window, &land.height, 2.0);
    update(&mut hollow_m, [&land.height], |around, [z]| around - z);

    // The coarser level has rounded each valley's bottom, the more the sharper the valley is.
    let cover = ground.cover(&land.sediment);
    for (knot, &at) in streams.knots.iter_mut().zip(&streams.samples) {
        let presence = smoothstep(1.0, 1.6, knot.size_m / smallest_m) * (1.0 - cover[at]);
        let presence = presence * lerp(ground.regime.plain_incision, 1.0, ground.ruggedness[at]);
        knot.bed_m -=
            ground.regime.creasing * presence * (1.0 - unit(land.ice[at])) * max(hollow_m[at], 0.0);
    }
    for _ in 0..SMOOTHING_PASSES {
        streams.smooth();
    }

    let even = |value: f32| vec![value; window.count()];
    let mut painter = Painter {
        ground,
        smallest_m,
        cover,
        texture: ground.texture(),
        hollow_m,
        canvas: Canvas {
            valley: even(f32::MAX),
            nearness: even(0.0),
            flow: even(0.0),
            floor_sum: even(0.0),
            floor_weight: even(0.0),
            sinking_m: even(0.0),
            channel_m: even(0.0),
            trough_m: even(0.0),
            ice: even(0.0),
            fan_m: even(0.0),
        },
    };
    for (index, &at) in streams.samples.iter().enumerate() {
        let piece = Piece {
            from: streams.knots[index],
            to: streams.knots[streams.next[index]],
        };
        painter.valley(&piece, at);
        painter.trough(&piece, at, &land.height);
        painter.floor(&piece, at);
        painter.channel(&piece, at);
        painter.fan(
            &piece,
            [at, streams.samples[streams.next[index]]],
            &land.height,
        );
    }

    land.catchment.clone_from(&tree.catchment_m2);
    painter.apply(land)
}

struct Painter<'a> {
    ground: &'a Ground<'a>,
    smallest_m: f32,
    cover: Plane,
    texture: Plane,
    /// How far each sample lies below those around it.
    hollow_m: Plane,
    canvas: Canvas,
}

impl Painter<'_> {
    /// A half width in cells, given that of a stream a kilometre in size.
    fn half_width(&self, piece: &Piece, at_a_kilometre_m: f32) -> f32 {
        let size_m = max(piece.from.size_m - self.ground.regime.head_m, 0.0);
        at_a_kilometre_m * pow(size_m / 1000.0, WIDENING) / self.ground.cell_m
    }

    fn valley(&mut self, piece: &Piece, at: usize) {
        let ground = self.ground;
        let side = ground.hillside[at] * lerp(self.texture[at], 1.0, self.cover[at]);
        let rise_m = max(
            ground.cell_m * max(side, 1.3 * piece.from.slope),
            0.5 * self.hollow_m[at],
        );
        let presence = smoothstep(1.0, 1.6, piece.from.size_m / self.smallest_m);
        let flow = presence * unit(log2(piece.from.size_m / 20.0) / 7.0);

        let Canvas {
            valley,
            nearness,
            flow: flows,
            ..
        } = &mut self.canvas;
        piece.paint(ground, VALLEY_REACH, |at, distance, bed_m| {
            // The sides steepen towards the end of their reach, so that they leave no step.
            let beyond = max(distance - 2.0, 0.0);
            valley[at] = min(
                valley[at],
                bed_m + rise_m * (distance + 0.6 * beyond * beyond),
            );
            nearness[at] = max(nearness[at], presence * unit((3.0 - distance) / 1.5));
            flows[at] = max(flows[at], flow * unit(1.2 - 0.8 * distance));
        });
    }

    /// A glacier's trough is as wide and as deep as its flow allows, so side valleys hang above it.
    fn trough(&mut self, piece: &Piece, at: usize, height: &[f32]) {
        let regime = self.ground.regime;
        let size = piece.from.size_m / (SMALLEST_GLACIER * regime.trough_m);
        // On the first level that is not held to the sketch, which would fill the trough again.
        let is_its_level =
            !self.ground.sees_sketch() && self.ground.kept_cells <= 2.0 * SKETCH_CELLS;
        if regime.trough_depth_m == 0.0 || size <= 1.0 || !is_its_level {
            return;
        }
        let half_width = min(
            regime.trough_m * pow(size, 0.4) / self.ground.cell_m,
            WIDEST_TROUGH,
        );
        // A glacier melts away below the snowline, the sooner the smaller it is, and spreads on a plain.
        let melted =
            (self.ground.outline.snowline_m - piece.from.bed_m) / (TONGUE * piece.from.size_m);
        let is_confined = smoothstep(0.12, 0.35, self.ground.hillside[at]);
        let share = smoothstep(1.0, 2.0, size) * smoothstep(1.0, 0.5, melted) * is_confined;
        if share == 0.0 {
            return;
        }

        let depth_m = regime.trough_depth_m * pow(piece.from.size_m / 1000.0, 0.5);
        let wall_m = depth_m + TROUGH_WALL * half_width * self.ground.cell_m;
        let Canvas { trough_m, ice, .. } = &mut self.canvas;
        piece.paint(self.ground, 1.6 * half_width, |at, distance, bed_m| {
            let out = distance / half_width;
            let section_m = bed_m - depth_m + wall_m * out * out * out.sqrt();
            let cut_m = (height[at] - section_m) * share * smoothstep(1.6, 1.2, out);
            trough_m[at] = max(trough_m[at], cut_m);
            ice[at] = max(ice[at], share * smoothstep(0.95, 0.15, out));
        });
    }

    fn floor(&mut self, piece: &Piece, at: usize) {
        let ground = self.ground;
        let regime = ground.regime;
        let gentleness = smoothstep(2.5, 0.5, piece.from.slope / regime.floor_slope);
        if gentleness == 0.0 {
            return;
        }
        let half_width = self.half_width(piece, regime.floor_m) * exp2(-0.7 * ground.strength[at]);
        let share = gentleness * share_of_level(half_width, 0.6);
        if share == 0.0 {
            return;
        }

        // A stream that has no valley spreads no floor.
        let full_m = half_width * ground.cell_m * ground.hillside[at];
        let depth_m = share * min(full_m, 2.0 * max(self.hollow_m[at], 0.0));
        let importance = depth_m + 1e-3 * ground.cell_m * share;
        let dish_m = FLOOR_DISH * regime.floor_slope * ground.cell_m;

        let Canvas {
            floor_sum,
            floor_weight,
            sinking_m,
            ..
        } = &mut self.canvas;
        piece.paint(ground, FLOOR_REACH, |at, distance, bed_m| {
            let near = max(1.0 - distance * distance / (FLOOR_REACH * FLOOR_REACH), 0.0);
            let near = near * near;
            let weight = near * near * importance;
            floor_weight[at] += weight;
            floor_sum[at] += weight * (bed_m + (1.0 - FLOOR_SUNK) * depth_m + dish_m * distance);
            sinking_m[at] = max(sinking_m[at], FLOOR_SUNK * depth_m * near);
        });
    }

    /// A stream that leaves a range for a plain drops its load in a cone. `ends` are the piece's samples.
    fn fan(&mut self, piece: &Piece, ends: [usize; 2], height: &[f32]) {
        let ground = self.ground;
        let [above, below] = ends.map(|at| ground.ruggedness[at]);
        if above < 0.6 || below >= 0.6 {
            return;
        }
        let radius = FAN_RADIUS * piece.from.size_m / ground.cell_m;
        let share = share_of_level(radius, 3.0) * (1.0 - ground.regime.plain_incision);
        if share <= 0.0 {
            return;
        }

        let apex_m = share * FAN_SLOPE * radius * ground.cell_m;
        let fan_m = &mut self.canvas.fan_m;
        piece.paint(ground, radius, |at, distance, bed_m| {
            let left = max(1.0 - distance / radius, 0.0);
            // Upstream, it only fills the valley.
            let above_m = max(height[at] - bed_m, 0.0);
            fan_m[at] = max(fan_m[at], apex_m * left * left.sqrt() - above_m);
        });
    }

    fn channel(&mut self, piece: &Piece, at: usize) {
        let ground = self.ground;
        let presence =
            self.cover[at] * smoothstep(1.0, 1.5, piece.from.size_m / ground.regime.channel_head_m);
        if presence == 0.0 {
            return;
        }
        let half_width = self.half_width(piece, ground.regime.channel_m);
        // Coarser levels cut a shallow one, which holds the stream in one place on its floor.
        let early = if half_width < 1.0 {
            0.5 * half_width
        } else {
            0.0
        };
        let share = presence * max(share_of_level(half_width, 0.6), early);
        if share == 0.0 {
            return;
        }

        let depth_m = share * CHANNEL_DEPTH * ground.hillside[at] * half_width * ground.cell_m;
        let half_width = max(half_width, 1.2);
        let channel_m = &mut self.canvas.channel_m;
        piece.paint(ground, 1.6 * half_width, |at, distance, _| {
            channel_m[at] = max(
                channel_m[at],
                depth_m * smoothstep(1.6, 0.2, distance / half_width),
            );
        });
    }

    fn apply(self, land: &mut Land<Plane>) -> Plane {
        let ground = self.ground;
        let canvas = self.canvas;
        let shares = vec![0.8; land.height.len()];
        let smooth = diffused(
            ground.window,
            &diffused(ground.window, &land.height, &shares),
            &shares,
        );

        for at in 0..land.height.len() {
            let before = land.height[at];
            let filled = lerp(before, max(before, smooth[at]), canvas.nearness[at]);
            let cut = lerp(filled, min(filled, canvas.valley[at]), canvas.nearness[at]);

            let mut rock = cut - max(land.sediment[at], 0.0);
            let mut top = rock + land.sediment[at];
            let weight = canvas.floor_weight[at];
            if weight > 1e-9 {
                // A floor never stands proud of the ground around it, nor ends in a step.
                let room_m = min(2.0 * (self.hollow_m[at] + before - cut), 2.0 * weight);
                let highest = cut + room_m - 0.02 * ground.cell_m * ground.hillside[at];
                rock -= canvas.sinking_m[at];
                top = max(
                    top - canvas.sinking_m[at],
                    min(canvas.floor_sum[at] / weight, highest),
                );
            }

            if canvas.fan_m[at] > 0.0 {
                top = max(top, rock) + canvas.fan_m[at];
            }

            let activity = ground.activity[at];
            land.sediment[at] = lerp(land.sediment[at], top - rock, activity);
            land.sediment[at] = max(
                land.sediment[at],
                -BELOW_FLOORS * ground.cell_m * ground.hillside[at],
            );
            let carved = max(top, rock) - canvas.channel_m[at] - canvas.trough_m[at];
            land.height[at] = lerp(before, carved, activity);
            land.ice[at] = max(land.ice[at], canvas.ice[at]);
            // Till lies along the middle of a trough.
            if canvas.ice[at] > 0.0 {
                land.sediment[at] = max(
                    land.sediment[at],
                    (canvas.ice[at] - 0.7) * ground.cell_m * ground.hillside[at],
                );
            }
        }
        canvas.flow
    }
}
