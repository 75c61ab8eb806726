use crate::nodes::prelude::*;
use crate::nodes::v1::faults;

params! {
    /// Land raised on one side of each of many random lines. Smooth it afterwards for the classic
    /// look.
    pub struct Faults {
        /// How many faults.
        count: u32 = count(64, 1, 5000).slider(1.0, 1000.0).logarithmic(),
        /// About the distance from the lowest ground to the highest.
        height: f32 = metres(1000.0, 4000.0).shrinks(),
        /// The last fault's step, as a share of the first one's.
        last_step: f32 = share(0.1),
        /// How far each fault also lowers its other side, as a share of what it raises. It adds to
        /// the relief.
        drop: f32 = share(0.0),
        /// The width of each scarp.
        width: f64 = metres(60.0, 1000.0).shrinks(),
        /// Another seed gives other faults.
        seed: u32 = seed(),
    }
}

ports! {
    Faults {
        inputs {}
        outputs { height: Height }
    }
}

impl Node for Faults {
    fn spec() -> Spec {
        Spec::new::<Self>("faults", 1, "fault formation scarp tectonic lines classic")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::endless(f64::MAX))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let lines = faults::lines(
            cx.window.grid,
            self.count,
            self.last_step,
            cx.seed(self.seed),
        );
        let range = faults::sum(&lines, self.width, cx.survey.level(128).whole()).range();
        let steps = faults::sum(&lines, self.width, cx.window);
        let height =
            steps.map(|sum| self.height * (0.5 + (1.0 + self.drop) * (range.fraction(sum) - 0.5)));
        Ok(Outputs { height })
    }
}
