use crate::nodes::prelude::*;

choice! {
    pub enum Target { Maps = "maps", Unreal = "unreal", Unity = "unity", Godot = "godot", Gltf = "gltf" }
}

params! {
    /// The finished land: what the viewport shows, and what a build packages for an engine.
    pub struct Terrain {
        /// What the package is for.
        pub target: Target = one_of(Target::Maps),
        /// The heights that the lowest and highest 16-bit codes stand for. Without it, the land's range and a margin.
        pub range: Option<[f32; 2]> = altitudes([0.0, 2000.0]).or_auto(),
        /// How far a mesh may stray from the land. At 0 every sample is a vertex.
        pub mesh_error: f32 = metres(2.0, 20.0).when("target", &["gltf"]),
    }
}

impl Node for Terrain {
    fn spec() -> Spec {
        Spec::new::<Self>("terrain", 1, "output result final package build unreal unity godot engine")
            .input("height", Accepts::HEIGHT)
            .optional("splat", Accepts::Only(Kind::Splat))
            .optional("color", Accepts::COLOR)
            .optional("light", Accepts::MASK)
            .optional("water", Accepts::HEIGHT)
            .optional("plants", Accepts::Only(Kind::Points))
    }

    /// Builds and views read its inputs.
    fn run(&self, _: &Context<'_>) -> Outputs {
        Ok(Vec::new())
    }
}
