use crate::nodes::prelude::*;
use crate::ops::lattice::Coordinate;
use crate::ops::waves::Waveform;

params! {
    /// Regular waves, in lines or rings: furrows, ripples and stripes.
    pub struct Waves {
        /// The shape of one wave.
        waveform: Waveform = one_of(Waveform::Sine),
        /// From one crest to the next.
        wavelength: f64 = size(1000.0).shrinks().handle(Handle::Radius),
        /// From trough to crest.
        height: f32 = altitude(100.0).shrinks().slider(0.0, 1000.0),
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

impl Waves {
    /// East and north. In a world that repeats, a whole number of waves goes round it.
    fn waves_per_m(&self, window: Window) -> [f64; 2] {
        let (grid, way) = (window.grid, bearing(self.direction));
        [0, 1].map(|axis| match grid.wrap.repeats(axis) {
            true => (way[axis] * grid.size_m[axis] / self.wavelength).round() / grid.size_m[axis],
            false => way[axis] / self.wavelength,
        })
    }
}

impl Node for Waves {
    fn spec() -> Spec {
        Spec::new::<Self>("waves", 2, "sine stripes ripples furrows rings lines")
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        match (self.rings, wrap) {
            (true, _) => Seam::Laid(Pattern::placed(self.centre)),
            (false, Wrap::Sphere) => Seam::Laid(Pattern::endless(self.wavelength)),
            (false, _) => Seam::Joins,
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [east, north] = self.waves_per_m(cx.window);
        // Waves too short for the grid fade to their mean, where they would otherwise alias.
        let presence = smoothstep(
            2.0,
            4.0,
            (self.wavelength / cx.window.grid.spacing_m()) as f32,
        );
        let shape = Field::from_positions(cx.window, |position_m| {
            let [x, y] = [0, 1].map(|axis| position_m[axis] - self.centre[axis]);
            let waves = match self.rings {
                true => (x * x + y * y).sqrt() / self.wavelength,
                false => x * east + y * north,
            };
            lerp(0.5, self.waveform.at(waves.square(1.0, 0.0).1), presence)
        });
        Ok(Outputs {
            height: shape.map(|value| value * self.height),
            mask: shape.map(unit),
        })
    }
}
