//! The front ends: they turn source text into quadruples, diagnostics, formatted text and answers
//! for an editor.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows nothing of files,
//! terminals or back ends.

#![forbid(unsafe_code)]

/// Includes the parser that the build script generates from a language's `grammar.lalrpop`.
macro_rules! grammar {
    ($path:literal) => {
        lalrpop_util::lalrpop_mod!(
            #[allow(clippy::all, clippy::unwrap_used, unreachable_pub)]
            grammar,
            $path
        );
    };
}

mod analysis;
mod babyduck;
mod definition;
mod detect;
pub mod dialect;
pub mod editor;
mod format;
mod front_end;
mod highlight;
mod imperative;
mod japtor;
mod lambdish;
mod language;
mod luyer;
mod mistake;
pub mod options;
mod outline;
pub mod printer;
mod report;
mod roonie;
mod stack;
mod syntax;

pub use analysis::{Analysis, Builtin, Link, Signature, Symbol, SymbolKind};
pub use babyduck::inference::{FoundWord, Inference, infer};
pub use babyduck::observation::dialect_of;
pub use detect::{detect, rival};
pub use front_end::Entry;
pub use imperative::tree;
pub use lambdish::pieces::{
    Pieces, is_unfinished_lambdish, lambdish_builtins, lambdish_pieces, lambdish_words,
};
pub use language::Language;
pub use mistake::Mistake;
pub use options::{Options, Unit};
pub use syntax::{MAX_NESTING, Name};
