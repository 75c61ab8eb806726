use crate::nodes::prelude::*;
use crate::nodes::v1::white_noise::Distribution;

choice! {
    pub enum Law {
        Uniform = "uniform",
        Gaussian = "gaussian",
        Exponential = "exponential",
        Erlang = "erlang",
        Rayleigh = "rayleigh",
        SaltAndPepper = "salt_and_pepper",
    }
}

params! {
    /// An independent random height at every sample.
    pub struct WhiteNoise {
        /// How the heights are spread.
        distribution: Law = one_of(Law::Uniform),
        /// The lowest and highest height.
        range: [f32; 2] = altitudes([0.0, 10.0])
            .slider(0.0, 100.0)
            .when("distribution", &["uniform", "salt_and_pepper"]),
        /// The mean height.
        mean: f32 = altitude(5.0)
            .slider(0.0, 100.0)
            .when("distribution", &["gaussian", "exponential", "erlang"]),
        /// The standard deviation; for Rayleigh, the root mean square height above the start.
        spread: f32 = metres(2.0, 50.0).when("distribution", &["gaussian", "rayleigh"]),
        /// The lowest height.
        start: f32 = altitude(0.0).slider(0.0, 100.0).when("distribution", &["rayleigh"]),
        /// How many exponential values are summed.
        order: u32 = count(3, 1, 32).when("distribution", &["erlang"]),
        /// The chance of the lowest height. What is neither salt nor pepper lies half way.
        pepper: f32 = number(0.05, 0.0, 0.5).when("distribution", &["salt_and_pepper"]),
        /// The chance of the highest height.
        salt: f32 = number(0.05, 0.0, 0.5).when("distribution", &["salt_and_pepper"]),
        /// Another seed gives other values.
        seed: u32 = seed(),
    }
}

ports! {
    WhiteNoise {
        inputs {}
        outputs { height: Height }
    }
}

impl Node for WhiteNoise {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "white_noise",
            1,
            "random grain static speckle dither gaussian",
        )
        .differs_by_resolution("each sample is drawn by itself")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let [low, high] = self.range;
        let mean = self.mean;
        let seed = cx.seed(self.seed);
        let window = cx.window;
        let distribution = match self.distribution {
            Law::Uniform => Distribution::Uniform { low, high },
            Law::Gaussian => Distribution::Gaussian {
                mean,
                deviation: self.spread,
            },
            Law::Exponential => Distribution::Erlang { mean, order: 1 },
            Law::Erlang => Distribution::Erlang {
                mean,
                order: self.order,
            },
            Law::Rayleigh => Distribution::Rayleigh {
                start: self.start,
                scale: self.spread,
            },
            Law::SaltAndPepper => Distribution::SaltAndPepper {
                low,
                high,
                pepper: self.pepper,
                salt: self.salt,
            },
        };
        let height = Field::from_cells(window, |column, row| {
            distribution.draw(hash(seed, window.x + column as i32, window.y + row as i32))
        });
        Ok(Outputs { height })
    }
}
