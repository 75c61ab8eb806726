//! A tile on which things are heaped. Each texel shows whatever lies highest there.

use std::sync::OnceLock;

use crate::field::math::{bearing, length, lerp, min, random, reseed, smoothstep, split};
use crate::ops::tiling::Spot;

pub const SIDE: usize = 512;

/// A bent blade reaches this many half widths from its axis, and no other thing as far.
const WIDEST: f32 = 1.7;

/// Red, green and blue of about 1, and a height against the width of the tile.
pub type Texel = [f32; 4];

/// A brightness, and a shift from blue to red.
pub fn tone(brightness: f32, warmth: f32) -> [f32; 3] {
    [
        brightness * (1.0 + warmth),
        brightness,
        brightness * (1.0 - warmth),
    ]
}

pub fn texel([red, green, blue]: [f32; 3], height: f32) -> Texel {
    [red, green, blue, height]
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Rises from its root to its tip.
    Blade,
    Leaf,
    Pebble,
    /// With flat faces and sharp edges.
    Block,
}

/// Many things of one kind. Lengths are shares of the tile.
#[derive(Clone, Copy)]
pub struct Heap {
    pub shape: Shape,
    pub count: u32,
    /// The least and the most half length. Most are small.
    pub sizes: [f32; 2],
    /// Its width and its thickness against its length.
    pub width: f32,
    pub thickness: f32,
    /// The most by which one lies above another.
    pub depth: f32,
    /// They point this far from straight across, at most.
    pub turn_deg: f32,
    /// How many lie together in a tuft.
    pub tuft: u32,
    pub color: [f32; 3],
    /// How much they differ in brightness, and in warmth.
    pub variety: [f32; 2],
}

/// One of them, in its own coordinates from -1 to 1.
struct Thing {
    shape: Shape,
    /// The direction and the distance of each side of a block.
    sides: [[f32; 3]; 6],
    tilt: [f32; 2],
}

impl Thing {
    fn new(shape: Shape, seed: u32) -> Self {
        let side = |index: usize| {
            let draw = |what: u32| random(seed, 20 + 2 * index as u32 + what);
            let [along, across] = bearing(f64::from(60.0 * (index as f32 + 0.7 * draw(0))));
            [along as f32, across as f32, lerp(0.55, 0.85, draw(1))]
        };
        Self {
            shape,
            sides: std::array::from_fn(side),
            tilt: [10, 11].map(|index| 1.4 * (random(seed, index) - 0.5)),
        }
    }

    /// Its height from 0 to about 1 and its shade, or `None` beside it.
    fn at(&self, along: f32, across: f32) -> Option<(f32, f32)> {
        let top = 1.0 + self.tilt[0] * along + self.tilt[1] * across;
        let inside = match self.shape {
            Shape::Blade => {
                1.0 - 0.4 * (1.0 + along) - (across + self.tilt[0] * along * along).abs()
            }
            Shape::Leaf => 1.0 - along * along - across.abs(),
            Shape::Pebble => 1.0 - along * along - across * across,
            Shape::Block => {
                let mut inside = 1.0 - length(along, across);
                for [x, y, distance] in self.sides {
                    inside = min(inside, distance - x * along - y * across);
                }
                inside
            }
        };
        (inside > 0.0 && along.abs() < 1.0).then(|| match self.shape {
            Shape::Blade => (0.5 + 0.5 * along, 0.95 + 0.3 * along),
            Shape::Leaf => (top + 0.3 * across.abs(), 0.9 + 0.2 * across.abs()),
            Shape::Pebble => (inside.sqrt(), 0.85 + 0.2 * inside),
            Shape::Block => (
                min(top, 4.0 * inside),
                0.88 + 0.12 * smoothstep(0.0, 0.25, inside),
            ),
        })
    }
}

/// Noise that many materials use, worked out once.
pub struct Shared(OnceLock<Vec<f32>>, fn(Spot) -> f32);

impl Shared {
    pub const fn new(noise: fn(Spot) -> f32) -> Self {
        Self(OnceLock::new(), noise)
    }

    /// `place` is that of a texel.
    pub fn at(&self, place: Spot) -> f32 {
        let values = self
            .0
            .get_or_init(|| (0..SIDE * SIDE).map(|index| self.1(spot(index))).collect());
        let [x, y] = place.0.map(|share| (share * SIDE as f32) as usize);
        values[y * SIDE + x]
    }
}

pub struct Canvas(pub Vec<Texel>);

fn spot(index: usize) -> Spot {
    Spot([index % SIDE, index / SIDE].map(|at| at as f32 / SIDE as f32))
}

fn wrapped(x: i32, y: i32) -> usize {
    y.rem_euclid(SIDE as i32) as usize * SIDE + x.rem_euclid(SIDE as i32) as usize
}

impl Canvas {
    pub fn new(ground: impl Fn(Spot) -> Texel) -> Self {
        Self((0..SIDE * SIDE).map(|index| ground(spot(index))).collect())
    }

    /// Multiplies the colour, and adds to the height.
    pub fn overlaid(mut self, overlay: impl Fn(Spot) -> Texel) -> Self {
        for (index, texel) in self.0.iter_mut().enumerate() {
            let [red, green, blue, height] = overlay(spot(index));
            *texel = [
                texel[0] * red,
                texel[1] * green,
                texel[2] * blue,
                texel[3] + height,
            ];
        }
        self
    }

