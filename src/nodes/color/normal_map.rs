use crate::nodes::prelude::*;
use crate::ops::color::to_linear;
use crate::ops::slope;

choice! {
    pub enum Green { Up = "up", Down = "down" }
}

params! {
    /// A tangent-space normal map of a height. Red points east.
    pub struct NormalMap {
        /// Up (north) for Unity, Godot, glTF and Blender; down for Unreal.
        green: Green = one_of(Green::Up),
        /// Multiplies the slopes.
        strength: f32 = number(1.0, 0.0, 100.0).slider(0.0, 4.0),
    }
}

impl Node for NormalMap {
    fn spec() -> Spec {
        Spec::new::<Self>("normal_map", 1, "normals bump tangent opengl directx")
            .input("height", Accepts::HEIGHT)
            .yields(Kind::Color)
            .packs_data()
    }

    fn needs(&self, needs: &mut Needs<'_>) {
        needs.input_on("height", needs.window.grown(1));
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let channels =
            slope::normal_map(&cx.field_on("height", cx.window.grown(1)), self.green == Green::Up, self.strength);
        Ok(vec![Value::Color(channels.map(|channel| channel.map(to_linear)))])
    }
}
