//! A minimal editor that talks to a real `lamb lsp` process.

// The tests and the benchmark each use a part.
#![allow(dead_code)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub(crate) const URI: &str = "file:///mis%20programas/a%C3%B1o";

pub(crate) struct Editor {
    pub(crate) server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    pub(crate) capabilities: Value,
    last_id: u64,
}

impl Editor {
    pub(crate) fn uninitialised(lamb: &str) -> Self {
        let mut command = Command::new(lamb);
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let input = server.stdin.take().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Self { server, input, output, capabilities: Value::Null, last_id: 0 }
    }

    pub(crate) fn start(lamb: &str, capabilities: Value) -> Self {
        let mut editor = Self::uninitialised(lamb);
        let greeting = editor.request("initialize", json!({ "capabilities": capabilities }));
        editor.capabilities = greeting.unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn send(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.input.write_all(frame.as_bytes()).unwrap();
    }

    pub(crate) fn receive(&mut self) -> Value {
        let mut header = String::new();
        let mut blank = String::new();
        self.output.read_line(&mut header).and_then(|_| self.output.read_line(&mut blank)).unwrap();
        let length = header.strip_prefix("Content-Length: ").expect("the server has ended");
        let mut body = vec![0; length.trim().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The result, or else the error.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_id += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send(&request.to_string());
        let mut response = self.receive();
        assert_eq!(response["id"], self.last_id, "{response}");
        response.get_mut("result").map(Value::take).ok_or_else(|| response["error"].take())
    }

    /// A request about the open document.
    pub(crate) fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, Value> {
        params["textDocument"] = json!({ "uri": URI });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Opens a document, and returns its diagnostics.
    pub(crate) fn open(&mut self, language: &str, text: &str) -> Vec<Value> {
        let item = json!({ "uri": URI, "languageId": language, "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics()
    }

    pub(crate) fn change(&mut self, change: Value) -> Vec<Value> {
        let document = json!({ "uri": URI, "version": 1 });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
        self.diagnostics()
    }

    pub(crate) fn diagnostics(&mut self) -> Vec<Value> {
        let mut message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
