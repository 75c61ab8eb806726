//! The nearest valid name, for messages.

/// Below this likeness, from 0 to 1, a name is more likely another word than a slip.
const LIKELY_SLIP: f64 = 0.75;
/// More names than this would not fit a line or two.
const MOST_LISTED: usize = 14;
/// The rest of a longer name is ignored, which bounds the time taken.
const MOST_LETTERS: usize = 80;

/// The end of a message about an unknown name: `; did you mean "x"?`, or the valid names if they
/// are few.
pub fn did_you_mean<'a>(wrong: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let wrong: String = wrong.to_lowercase().chars().take(MOST_LETTERS).collect();
    let valid: Vec<&str> = valid.into_iter().collect();

    let nearest = valid
        .iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, name)) if likeness > LIKELY_SLIP => format!("; did you mean \"{name}\"?"),
        Some(_) if valid.len() <= MOST_LISTED => format!("; choose from {}", valid.join(", ")),
        _ => String::new(),
    }
}
