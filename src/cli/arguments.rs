//! What the commands take.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::shell::Shell;
use crate::document::MAX_RESOLUTION;
use crate::export::Target;
use crate::io::read::{Encoding, RawLayout};
use crate::ops::Choice;

/// A node-graph terrain editor. With no command, it opens the editor.
#[derive(Parser)]
#[command(name = "orograph", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    /// A graph file or a heightmap to open, or the name of a built-in example
    pub graph: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the files of every terrain and export node
    Build(Build),
    /// Draw the terrain in 3D to a picture, with no window
    Render(Render),
    /// Validate a graph, and build nothing
    Check {
        /// A graph file, or the name of a built-in example
        graph: PathBuf,
        #[command(flatten)]
        hosts: Hosts,
    },
    /// Move every node to its newest version, which may change the land
    Upgrade {
        /// A graph file, or with --out the name of a built-in example
        graph: PathBuf,
        /// The file to write [default: GRAPH itself]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// List the node types, each at its newest version
    Nodes {
        /// With their ports and parameters, as JSON
        #[arg(long)]
        json: bool,
    },
    /// Describe a heightmap, or a folder of tiles
    Info {
        file: PathBuf,
        /// As JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        reading: ReadOptions,
    },
    /// Write a heightmap, or a folder of tiles, in the format of OUTPUT's extension, sample for sample
    Convert {
        input: PathBuf,
        output: PathBuf,
        #[command(flatten)]
        reading: ReadOptions,
    },
    /// Print one shell command for each tile of a build
    Jobs {
        #[command(flatten)]
        build: Build,
        /// The shell that will run them [default: cmd on Windows, and otherwise sh]
        #[arg(long, ignore_case = true)]
        shell: Option<Shell>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print a desktop entry for Linux application menus
    DesktopEntry,
}

/// A graph, and changes to it for this run.
#[derive(Args)]
pub struct Variation {
    /// A graph file, or the name of a built-in example
    #[arg(default_value = "alpine")]
    pub graph: PathBuf,
    /// Samples east-west, with square cells
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_RESOLUTION)))]
    pub resolution: Option<u32>,
    /// The world's seed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<i64>,
    /// Change a parameter, world.size, or a variable as NAME=VALUE; may be repeated
    #[arg(long, value_name = "NODE.PARAM=VALUE")]
    pub set: Vec<String>,
    /// [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub hosts: Hosts,
}

#[derive(Args)]
pub struct Hosts {
    /// Let the graph read files on this computer, as //HOST/share/map.tif; may be repeated
    #[arg(long, value_name = "HOST")]
    pub allow_host: Vec<String>,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub variation: Variation,
    /// The folder to write to [default: out], or with --node the file
    #[arg(long, value_name = "PATH")]
    pub out: Option<PathBuf>,
    /// Build one output alone, in the format of the extension of --out
    #[arg(long, value_name = "ID[.PORT]", requires = "out")]
    pub node: Option<String>,
    /// What the package is for [default: each terrain node's own]
    #[arg(long, value_parser = choice::<Target>(), ignore_case = true)]
    pub target: Option<Target>,
    /// Cut each map into files named NAME_xX_yY.EXT, from the north-west
    #[arg(long, value_name = "COLSxROWS", value_parser = counts)]
    pub tiles: Option<[u32; 2]>,
    /// Build this tile alone
    #[arg(long, value_name = "X,Y", requires = "tiles")]
    #[arg(value_parser = |text: &str| pair::<u32>(text, &[',']))]
    pub tile: Option<[u32; 2]>,
    /// Give each sample to one tile, where neighbours would both hold their border
    #[arg(long, requires = "tiles")]
    pub no_shared_edges: bool,
    /// Let Unreal's tiles share their borders too, as World Composition wants
    #[arg(long, requires = "tiles", conflicts_with = "no_shared_edges")]
    pub shared_edges: bool,
    /// Build again each time that the graph or a file that it reads is saved, until Ctrl+C
    #[arg(long)]
    pub watch: bool,
    /// The most memory to use, as in 2GiB [default: half of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<usize>,
    /// Print the files and each node's time as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub variation: Variation,
    /// The picture to write: .png or .jpg
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1600x900", value_parser = counts)]
    pub size: [u32; 2],
    /// Show this output in place of the terrain
    #[arg(long, value_name = "ID[.PORT]")]
    pub node: Option<String>,
    /// The sun's bearing and height, in degrees. It lights the land in place of any lightmap
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    #[arg(value_parser = numbers)]
    pub sun: Option<[f64; 2]>,
    /// The camera's bearing and how far it looks down, in degrees
    #[arg(long, value_name = "HEADING,PITCH", allow_hyphen_values = true)]
    #[arg(value_parser = numbers)]
    pub look: Option<[f64; 2]>,
    /// The point that the camera orbits or stands at, in metres from the centre
    #[arg(long, value_name = "EAST,NORTH", allow_hyphen_values = true)]
    #[arg(value_parser = numbers)]
    pub at: Option<[f64; 2]>,
    /// From the camera to the point it orbits, in metres
    #[arg(long, value_name = "METRES")]
    pub distance: Option<f64>,
    /// Any setting of the graph's view table, as in camera=walk; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub view: Vec<String>,
    /// "automatic" is "high", but spares a software adapter the slow anisotropic filter
    #[cfg(feature = "gui")]
    #[arg(long, default_value = "automatic", ignore_case = true)]
    #[arg(value_parser = choice::<crate::render::DrawQuality>())]
    pub quality: crate::render::DrawQuality,
}

