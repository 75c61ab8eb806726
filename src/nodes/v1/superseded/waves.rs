use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;
use crate::ops::waves::Waveform;

params! {
    /// Regular waves, in lines or rings: furrows, ripples and stripes.
    pub struct Waves {
        /// The shape of one wave.
        waveform: Waveform = one_of(Waveform::Sine),
        /// From one crest to the next.
        wavelength: f64 = size(1000.0),
        /// From trough to crest.
        height: f32 = altitude(100.0).slider(0.0, 1000.0),
        /// The bearing across the crests.
        direction: f64 = compass(90.0),
        /// Spreads them in rings from their centre.
        rings: bool = toggle(false),
        /// A point in a trough.
        centre: [f64; 2] = position([0.0, 0.0]),
    }
}

ports! {
    Waves {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Waves {
    fn spec() -> Spec {
        Spec::new::<Self>("waves", 1, "sine stripes ripples furrows rings lines")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.wavelength, self.direction, 0);
        let [along, across] = site.coordinates();
        // Waves too short for the grid fade to their mean, where they would otherwise alias.
        let presence = smoothstep(
            2.0,
            4.0,
            (self.wavelength / cx.window.grid.spacing_m()) as f32,
        );
        let shape = Field::zip([&along, &across], |[along, across]| {
            let t = split(
                if self.rings {
                    length(along, across)
                } else {
                    along
                }
                .clamp(-4e6, 4e6),
            )
            .1;
            lerp(0.5, self.waveform.at(t), presence)
        });
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask: shape.map(unit),
        })
    }
}
