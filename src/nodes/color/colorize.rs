use crate::nodes::prelude::*;
use crate::ops::color::Gradient;

params! {
    /// Colours a mask, or a height over its range, with a gradient.
    pub struct Colorize {
        /// From the lowest value on the left to the highest on the right.
        gradient: Gradient = gradient(
            "[[0, '#3f5a2c'], [0.3, '#6f7a3e'], [0.55, '#7d6a4d'], [0.78, '#85807a'],
              [0.9, '#f0f2f5']]",
        ),
    }
}

ports! {
    Colorize {
        inputs { value: Mask }
        outputs { color: Color }
    }
}

const PALETTES: [(&str, &[&str]); 13] = [
    (
        "Alpine",
        &[
            "#3f5a2c", "#5d7038", "#7b7350", "#7d7872", "#a9a7a4", "#f0f2f5",
        ],
    ),
    (
        "Meadow",
        &["#34502a", "#4f6b30", "#77873d", "#a2a055", "#c0b072"],
    ),
    (
        "Forest",
        &["#1c2e1b", "#2b4424", "#41592d", "#5c6b3a", "#787450"],
    ),
    (
        "Autumn",
        &["#44452a", "#7a6a2c", "#ad7a2e", "#99492a", "#5f3a2b"],
    ),
    (
        "Desert",
        &["#96693f", "#bb8c56", "#d3ab74", "#e4c796", "#eedcb8"],
    ),
    (
        "Red rock",
        &[
            "#5d3326", "#8f4a30", "#b5693f", "#8a503a", "#cf9a6c", "#dfc5a0",
        ],
    ),
    (
        "Badlands",
        &[
            "#74605a", "#a58872", "#cdb99c", "#99655a", "#d6c7ad", "#8d8780",
        ],
    ),
    (
        "Tundra",
        &["#454a38", "#6b6546", "#8a7b5c", "#918e85", "#d9dddf"],
    ),
    (
        "Tropical",
        &["#d8c9a0", "#5d8038", "#2f6029", "#214a24", "#55563f"],
    ),
    (
        "Volcanic",
        &["#1b1a1a", "#302b29", "#4a3a33", "#6e4634", "#8a8078"],
    ),
    (
        "Glacier",
        &["#3e5a6e", "#7399ad", "#b3d0dc", "#e3eef2", "#ffffff"],
    ),
    (
        "Moon",
        &["#38383a", "#555555", "#777673", "#9b9994", "#c6c4be"],
    ),
    (
        "Ocean",
        &["#08182f", "#0d2d52", "#15517a", "#2e8a9c", "#8fcfc4"],
    ),
];

impl Node for Colorize {
    fn spec() -> Spec {
        let words = "gradient palette ramp satmap tint colour color clut";
        let mut spec = Spec::new::<Self>("colorize", 1, words);
        for (name, colors) in PALETTES {
            let mut stops = Vec::new();
            for (index, color) in colors.iter().enumerate() {
                let position = index as f32 / (colors.len() - 1) as f32;
                stops.push(format!("[{position:.2}, '{color}']"));
            }
            spec = spec.preset(name, &format!("gradient = [{}]", stops.join(", ")));
        }
        spec
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let color = Field::zip_into([&cx.input(IN.value)], |[value]| self.gradient.at(value));
        Ok(Outputs { color })
    }
}
