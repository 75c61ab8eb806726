//! The texture of each material. The numbers were set by eye.

use super::canvas::{Canvas, Heap, Shape, Shared, Texel, texel, tone};
use crate::field::math::{smoothstep, split};
use crate::ops::tiling::Spot;

const STONES: Heap = Heap {
    shape: Shape::Block,
    count: 500,
    sizes: [0.003, 0.016],
    width: 0.75,
    thickness: 0.5,
    depth: 0.001,
    turn_deg: 180.0,
    tuft: 1,
    color: [1.15, 1.17, 1.25],
    variety: [0.35, 0.07],
};

const BLADES: Heap = Heap {
    shape: Shape::Blade,
    count: 42_000,
    sizes: [0.009, 0.022],
    width: 0.12,
    thickness: 0.25,
    depth: 0.003,
    tuft: 14,
    color: [1.0; 3],
    variety: [0.4, 0.2],
    ..STONES
};

const LEAVES: Heap = Heap {
    shape: Shape::Leaf,
    count: 9000,
    sizes: [0.006, 0.015],
    width: 0.55,
    thickness: 0.1,
    depth: 0.004,
    color: [1.0; 3],
    variety: [0.5, 0.22],
    ..STONES
};

static CLODS: Shared = Shared::new(|spot| spot.octaves([20; 2], 5, 0.7, 1));
static BLOTCHES: Shared = Shared::new(|spot| spot.octaves([5; 2], 4, 0.7, 10));
static TINTS: Shared = Shared::new(|spot| spot.octaves([7; 2], 3, 0.7, 20));
static GRIT: Shared = Shared::new(|spot| spot.octaves([48; 2], 4, 0.85, 30));

/// Clods and grit, of about this colour.
fn earth(color: [f32; 3]) -> Canvas {
    Canvas::new(|spot| {
        let clods = CLODS.at(spot);
        texel(color.map(|part| part * (1.0 + 0.4 * clods)), 0.003 * clods)
    })
}

/// Broad stains and swells, to go over the rest.
fn blotches(shade: f32, warmth: f32, swell: f32) -> impl Fn(Spot) -> Texel {
    move |spot| {
        let blotch = BLOTCHES.at(spot);
        texel(
            tone(1.0 + shade * blotch, warmth * TINTS.at(spot)),
            swell * blotch,
        )
    }
}

fn grit(shade: f32, height: f32) -> impl Fn(Spot) -> Texel {
    move |spot| {
        let grit = GRIT.at(spot);
        texel(tone(1.0 + shade * grit, 0.0), height * grit)
    }
}

pub fn grass() -> Vec<Texel> {
    let straw = Heap {
        count: 2500,
        tuft: 3,
        color: [1.9, 1.45, 1.7],
        ..BLADES
    };
    let clover = Heap {
        count: 2400,
        sizes: [0.003, 0.007],
        width: 0.8,
        depth: 0.007,
        tuft: 12,
        color: [0.7, 0.95, 0.9],
        variety: [0.3, 0.1],
        ..LEAVES
    };
    earth([0.7, 0.5, 0.6])
        .heaped(BLADES)
        .heaped(straw)
        .heaped(clover)
        .overlaid(blotches(0.3, 0.18, 0.005))
        .finished(0.5)
}

pub fn dry_grass() -> Vec<Texel> {
    let tussocks = Heap {
        count: 24_000,
        sizes: [0.008, 0.03],
        width: 0.08,
        tuft: 30,
        variety: [0.4, 0.1],
        ..BLADES
    };
    earth([0.85, 0.74, 0.8])
        .heaped(STONES)
        .heaped(tussocks)
        .overlaid(blotches(0.2, 0.1, 0.004))
        .finished(0.5)
}

pub fn moss() -> Vec<Texel> {
    let cushions = Heap {
        shape: Shape::Pebble,
        count: 3000,
        sizes: [0.01, 0.05],
        thickness: 0.25,
        color: [1.0; 3],
        variety: [0.3, 0.2],
        ..STONES
    };
    earth([0.6; 3])
        .heaped(cushions)
        .overlaid(grit(0.6, 0.0015))
        .overlaid(blotches(0.25, 0.2, 0.006))
        .finished(0.45)
}

pub fn heath() -> Vec<Texel> {
    let twigs = Heap {
        count: 9000,
        color: [1.3, 1.1, 1.1],
        ..BLADES
    };
    let sprigs = Heap {
        count: 36_000,
        sizes: [0.004, 0.012],
        width: 0.4,
        depth: 0.009,
        tuft: 40,
        color: [0.85, 0.95, 0.8],
        ..LEAVES
    };
    earth([1.3, 1.0, 1.0])
        .heaped(twigs)
        .heaped(sprigs)
        .overlaid(blotches(0.3, 0.15, 0.008))
        .finished(0.55)
}