    /// Pushed about by this share of the tile, so that no edge is straight.
    pub fn bent(self, amount: f32) -> Self {
        Self::new(|spot| {
            let [(x, across), (y, down)] = spot
                .warped(12, amount)
                .0
                .map(|share| split(share * SIDE as f32));
            let at = |x: i32, y: i32| self.0[wrapped(x, y)];
            let row = |y: i32, part: usize| lerp(at(x, y)[part], at(x + 1, y)[part], across);
            [0, 1, 2, 3].map(|part| lerp(row(y, part), row(y + 1, part), down))
        })
    }

    pub fn heaped(mut self, heap: Heap) -> Self {
        for index in 0..heap.count {
            // No two heaps on a tile are of one count.
            let seed = reseed(heap.count, index);
            let tuft = reseed(!heap.count, index / heap.tuft);
            let luck = random(tuft, 2);
            let size = lerp(heap.sizes[0], heap.sizes[1], luck * luck * luck);
            let turn_deg = 90.0 + heap.turn_deg * (2.0 * random(seed, 3) - 1.0);
            let direction = bearing(turn_deg.into()).map(|part| part as f32);

            // The things in a tuft share their root, and much of their colour.
            let out = if heap.tuft > 1 {
                size * lerp(0.6, 1.5, random(seed, 4))
            } else {
                0.0
            };
            let middle = [0, 1].map(|axis| random(tuft, axis as u32) + out * direction[axis]);
            let [shade, warmth] = [0, 1].map(|what| {
                heap.variety[what]
                    * (random(seed, 5 + what as u32) + random(tuft, 5 + what as u32) - 1.0)
            });
            let tint = tone(1.0 + shade, warmth);
            let color = [0, 1, 2].map(|channel| heap.color[channel] * tint[channel]);

            let thing = Thing::new(heap.shape, seed);
            let base = heap.depth * random(seed, 7);
            self.stamp(
                middle,
                direction,
                [size, size * heap.width],
                |along, across| {
                    let (height, shade) = thing.at(along, across)?;
                    Some(texel(
                        color.map(|part| part * shade),
                        base + heap.thickness * size * height,
                    ))
                },
            );
        }
        self
    }

    fn stamp(
        &mut self,
        middle: [f32; 2],
        [right, down]: [f32; 2],
        halves: [f32; 2],
        thing: impl Fn(f32, f32) -> Option<Texel>,
    ) {
        let side = SIDE as f32;
        let span = |middle: f32, along: f32, across: f32| {
            let reach = halves[0] * along.abs() + halves[1] * across.abs();
            ((middle - reach) * side) as i32 - 1..=((middle + reach) * side) as i32 + 1
        };
        for y in span(middle[1], down, right) {
            // A thing that lies askew fills little of its box.
            let south = y as f32 / side - middle[1];
            let mut columns = span(middle[0], right, down);
            for (slope, off, half) in [
                (right, south * down, halves[0]),
                (-down, south * right, WIDEST * halves[1]),
            ] {
                if slope.abs() > 0.1 {
                    let [centre, reach] = [middle[0] - off / slope, half / slope.abs()];
                    let first = ((centre - reach) * side) as i32 - 2;
                    let last = ((centre + reach) * side) as i32 + 2;
                    columns = first.max(*columns.start())..=last.min(*columns.end());
                }
            }

            for x in columns {
                let offset = [x as f32 / side - middle[0], y as f32 / side - middle[1]];
                let along = (offset[0] * right + offset[1] * down) / halves[0];
                let across = (offset[1] * right - offset[0] * down) / halves[1];
                let below = &mut self.0[wrapped(x, y)];
                if let Some(texel) = thing(along, across).filter(|texel| texel[3] > below[3]) {
                    *below = texel;
                }
            }
        }
    }

    /// Dirt gathers in the cracks, which also see less of the sky. The mean colour is then 1.
    pub fn finished(mut self, grime: f32) -> Vec<Texel> {
        const AROUND: [[usize; 2]; 8] = [
            [2, 0],
            [0, 2],
            [SIDE - 2, 0],
            [0, SIDE - 2],
            [4, 4],
            [4, SIDE - 4],
            [SIDE - 4, 4],
            [SIDE - 4, SIDE - 4],
        ];

        let heights: Vec<f32> = self.0.iter().map(|texel| texel[3]).collect();
        let mut sums = [0.0; 3];
        for (index, texel) in self.0.iter_mut().enumerate() {
            let mut hidden = 0.0;
            for [x, y] in AROUND {
                let beside = heights[(index / SIDE + y) % SIDE * SIDE + (index + x) % SIDE];
                hidden +=
                    smoothstep(0.0, 4.0 / SIDE as f32, beside - texel[3]) / AROUND.len() as f32;
            }
            for channel in 0..3 {
                texel[channel] = texel[channel].max(0.02) * (1.0 - grime * min(1.4 * hidden, 1.0));
                sums[channel] += f64::from(texel[channel]);
            }
        }
        for texel in &mut self.0 {
            for channel in 0..3 {
                texel[channel] *= ((SIDE * SIDE) as f64 / sums[channel]) as f32;
            }
        }
        self.0
    }
}
