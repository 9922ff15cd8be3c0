//! What kind of program to make.

use lamb_frontend::Language;

#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub(crate) has_input_and_random: bool,
    /// Whether to keep to what the language's original implementation accepts.
    pub(crate) is_core: bool,
}
