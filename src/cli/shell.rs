//! Commands written for a shell to run, in which every word stays text.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Shell {
    Sh,
    Cmd,
    Powershell,
}

#[derive(Debug, thiserror::Error)]
#[error("{0:?} cannot be quoted in a one-line command; rename it")]
pub struct Unquotable(String);

/// PowerShell takes the curly ones for quotes too.
const SINGLE_QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '‛'];
const CURLY_DOUBLE_QUOTES: [char; 3] = ['“', '”', '„'];

impl Shell {
    pub const USUAL: Self = if cfg!(windows) { Self::Cmd } else { Self::Sh };

    /// `words` begin with the program. A line for cmd also runs in PowerShell, unless
    /// [`is_for_cmd_alone`].
    pub fn command(self, words: &[String]) -> Result<String, Unquotable> {
        let mut quoted = Vec::new();
        for word in words {
            quoted.push(self.quoted(word)?);
        }

        // To PowerShell, a line that begins with a quote is only a string.
        let program = &mut quoted[0];
        match self {
            Self::Powershell => program.insert_str(0, "& "),
            Self::Cmd if program.starts_with('"') => {
                if let Some(root) = program.find(|letter| !"\"\\/:".contains(letter)) {
                    let has_drive = program[root..].get(1..3) == Some(":\\");
                    program.insert(if has_drive { root + 3 } else { root }, '"');
                    program.remove(0);
                }
            }
            Self::Cmd | Self::Sh => {}
        }
        Ok(quoted.join(" "))
    }

    fn quoted(self, word: &str) -> Result<String, Unquotable> {
        // The signs that need no quotes, and those that no quotes can carry.
        let (plain, forbidden) = match self {
            Self::Sh => ("-_./=,:", ""),
            Self::Cmd => ("-_./=:\\", "\"%!"),
            Self::Powershell => ("-_./=:\\", "\""),
        };
        if word.contains(|letter: char| letter.is_control() || forbidden.contains(letter)) {
            return Err(Unquotable(word.to_owned()));
        }
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || plain.contains(letter);
        if word.chars().all(is_plain) && !word.is_empty() {
            return Ok(word.to_owned());
        }

        // Before a closing quote, Windows would take a backslash for an escape.
        let trimmed = word.trim_end_matches('\\');
        Ok(match self {
            Self::Sh => format!("'{}'", word.replace('\'', r"'\''")),
            Self::Cmd => format!("\"{trimmed}\""),
            Self::Powershell => {
                let mut text = trimmed.to_owned();
                for quote in SINGLE_QUOTES {
                    text = text.replace(quote, &format!("{quote}{quote}"));
                }
                format!("'{text}'")
            }
        })
    }
}

/// Whether PowerShell would find more than text between the quotes of a line for cmd.
pub fn is_for_cmd_alone(line: &str) -> bool {
    // As in the share `d$\`, a dollar before a backslash begins no variable.
    line.replace("$\\", "").contains(['$', '`']) || line.contains(CURLY_DOUBLE_QUOTES)
}
