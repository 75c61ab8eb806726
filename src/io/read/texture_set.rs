//! A material's images, found from any one of them by the names that texture libraries use.

use std::path::{Path, PathBuf};

use image::{DynamicImage, Rgb32FImage, RgbImage};

use super::{Options, ReadError, SideFiles, Unit, picture, tiff};
use crate::field::Range;
use crate::io::{MAX_FILE_BYTES, atomic, path};
use crate::ops::color::to_srgb;
use crate::ops::maps::{Maps, green_flipped};
use crate::platform::fs;

const FLOAT_IMAGES: [&str; 3] = ["tif", "tiff", "exr"];
/// The range of a height image against the width of its tile, for a set that has no normals.
const USUAL_DEPTH: f32 = 0.02;

/// Where a set has two that serve, the earlier is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Color,
    Normal,
    /// DirectX's way.
    NormalGreenDown,
    Roughness,
    Gloss,
    Height,
    /// Such as occlusion. It is not used, but leads to its set.
    Other,
}

#[rustfmt::skip]
const WORDS: [(Part, &[&str]); 6] = [
    (Part::Color, &["base color", "base colour", "basecolor", "color", "colour", "albedo",
        "diffuse", "diff", "col", "alb", "bc", "d"]),
    (Part::Normal, &["normal", "normals", "normalgl", "normaldx", "norm", "nrm", "nor", "n"]),
    (Part::Roughness, &["roughness", "rough", "r"]),
    (Part::Gloss, &["glossiness", "gloss", "smoothness"]),
    (Part::Height, &["height", "displacement", "disp", "bump", "h"]),
    (Part::Other, &["ambient occlusion", "ambientocclusion", "occlusion", "ao", "arm", "orm",
        "metallic", "metalness", "specular", "refl", "cavity"]),
];
const DIRECTX: [&str; 2] = ["dx", "directx"];
const OPENGL: [&str; 3] = ["gl", "ogl", "opengl"];

