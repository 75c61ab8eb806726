//! One block of one level, from start to finish.

use super::ground::Ground;
use super::land::Land;
use super::outline::Outline;
use super::plane::Plane;
use super::shape::{Shape, hold_to_rivers};
use super::{
    apron, banks, channels, floors, ice, lakes, lava, slopes, soil, start, texture, valleys, walls,
};
use crate::field::Window;

/// `detail` is what the input adds on this level.
pub fn solve(
    outline: &Outline,
    window: Window,
    coarse: Option<&Land>,
    detail: &[f32],
    hardness: &[f32],
) -> Land<Plane> {
    let ground = &Ground::new(outline, window, coarse, hardness);
    let (mut land, inflows) = match coarse {
        Some(coarse) => start::inherit(ground, coarse, detail),
        None => (start::unworn(ground), Vec::new()),
    };
    hold_to_rivers(ground, &mut land);
    let shape = Shape::new(ground, &land);

    // What is worn away.
    let tree = slopes::relax(ground, &shape, &mut land, &inflows);
    let valleys = valleys::cut(ground, &tree, &mut land);
    soil::creep(ground, &valleys.ceiling, &mut land);

    // What is laid down.
    walls::shed_scree(ground, &tree, &mut land);
    floors::lay(ground, &valleys, &mut land);
    apron::bury(ground, &mut land);
    apron::spread_fans(ground, &valleys.streams, &mut land);

    // What has sharp edges.
    banks::steepen(ground, &mut land);
    banks::raise_scarps(ground, &mut land);
    lava::pour(ground, &mut land);
    channels::cut(ground, &tree, &mut land);
    texture::roughen(ground, &valleys.flow, &mut land);

    shape.restore_broadly(ground, &mut land);
    // What ice carries off is not given back.
    ice::cut_troughs(ground, valleys.streams, &mut land);
    lakes::drain_block(ground, &mut land);
    hold_to_rivers(ground, &mut land);
    // A survey must stay where it is, even at the cost of a few hollows.
    if outline.regime.known_m > 0.0 {
        shape.restore(ground, &mut land);
    }

    land.catchment = tree.catchment_m2;
    land
}
