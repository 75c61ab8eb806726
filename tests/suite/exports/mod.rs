//! Builds, as the files that they leave.

mod engines;
mod folders;
mod packages;
mod ranges;
mod reader;
mod self_check;
mod tables;
mod textures;
mod tiles;
