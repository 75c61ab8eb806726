use crate::nodes::prelude::*;
use crate::ops::color::{to_linear, to_srgb};

choice! {
    pub enum Mode {
        Blend = "blend",
        Multiply = "multiply",
        Add = "add",
        Screen = "screen",
        Detail = "detail",
    }
}

params! {
    /// Lays one colour over another, where the mask says.
    pub struct Mix {
        /// How `b` is laid over `a`. Detail adds `b` less middle grey, so grey changes nothing.
        mode: Mode = one_of(Mode::Blend),
        /// How much of `b` shows.
        amount: f32 = share(1.0),
    }
}

ports! {
    Mix {
        inputs { a: Color, b: Color, mask: Option<Mask> }
        outputs { color: Color }
    }
}

impl Node for Mix {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "mix",
            1,
            "blend overlay multiply layer colour color composite",
        )
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let under = cx.input(IN.a);
        let over = cx.input(IN.b);
        let mask = cx.input_or(IN.mask, 1.0);
        let color = [0, 1, 2].map(|channel| {
            Field::zip([&under[channel], &over[channel], &mask], |[a, b, mask]| {
                let mixed = match self.mode {
                    Mode::Blend => b,
                    Mode::Multiply => a * b,
                    Mode::Add => a + b,
                    Mode::Screen => a + b - a * b,
                    Mode::Detail => to_linear(unit(to_srgb(a) + to_srgb(b) - 0.5)),
                };
                blend(a, unit(mixed), self.amount * mask)
            })
        });
        Ok(Outputs { color })
    }
}
