//! Everything that the page asks about a program without running it.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lamb_driver::page::reply::{self, Utf16Offsets};
use lamb_driver::{Error, Notation, Source, Status, inspect};
use lamb_jit::inspect as jit;
use serde::Deserialize;
use serde_json::{Value, json};

use super::catalog::catalog;
use super::{Draft, receive, send};
use crate::backend::{native_error, optimiser_settings};

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "snake_case")]
enum Question {
    Catalog,
    Decode { name: String, base64: String },
    Highlight(Draft),
    Check(Draft),
    Quads(Draft),
    Classic(Draft),
    Symbols(Draft),
    Clif(Draft),
    Asm(Draft),
}

pub(in crate::cli) fn answer() -> Result<(), Error> {
    let message = match receive().and_then(Question::answer) {
        Ok(answer) => json!({ "answer": answer }),
        Err(error) => json!({ "failure": reply::failure(&error) }),
    };
    send(&message).map_err(|cause| Error::output(&cause))
}

impl Question {
    fn answer(self) -> Result<Value, Error> {
        Ok(match self {
            Self::Catalog => catalog(),
            Self::Decode { name, base64 } => decode(name, &base64)?,
            Self::Highlight(draft) => highlights(&draft)?,
            Self::Check(draft) => reply::warnings(&draft.compile()?),
            Self::Quads(draft) => reply::functions(&draft.compile()?),
            Self::Classic(draft) => reply::classic(&draft.compile()?),
            Self::Symbols(draft) => inspect::symbols(&draft.compile()?).into(),
            Self::Clif(draft) => jit::cranelift_ir(&draft.compile()?.quads, optimiser_settings()?)
                .map_err(native_error)?
                .into(),
            Self::Asm(draft) => jit::assembly(&draft.compile()?.quads, optimiser_settings()?)
                .map_err(native_error)?
                .into(),
        })
    }
}

fn decode(name: String, base64: &str) -> Result<Value, Error> {
    let bytes = BASE64_STANDARD
        .decode(base64)
        .map_err(|cause| Error::new(Status::Usage, cause.to_string()))?;
    let source = Source::from_bytes(name, &bytes)?;
    match Notation::of(&source, None).ok().map(Notation::language) {
        Some(None) => {
            let message = format!(
                "`{}` holds quadruples, and the playground opens only source text",
                source.name
            );
            Err(Error::new(Status::Rejected, message).help("run it with `lamb run`"))
        }
        known => {
            Ok(json!({ "text": source.text, "language": known.flatten().map(|each| each.id()) }))
        }
    }
}

fn highlights(draft: &Draft) -> Result<Value, Error> {
    let offsets = Utf16Offsets::of(&draft.text);
    let parts = draft.language()?.highlights(&draft.text).into_iter();
    Ok(parts
        .map(|(kind, span)| json!([offsets.at(span.start()), offsets.at(span.end()), kind]))
        .collect())
}
