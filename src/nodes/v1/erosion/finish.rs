//! From the land on a level to the node's outputs on any window.

use super::{Erosion, LevelState, Overview};
use crate::field::Field;
use crate::field::math::{blend, log2, max, min, reseed, smoothstep, unit};
use crate::nodes::v1::bedding::bedding;
use crate::ops::curve::stair;
use crate::ops::hydrology::network::Station;
use crate::ops::noise;

pub struct Eroded {
    pub height: Field,
    pub flow: Field,
    pub wear: Field,
    pub deposits: Field,
}

impl Erosion {
    /// A catchment as a mask, on a logarithmic scale from rills to rivers.
    #[inline(always)]
    fn flow_shade(&self, catchment_m2: f32) -> f32 {
        smoothstep(
            -11.0,
            3.0,
            log2(max(catchment_m2 / (self.valley_m * self.valley_m), 1e-9)),
        )
    }

    /// All the fields lie on one window; `land` has been resampled to it from a level with cells of
    /// `level_cell_m`.
    pub fn finish(
        &self,
        input: &Field,
        hardness: &Field,
        land: &LevelState,
        level_cell_m: f32,
        overview: &Overview,
    ) -> Eroded {
        let (window, typical) = (input.window(), overview.typical_slope);
        let cover_m = 0.008 * self.valley_m * typical;
        let [channel, stream] = self.channels(overview, &Field::constant(window, 0.0));
        let layered = if self.layering > 0.0 {
            self.layered(land, cover_m)
        } else {
            land.height.clone()
        };
        let (effect, deep_cut_m) = (min(self.strength / 0.35, 1.0), 0.25 * overview.range.span());
        let [height, flow, wear, deposits] = Field::zip_into(
            [
                input,
                hardness,
                &layered,
                &channel,
                &stream,
                &land.loose,
                &land.area,
                &land.worn,
            ],
            #[inline(always)]
            |[before, hard, z, channel, stream, loose, area, worn]| {
                let on_land = if before > self.sea_level_m { 1.0 } else { 0.0 };
                let effect = effect * on_land * smoothstep(1.0, 0.6, hard);
                // LevelState neither sinks below the sea nor heaps up at its shore.
                let z = min(
                    max(z - channel, self.sea_level_m),
                    before + 2.0 * (before - self.sea_level_m),
                );
                let (after, covered) = (blend(before, z, effect), smoothstep(0.0, cover_m, loose));
                // The catchment for each unit of width is what stays the same as cells shrink.
                let rills = self.flow_shade(
                    max(area, 0.0) * level_cell_m * overview.streams.survey_cell_m[0] as f32,
                ) * (1.0 - 0.65 * covered);
                let wear = unit(0.55 * max(before - after, 0.0) / deep_cut_m + 0.6 * worn)
                    * (1.0 - 0.85 * covered);
                [
                    after,
                    on_land * max(rills, stream),
                    effect * wear,
                    effect * covered,
                ]
            },
        );
        Eroded {
            height,
            flow,
            wear,
            deposits,
        }
    }

    /// The depth of the streams' channels, and their flow.
    fn channels(&self, overview: &Overview, nothing: &Field) -> [Field; 2] {
        let least_m = 0.7 * nothing.window().grid.spacing_m() as f32;
        let half_width_m = |station: Station| {
            0.004
                * min(
                    (self.valley_m * station.catchment_m2.sqrt()).sqrt(),
                    3.0 * self.valley_m,
                )
        };
        // The mask shows even a brook at this width, whatever the resolution.
        let least_shown_m = 0.3 * overview.streams.survey_cell_m[0] as f32;
        overview.streams.draw(
            [nothing, nothing],
            |station| 1.8 * max(half_width_m(station), max(least_m, least_shown_m)),
            |[depth, flow], station, distance_m| {
                let (true_m, drawn_m) =
                    (half_width_m(station), max(half_width_m(station), least_m));
                let inside = smoothstep(1.8 * drawn_m, 0.4 * drawn_m, distance_m);
                // A channel drawn wider than it is, to show at all, is shallower by as much.
                *depth = max(
                    *depth,
                    inside * 0.8 * overview.typical_slope * true_m * true_m / drawn_m,
                );
                let (true_m, drawn_m) = (max(true_m, least_shown_m), max(drawn_m, least_shown_m));
                let inside = smoothstep(1.8 * drawn_m, 0.4 * drawn_m, distance_m);
                *flow = max(
                    *flow,
                    inside * (true_m / drawn_m).sqrt() * self.flow_shade(station.catchment_m2),
                );
            },
        )
    }

    /// Hard beds stand out as ledges, wherever rock is not buried.
    fn layered(&self, land: &LevelState, cover_m: f32) -> Field {
        let warp = noise::signed(
            land.height.window(),
            1.5 * f64::from(self.valley_m),
            5,
            reseed(self.seed, 6),
        );
        Field::zip([&land.height, &land.loose, &warp], |[z, loose, warp]| {
            let bed = z / self.layer_m + 0.6 * warp;
            let bed = bed + 0.55 * bedding(0.6 * bed, self.seed);
            z + self.layering
                * self.layer_m
                * 0.7
                * (stair(bed, 0.6) - bed + 0.25)
                * smoothstep(3.0 * cover_m, 0.0, loose)
        })
    }
}
