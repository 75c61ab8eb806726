//! Where a browser's files go. They come with names and no folders, and a tab keeps them all together, so
//! it must take care that one does not change what the graph reads from another of its name.

use std::io;
use std::path::{Path, PathBuf};

use super::session::{is_graph, is_heightmap};
use crate::io::read;
use crate::platform::fs;

/// Files and folders, in their new places.
#[derive(Debug, Default, PartialEq)]
pub struct Placed {
    /// Those that the graph was missing.
    pub missed: Vec<PathBuf>,
    pub others: Vec<PathBuf>,
}

/// Moves files and folders that came together into `folder`, or to where the graph looks for them.
/// `in_use` are the graph's own file and those that it reads, whether or not they exist.
pub fn place(arrivals: &[PathBuf], folder: &Path, in_use: &[PathBuf]) -> io::Result<Placed> {
    let name_in =
        |folder: &Path, arrival: &Path| folder.join(arrival.file_name().unwrap_or_default());
    let in_use: Vec<PathBuf> = in_use.iter().flat_map(fs::absolute).collect();

    // What comes together stays together, and keeps its names, which side files and graphs go by.
    let clashes = |folder: &Path| {
        arrivals.iter().any(|arrival| {
            let place = fs::absolute(name_in(folder, arrival)).unwrap_or_default();
            let is_used = |file: &PathBuf| file.starts_with(&place) && fs::exists(file);
            in_use.iter().any(is_used) && !is_same_file(arrival, &place)
        })
    };
    let mut free = folder.to_owned();
    for number in 2.. {
        if !clashes(&free) {
            break;
        }
        free = folder.join(number.to_string());
    }

    let is_for_this_graph = free == folder && !arrivals.iter().any(|arrival| is_graph(arrival));
    let mut placed = Placed::default();
    let mut moves = Vec::new();
    for arrival in arrivals {
        let is_missed = |file: &&PathBuf| {
            is_for_this_graph && file.file_name() == arrival.file_name() && !fs::exists(file)
        };
        let missed = in_use.iter().find(is_missed);
        let place = missed.cloned().unwrap_or(name_in(&free, arrival));
        match missed {
            Some(_) => placed.missed.push(place.clone()),
            None => placed.others.push(place.clone()),
        }
        moves.push((arrival, place));
    }

    for (arrival, place) in moves
        .iter()
        .filter(|(arrival, place)| !is_same_file(arrival, place))
    {
        remove(place)?;
        // Those of an earlier map of this name.
        for side in read::side_files(place)
            .iter()
            .filter(|_| is_heightmap(arrival))
        {
            if !in_use.contains(&fs::absolute(side)?) {
                remove(side)?;
            }
        }
    }
    for (arrival, place) in moves {
        move_to(arrival, &place)?;
    }
    Ok(placed)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let length = |file: &Path| fs::metadata(file).map(|facts| facts.len()).ok();
    length(a) == length(b) && matches!([a, b].map(fs::read), [Ok(a), Ok(b)] if a == b)
}

fn remove(path: &Path) -> io::Result<()> {
    if fs::is_dir(path) {
        for entry in fs::read_dir(path)? {
            remove(&entry?.path())?;
        }
        fs::remove_dir(path)?;
    } else if fs::exists(path) {
        fs::remove_file(path)?;
    }
    Ok(())
}

fn move_to(from: &Path, to: &Path) -> io::Result<()> {
    if !fs::is_dir(from) {
        fs::create_dir_all(crate::io::atomic::folder_of(to))?;
        return fs::rename(from, to);
    }
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        move_to(&entry.path(), &to.join(entry.file_name()))?;
    }
    fs::remove_dir(from)
}
