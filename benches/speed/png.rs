//! An eroded 4096² height as a 16-bit PNG.

use orograph::internals::field::Range;
use orograph::internals::io::write::{Format, OutputMap, Pixel};

use crate::{compare, on_one_thread, peers, race};

const SIDE: usize = 4096;

pub fn run() {
    let heights = peers::land("carved", SIDE);
    let (range, bytes): (Range, &[u8]) = (Range::of(&heights), bytemuck::cast_slice(&heights));
    let map = OutputMap {
        width: SIDE,
        height: SIDE,
        pixel: Pixel::Floats(1),
        rows: &bytes,
        range,
        cell_m: None,
        location: None,
        is_in_metres: true,
        south_first: false,
        has_voids: false,
    };
    let files = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    let create = |index: usize| std::fs::File::create(files[index].path()).unwrap();
    let mut peer = || {
        let mut encoder =
            png::Encoder::new(std::io::BufWriter::new(create(1)), SIDE as u32, SIDE as u32);
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.set_compression(png::Compression::Fast);
        let codes: Vec<u8> = heights
            .iter()
            .flat_map(|&z| ((range.fraction(z) * 65535.0 + 0.5) as u16).to_be_bytes())
            .collect();
        encoder
            .write_header()
            .unwrap()
            .write_image_data(&codes)
            .unwrap();
    };
    let [ours, theirs] = on_one_thread(|| {
        race(
            4,
            [
                &mut || map.write(Format::Png, &create(0)).unwrap(),
                &mut peer,
            ],
        )
    });
    compare(
        "16-bit PNG on one thread",
        ours,
        "the png crate's fast setting",
        theirs,
    );
    let [our_bytes, their_bytes] = files.map(|file| file.path().metadata().unwrap().len() as f64);
    println!("{:.3} of its size", our_bytes / their_bytes);
}
