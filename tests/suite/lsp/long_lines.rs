//! The answers are right on a text that is one very long line.

use serde_json::{Value, json};

use super::{Buffer, formatting_options, strings};

#[test]
fn the_last_of_many_references_has_its_column() {
    let text = format!("int : total; main {{ {}}}", "out(\"é🦆\", total); ".repeat(5000));
    for encoding in [None, Some("utf-8"), Some("utf-32")] {
        let mut buffer = Buffer::new(encoding);
        buffer.open("luyer", &text);
        let last = buffer.cursor("|total");
        let params = json!({ "context": { "includeDeclaration": false } });
        let found = buffer.ask_at("references", last, params).unwrap();
        assert_eq!(found.as_array().unwrap().len(), 5000);
        assert_eq!(found[4999]["range"]["start"], buffer.position(last));
    }
}

/// An editor applies the edits of a formatting, and reports them all in one notification.
#[test]
fn the_edits_of_a_formatting_come_back_as_changes() {
    let mut buffer = Buffer::new(None);
    buffer.open("luyer", &format!("main{{{}}}", "out(\"é\"+\"🦆\");".repeat(1000)));
    let edits = buffer.editor.ask("formatting", formatting_options()).unwrap();
    let change = |edit: &Value| json!({ "range": edit["range"], "text": edit["newText"] });
    let changes: Vec<Value> = edits.as_array().unwrap().iter().rev().map(change).collect();
    assert!(changes.len() > 3000);
    let document = json!({ "uri": super::URI, "version": 1 });
    let params = json!({ "textDocument": document, "contentChanges": changes });
    buffer.editor.notify("textDocument/didChange", params);
    assert_eq!(buffer.editor.diagnostics(), [Value::Null; 0]);
    assert_eq!(buffer.editor.ask("formatting", formatting_options()), Ok(json!([])));
}

#[test]
fn of_many_fixes_on_a_line_the_nearest_are_offered() {
    let calls: String = (0..40).map(|n| format!("out(\"{n}\\n\"); ")).collect();
    let mut buffer = Buffer::new(None);
    let warnings = buffer.open("luyer", &format!("main {{ {calls}}}"));
    let fixes = buffer.fixes(&warnings[30]["range"]);
    assert_eq!(fixes.len(), 6);
    assert_eq!(fixes[0].1, buffer.text.replace("30\\n", "30/n"));
}

#[test]
fn a_comment_describes_the_first_function_on_the_next_line() {
    let mut buffer = Buffer::new(None);
    buffer.open("lambdish", "// One.\nfunc f :: => num (1) func g :: => num (2)\n+(f(), g())");
    let items = buffer.ask("completion", "+(|");
    assert_eq!(strings(&items, "label")[..2], ["f", "g"]);
    assert_eq!(items[0]["documentation"], "One.");
    assert_eq!(items[1].get("documentation"), None);
}
