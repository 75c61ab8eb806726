//! A material's images as the cache on disk holds them. They are kept even if they could be generated,
//! since that takes longer than all the rest of opening a graph.

use std::sync::Arc;

use image::{ImageBuffer, Pixel};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::color::Rgb;
use super::maps::Maps;
use super::material::{Source, Texel, Texture};
use crate::field::stored::Bytes;

/// `B` is the bytes, as they are written or as they are read.
#[derive(Serialize, Deserialize)]
enum Stored<B> {
    Mips(Vec<B>),
    Maps {
        images: [([u32; 2], B); 4],
        mean: Rgb,
    },
}

fn written<P: Pixel<Subpixel: bytemuck::Pod>>(
    image: &ImageBuffer<P, Vec<P::Subpixel>>,
) -> ([u32; 2], Bytes<'_>) {
    (
        image.dimensions().into(),
        Bytes(bytemuck::cast_slice(image.as_raw())),
    )
}

fn read<P: Pixel<Subpixel: bytemuck::Pod>, E: Error>(
    ([width, height], bytes): ([u32; 2], &[u8]),
) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, E> {
    let image = ImageBuffer::from_raw(width, height, bytemuck::pod_collect_to_vec(bytes));
    image.ok_or_else(|| E::custom("the pixels do not fill their image"))
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Self::Baked(source) = self {
            let texture = source.texture();
            let mips = texture
                .mips
                .iter()
                .map(|mip| Bytes(bytemuck::cast_slice(mip)));
            return Stored::Mips(mips.collect()).serialize(serializer);
        }

        let maps = self.maps();
        let images = [
            written(&maps.color),
            written(&maps.normal),
            written(&maps.roughness),
            written(&maps.height),
        ];
        Stored::Maps {
            images,
            mean: maps.mean,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Stored::<&[u8]>::deserialize(deserializer)? {
            Stored::Mips(mips) => {
                let mips = mips
                    .into_iter()
                    .map(bytemuck::pod_collect_to_vec::<u8, Texel>);
                Self::Baked(Arc::new(Arc::new(Texture::of_mips(mips.collect()))))
            }
            Stored::Maps {
                images: [color, normal, roughness, height],
                mean,
            } => Self::Own(Arc::new(Maps {
                color: read(color)?,
                normal: read(normal)?,
                roughness: read(roughness)?,
                height: read(height)?,
                mean,
            })),
        })
    }
}
