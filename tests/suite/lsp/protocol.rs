//! The life of a session, and what goes wrong in one.

use serde_json::{Value, json};

use super::editor::{Editor, URI};
use super::{Buffer, formatting_options, strings};
use crate::process::LAMB;

fn code(answer: Result<Value, Value>) -> Value {
    answer.unwrap_err()["code"].take()
}

#[test]
fn a_session_starts_and_ends_in_order() {
    let mut editor = Editor::uninitialised(LAMB);
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));

    let mut editor = Editor::start(LAMB, json!({}));
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(editor.ask("documentSymbol", json!({}))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_fault_in_one_message_ends_nothing() {
    let mut editor = Editor::start(LAMB, json!({}));
    let far = json!({ "line": 99, "character": u32::MAX });
    assert_eq!(editor.ask("hover", json!({ "position": far })), Ok(Value::Null));
    editor.open("lambdish", "head([1])");
    assert_eq!(code(editor.ask("hover", json!({ "position": "here" }))), -32602);
    assert_eq!(code(editor.ask("fly", json!({}))), -32601);
    assert_eq!(editor.ask("hover", json!({ "position": far })), Ok(Value::Null));
    editor.send("{ not JSON");
    assert_eq!(editor.receive()["error"]["code"], -32700);
    editor.notify("$/cancelRequest", json!({ "id": 1 }));
    editor.notify("textDocument/didChange", json!({}));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    assert_eq!(
        editor.change(json!({ "range": { "start": far, "end": far }, "text": "(" })).len(),
        1
    );

    let hover = editor.ask("hover", json!({ "position": { "line": 0, "character": 0 } })).unwrap();
    assert_eq!(hover["contents"]["kind"], "plaintext");
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.diagnostics(), [Value::Null; 0]);
}

#[test]
fn the_language_comes_from_the_client_then_the_extension_then_the_text() {
    let mut editor = Editor::start(LAMB, json!({}));
    let mut errors = |name: &str, language: &str, text: &str| {
        let item = json!({ "uri": format!("file:///{name}"), "languageId": language, "version": 0, "text": text });
        editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
        editor.diagnostics().len()
    };
    assert_eq!(errors("a.ly", "lambdish", "+(1, 2)"), 0);
    assert_eq!(errors("a.%F0%9F%A6%86", "plaintext", "+(1, 2)"), 1);
    assert_eq!(errors("a.txt", "plaintext", "main { out(x); }"), 1);
    assert_eq!(errors("a.txt", "plaintext", "Dear diary."), 0);
}

#[test]
fn cr_lf_moves_no_position_and_is_kept() {
    let mut buffer = Buffer::new(None);
    let errors = buffer.open("luyer", "main {\r\nout(\"é\"); out(x);\r\n}\r\n");
    assert_eq!(&buffer.text[buffer.range(&errors[0]["range"])], "x");
    let edits = buffer.editor.ask("formatting", formatting_options()).unwrap();
    assert_eq!(buffer.edited(&edits), "main {\r\n  out(\"é\");\r\n  out(x);\r\n}\r\n");
}

#[test]
fn a_client_that_cannot_nest_symbols_gets_a_list() {
    let mut editor = Editor::start(LAMB, json!({}));
    editor.open("lambdish", "func f :: num n => num (f(n))\nf(1)");
    let symbols = editor.ask("documentSymbol", json!({})).unwrap();
    assert_eq!(strings(&symbols, "name"), ["f", "n"]);
    assert_eq!(symbols[1]["containerName"], "f");
}

#[test]
fn a_lambda_sees_its_own_parameters_only() {
    let mut buffer = Buffer::new(None);
    buffer.open("lambdish", "func f :: (num => num) g => num ((# num x => num (x))(g(1)))\nf(f)");
    assert_eq!(buffer.suggestions("num (|x)")[..2], ["x", "f"]);
    assert_eq!(buffer.suggestions("(|g(1)")[..2], ["g", "f"]);
    assert_eq!(buffer.ask("signatureHelp", "g(|1")["signatures"][0]["label"], "(num => num) g");
}

