//! Tells the page which languages, examples and passes there are, and the limits of a run.

use lamb_frontend::Language;
use lamb_opt::PASSES;
use serde_json::{Value, json};

use super::limits::{MAX_MEMORY, MAX_OUTPUT, MAX_STEPS, MAX_TIME};

/// How a comment may start and end. Each language's lexer says which of these it has.
const COMMENT_MARKS: [[&str; 2]; 4] = [["//", "\n"], ["#", "\n"], ["/*", "*/"], ["**", "**"]];

/// `files` holds the name and the text of each file in `examples/`.
pub(super) fn catalog(mut files: Vec<(&str, &str)>, has_jit: bool) -> Value {
    let languages = Language::ALL.map(|language| {
        let is_comment = |[opener, closer]: &[&str; 2]| {
            !language.comments(format!("{opener} a {closer}").as_str()).is_empty()
        };
        json!({
            "id": language.id(), "name": language.to_string(), "extension": language.extension(),
            "commentMarks": Vec::from_iter(COMMENT_MARKS.into_iter().filter(is_comment)),
        })
    });
    // The page starts with the first one, so the shortest go first.
    files.sort_unstable_by_key(|&(name, text)| (text.len(), name));
    json!({
        "languages": languages,
        "examples": files.into_iter().filter_map(example).collect::<Value>(),
        "passes": PASSES.iter().map(|pass| pass.name).collect::<Value>(),
        "hasJit": has_jit,
        "limits": {
            "seconds": MAX_TIME.as_secs(), "memoryMiB": MAX_MEMORY >> 20,
            "outputMiB": MAX_OUTPUT >> 20, "steps": MAX_STEPS,
        },
    })
}

fn example((name, text): (&str, &str)) -> Option<Value> {
    let language = match name.rsplit_once('.')?.1 {
        "xml" => None,
        extension => Some(Language::from_extension(extension)?.id()),
    };
    Some(json!({ "file": name, "language": language, "text": text }))
}
