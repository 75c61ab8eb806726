//! The numbers that make one kind of land.
//!
//! A slope is rise over run. A stream's **size** is the square root of its catchment, in metres.

use serde::{Deserialize, Serialize};

use crate::field::math::{lerp, pow, unit};
use crate::ops::beds::Beds;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Regime {
    /// Forms broader than this are the sketch's, and narrower ones are made here.
    pub valley_m: f32,
    /// Or up to this broad, if the sketch is mere noise or a smooth shape. 0 for no more.
    pub trunk_m: f32,
    /// What such a sketch adds to `maturity_m`, since it has no surface worth keeping.
    pub trunk_maturity_m: f32,
    /// How much of the input's fine detail survives, from 0 to 1.
    pub fidelity: f32,
    /// How far the sketch's own ridges and hollows are accentuated.
    pub sharpening: f32,
    /// How far its closed basins are filled, from 0 to 1.
    pub basin_fill: f32,
    /// Whether the lakes that are left along its rivers are drained.
    pub drains_lakes: bool,
    /// Whether its small, steep hollows are left alone.
    pub keeps_craters: bool,
    /// Whether volcanoes are built on a sketch that has none.
    pub builds_cones: bool,
    /// A sketch whose median slope, over a valley's width, is above this is flattened to it.
    pub most_sketch_slope: f32,

    /// Hillsides stand at this slope where the sketch is level.
    pub least_slope: f32,
    /// What each unit of the sketch's slope adds to that.
    pub slope_gain: f32,
    /// The slope that they tend to where the sketch is steep.
    pub most_slope: f32,
    /// How much their slope varies from place to place, in doublings.
    pub slope_variety: f32,
    /// How far walls are eaten back, into bays with sharp crests between them, in cells of each level.
    pub sapping: f32,
    /// How high those crests then stand as walls, likewise.
    pub crests: f32,
    /// The distance over which creeping soil rounds the land.
    pub soil_m: f32,

    /// The size at which a stream begins to cut.
    pub head_m: f32,
    /// The size at which a stream is half as steep as its hillsides. It sets how far apart the
    /// gullies are.
    pub gully_m: f32,
    /// The power of the hillsides' slope by which that grows.
    pub gully_gain: f32,
    /// A stream much smaller than this lies in a round swale, and a larger one in a sharp valley.
    pub swale_m: f32,
    /// How deep a small stream may cut into the old surface, in slopes times its size.
    pub incision: f32,
    /// How much that depth varies from place to place, in doublings.
    pub incision_variety: f32,
    /// How far streams cut their way out of closed hollows, from 0 to 1.
    pub breaching: f32,
    /// How sharply streams crease the bottoms of their valleys, from 0 to 1.
    pub creasing: f32,
    /// The length of hillside that may depart from the old surface. At 0 the surface stays whole
    /// between its ravines, and at a few valleys' widths nothing is left of it.
    pub maturity_m: f32,
    /// How far each pass moves the land towards its balance, from 0 to 1. Less leaves it rougher.
    pub pace: f32,
    /// The relief that seeds each level's gullies, in slopes times cells.
    pub unevenness: f32,
    /// The same, in grooves that run down the slope.
    pub grooves: f32,
    /// How far valleys wander, in cells of each level.
    pub winding: f32,

    /// Where the sketch is less rugged than this slope, the old surface stays as a plain.
    pub plain_slope: f32,
    /// A sketch with few plains is given basins over this share of the land.
    pub basin_share: f32,
    /// How much ruggedness means the sketch's changes of slope, rather than its slope.
    pub by_curvature: f32,
    /// The incision on a plain, as a share of that elsewhere.
    pub plain_incision: f32,
    /// The roughness of a plain and the steepness of its ravines, likewise.
    pub plain_texture: f32,

    /// Plains are buried under fans, which rise to the ranges at up to this slope. 0 for none.
    pub apron_slope: f32,

    /// Half the width of the floor of a stream a kilometre in size.
    pub floor_m: f32,
    /// Streams much steeper than this have no floor.
    pub floor_slope: f32,
    /// Half the width of the channel that such a stream cuts into its floor.
    pub channel_m: f32,
    /// Smaller streams cut none.
    pub channel_head_m: f32,
    /// A channel's depth against its half width.
    pub channel_depth: f32,
    /// Its depth where the stream has no floor, as a share of that.
    pub gorges: f32,
    /// How high the terraces on a floor are, and how deep its braids, against the usual.
    pub terraces: f32,
    /// The slope at which banks stand.
    pub bank_slope: f32,

    /// The relief of each level's small bumps, in slopes times cells.
    pub roughness: f32,
    /// The depth of its rills, likewise.
    pub rills: f32,
    /// How readily steep ground is bare, broken rock, from 0 to 1.
    pub crags: f32,

    /// The thickness of the hard patches that cap high ground, or 0 for none.
    pub caprock_m: f32,
    /// Half the width of a lava flow, or 0 for land that has none.
    pub lava_m: f32,

    /// Half the width of a small glacier's trough, or 0 for land that has had no ice.
    pub trough_m: f32,
    /// How much of the land the ice covered, from 0 to 1.
    pub ice_cover: f32,
    /// Ice gathered above this height. Without it, a third or so of the way up.
    pub snowline_m: Option<f32>,

    /// How deeply a glacier a kilometre in size cuts its trough below its river's bed.
    pub trough_depth_m: f32,

    /// The land is already right at this scale and above, and only finer levels change it. 0 for a
    /// sketch.
    pub known_m: f32,
    pub beds: Beds,
    /// Rivers end at this height, and ground below it is left alone.
    pub sea_level_m: f32,
    pub seed: u32,
}

