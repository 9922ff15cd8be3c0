//! Keeps the URI of a document exactly as the client spelled it.
//!
//! Some clients leave a `[`, a space or an `é` unescaped, and `lsp_types` refuses such a URI. Every
//! message is about one document, so its URI is replaced by a valid stand-in on the way in, and put
//! back on the way out.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::percent_decode_str;
use serde_json::Value;

pub(crate) const STAND_IN: &str = "lamb:document";

pub(crate) fn stand_in() -> Uri {
    STAND_IN.parse().expect("the stand-in is a valid URI")
}

/// Replaces every URI in a message with `uri`.
pub(crate) fn replace_all(message: &mut Value, uri: &str) {
    match message {
        Value::Array(items) => items.iter_mut().for_each(|item| replace_all(item, uri)),
        Value::Object(fields) => {
            for (name, value) in fields.iter_mut() {
                if name == "uri" {
                    *value = uri.into();
                } else {
                    replace_all(value, uri);
                }
            }
            // A workspace edit has URIs for its keys.
            if let Some(edits) = fields.remove(STAND_IN) {
                fields.insert(uri.to_owned(), edits);
            }
        }
        Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_) => {}
    }
}

/// Returns the folder of a document, if it is a file on this machine.
pub(crate) fn folder(uri: &str) -> Option<PathBuf> {
    let name = file_name(uri);
    let path = name.strip_prefix("file://")?;
    // On Windows a slash stands before the drive's letter, and a share has a host in its place.
    let path = match (cfg!(windows), path.strip_prefix('/')) {
        (true, Some(on_drive)) => on_drive.to_owned(),
        (true, None) => format!("//{path}"),
        (false, _) => path.strip_prefix("localhost").unwrap_or(path).to_owned(),
    };
    Some(Path::new(&path).parent()?.to_owned())
}

/// Returns a name with the same extension as the document's file, from which its language is told.
pub(crate) fn file_name(uri: &str) -> String {
    let before_query = uri.split('?').next().unwrap_or(uri);
    percent_decode_str(before_query).decode_utf8_lossy().into_owned()
}
