//! Verdicts as text, and as JUnit XML.

use std::io;
use std::time::Duration;

use lamb_driver::Error;
use lamb_driver::render::printable;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::judge::Failure;

pub(super) struct Verdict {
    pub(super) name: String,
    pub(super) time: Duration,
    pub(super) failure: Option<Failure>,
}

pub(super) fn say(text: &str) -> Result<(), Error> {
    crate::cli::write_reasons(&printable(text))
}

pub(super) fn show_briefly(verdict: &Verdict) -> Result<(), Error> {
    verdict
        .failure
        .iter()
        .try_for_each(|failure| say(&format!("FAIL {}: {}\n", verdict.name, failure.reason)))
}

pub(super) fn show(verdict: &Verdict) -> Result<(), Error> {
    show_briefly(verdict)?;
    let indented =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    verdict.failure.iter().try_for_each(|failure| {
        say(&failure.detail.split_terminator('\n').chain([""]).map(indented).collect::<String>())
    })
}

pub(super) fn junit(verdicts: &[Verdict]) -> Vec<u8> {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_suite(&mut writer, verdicts).expect("writing to memory cannot fail");
    [writer.into_inner(), b"\n".to_vec()].concat()
}

fn write_suite(writer: &mut Writer<Vec<u8>>, verdicts: &[Verdict]) -> io::Result<()> {
    let (tests, failures) = (
        verdicts.len().to_string(),
        verdicts.iter().filter(|each| each.failure.is_some()).count().to_string(),
    );
    let counts =
        [("name", "lamb test"), ("tests", &tests), ("failures", &failures), ("errors", "0")];
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").with_attributes(counts).write_inner_content(|writer| {
        let cases = |writer: &mut Writer<Vec<u8>>| {
            verdicts.iter().try_for_each(|verdict| write_case(writer, verdict))
        };
        writer
            .create_element("testsuite")
            .with_attributes(counts)
            .write_inner_content(cases)
            .map(drop)
    })?;
    Ok(())
}

fn write_case(writer: &mut Writer<Vec<u8>>, verdict: &Verdict) -> io::Result<()> {
    let (name, time) =
        (xml_characters(&verdict.name), format!("{:.3}", verdict.time.as_secs_f64()));
    let case = writer.create_element("testcase").with_attributes([
        ("classname", "lamb"),
        ("name", &name),
        ("time", &time),
    ]);
    let Some(failure) = &verdict.failure else { return case.write_empty().map(drop) };
    let content = |writer: &mut Writer<Vec<u8>>| {
        let element = writer
            .create_element("failure")
            .with_attribute(("message", xml_characters(&failure.reason).as_str()));
        element.write_text_content(BytesText::new(&xml_characters(&failure.detail))).map(drop)
    };
    case.write_inner_content(content).map(drop)
}

/// XML cannot hold these at all, not even escaped.
fn xml_characters(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