impl Regime {
    /// For land that is already right at `known_m` and above. Its hillsides follow its own slope,
    /// and its hollows stay closed.
    pub fn keeping(self, known_m: f32) -> Self {
        Self {
            known_m,
            fidelity: 1.0,
            sharpening: 0.0,
            basin_fill: 0.0,
            drains_lakes: false,
            keeps_craters: true,
            most_sketch_slope: f32::MAX,
            least_slope: 0.01,
            most_slope: 5.0,
            slope_variety: 0.6,
            gully_gain: 0.0,
            floor_m: 0.0,
            ..self
        }
    }

    /// With every length multiplied, and the slopes as they were.
    pub fn scaled(self, scale: f32) -> Self {
        Self {
            valley_m: scale * self.valley_m,
            trunk_m: scale * self.trunk_m,
            trunk_maturity_m: scale * self.trunk_maturity_m,
            soil_m: scale * self.soil_m,
            head_m: scale * self.head_m,
            gully_m: scale * self.gully_m,
            swale_m: scale * self.swale_m,
            caprock_m: scale * self.caprock_m,
            lava_m: scale * self.lava_m,
            maturity_m: scale * self.maturity_m,
            channel_head_m: scale * self.channel_head_m,
            trough_m: scale * self.trough_m,
            beds: Beds {
                thickness_m: scale * self.beds.thickness_m,
                ..self.beds
            },
            ..self
        }
    }

    /// Younger below a half, and older above it.
    pub fn aged(self, age: f32) -> Self {
        let young = unit(1.0 - 2.0 * age);
        let old = unit(2.0 * age - 1.0);
        let grown = 1.0 - young;
        Self {
            // Young land has only its larger streams, and a smooth surface between them.
            head_m: self.head_m + 0.3 * self.valley_m * young * young,
            incision: self.incision * (1.0 + old),
            maturity_m: self.maturity_m * pow(grown, 8.0) + 2.0 * self.valley_m * old * old,
            trunk_maturity_m: self.trunk_maturity_m * pow(grown, 8.0),
            unevenness: self.unevenness * lerp(0.2, 1.0, grown),
            grooves: self.grooves * lerp(0.1, 1.0, grown),
            rills: self.rills * lerp(0.1, 1.0, grown),
            sapping: self.sapping * grown,
            crests: self.crests * grown,
            roughness: self.roughness * lerp(0.1, 1.0, grown),
            crags: self.crags * grown,
            floor_m: self.floor_m * lerp(0.3, 1.0, grown) * (1.0 + old),
            ..self
        }
    }
}
