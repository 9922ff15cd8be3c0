//! `lamb serve` without a browser, so that it can be tested on every system. The page has its own
//! tests, in `tools/playground/web/tests`.

#![allow(clippy::unwrap_used)]

#[cfg(target_os = "linux")]
#[path = "support/refusals.rs"]
mod refusals;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tungstenite::Message;

struct Server {
    process: Child,
    address: String,
}

impl Server {
    fn start() -> Self {
        Self::start_with(&[])
    }

    fn start_with(variables: &[(&str, &str)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lamb"));
        command.envs(variables.iter().copied());
        let mut process =
            command.args(["serve", "--port", "0"]).stderr(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        Self { address: line.split('/').nth(2).expect(&line).to_owned(), process }
    }

    /// The body of the answer.
    fn request(&self, method_and_path: &str, body: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let headers = format!("Host: {}\r\nContent-Length: {}", self.address, body.len());
        write!(stream, "{method_and_path} HTTP/1.0\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        assert!(answer.starts_with("HTTP/1.0 200"), "{answer}");
        answer.split_once("\r\n\r\n").unwrap().1.to_owned()
    }

    /// The output of a run, and its last message.
    fn run(&self, language: &str, text: &str, mode: &str) -> (String, Value) {
        let url = format!("ws://{}/internal/session", self.address);
        let stream = TcpStream::connect(&self.address).unwrap();
        let (mut socket, _) = tungstenite::client(url, stream).unwrap();
        let job = json!({ "language": language, "text": text, "mode": mode, "seed": 0 });
        socket.send(Message::text(format!("{job}\n"))).unwrap();
        let mut output = String::new();
        loop {
            let text = socket.read().unwrap().into_text().unwrap();
            let message: Value = serde_json::from_str(&text).expect(&text);
            match message["kind"].as_str().unwrap() {
                "output" => output += message["text"].as_str().unwrap(),
                "waiting" => socket.send(Message::text("20\n")).unwrap(),
                _ => return (output, message),
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn it_serves_the_page_answers_and_runs_within_its_limits() {
    let server = Server::start();
    assert!(server.request("GET /", "").contains("<title>"));
    let question = json!({ "task": "check", "language": "lambdish", "text": "+(1)" });
    assert!(server.request("POST /internal/question", &question.to_string()).contains("failure"));
    for mode in ["interp", "jit"] {
        let program = "program p; main { var int n; read(n); print(\"año \", n + 1); }";
        let (output, ending) = server.run("roonie", program, mode);
        assert_eq!((output.as_str(), &ending["failure"]), ("año 21", &Value::Null));
        let (_, ending) = server.run("lambdish", "func f :: => num (+(1, f()))\nf()", mode);
        assert!(ending["failure"].to_string().contains("limit of 512M"), "{ending}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn it_does_so_where_resource_limits_are_refused() {
    refusals::refusing(
        refusals::Refusal::Limits,
        it_serves_the_page_answers_and_runs_within_its_limits,
    );
}

#[test]
fn a_misspelt_pass_is_reported_by_the_stages_that_optimise_and_by_no_other() {
    let server = Server::start_with(&[("LAMB_SKIP_PASSES", "inlien")]);
    let ask = |task: &str| {
        let question = json!({ "task": task, "language": "lambdish", "text": "+(1, 2)" });
        server.request("POST /internal/question", &question.to_string())
    };
    for task in ["opt", "clif", "asm"] {
        assert!(ask(task).contains("no optional pass"), "{task}: {}", ask(task));
    }
    assert!(ask("quads").starts_with(r#"{"answer":"#), "{}", ask("quads"));
}
