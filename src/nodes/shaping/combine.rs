use crate::nodes::prelude::*;

choice! {
    pub enum Mode {
        Add = "add",
        Subtract = "subtract",
        Multiply = "multiply",
        Max = "max",
        Min = "min",
        Average = "average",
        Blend = "blend",
        Difference = "difference",
    }
}

params! {
    /// Joins two heights or masks. The result is of the kind of `a`.
    pub struct Combine {
        /// How `b` is joined to `a`. Blend replaces `a` with `b`, so it wants a mask or an amount.
        mode: Mode = one_of(Mode::Add),
        /// How much of the effect is kept.
        amount: f32 = share(1.0),
        /// Rounds the crease where the two are within this height of each other.
        rounding: f32 = metres(0.0, 500.0).when("mode", &["max", "min"]),
    }
}

ports! {
    Combine {
        inputs { a: Scalar, b: Scalar, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Node for Combine {
    fn spec() -> Spec {
        let words = "add subtract multiply max min blend mix merge union average";
        Spec::new::<Self>("combine", 1, words).masked_by(IN.mask)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let result = Field::zip([&cx.input(IN.a), &cx.input(IN.b)], |[a, b]| {
            let joined = match self.mode {
                Mode::Add => a + b,
                Mode::Subtract => a - b,
                Mode::Multiply => a * b,
                Mode::Max => smooth_max(a, b, self.rounding),
                Mode::Min => smooth_min(a, b, self.rounding),
                Mode::Average => 0.5 * (a + b),
                Mode::Blend => b,
                Mode::Difference => (a - b).abs(),
            };
            // A long chain of sums or products must not overflow.
            blend(a, min(max(joined, -1e15), 1e15), self.amount)
        });
        Ok(Outputs {
            height: cx.like(IN.a, result),
        })
    }
}
