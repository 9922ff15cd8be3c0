//! Generates a parser from each language's `grammar.lalrpop`.
//!
//! LALRPOP cannot include one file in another. So this script first completes each grammar with
//! the parts that would be the same in all: the helper rules, and the declaration of the tokens.

#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const HELPERS: &str = include_str!("src/imperative/helpers.lalrpop");

/// Each language's folder, and the shared rules that its grammar uses.
const GRAMMARS: [(&str, &str); 5] = [
    ("babyduck", HELPERS),
    ("japtor", HELPERS),
    ("lambdish", ""),
    ("luyer", HELPERS),
    ("roonie", HELPERS),
];

fn main() -> Result<(), Box<dyn Error>> {
    let completed = PathBuf::from(env::var("OUT_DIR")?).join("grammars");
    for (language, helpers) in GRAMMARS {
        let path = format!("src/{language}/grammar.lalrpop");
        println!("cargo::rerun-if-changed={path}");
        let grammar = fs::read_to_string(&path)?;
        let (rules, terminals) = grammar.split_once("\nterminals {").ok_or("no terminals")?;
        let text = format!("{rules}\n{helpers}\n{}", extern_block(terminals));
        fs::create_dir_all(completed.join(language))?;
        fs::write(completed.join(language).join("grammar.lalrpop"), text)?;
    }
    lalrpop::Configuration::new().process_dir(completed)
}

/// Tells LALRPOP which `Token` each terminal matches. Every terminal is followed by a comma.
fn extern_block(terminals: &str) -> String {
    let terminals = terminals.lines().flat_map(|line| line.trim().strip_suffix(','));
    let patterns = terminals.flat_map(|line| line.split(", ")).map(|terminal| match terminal {
        "NAME" => "NAME => Token::Name(<&'s str>),".to_owned(),
        "INT" => "INT => Token::Int(<&'s str>),".to_owned(),
        "FLOAT" => "FLOAT => Token::Float(<&'s str>),".to_owned(),
        "TEXT" => "TEXT => Token::Text(<Rc<str>>),".to_owned(),
        "CHAR" => "CHAR => Token::Char(<Rc<str>>),".to_owned(),
        quoted => format!("{quoted} => Token::Fixed({quoted}),"),
    });
    let patterns: String = patterns.collect();
    let types = "type Location = usize; type Error = Box<Diagnostic>;";
    format!("extern {{ {types} enum Token<'s> {{ {patterns} }} }}")
}