/// What a heightmap may not say about itself.
#[derive(Args)]
pub struct ReadOptions {
    /// The heights of the lowest and highest code, for a file that states no unit
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    pub range: Option<[f64; 2]>,
    /// How a map tile packs heights into its colours
    #[arg(long, default_value = "auto", value_parser = choice::<Encoding>(), ignore_case = true)]
    pub encoding: Encoding,
    /// The layout of a headerless file, as in u16le:513x513
    #[arg(long, value_name = "LAYOUT")]
    pub raw: Option<RawLayout>,
    /// The name of the channel that holds the heights, or its number from 1
    #[arg(long, value_name = "NAME")]
    pub channel: Option<String>,
}

fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES).map(|name| T::named(&name).unwrap_or(T::ALL[0]))
}

/// A flag's value that cannot be read.
#[derive(Debug, thiserror::Error)]
enum FlagError {
    #[error("it must be two numbers with \"{0}\" between them")]
    NotAPair(char),
    #[error("both numbers must be at least 1")]
    Zero,
    #[error("both numbers must be finite")]
    NotFinite,
    #[error("the lower number must come first")]
    Unordered,
    #[error("it must be a size like 512MiB or 2GiB")]
    NotASize,
}

fn pair<T: std::str::FromStr>(text: &str, separators: &[char]) -> Result<[T; 2], FlagError> {
    let parse = |(first, second): (&str, &str)| {
        Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
    };
    text.split_once(separators)
        .and_then(parse)
        .ok_or(FlagError::NotAPair(separators[0]))
}

fn counts(text: &str) -> Result<[u32; 2], FlagError> {
    let counts = pair(text, &['x', 'X', '×'])?;
    if counts.contains(&0) {
        Err(FlagError::Zero)
    } else {
        Ok(counts)
    }
}

fn numbers(text: &str) -> Result<[f64; 2], FlagError> {
    let numbers = pair::<f64>(text, &[','])?;
    if numbers.iter().all(|number| number.abs() < 1e15) {
        Ok(numbers)
    } else {
        Err(FlagError::NotFinite)
    }
}

fn range(text: &str) -> Result<[f64; 2], FlagError> {
    let [low, high] = numbers(text)?;
    if low < high {
        Ok([low, high])
    } else {
        Err(FlagError::Unordered)
    }
}

fn bytes(text: &str) -> Result<usize, FlagError> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number = crate::io::text::parse_number(number.trim()).ok_or(FlagError::NotASize)?;

    // As in 2GB, which counts in thousands, and 2G or 2GiB, which do not.
    let unit = unit.to_lowercase();
    let is_unit = |prefix: &&str| {
        ["", "b", "ib"]
            .iter()
            .any(|suffix| unit == format!("{prefix}{suffix}"))
    };
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(is_unit)
        .ok_or(FlagError::NotASize)?;
    let base: f64 = if unit.len() == 2 { 1000.0 } else { 1024.0 };

    let size = number * base.powi(power as i32);
    if size >= 1.0 {
        Ok(size as usize)
    } else {
        Err(FlagError::NotASize)
    }
}
