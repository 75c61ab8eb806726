//! The colour of each cover on one sample. See `site.rs` for the bare numbers.

use super::climate::Climate;
use super::site::{Color, Habitat, Site};
use crate::field::math::{lerp, max, smoothstep};
use crate::ops::color::{luminance, mix};

#[inline(always)]
fn times([red, green, blue]: Color, factor: f32) -> Color {
    [red * factor, green * factor, blue * factor]
}

/// Towards red and yellow, or below 0 towards blue.
#[inline(always)]
fn warmed([red, green, blue]: Color, warmth: f32) -> Color {
    [red * (1.0 + warmth), green, blue * (1.0 - warmth)]
}

#[inline(always)]
fn add(sum: Color, weight: f32, color: Color) -> Color {
    [
        sum[0] + weight * color[0],
        sum[1] + weight * color[1],
        sum[2] + weight * color[2],
    ]
}

impl Site {
    /// Of the soil, the scree, the rock, the gravel and the sand.
    #[inline(always)]
    fn mineral_colors(&self, climate: &Climate, habitat: &Habitat) -> [Color; 5] {
        let [rib, spur, _] = self.relief;
        let bedrock = warmed(
            times(self.bedrock, 0.7 + 0.6 * self.bed),
            0.16 * (self.bed - 0.5),
        );
        // Fine soil on the flats is smooth, and stony ground is not.
        let mottle = 1.0 - lerp(0.13, 0.05, habitat.level) * self.speck;
        let [rusty, pale] = habitat.soils;

        // Edges are freshly broken, while hollows and shaded faces gather stains and lichen.
        let stain = max(
            0.9 + 0.22 * rib + 0.2 * self.sun - 0.2 * self.speck + 0.2 * self.patch
                - 0.12 * self.flow,
            0.25,
        );
        let rock = warmed(
            times(
                mix(self.debris, bedrock, 0.5 + 0.5 * climate.outcrop),
                stain,
            ),
            0.015 * self.sun + 0.04 * self.patch,
        );
        let grey = luminance(self.debris);
        let rubble = mix(self.debris, [grey; 3], 0.12);
        let scree = times(
            mix(rubble, bedrock, 0.2),
            (1.3 - 0.2 * rib + 0.25 * self.flow + 0.1 * self.sun) * (1.0 - 0.05 * self.speck),
        );

        // On a slope the beds show through the soil, and in a hollow it has come from above.
        let in_place = climate.outcrop
            * smoothstep(
                -0.5,
                0.5,
                spur + 0.5 * rib + self.slope - self.floor - self.deposits,
            );
        let parent = mix(self.debris, bedrock, in_place);
        let worn = 1.0 + 0.08 * rib + 0.12 * self.sun - 0.14 * self.patch + 0.3 * pale;
        let soil = warmed(
            times(mix(climate.soil.0, parent, climate.raw_soil), worn * mottle),
            0.11 * rusty,
        );

        let gravel = times(
            mix(climate.gravel.0, rubble, 0.45),
            mottle + 0.1 * self.patch,
        );
        // The wind leaves fine, red sand on the crests.
        let sand = warmed(
            times(
                climate.sand.0,
                1.0 + 0.07 * rib + 0.14 * self.patch + 0.06 * self.speck,
            ),
            (0.06 * spur + 0.03 * self.relief[2]) * habitat.dry,
        );
        [soil, scree, rock, gravel, sand]
    }

    /// Of the dry grass, the green grass, the scrub and the forest.
    #[inline(always)]
    fn plant_colors(&self, climate: &Climate, habitat: &Habitat) -> [Color; 4] {
        let [rib, spur, ridge] = self.relief;
        let tone = 1.0 + 0.08 * rib + 0.08 * spur + 0.14 * self.sun + 0.06 * self.hardness;
        let dry_grass = warmed(
            times(
                climate.dry_grass.0,
                tone - 0.11 * self.speck - 0.15 * self.patch + 0.12 * habitat.soils[1],
            ),
            0.03 * spur + 0.04 * habitat.soils[0],
        );
        let grass = warmed(
            times(
                climate.grass.0,
                tone - 0.12 * self.speck + 0.22 * habitat.soils[1] - 0.15 * self.patch,
            ),
            0.06 * spur - 0.1 * self.patch + 0.06 * habitat.soils[0],
        );
        let bush = times(
            mix(climate.bush.0, climate.grass.0, 0.6 * habitat.chute),
            tone - 0.1 * self.speck,
        );

        // Broadleaves have the warm, low ground and the streams, and conifers the rest.
        let lowness = 1.0 - habitat.cold / max(climate.tree_line, 0.1);
        let leafy = max(climate.deciduous, 0.35) - 0.75 + 0.6 * lowness + 0.3 * self.sun
            - 0.25 * spur
            - 0.15 * ridge
            - 0.4 * self.patch
            + 0.15 * habitat.soils[0]
            + 0.3 * self.speck;
        let crowns = mix(
            climate.needles.0,
            climate.broadleaves.0,
            smoothstep(-0.45, 0.45, leafy),
        );
        let forest = warmed(
            times(
                crowns,
                max(1.0 + 0.18 * self.sun + 0.1 * rib + 0.3 * self.speck, 0.3),
            ),
            0.05 * spur,
        );
        [dry_grass, grass, bush, forest]
    }

    #[inline(always)]
    pub fn color(&self, climate: &Climate, habitat: &Habitat, weights: [f32; 10]) -> Color {
        let [
            soil,
            dry_grass,
            grass,
            scrub,
            forest,
            scree,
            rock,
            gravel,
            sand,
            snow,
        ] = weights;
        let [of_soil, of_scree, of_rock, of_gravel, of_sand] =
            self.mineral_colors(climate, habitat);
        let [of_dry_grass, of_grass, of_scrub, of_forest] = self.plant_colors(climate, habitat);
        let of_snow = times(
            climate.snow.0,
            0.9 + 0.08 * smoothstep(0.0, 0.3, self.climb - climate.snow_line) + 0.015 * self.speck,
        );
        let mut color = times(of_soil, soil);
        color = add(color, dry_grass, of_dry_grass);
        color = add(color, grass, of_grass);
        color = add(color, scrub, of_scrub);
        color = add(color, forest, of_forest);
        color = add(color, scree, of_scree);
        color = add(color, rock, of_rock);
        color = add(color, gravel, of_gravel);
        color = add(color, sand, of_sand);
        color = add(color, snow, of_snow);

        self.soaked(color)
    }

    /// Wet ground is darker, and weed and silt gather on a bed as it deepens.
    #[inline(always)]
    fn soaked(&self, color: Color) -> Color {
        const WEED: Color = [0.04, 0.055, 0.04];

        let weed = smoothstep(2.0, 16.0, self.depth_m)
            * smoothstep(
                -0.6,
                0.3,
                0.5 * self.patch + 0.1 * self.speck + 0.4 * self.relief[1] + 0.012 * self.depth_m,
            );
        let wet = lerp(0.68, 1.0, smoothstep(-0.05, -0.5, self.depth_m));
        mix(times(color, wet), WEED, 0.85 * weed)
    }
}
