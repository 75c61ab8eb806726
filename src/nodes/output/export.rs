use crate::io::path::confined;
use crate::io::write::Format;
use crate::node::role::{ExportRole, HeightStorage};
use crate::nodes::prelude::*;

params! {
    /// One more file for a build to write, in the format of its extension.
    pub struct Export {
        /// Relative to the output folder: .png, .r16, .raw, .r32, .tif, .exr, .asc or .ter for a
        /// map; .glb, .gltf or .obj for a mesh; .csv or .json for points.
        path: String = text("map.png"),
        /// The heights that the lowest and highest 16-bit codes stand for. Without it, the map's
        /// range and a margin.
        range: Option<[f32; 2]> = altitudes([0.0, 2000.0]).or_auto(),
        /// How far a mesh may stray from the land. At 0 every sample is a vertex.
        mesh_error: f32 = metres(2.0, 20.0),
    }
}

ports! {
    Export {
        inputs { map: Anything }
        outputs {}
    }
}

impl Node for Export {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "export",
            1,
            "output save write file png raw heightmap mesh obj",
        )
    }

    fn check(&self) -> Result<(), SettingFault> {
        let format = confined(&self.path).and_then(|path| Format::of(path.as_ref()));
        format
            .map(drop)
            .map_err(|error| SettingFault::because("path", error))
    }

    fn role(&self) -> Role {
        Role::Export(ExportRole {
            path: self.path.clone(),
            storage: HeightStorage {
                range_m: self.range,
                mesh_error_m: self.mesh_error,
            },
        })
    }

    /// Builds read its input.
    fn run(&self, _: &Context<'_>) -> Result<Outputs, Failure> {
        Ok(Outputs {})
    }
}
