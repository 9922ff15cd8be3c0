//! JUnit XML, with the elements and attributes of Jenkins's `junit-10.xsd`.

use std::io;
use std::time::Duration;

use lamb_driver::render::printable;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::examiner::Outcome;
use crate::score::Grade;

type Xml = Writer<Vec<u8>>;

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub class: String,
    pub name: String,
    pub time: Duration,
    pub verdict: Verdict,
}

pub enum Verdict {
    Passed,
    Failed { reason: String, detail: String },
    Skipped(String),
}

impl Suite {
    pub fn of(grade: &Grade) -> Self {
        let cases = grade.results.iter().map(|result| {
            let group = grade.groups.iter().find(|group| group.cases.contains(&result.name));
            let verdict = match (&result.outcome, &grade.profile) {
                (Some(Outcome::Passed), _) => Verdict::Passed,
                (Some(Outcome::Skipped(reason)), _) => {
                    Verdict::Skipped(format!("for lack of {reason}"))
                }
                (Some(Outcome::Failed(own)), _) => {
                    let failure = group.map_or(&**own, |group| &group.failure);
                    Verdict::Failed { reason: failure.reason(), detail: failure.detail() }
                }
                (None, problem) => {
                    let reason = problem.as_ref().err().map(|problem| problem.summary.clone());
                    Verdict::Failed { reason: reason.unwrap_or_default(), detail: String::new() }
                }
            };
            Case {
                class: result.feature.to_owned(),
                name: result.name.clone(),
                time: result.time,
                verdict,
            }
        });
        Self { name: grade.name.clone(), cases: cases.collect() }
    }
}

pub fn document(name: &str, suites: &[Suite]) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_all(&mut writer, name, suites).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

fn write_all(writer: &mut Xml, name: &str, suites: &[Suite]) -> io::Result<()> {
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all: Vec<_> = suites.iter().flat_map(|suite| &suite.cases).collect();
    element(writer, "testsuites", &totals(name, &all), |writer| {
        suites.iter().try_for_each(|suite| {
            let skipped = suite
                .cases
                .iter()
                .filter(|case| matches!(case.verdict, Verdict::Skipped(_)))
                .count();
            let mut attributes = totals(&suite.name, &suite.cases.iter().collect::<Vec<_>>());
            attributes.push(("skipped", skipped.to_string()));
            element(writer, "testsuite", &attributes, |writer| {
                suite.cases.iter().try_for_each(|case| write_case(writer, case))
            })
        })
    })
}

fn totals(name: &str, cases: &[&Case]) -> Vec<(&'static str, String)> {
    let failures =
        cases.iter().filter(|case| matches!(case.verdict, Verdict::Failed { .. })).count();
    vec![
        ("name", xml_characters(name)),
        ("tests", cases.len().to_string()),
        ("failures", failures.to_string()),
        ("errors", "0".to_owned()),
        ("time", seconds(cases.iter().map(|case| case.time).sum())),
    ]
}

fn element(
    writer: &mut Xml,
    name: &str,
    attributes: &[(&str, String)],
    content: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    let attributes = attributes.iter().map(|(key, value)| (*key, value.as_str()));
    writer.create_element(name).with_attributes(attributes).write_inner_content(content).map(drop)
}

fn write_case(writer: &mut Xml, case: &Case) -> io::Result<()> {
    let attributes = [
        ("classname", case.class.clone()),
        ("name", xml_characters(&case.name)),
        ("time", seconds(case.time)),
    ];
    let (tag, message, text) = match &case.verdict {
        Verdict::Passed => {
            let attributes = attributes.iter().map(|(key, value)| (*key, value.as_str()));
            return writer
                .create_element("testcase")
                .with_attributes(attributes)
                .write_empty()
                .map(drop);
        }
        Verdict::Failed { reason, detail } => ("failure", reason, detail.as_str()),
        Verdict::Skipped(reason) => ("skipped", reason, ""),
    };
    element(writer, "testcase", &attributes, |writer| {
        let inner = writer
            .create_element(tag)
            .with_attribute(("message", xml_characters(message).as_str()));
        inner.write_text_content(BytesText::new(&xml_characters(text))).map(drop)
    })
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// XML cannot hold these at all, not even escaped.
fn xml_characters(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
