//! `lamb lsp`, as a real process.

#[path = "../../support/editor.rs"]
mod editor;
mod fixes;
mod long_lines;
mod protocol;
mod renaming;
mod requests;

use serde_json::{Value, json};

use crate::process::LAMB;
use editor::{Editor, URI};

/// One program in each language. On the line of the call, accents and an emoji come before it.
const PROGRAMS: [(&str, &str); 6] = [
    (
        "lambdish",
        "// Adds *two*.\nfunc total :: num first, num second => num (+(first, second))\nfunc other :: num apart => num (apart)\nif(empty(\"é🦆\"), 0, total(other(1), 2))\n",
    ),
    (
        "luyer",
        "int : cells[2, 3];\n# Adds *two*.\nfunc int : total(int : first, int : second) { ret first + second; }\nfunc int : other(int : apart) { ret apart; }\nmain {\n  fill(\"ones\", cells);\n  out(\"é🦆\", total(other(1), len(cells)));\n}\n",
    ),
    (
        "babyduck",
        "program p;\n** Adds *two*. **\nint total(first : int, second : int) { return first+second; }\nint other(apart : int) { return apart; }\nmain {\n  print('é🦆', total(other(1), 2));\n}\nend\n",
    ),
    (
        "patito",
        "programa p;\n# Adds *two*.\nentero total(first : entero, second : entero) { regresa first-second; }\nentero other(apart : entero) { regresa apart; }\ninicio\n  escribe('é🦆', total(other(1), 2));\nfin\n",
    ),
    (
        "roonie",
        "program p;\n/* Adds *two*. */\nfunction int total(int first, int second) { return first + second; }\nfunction int other(int apart) { return apart; }\nmain {\n  var int low = 1;\n  print(\"é🦆\", total(other(1), random(low, 2)));\n}\n",
    ),
    (
        "japtor",
        "program p;\n// Adds *two*.\nfunction int total(int first, int second) { return first + second; }\nfunction int other(int apart) { return apart; }\nfunction void main() {\n  write(\"é🦆\"); write(total(other(1), 2));\n}\n",
    ),
];

/// An open document, whose columns count in one unit.
struct Buffer {
    editor: Editor,
    text: String,
    width: fn(char) -> usize,
}

impl Buffer {
    fn new(encoding: Option<&str>) -> Self {
        let editor = Editor::start(
            LAMB,
            json!({
                "general": { "positionEncodings": encoding.map(|name| ["ebcdic", name]) },
                "textDocument": {
                    "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
                    "rename": { "prepareSupport": true },
                    "hover": { "contentFormat": ["markdown"] },
                    "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                },
            }),
        );
        assert_eq!(editor.capabilities["positionEncoding"], encoding.unwrap_or("utf-16"));
        let width = match encoding {
            Some("utf-8") => char::len_utf8,
            Some("utf-32") => |_| 1,
            _ => char::len_utf16,
        };
        Self { editor, text: String::new(), width }
    }

    fn open(&mut self, language: &str, text: &str) -> Vec<Value> {
        self.text = text.to_owned();
        self.editor.open(language, text)
    }

    fn position(&self, offset: usize) -> Value {
        let line = self.text[..offset].rsplit('\n').next().unwrap();
        let column: usize = line.chars().map(self.width).sum();
        json!({ "line": self.text[..offset].matches('\n').count(), "character": column })
    }

    fn offset(&self, position: &Value) -> usize {
        let mut offsets = (0..=self.text.len()).filter(|&at| self.text.is_char_boundary(at));
        offsets.find(|&at| self.position(at) == *position).expect("the position is in the text")
    }

    fn range(&self, range: &Value) -> std::ops::Range<usize> {
        self.offset(&range["start"])..self.offset(&range["end"])
    }

    /// Returns the offset of the `|` in the last occurrence of `place`, which is searched for
    /// without it.
    fn cursor(&self, place: &str) -> usize {
        self.text.rfind(&place.replace('|', "")).expect(place) + place.find('|').unwrap()
    }

    fn ask_at(&mut self, method: &str, offset: usize, mut params: Value) -> Result<Value, Value> {
        params["position"] = self.position(offset);
        self.editor.ask(method, params)
    }

    fn ask(&mut self, method: &str, place: &str) -> Value {
        self.ask_at(method, self.cursor(place), json!({})).unwrap()
    }

    fn edited(&self, edits: &Value) -> String {
        let mut text = self.text.clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            text.replace_range(self.range(&edit["range"]), edit["newText"].as_str().unwrap());
        }
        text
    }

    /// The renamed text, or the reason for a refusal.
    fn rename(&mut self, place: &str, name: &str) -> Result<String, String> {
        match self.ask_at("rename", self.cursor(place), json!({ "newName": name })) {
            Ok(edit) => Ok(self.edited(&edit["changes"][URI])),
            Err(error) => Err(error["message"].as_str().unwrap().to_owned()),
        }
    }

    /// The title and the result of each quick fix.
    fn fixes(&mut self, range: &Value) -> Vec<(String, String)> {
        let params = json!({ "range": range, "context": { "diagnostics": [] } });
        let actions = self.editor.ask("codeAction", params).unwrap();
        let applied = |action: &Value| {
            let title = action["title"].as_str().unwrap().to_owned();
            (title, self.edited(&action["edit"]["changes"][URI]))
        };
        actions.as_array().unwrap().iter().map(applied).collect()
    }

    fn suggestions(&mut self, place: &str) -> Vec<String> {
        strings(&self.ask("completion", place), "label")
    }
}

fn strings(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

fn formatting_options() -> Value {
    json!({ "options": { "tabSize": 2, "insertSpaces": true } })
}
