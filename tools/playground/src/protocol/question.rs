//! Answers the questions that need no run: a program's colours, its errors, and the stages of its
//! compilation.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lamb_driver::{Error, Notation, Program, Source, Status, inspect};
use lamb_ir::Verified;
use lamb_opt::Pass;
use lamb_opt::inspect::{Line, ssa_lines};
use serde::Deserialize;
use serde_json::{Value, json};

use super::catalog::catalog;
use super::reply::{self, Utf16Offsets};
use super::request::{self, Draft, needs_server};
use super::tree;

/// The parts that only `lamb serve` has. In a browser, the page supplies the files and there is no
/// JIT.
pub struct Host {
    /// The names and texts of the examples.
    pub examples: fn() -> Texts,
    /// The paths and texts of the manual's pages.
    pub manual: fn() -> Texts,
    pub optimiser: fn() -> Result<lamb_opt::Settings, Error>,
    pub cranelift_ir: Option<NativeStage>,
    pub assembly: Option<NativeStage>,
}

impl Host {
    pub const BROWSER: Self = Self {
        examples: Vec::new,
        manual: Vec::new,
        optimiser: || Ok(lamb_opt::Settings::default()),
        cranelift_ir: None,
        assembly: None,
    };
}

pub type Texts = Vec<(&'static str, &'static str)>;
type NativeStage = fn(&Verified, lamb_opt::Settings) -> Result<Vec<Line>, Error>;

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "snake_case")]
enum Question {
    Catalog {
        #[serde(default)]
        examples: Vec<(String, String)>,
    },
    Manual {
        page: String,
    },
    Decode {
        name: String,
        base64: String,
    },
    Highlight(Draft),
    Check(Draft),
    Tree(Draft),
    Tokens(Draft),
    Ast(Draft),
    Symbols(Draft),
    Quads(Draft),
    Classic(Draft),
    Directory(Draft),
    Opt {
        #[serde(flatten)]
        draft: Draft,
        after: Option<String>,
    },
    Clif(Draft),
    Asm(Draft),
}

pub fn answer(question: &str, host: &Host) -> Value {
    match request::parse(question).and_then(|question: Question| question.answer(host)) {
        Ok(answer) => json!({ "answer": answer }),
        Err(error) => json!({ "failure": reply::failure(&error) }),
    }
}

impl Question {
    fn answer(self, host: &Host) -> Result<Value, Error> {
        let native = |stage: Option<NativeStage>, draft: Draft| {
            let stage = stage.ok_or_else(needs_server)?;
            let lines = stage(&draft.compile()?.quads, (host.optimiser)()?)?;
            Ok(reply::lines(&draft.text, &lines))
        };
        Ok(match self {
            Self::Catalog { examples } => {
                let brought = examples.iter().map(|(name, text)| (name.as_str(), text.as_str()));
                catalog(brought.chain((host.examples)()).collect(), host.assembly.is_some())
            }
            Self::Manual { page } => {
                let mut pages = (host.manual)().into_iter();
                pages.find(|(path, _)| *path == page).map(|(_, text)| text).into()
            }
            Self::Decode { name, base64 } => decode(name, &base64)?,
            Self::Highlight(draft) => highlights(&draft)?,
            Self::Check(draft) => {
                reply::warnings(Program::check(draft.source()?, Some(draft.language()?))?)
            }
            Self::Tree(draft) => tree::of(&draft)?,
            Self::Tokens(draft) => {
                inspect::tokens(draft.source()?, Some(draft.language()?))?.into()
            }
            Self::Ast(draft) => inspect::tree(draft.source()?, Some(draft.language()?))?.into(),
            Self::Symbols(draft) => inspect::symbols(&draft.compile()?).into(),
            Self::Quads(draft) => reply::functions(&draft.compile()?),
            Self::Classic(draft) => reply::classic(&draft.compile()?),
            Self::Directory(draft) => match inspect::directory(&draft.compile()?) {
                Ok(tables) => tables.into(),
                Err(error) => {
                    format!("There is no directory, since {}.", reply::summary(&error)).into()
                }
            },
            Self::Opt { draft, after } => {
                let program = draft.compile()?;
                let after = after.as_deref().and_then(Pass::named);
                let lines = ssa_lines(&program.quads, (host.optimiser)()?, after);
                reply::lines(&draft.text, &lines)
            }
            Self::Clif(draft) => return native(host.cranelift_ir, draft),
            Self::Asm(draft) => return native(host.assembly, draft),
        })
    }
}

fn decode(name: String, base64: &str) -> Result<Value, Error> {
    let bytes = BASE64_STANDARD
        .decode(base64)
        .map_err(|cause| Error::new(Status::Usage, cause.to_string()))?;
    let source = Source::from_bytes(name, &bytes)?;
    let notation = Notation::recognise(&source, None);
    match notation {
        Some(notation) => notation.check_encoding(&source)?,
        None => source.check_encoding_outside(&[])?,
    }
    match notation.map(Notation::language) {
        Some(None) => {
            let message = format!(
                "`{}` holds quadruples, and the playground opens only source text",
                source.name
            );
            Err(Error::new(Status::Rejected, message).help("run it with `lamb run`"))
        }
        known => {
            Ok(json!({ "text": source.text, "language": known.flatten().map(|each| each.id()) }))
        }
    }
}

fn highlights(draft: &Draft) -> Result<Value, Error> {
    let offsets = Utf16Offsets::of(&draft.text);
    let parts = draft.language()?.highlights(&draft.text).into_iter();
    Ok(parts
        .map(|(kind, span)| json!([offsets.at(span.start()), offsets.at(span.end()), kind]))
        .collect())
}
