//! What the page offers: the languages, their examples, and the limits of a run.

use include_dir::{Dir, File, include_dir};
use lamb_driver::page::recording::MOST_STEPS;
use lamb_frontend::Language;
use serde_json::{Value, json};

use super::{MOST_MEMORY, MOST_OUTPUT, MOST_TIME};

static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");

pub(super) fn catalog() -> Value {
    let languages = Language::ALL.map(|language| {
        json!({ "id": language.id(), "name": language.to_string(), "extension": language.extension() })
    });
    // The page starts with the first one, so the shortest go first.
    let mut files: Vec<&File<'_>> = EXAMPLES.files().collect();
    files.sort_by_key(|file| file.contents().len());
    json!({
        "languages": languages,
        "examples": files.into_iter().filter_map(example).collect::<Value>(),
        "limits": {
            "seconds": MOST_TIME.as_secs(), "memoryMiB": MOST_MEMORY >> 20,
            "outputMiB": MOST_OUTPUT >> 20, "steps": MOST_STEPS,
        },
    })
}

fn example(file: &File<'_>) -> Option<Value> {
    let language = match file.path().extension()?.to_str()? {
        "xml" => None,
        extension => Some(Language::from_extension(extension)?.id()),
    };
    Some(
        json!({ "file": file.path().to_str()?, "language": language, "text": file.contents_utf8()? }),
    )
}