#[test]
fn a_uri_comes_back_as_the_client_spelled_it() {
    for uri in
        ["file:///c:/mis tareas/[1] año.ly", "file:///C#/100%/a.ly", "git:/a.ly?{\"ref\":\"~\"}"]
    {
        let mut editor = Buffer::new(None).editor;
        let text = "int : n; int : n; main { out(n) }";
        let item = json!({ "uri": uri, "languageId": "plaintext", "version": 0, "text": text });
        editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
        let published = editor.receive()["params"].take();
        assert_eq!(published["uri"], uri);
        assert_eq!(published["diagnostics"][0]["relatedInformation"][0]["location"]["uri"], uri);

        let start = json!({ "line": 0, "character": 6 });
        let params = json!({
            "textDocument": { "uri": uri },
            "position": start,
            "range": { "start": start, "end": start },
            "context": { "diagnostics": published["diagnostics"] },
        });
        assert_eq!(editor.request("textDocument/definition", params.clone()).unwrap()["uri"], uri);
        let actions = editor.request("textDocument/codeAction", params).unwrap();
        assert_eq!(actions[0]["edit"]["changes"][uri][0]["newText"], ";");
    }
}

#[test]
fn a_client_is_offered_only_what_it_has_announced() {
    let modern = Buffer::new(None).editor;
    assert_eq!(modern.capabilities["renameProvider"], json!({ "prepareProvider": true }));
    assert_eq!(modern.capabilities["codeActionProvider"]["codeActionKinds"], json!(["quickfix"]));

    let mut plain = Editor::start(LAMB, json!({}));
    assert_eq!(plain.capabilities["renameProvider"], true);
    assert_eq!(plain.capabilities.get("codeActionProvider"), None);
    let range = plain.open("luyer", "main { out(1) }")[0]["range"].take();
    let params = json!({ "range": range, "context": { "diagnostics": [] } });
    assert_eq!(plain.ask("codeAction", params), Ok(json!([])));
}

#[test]
fn formatting_indents_as_asked_but_not_inside_a_comment_or_a_string() {
    let mut buffer = Buffer::new(None);
    buffer.open(
        "japtor",
        "program p; function void main() {\n/* a\n    b */\nif (true) { write('c\n    d'); } }",
    );
    for (size, spaces, step) in [(4, true, "    "), (3, true, "   "), (4, false, "\t")] {
        let options = json!({ "options": { "tabSize": size, "insertSpaces": spaces } });
        let edits = buffer.editor.ask("formatting", options).unwrap();
        let expected = "program p;\nfunction void main() {\n>/* a\n    b */\n>if (true) {\n>>write('c\n    d');\n>}\n}\n";
        assert_eq!(buffer.edited(&edits), expected.replace('>', step));
    }
    let options = json!({ "options": { "tabSize": 0, "insertSpaces": true } });
    assert_eq!(code(buffer.editor.ask("formatting", options)), -32803);
}

#[cfg(unix)]
#[test]
fn the_server_sees_lamb_toml_come_change_and_go() {
    let folder = crate::process::Folder::with("mis programas/a.duck", "");
    let uri = format!("file://{}", folder.path("mis%20programas/a.duck").display());
    let mut editor = Editor::start(LAMB, json!({}));
    let text = "program p; main { muestra(1); } end";
    let item = json!({ "uri": uri, "languageId": "babyduck", "version": 0, "text": text });
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let mut after = |profile: Option<&str>| {
        // A rename replaces the file in one step, so the server never sees half of it.
        match profile {
            Some(text) => std::fs::write(folder.path("new"), text)
                .and_then(|()| std::fs::rename(folder.path("new"), folder.path("lamb.toml")))
                .unwrap(),
            None => _ = std::fs::remove_file(folder.path("lamb.toml")),
        }
        strings(&editor.diagnostics().into(), "message")
    };
    assert!(after(None)[0].contains("`muestra` is not declared"));
    assert_eq!(after(Some("[words]\nprint = [\"muestra\"]")), [""; 0]);
    assert!(after(Some("\nwords = 1"))[0].contains("lamb.toml:2:"));
    assert_eq!(after(None).len(), 1);
}
