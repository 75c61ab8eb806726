//! Paths and names that come from a graph file, and so from anyone.

use std::path::{Component, Path, PathBuf};

use crate::platform::fs;

/// Why a path cannot name a file that we write.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PathError {
    #[error("it must be relative to the output folder")]
    Absolute,
    #[error("it must stay inside the output folder, so it cannot hold \"..\"")]
    Escapes,
    #[error("it cannot hold {0:?}, which Windows forbids in file names")]
    ForbiddenLetter(char),
    #[error("it cannot hold the name \"{0}\", which Windows forbids")]
    ForbiddenName(String),
    #[error("it must name a file")]
    Empty,
    #[error("it must end in one of .{}", .0.join(", ."))]
    WrongExtension(&'static [&'static str]),
    #[error("it must end in one of .{} to hold {content}", extensions.join(", ."))]
    CannotHold {
        content: &'static str,
        extensions: &'static [&'static str],
    },
}

/// In double quotes, the `\t` of `maps\terrain.png` arrives as a tab. No real path holds one, so it
/// is turned back.
pub(super) fn with_slashes(path: &str) -> String {
    let escapes = [
        ('\\', "/"),
        ('\t', "/t"),
        ('\n', "/n"),
        ('\r', "/r"),
        ('\u{8}', "/b"),
        ('\u{c}', "/f"),
        ('\u{1b}', "/e"),
    ];
    escapes
        .iter()
        .fold(path.to_owned(), |path, (escaped, typed)| {
            path.replace(*escaped, typed)
        })
}

/// A path written on any platform, relative to `folder` unless it is absolute.
pub fn resolve(folder: &Path, path: &str) -> PathBuf {
    folder.join(with_slashes(path))
}

/// The absolute path, with no `.` or `..` in it. A link is followed only where `..` comes after it.
pub fn absolute(path: &Path) -> PathBuf {
    let whole = fs::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let mut tidy = PathBuf::new();
    for part in whole.components() {
        if part == Component::ParentDir {
            if fs::is_symlink(&tidy) {
                tidy = fs::canonicalize(&tidy).unwrap_or(tidy);
            }
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}

/// How a graph in `folder` should name `path`: relative if the two share more than the root.
pub fn relative_to(folder: &Path, path: &Path) -> String {
    let folder = absolute(folder);
    let path = absolute(path);
    let shared = folder
        .components()
        .zip(path.components())
        .take_while(|(a, b)| a == b)
        .count();
    let roots = path
        .components()
        .take_while(|part| !matches!(part, Component::Normal(_)))
        .count();
    let named: PathBuf = if shared > roots {
        let up = folder
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir);
        up.chain(path.components().skip(shared)).collect()
    } else {
        path
    };
    named.to_string_lossy().replace('\\', "/")
}

/// The absolute path with every link followed, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    let absolute = absolute(path);
    for existing in absolute.ancestors() {
        if let (Ok(mut real), Ok(rest)) =
            (fs::canonicalize(existing), absolute.strip_prefix(existing))
        {
            real.extend(rest);
            return real;
        }
    }
    absolute
}

fn is_windows_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end()
        .to_ascii_uppercase();
    let numbered = |prefix: &str| {
        stem.strip_prefix(prefix)
            .is_some_and(|rest| rest.parse::<u8>().is_ok())
    };
    ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()) || numbered("COM") || numbered("LPT")
}

/// Checks that a path stays inside whatever folder it is joined to, and is a valid name on every
/// platform.
pub fn confined(path: &str) -> Result<String, PathError> {
    let path = with_slashes(path);
    if path.starts_with('/') || path.get(1..2) == Some(":") {
        return Err(PathError::Absolute);
    }
    let parts: Vec<&str> = path
        .split('/')
        .filter(|part| !part.is_empty() && *part != ".")
        .collect();
    for part in &parts {
        if *part == ".." {
            return Err(PathError::Escapes);
        }
        if let Some(letter) = part
            .chars()
            .find(|letter| letter.is_control() || "<>:\"|?*".contains(*letter))
        {
            return Err(PathError::ForbiddenLetter(letter));
        }
        if is_windows_device(part) || part.ends_with(['.', ' ']) {
            return Err(PathError::ForbiddenName((*part).to_owned()));
        }
    }
    if parts.is_empty() {
        Err(PathError::Empty)
    } else {
        Ok(parts.join("/"))
    }
}

/// Any text as part of a file name: letters and digits of any script stay, and the rest become
/// underscores.
pub fn file_name_part(text: &str) -> String {
    let kept: String = text
        .chars()
        .take(40)
        .map(|letter| {
            if letter.is_alphanumeric() {
                letter
            } else {
                '_'
            }
        })
        .collect();
    if kept.is_empty() || is_windows_device(&kept) {
        format!("{kept}_")
    } else {
        kept
    }
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
