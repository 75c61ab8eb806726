//! The ramps that `colorize` offers.

use crate::ops::color::{Gradient, Rgb};
use crate::ops::ramp;

/// A name, how far the small steps stray, and the colours that it runs through.
#[rustfmt::skip]
const RAMPS: &[(&str, f32, &str)] = &[
    ("Alpine", 0.5, "2c3a2a 46552f 66703f 7b7554 77726b 9c9993 eef1f5"),
    ("Meadow", 0.4, "34452a 4a5f31 65763c 848a4d a39c66 b5ab7e"),
    ("Forest", 0.5, "1c2a1d 27381f 364728 4a5832 63673f 7a7452"),
    ("Autumn", 0.7, "33361f 5a5426 8a6c2a a3702c 8c4a28 a88a55"),
    ("Desert", 0.4, "7d5c3e 9a744c b68f60 c9a878 d8bf96 e4d3b2"),
    ("Red rock", 0.8, "4d2f25 7a4430 9c5b3a 83513c b98459 d3b791"),
    ("Badlands", 0.9, "65554e 93796a bfae94 8f6255 c9bca2 878079"),
    ("Tundra", 0.6, "3c4030 5c5a3c 786d4c 6d655a 918e85 d9dddf"),
    ("Tropical", 0.5, "1d3620 2a4a25 3c5e2c 5a7438 8a8552 d6c9a4"),
    ("Volcanic", 0.7, "1b1a1a 2d2927 463832 644233 57504a 8a8279"),
    ("Glacier", 0.3, "3e5a6e 6b91a6 a3c3d1 cfe0e7 eef4f7 ffffff"),
    ("Moon", 0.5, "343436 4c4c4c 686764 85837e a3a09a c6c4be"),
    ("Ocean", 0.2, "08182f 0d2d52 15517a 2e8a9c 7cc2b8 d8d6b8"),
    ("Spruce and granite", 0.6, "1f2b22 31402c 555c40 6f6d60 8a8780 b0ada6"),
    ("Larch slopes", 0.7, "2a3424 55552a 8a7430 7a6a48 7f7a70 c4c2bd"),
    ("Dolomite", 0.6, "2f3d28 57683a 8a8c68 a9a292 c4b9a8 ddd3c4"),
    ("Scree and sedge", 0.5, "465032 666b42 827e5c 7d7a72 96938c b3b1ac"),
    ("Slate peaks", 0.6, "2c3530 434a47 565b5f 6e737a 90959b e6eaef"),
    ("Highland heather", 0.7, "33301f 4f4330 5e4644 6f6340 8a7f58 8f8b82"),
    ("Peat bog", 0.7, "231f18 3d3220 5d4a28 6b6334 8c7c48 a89a6c"),
    ("Taiga", 0.5, "18241d 243526 39472c 57583a 75694a 8a8578"),
    ("Birch wood", 0.5, "2f4024 4a6030 6c7f3c 8f9450 a8a070 c8c4ac"),
    ("Oak hills", 0.5, "27331f 3d4a28 666638 94844e b39f68 c8b888"),
    ("Chalk downs", 0.4, "3f5430 5e733e 84905a a8a87e cfcab0 e8e5d6"),
    ("Pasture", 0.4, "3a4c2a 526836 6a7d42 7d7f4a 857350 9c8f70"),
    ("River plain", 0.5, "2e3d28 485a34 6a7445 827a55 9a8f74 b8b19c"),
    ("Salt marsh", 0.6, "2f3528 4a5034 6b6440 6f5c48 8f8670 bfb9a6"),
    ("Rain forest", 0.5, "12241a 1c3620 294827 3a5a2e 557038 7a6a44"),
    ("Laterite", 0.6, "2a4024 4c5a2e 7a5c36 944f30 ab683e c49468"),
    ("Mangrove", 0.5, "1a2a20 2c4228 4a5634 5f5a44 857c62 bfb496"),
    ("Savanna", 0.5, "3f4428 6b6536 968046 b39758 a87c4c cbb588"),
    ("Prairie", 0.4, "4a5432 6f7442 928a54 ab9d68 bdae80 cfc49c"),
    ("Sagebrush", 0.6, "4a4c3c 666852 83806a 998a6c ab9c80 c4b9a2"),
    ("Steppe hills", 0.5, "434a30 6a6942 8c8056 9c8664 857668 b5aa96"),
    ("Chaparral", 0.6, "2c3323 464a30 6b6342 93805a ad9870 c7b897"),
    ("Maquis and limestone", 0.7, "2b3524 4a5035 7d7350 997a56 aaa290 d0cabb"),
    ("Terra rossa", 0.6, "3d4228 6f5436 8f5638 a87450 b3a48c d6cfc0"),
    ("Olive groves", 0.6, "3a422e 5c6246 8a8260 ab9468 c2ad84 dccfae"),
    ("Erg", 0.3, "9a6a3e b37f48 c6955a d4a96e e0be8a ead3a8"),
    ("Namib", 0.4, "6e3f2a 94522f b56c3a c98a52 d6ab7c e0d0b4"),
    ("White sands", 0.2, "9c9484 bab2a2 d2ccbe e2ded2 eeebe2 f8f6f0"),
    ("Black sand", 0.4, "18181a 252527 353433 484541 625e58 8a867e"),
    ("Stony desert", 0.7, "3f342c 5a483a 7a6248 947a58 ad9570 c9b692"),
    ("Salt pan", 0.5, "7a6a56 9c8c74 bcae96 d6ccb8 e8e2d4 f6f4ee"),
    ("Atacama", 0.7, "57423a 7d5a48 9c7458 8a7a6c b89c7c d6c4a6"),
    ("Outback", 0.6, "4a4630 7a5034 9c5230 b56a3c c48c5c d8bc94"),
    ("Slickrock", 0.8, "55402f 8a5a3c b07a50 c49c70 d6be98 e4d6b8"),
    ("Grand staircase", 1.0, "5c4034 8a4c36 a8683f c9b08c 8c8478 c28a68"),
    ("Painted desert", 1.0, "5f5560 8c6a66 b08268 c8b498 8f8c88 b8705a"),
    ("Canyon walls", 0.9, "3a302c 6a4a3a 8f5c42 7a6a56 b08c68 cdb896"),
    ("Bentonite", 0.9, "5a5a5c 7a7478 968488 a89c8c c2b8a8 dcd6c8"),
    ("Loess", 0.5, "6f6440 94804f ad945f c0a774 cfba8c dfd0aa"),
    ("Ochre cliffs", 0.8, "5c3c24 8f5a28 b87c30 d0a048 c47c48 e4cc96"),
    ("Basalt and moss", 0.7, "1c1d1c 30332c 4a5530 6f7a3c 8a8c5c 9a9890"),
    ("Cinder cones", 0.8, "1f1c1b 3a2c28 5f362a 834830 6f5f54 a09488"),
    ("Ash plain", 0.5, "353332 4c4946 65615c 7f7a73 9a958c bab5ac"),
    ("Rhyolite", 0.9, "3f4238 6f6a48 a0824c b86f44 c8a878 8fa0a0"),
    ("Sulphur springs", 0.8, "4a3c30 8a5c30 bc8c34 d4c050 dcd8a8 eeeee2"),
    ("Sea cliffs", 0.7, "26282a 44443f 5f6244 7c8050 9a9480 d0ccbe"),
    ("Coral shore", 0.4, "0f3a52 1c6c80 4aa8a4 a4d2bc e6dcbc 4c6a34"),
    ("Lagoon", 0.4, "14323a 245a58 4c8670 8caa84 c4bc94 e2d8b8"),
    ("Frozen lake", 0.4, "1c3040 3c5c70 7898a8 b0c8d2 dce8ec f8fbfc"),
    ("First snow", 0.7, "2c3428 55523c 7a7058 a09c94 d4d6d8 f4f6f8"),
    ("Polar desert", 0.6, "3c3a38 5a554e 7c7468 9a948c c4c8cc f0f4f8"),
    ("Mars", 0.7, "3a2a24 5f3c2c 8a5436 ab7048 c49468 d8b892"),
    ("Icy moon", 0.7, "5c4a3c 8f7a66 b8ac9c ccd0d0 dce6ea f2f6f8"),
];

pub fn all() -> impl Iterator<Item = (&'static str, Gradient)> {
    (0..).zip(RAMPS).map(|(index, &(name, unrest, keys))| {
        let keys: Vec<Rgb> = keys
            .split(' ')
            .map(|key| Rgb::from_hex(key).expect("a key is a colour"))
            .collect();
        (name, ramp::through(&keys, unrest, 3 * index))
    })
}
