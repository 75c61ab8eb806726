//! The nearest valid name, for messages.

/// The end of a message about an unknown name: `; did you mean "x"?`, or the valid names if they are few.
pub fn did_you_mean<'a>(wrong: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let wrong: String = wrong.to_lowercase().chars().take(80).collect();
    let valid: Vec<&str> = valid.into_iter().collect();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong, &name.to_lowercase());
    let nearest = valid.iter().map(|name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, name)) if likeness > 0.75 => format!("; did you mean \"{name}\"?"),
        Some(_) if valid.len() <= 14 => format!("; choose from {}", valid.join(", ")),
        _ => String::new(),
    }
}