pub fn forest_floor() -> Vec<Texel> {
    let needles = Heap {
        count: 20_000,
        sizes: [0.006, 0.012],
        tuft: 1,
        thickness: 0.05,
        ..BLADES
    };
    let sticks = Heap {
        count: 60,
        sizes: [0.02, 0.11],
        width: 0.035,
        thickness: 0.04,
        depth: 0.006,
        tuft: 1,
        color: [0.8, 0.85, 1.1],
        ..BLADES
    };
    let seedlings = Heap {
        count: 1300,
        depth: 0.009,
        tuft: 9,
        color: [0.6, 1.15, 0.65],
        ..LEAVES
    };
    earth([0.5; 3])
        .heaped(needles)
        .heaped(LEAVES)
        .heaped(sticks)
        .heaped(seedlings)
        .overlaid(blotches(0.35, 0.22, 0.006))
        .finished(0.55)
}

pub fn soil() -> Vec<Texel> {
    let crumbs = Heap {
        count: 9000,
        sizes: [0.002, 0.006],
        color: [1.05; 3],
        ..STONES
    };
    earth([1.0; 3])
        .heaped(crumbs)
        .heaped(STONES)
        .overlaid(blotches(0.25, 0.08, 0.008))
        .finished(0.5)
}

pub fn mud() -> Vec<Texel> {
    let plates = Canvas::new(|spot| {
        let [edge, shade, face] = spot.warped(14, 0.02).stone([15; 2], 3);
        let plate = smoothstep(0.01, 0.08, edge);
        texel(
            tone(0.5 + plate * (0.5 + 0.1 * shade), 0.0),
            0.004 * plate + 0.002 * face - 0.002 * edge,
        )
    });
    plates
        .overlaid(grit(0.15, 0.0003))
        .overlaid(blotches(0.18, 0.05, 0.003))
        .finished(0.4)
}

pub fn sand() -> Vec<Texel> {
    let ripples = Canvas::new(|spot| {
        let phase = split(26.0 * spot.warped(5, 0.06).0[1]).1;
        // The lee of a ripple is the steeper side.
        let ripple = smoothstep(0.0, 0.7, phase) * smoothstep(1.0, 0.7, phase);
        let strength = 0.6 + spot.noise([4; 2], 7);
        texel(
            tone(1.0 + 0.07 * ripple * strength, 0.02 * ripple),
            0.0032 * ripple * strength,
        )
    });
    ripples
        .overlaid(grit(0.1, 0.0001))
        .overlaid(blotches(0.07, 0.02, 0.003))
        .finished(0.1)
}

pub fn gravel() -> Vec<Texel> {
    let cobbles = Heap {
        shape: Shape::Pebble,
        count: 11_000,
        sizes: [0.004, 0.024],
        thickness: 0.4,
        depth: 0.003,
        color: [1.0; 3],
        variety: [0.5, 0.12],
        ..STONES
    };
    earth([0.8; 3])
        .heaped(cobbles)
        .overlaid(grit(0.12, 0.0))
        .overlaid(blotches(0.15, 0.04, 0.006))
        .finished(0.55)
}

pub fn scree() -> Vec<Texel> {
    let chips = Heap {
        count: 14_000,
        sizes: [0.004, 0.014],
        depth: 0.004,
        color: [1.0; 3],
        ..STONES
    };
    let blocks = Heap {
        count: 1500,
        sizes: [0.008, 0.05],
        width: 0.65,
        thickness: 0.35,
        ..chips
    };
    earth([0.6; 3])
        .heaped(chips)
        .heaped(blocks)
        .overlaid(grit(0.2, 0.0003))
        .overlaid(blotches(0.2, 0.05, 0.008))
        .finished(0.7)
}

/// Pale and dark crusts on old rock.
fn lichen(spot: Spot) -> Texel {
    let crust = spot.octaves([14; 2], 5, 0.8, 60);
    let [pale, dark] = [smoothstep(0.3, 0.45, crust), smoothstep(-0.2, -0.45, crust)];
    texel(
        [
            1.0 + 0.25 * pale - 0.3 * dark,
            1.0 + 0.3 * pale - 0.28 * dark,
            1.0 + 0.12 * pale - 0.28 * dark,
        ],
        0.0,
    )
}

