//! The numbers and colours that make one climate, and how the weather changes them.
//!
//! **Moisture** runs from 0, where nothing grows, to 1 in a rain forest. **Climb** is height as a
//! share of a mountain: 0 on the lowest ground, and about 1 on the summits.

use serde::{Deserialize, Serialize};

use crate::field::math::{lerp, smoothstep};
use crate::ops::color::{Rgb, mix};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Climate {
    /// On level ground, at the land's middle height.
    pub moisture: f32,
    /// What it gains over a whole climb.
    pub upland_rain: f32,
    /// What a slope that faces the sun loses.
    pub drying: f32,
    /// What a stream's floor gains.
    pub oasis: f32,
    /// The moisture from which grass covers half of the ground, and from which half of that is green.
    pub grass_from: f32,
    pub green_from: f32,
    /// Likewise for scrub, and for trees.
    pub scrub_from: f32,
    pub trees_from: f32,
    /// The most of the ground that scrub covers.
    pub scrub: f32,
    /// The range of moisture over which trees close up: wide in open woodland.
    pub woodland: f32,
    /// How far level ground and floors are meadow or bog, where trees could grow.
    pub clearings: f32,
    /// The share of the lowest trees that shed their leaves.
    pub deciduous: f32,

    /// The climb at which trees end, at which grass does, and above which snow lasts the summer.
    pub tree_line: f32,
    pub grass_line: f32,
    pub snow_line: f32,
    /// How far the snow comes down in winter.
    pub winter: f32,

    /// The slope at which half of the ground is bare rock.
    pub cliff_slope: f32,
    /// How much the beds differ, from 0 to 1.
    pub banding: f32,
    /// How far they are folded, as a share of the land's relief.
    pub folding: f32,
    /// How much of its colour the soil has from the rock.
    pub raw_soil: f32,
    /// How far the beds show through the soil, from 0 to 1. Elsewhere it has come from above.
    pub outcrop: f32,
    /// How far streams have bare beds, from 0 to 1.
    pub washes: f32,
    /// Blown sand lies on slopes up to about this.
    pub sand_slope: f32,

    /// From the lowest up. Only the making of a province reads them, so it need not store them.
    #[serde(skip)]
    pub formations: &'static [Rgb],
    pub soil: Rgb,
    pub gravel: Rgb,
    pub sand: Rgb,
    pub dry_grass: Rgb,
    pub grass: Rgb,
    pub bush: Rgb,
    pub broadleaves: Rgb,
    pub needles: Rgb,
    pub snow: Rgb,
}

/// The sliders.
#[derive(Clone, Copy)]
pub struct Weather {
    /// From 0 to 1, with the climate's own at a half; and the same of the next.
    pub wetness: f32,
    pub warmth: f32,
    /// 0 and 1 are midwinter, and a half is midsummer.
    pub season: f32,
}

const AUTUMN_LEAVES: Rgb = Rgb::hex_code(0x80592e);
const SPRING_LEAVES: Rgb = Rgb::hex_code(0x66803a);
const BARE_TWIGS: Rgb = Rgb::hex_code(0x564b42);

impl Climate {
    pub fn under(self, weather: Weather) -> Self {
        let near =
            |season: f32, reach: f32| smoothstep(reach, 0.0, (weather.season - season).abs());
        let [spring, autumn] = [near(0.3, 0.2), near(0.78, 0.2)];
        let winter = near(0.0, 0.27) + near(1.0, 0.2);
        // The snow lags behind the sun.
        let snowy = near(0.05, 0.45) + near(1.05, 0.35);

        let lift = 1.2 * (weather.warmth - 0.5);
        let tinted = |color: Rgb, to: Rgb, share: f32| Rgb(mix(color.0, to.0, share));
        let seasonal = |color: Rgb, share: f32| {
            let color = tinted(color, SPRING_LEAVES, 0.5 * share * spring);
            tinted(
                tinted(color, AUTUMN_LEAVES, 0.8 * share * autumn),
                BARE_TWIGS,
                share * winter,
            )
        };
        let sheds = smoothstep(0.0, 0.2, self.deciduous);
        Self {
            moisture: self.moisture + 0.9 * (weather.wetness - 0.5) - 0.12 * lift,
            green_from: self.green_from + lerp(0.2, 1.0, sheds) * (0.3 * autumn + 0.55 * winter)
                - 0.3 * spring,
            tree_line: self.tree_line + lift,
            grass_line: self.grass_line + lift,
            snow_line: self.snow_line + lift - self.winter * snowy,
            bush: seasonal(self.bush, 0.45 * sheds),
            broadleaves: seasonal(self.broadleaves, sheds),
            ..self
        }
    }
}
