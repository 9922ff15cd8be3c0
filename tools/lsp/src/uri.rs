//! Keeps the URI of a document exactly as the client spelled it.
//!
//! Some clients leave a `[`, a space or an `é` unescaped, and `lsp_types` refuses such a URI. Every
//! message is about one document, so its URI is replaced by a valid stand-in on the way in, and put
//! back on the way out.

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

/// Returns a name with the same extension as the document's file, from which its language is told.
pub(crate) fn file_name(uri: &str) -> String {
    let before_query = uri.split('?').next().unwrap_or(uri);
    percent_decode_str(before_query).decode_utf8_lossy().into_owned()
}
