//! What every fuzz target checks.

/// Any bytes give a verified program, or an error that renders with no control character in it.
pub fn read(name: &str, bytes: &[u8]) {
    if let Err(error) = lamb::Program::compile(name, bytes) {
        let text = error.to_string();
        assert!(text.starts_with("error: "), "{text}");
        assert!(!text.contains(|each: char| each.is_control() && each != '\n'), "{text:?}");
    }
}