pub fn rock() -> Vec<Texel> {
    let slabs = Heap {
        count: 150,
        sizes: [0.1, 0.3],
        width: 0.55,
        thickness: 0.2,
        depth: 0.05,
        turn_deg: 30.0,
        color: [1.0; 3],
        variety: [0.22, 0.07],
        ..STONES
    };
    let blocks = Heap {
        count: 900,
        sizes: [0.03, 0.12],
        thickness: 0.26,
        depth: 0.065,
        turn_deg: 65.0,
        ..slabs
    };
    let weather = |spot: Spot| {
        let bent = spot.warped(8, 0.03);
        let [_, shade, chip] = bent.stone([21, 29], 4);
        let streaks = bent.octaves([22, 2], 4, 0.7, 70);
        texel(
            tone(1.0 + 0.25 * streaks + 0.12 * shade, 0.0),
            0.009 * bent.octaves([10; 2], 4, 0.55, 80) + 0.012 * chip,
        )
    };
    earth([0.8; 3])
        .heaped(slabs)
        .heaped(blocks)
        .bent(0.02)
        .overlaid(weather)
        .overlaid(grit(0.25, 0.0008))
        .overlaid(lichen)
        .finished(0.6)
}

pub fn sandstone() -> Vec<Texel> {
    let slabs = Heap {
        count: 420,
        sizes: [0.07, 0.32],
        width: 0.24,
        thickness: 0.09,
        depth: 0.045,
        turn_deg: 3.0,
        color: [1.0; 3],
        variety: [0.16, 0.06],
        ..STONES
    };
    let pillars = Heap {
        count: 70,
        sizes: [0.04, 0.11],
        width: 0.9,
        thickness: 0.3,
        turn_deg: 10.0,
        ..slabs
    };
    let beds = |spot: Spot| {
        let bent = spot.warped(4, 0.025);
        let layers = bent.octaves([3, 40], 3, 0.8, 8);
        let varnish = smoothstep(0.0, 0.6, bent.octaves([19, 2], 4, 0.7, 70))
            * smoothstep(-0.2, 0.3, spot.noise([3; 2], 5));
        texel(
            tone(1.0 + 0.2 * layers - 0.3 * varnish, 0.05 * layers),
            0.003 * layers,
        )
    };
    earth([0.8; 3])
        .heaped(slabs)
        .heaped(pillars)
        .bent(0.016)
        .overlaid(beds)
        .overlaid(grit(0.15, 0.0007))
        .overlaid(blotches(0.15, 0.06, 0.012))
        .finished(0.55)
}

pub fn lava() -> Vec<Texel> {
    let clinker = Heap {
        count: 6000,
        sizes: [0.008, 0.06],
        thickness: 0.3,
        depth: 0.012,
        color: [1.0; 3],
        variety: [0.4, 0.14],
        ..STONES
    };
    earth([0.6; 3])
        .heaped(clinker)
        .overlaid(grit(0.5, 0.004))
        .overlaid(blotches(0.3, 0.12, 0.02))
        .finished(0.65)
}

pub fn ash() -> Vec<Texel> {
    let cinders = Heap {
        count: 5000,
        sizes: [0.002, 0.009],
        color: [0.9; 3],
        variety: [0.8, 0.2],
        ..STONES
    };
    Canvas::new(grit(0.35, 0.0006))
        .heaped(cinders)
        .overlaid(blotches(0.2, 0.05, 0.006))
        .finished(0.35)
}

pub fn snow() -> Vec<Texel> {
    let drifts = Canvas::new(|spot| {
        let drift = spot.warped(4, 0.06).octaves([4, 11], 5, 0.5, 50);
        texel(
            tone(1.0 + 0.03 * drift, 0.01 * drift),
            0.012 * drift + 0.002 * smoothstep(0.1, 0.16, drift),
        )
    });
    drifts.overlaid(grit(0.03, 0.0002)).finished(0.05)
}

pub fn ice() -> Vec<Texel> {
    let crevassed = Canvas::new(|spot| {
        let bent = spot.warped(5, 0.04);
        let crack = smoothstep(0.1, 0.0, bent.stone([2, 9], 3)[0])
            * smoothstep(-0.1, 0.2, spot.noise([5; 2], 5));
        let bands = bent.octaves([14, 2], 4, 0.7, 8);
        texel(
            tone(
                1.0 + 0.12 * bands - 0.45 * crack,
                0.03 * bands - 0.4 * crack,
            ),
            0.005 * bands - 0.015 * crack,
        )
    });
    crevassed.overlaid(grit(0.08, 0.0005)).finished(0.15)
}
