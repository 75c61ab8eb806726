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

ports! {
    NormalMap {
        inputs { height: Height }
        outputs { color: Color }
    }
}

impl Node for NormalMap {
    fn spec() -> Spec {
        Spec::new::<Self>("normal_map", 1, "normals bump tangent opengl directx").packs_data()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let channels = slope::normal_map(
            &cx.input_on(IN.height, cx.window.grown(1)),
            self.green == Green::Up,
            self.strength,
        );
        let color = channels.map(|channel| channel.map(to_linear));
        Ok(Outputs { color })
    }
}
