use crate::nodes::cover::Smoothing;
use crate::nodes::prelude::*;
use crate::ops::color::{Rgb, luminance, mix};
use crate::ops::{noise, slope};

params! {
    /// Ages a colour: it lightens the edges of the land, and stains its hollows and cliffs.
    pub struct Weathering {
        /// The width of the edges and hollows.
        size: f64 = size(40.0),
        /// How far edges are bleached.
        edges: f32 = share(0.5),
        /// How far hollows are stained.
        hollows: f32 = share(0.5),
        /// How far cliffs are streaked.
        streaks: f32 = share(0.5),
        /// What the stain multiplies the colour by.
        stain: Rgb = color("#9a8c7c"),
        /// Another seed gives other streaks.
        seed: u32 = seed(),
    }
}

ports! {
    Weathering {
        inputs { color: Color, height: Height, mask: Option<Mask> }
        outputs { color: Color }
    }
}

/// Ground is streaked from the first slope, and fully at the second.
const CLIFF_SLOPES: [f32; 2] = [0.5, 1.4];
/// An edge is half bleached where it stands this share of the size above the ground around it.
const SHARPNESS: f32 = 0.2;

impl Weathering {
    /// The ground without its grit, and without its edges.
    fn smoothings(&self) -> [Smoothing; 2] {
        [Smoothing(0.4 * self.size), Smoothing(self.size)]
    }
}

impl Node for Weathering {
    fn spec() -> Spec {
        Spec::new::<Self>("weathering", 1, "dirt stain edges wear varnish cavity age")
            .masked_by(IN.mask)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        for smoothing in self.smoothings() {
            needs.input_on(IN.height, smoothing.source(needs.window.grown(1)));
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let read = |window: Window| cx.input_on(IN.height, window);
        let [near, around] = self
            .smoothings()
            .map(|smoothing| smoothing.apply(&read, cx.window.grown(1)));
        // A pattern on the map is drawn out down a cliff.
        let streaks = noise::rough(cx.window, 3.0 * self.size, 6, 0.4, cx.seed(self.seed));

        let [red, green, blue] = cx.input(IN.color);
        let planes = [
            &red,
            &green,
            &blue,
            &cx.input(IN.height),
            &near.crop(cx.window),
            &around.crop(cx.window),
            &slope::steepness(&near),
            &streaks,
        ];
        let color = Field::zip_into(
            planes,
            |[red, green, blue, z, near, around, slope, streak]| {
                let relief = (0.5 * (z + near) - around) / (SHARPNESS * self.size as f32);
                let relief = relief / (1.0 + relief.abs());
                let varnish = smoothstep(CLIFF_SLOPES[0], CLIFF_SLOPES[1], slope)
                    * smoothstep(-0.9, 0.9, streak);
                let stained = unit(2.0 * self.hollows * max(-relief, 0.0) + self.streaks * varnish);
                let [by_red, by_green, by_blue] = mix([1.0; 3], self.stain.0, stained);
                let color = [red * by_red, green * by_green, blue * by_blue];

                // What is pale already has little room to be bleached.
                let grey = luminance(color);
                let bleached = color.map(|light| unit(light + 0.8 * grey * (1.0 - grey)));
                mix(color, bleached, unit(2.0 * self.edges * relief))
            },
        );
        Ok(Outputs { color })
    }
}