/// In lower case. `RockNormal` is two, as `rock_normal` is.
fn words_of(file: &Path) -> Vec<String> {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let mut spaced = String::new();
    for letter in stem
        .replace("DirectX", "Dx")
        .replace("OpenGL", "Gl")
        .chars()
    {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced
        .to_lowercase()
        .split(['_', '-', ' ', '.'])
        .map(str::to_owned)
        .collect()
}

/// The words that a file shares with its set, and the part that it plays if its name says.
fn parse(file: &Path) -> (Vec<String>, Option<Part>) {
    let mut words = words_of(file);
    let is_directx = words
        .iter()
        .any(|word| DIRECTX.contains(&word.as_str()) || word == "normaldx");
    // Several colours may share one set, as VAR1 and VAR2.
    let is_variant = |word: &str| {
        word.strip_prefix("var")
            .is_some_and(|rest| rest.parse::<u8>().is_ok())
    };
    words.retain(|word| {
        !DIRECTX.contains(&word.as_str()) && !OPENGL.contains(&word.as_str()) && !is_variant(word)
    });

    // From the end, since "rough_stone_color" is a colour.
    for end in (1..=words.len()).rev() {
        for start in end.saturating_sub(2)..end {
            let phrase = words[start..end].join(" ");
            // A word at the front of a longer name describes the material.
            let is_suffix = start > 0 || end == words.len();
            let known = WORDS
                .iter()
                .find(|(_, names)| names.contains(&phrase.as_str()));
            if let Some(&(part, _)) = known.filter(|_| is_suffix) {
                words.drain(start..end);
                let is_green_down = part == Part::Normal && is_directx;
                return (
                    words,
                    Some(if is_green_down {
                        Part::NormalGreenDown
                    } else {
                        part
                    }),
                );
            }
        }
    }
    (words, None)
}

/// The other images in the folder of `file` that have these words, best first.
fn siblings(file: &Path, shared: &[String]) -> Vec<(Part, PathBuf)> {
    let mut others = Vec::new();
    for entry in fs::read_dir(atomic::folder_of(file))
        .into_iter()
        .flatten()
        .flatten()
    {
        let other = entry.path();
        let extension = path::extension(&other);
        let format = picture::PICTURE_EXTENSIONS
            .iter()
            .chain(&FLOAT_IMAGES)
            .position(|known| *known == extension);
        let (words, part) = parse(&other);
        if let Some(format) =
            format.filter(|_| words == shared && other.file_name() != file.file_name())
        {
            // An unmarked image beside a marked one is often only a preview.
            others.push((part.is_none(), part.unwrap_or(Part::Color), format, other));
        }
    }
    others.sort();
    others
        .into_iter()
        .map(|(_, part, _, other)| (part, other))
        .collect()
}

/// `file` first, and then the rest of its set.
fn members(file: &Path) -> Result<Vec<(Part, PathBuf)>, ReadError> {
    let (shared, part) = parse(file);
    let mut part = part.unwrap_or(Part::Color);
    let mut others = siblings(file, &shared);

    // "stone_rough" may be a picture of rough stone. A roughness is grey, and comes with a colour.
    if matches!(part, Part::Roughness | Part::Gloss | Part::Height) {
        let has_color = others.iter().any(|(part, _)| *part == Part::Color);
        let is_grey = |image: RgbImage| image.pixels().all(|pixel| pixel[0].abs_diff(pixel[2]) < 8);
        if !has_color || !is_grey(load(file, part)?.into_rgb8()) {
            part = Part::Color;
            others = siblings(file, &words_of(file));
        }
    }
    others.insert(0, (part, file.to_owned()));
    Ok(others)
}

/// Every file besides this one that [`open`] may read.
pub fn companions(file: &Path) -> Vec<PathBuf> {
    let mut others = siblings(file, &parse(file).0);
    others.extend(siblings(file, &words_of(file)));
    others
        .into_iter()
        .filter(|(part, _)| *part != Part::Other)
        .map(|(_, other)| other)
        .collect()
}

fn load(file: &Path, part: Part) -> Result<DynamicImage, ReadError> {
    let extension = path::extension(file);
    if !FLOAT_IMAGES.contains(&extension.as_str()) {
        return picture::open(file);
    }

    let options = Options {
        encoding: super::Encoding::Plain,
        ..Options::default()
    };
    let bytes = atomic::read(file, MAX_FILE_BYTES)?;
    let raster = tiff::check_plain_pixels(&bytes)
        .and_then(|()| super::decode_with(&bytes, file, &SideFiles(&|_| None), &options));
    let raster = raster.map_err(|cause| ReadError::Content {
        path: file.to_owned(),
        cause,
    })?;
    let is_light = part == Part::Color && extension == "exr";
    let range = match raster.unit {
        Unit::Steps(_) => Range::UNIT,
        _ if is_light => Range::UNIT,
        _ => Range::UNIT.union(raster.range()),
    };
    let pixel = |x: u32, y: u32| {
        let at = y as usize * raster.width + x as usize;
        let channels = [0, 1, 2]
            .map(|channel| range.fraction(raster.channels[channel % raster.channels.len()][at]));
        channels
            .map(|value| if is_light { to_srgb(value) } else { value })
            .into()
    };
    Ok(Rgb32FImage::from_fn(raster.width as u32, raster.height as u32, pixel).into())
}

/// The set that `file` belongs to, at its full size, and the files that it was read from.
pub fn open(file: &Path) -> Result<(Maps, Vec<PathBuf>), ReadError> {
    // If it is missing, that is the fault to name.
    atomic::open(file, MAX_FILE_BYTES)?;
    let members = members(file)?;
    let mut used = Vec::new();
    let mut read = |parts: &[Part]| -> Result<Option<(Part, DynamicImage)>, ReadError> {
        let Some((part, path)) = members.iter().find(|(part, _)| parts.contains(part)) else {
            return Ok(None);
        };
        used.push(path.clone());
        Ok(Some((*part, load(path, *part)?)))
    };

    let color: RgbImage = match read(&[Part::Color])? {
        Some((_, color)) => color.into_rgb8(),
        None => {
            return Err(ReadError::NoColor {
                path: file.to_owned(),
            });
        }
    };
    let normal = read(&[Part::Normal, Part::NormalGreenDown])?.map(|(part, image)| match part {
        Part::NormalGreenDown => green_flipped(image.into_rgb8()),
        _ => image.into_rgb8(),
    });
    let roughness = read(&[Part::Roughness, Part::Gloss])?.map(|(part, mut image)| {
        if part == Part::Gloss {
            image.invert();
        }
        image.into_luma8()
    });
    let height = read(&[Part::Height])?.map(|(_, image)| image.into_luma16());
    Ok((
        Maps::new(color, normal, roughness, height, USUAL_DEPTH),
        used,
    ))
}
