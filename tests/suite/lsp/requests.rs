//! Each request, in each language and each unit of columns.

use lamb_frontend::editor::{Index, Meaning};
use lamb_frontend::{Language, SymbolKind};
use serde_json::{Value, json};

use super::{Buffer, PROGRAMS, formatting_options, strings};

/// Each program is tried as it is, and with a syntax error and a type error that are elsewhere.
fn in_each(test: impl Fn(&mut Buffer, &str)) {
    for encoding in [None, Some("utf-8"), Some("utf-32")] {
        let mut buffer = Buffer::new(encoding);
        for (language, text) in PROGRAMS {
            assert_eq!(buffer.open(language, text), [Value::Null; 0]);
            test(&mut buffer, language);
            let broken = text.replace(" apart;", " apart +;").replace("(apart)", "(apart apart)");
            assert_eq!(buffer.open(language, &broken.replace("(1)", "(1, 1)")).len(), 2);
            test(&mut buffer, language);
        }
    }
}

#[test]
fn a_name_leads_to_its_declaration_and_its_uses() {
    in_each(|buffer, _| {
        let declaration = buffer.text.find("total").unwrap();
        let call = buffer.cursor("|total(");
        for place in ["|total(other", "tot|al(other", "total|(other"] {
            let found = buffer.ask("definition", place);
            assert_eq!(buffer.range(&found["range"]), declaration..declaration + 5);
        }
        let mut starts = |method: &str, params: Value| {
            let found = buffer.ask_at(method, call, params).unwrap();
            let places = found.as_array().unwrap().iter();
            places.map(|each| buffer.range(&each["range"]).start).collect::<Vec<_>>()
        };
        let context = |includes: bool| json!({ "context": { "includeDeclaration": includes } });
        assert_eq!(starts("references", context(true)), [declaration, call]);
        assert_eq!(starts("references", context(false)), [call]);
        assert_eq!(starts("documentHighlight", json!({})), [declaration, call]);
        let parameter = buffer.ask("definition", "|apart");
        assert_eq!(Some(buffer.range(&parameter["range"]).start), buffer.text.find("apart"));
        assert_eq!(buffer.ask("definition", "é|🦆"), Value::Null);
    });
}

#[test]
fn a_rename_changes_every_use_or_is_refused() {
    in_each(|buffer, _| {
        let word = buffer.ask("prepareRename", "to|tal(other");
        assert_eq!(&buffer.text[buffer.range(&word)], "total");
        assert_eq!(buffer.rename("|total(other", "sum"), Ok(buffer.text.replace("total", "sum")));
        assert_eq!(buffer.rename("|second", "apart"), Ok(buffer.text.replace("second", "apart")));
        assert_eq!(buffer.rename("|apart", "n"), Ok(buffer.text.replace("apart", "n")));
        assert!(buffer.rename("|second", "first").unwrap_err().contains("declared twice"));
        assert!(buffer.rename("|total(other", "other").is_err());
    });
}

#[test]
fn completion_offers_what_is_in_scope() {
    in_each(|buffer, language| {
        let inside = buffer.suggestions("sec|ond");
        let keyword = if language == "patito" { "si" } else { "if" };
        let has = |list: &[String], word: &str| list.iter().any(|each| each == word);
        assert_eq!(inside[..2], ["first", "second"]);
        assert!(["total", "other", keyword].iter().all(|word| has(&inside, word)), "{inside:?}");
        assert!(!has(&inside, "apart") && !has(&buffer.suggestions("|total(other"), "first"));
        let typed = buffer.ask("completion", "tot|al(other")[0]["textEdit"]["range"].take();
        assert_eq!(&buffer.text[buffer.range(&typed)], "tot");
        assert!(buffer.suggestions("é🦆|").is_empty() && buffer.suggestions("Adds|").is_empty());
    });
}

#[test]
fn signature_help_follows_the_argument() {
    in_each(|buffer, _| {
        for (place, wanted) in
            [("total(|other", "first"), ("other(|1", "apart"), ("1), |", "second")]
        {
            let help = buffer.ask("signatureHelp", place);
            let parameters = strings(&help["signatures"][0]["parameters"], "label");
            let active = &parameters[help["activeParameter"].as_u64().unwrap() as usize];
            assert!(active.contains(wanted), "{place}: {help}");
        }
        assert_eq!(buffer.ask("signatureHelp", "Adds|"), Value::Null);
    });
}

#[test]
fn an_error_lies_after_the_emoji_and_its_fix_mends_it() {
    for encoding in [None, Some("utf-8"), Some("utf-32")] {
        let mut buffer = Buffer::new(encoding);
        for (language, text) in PROGRAMS {
            let errors = buffer.open(language, &text.replace("total(other", "totl(other"));
            let [error] = &errors[..] else { panic!("{errors:?}") };
            assert_eq!(&buffer.text[buffer.range(&error["range"])], "totl");
            assert_eq!(error["severity"], 1);
            assert_eq!(
                buffer.fixes(&error["range"]),
                [("Change `totl` to `total`".into(), text.into())]
            );
            let mended = buffer.editor.change(json!({ "range": error["range"], "text": "total" }));
            assert_eq!(mended, [Value::Null; 0]);
            let unused = text.replace(" apart;", " 1;").replace("(apart)", "(1)");
            assert_eq!(buffer.editor.change(json!({ "text": unused }))[0]["severity"], 2);
        }
    }
}

#[test]
fn formatting_gives_what_fmt_gives() {
    in_each(|buffer, id| {
        let edits = buffer.editor.ask("formatting", formatting_options()).unwrap();
        let expected = Language::from_id(id).unwrap().format(&buffer.text).ok();
        assert_eq!((!edits.is_null()).then(|| buffer.edited(&edits)), expected);
    });
}

/// Hover on every word, the outline, and the colours, as text.
#[test]
fn what_is_shown() {
    for (language, text) in PROGRAMS {
        let [shown, others @ ..] = [None, Some("utf-8"), Some("utf-32")].map(|encoding| {
            let mut buffer = Buffer::new(encoding);
            buffer.open(language, text);
            [hovers(&mut buffer), outline(&mut buffer), colours(&mut buffer)].join("\n")
        });
        assert!(others.iter().all(|other| *other == shown));
        insta::assert_snapshot!(language, shown);
    }
}

fn hovers(buffer: &mut Buffer) -> String {
    let mut all = Vec::new();
    for (offset, _) in buffer.text.clone().char_indices() {
        let hover = buffer.ask_at("hover", offset, json!({})).unwrap();
        let line = hover["contents"]["value"].as_str().map(|text| {
            format!(
                "{}: {}\n",
                &buffer.text[buffer.range(&hover["range"])],
                text.replace('\n', " ")
            )
        });
        all.extend(line.filter(|line| !all.contains(line)));
    }
    all.concat()
}

fn outline(buffer: &mut Buffer) -> String {
    let symbols = buffer.editor.ask("documentSymbol", json!({})).unwrap();
    let line = |symbol: &Value| {
        assert_eq!(symbol["name"], buffer.text[buffer.range(&symbol["selectionRange"])]);
        let children = strings(&symbol["children"], "name").join(" ");
        format!("{} {} [{children}]\n", symbol["kind"], symbol["detail"])
    };
    symbols.as_array().unwrap().iter().map(line).collect()
}

fn colours(buffer: &mut Buffer) -> String {
    let data = buffer.editor.ask("semanticTokens/full", json!({})).unwrap()["data"].take();
    let legend = &buffer.editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let numbers = serde_json::from_value::<Vec<usize>>(data).unwrap();
    let mut line = 0;
    let mut column = 0;
    let token = |&[down, right, length, kind, modifiers]: &[usize; 5]| {
        line += down;
        column = if down == 0 { column + right } else { right };
        let [start, end] = [column, column + length]
            .map(|column| buffer.offset(&json!({ "line": line, "character": column })));
        let kind = legend[kind].as_str().unwrap();
        let marks = ["", "!", "*"][modifiers];
        format!("{}{}:{kind}{marks}", if down == 0 { " " } else { "\n" }, &buffer.text[start..end])
    };
    numbers.as_chunks().0.iter().map(token).collect()
}

#[test]
fn every_request_is_answered_on_every_prefix_as_a_program_is_typed() {
    let mut buffer = Buffer::new(None);
    for (language, text) in PROGRAMS {
        let mut errors = buffer.open(language, "");
        for character in text.chars() {
            let end = buffer.position(buffer.text.len());
            let typed = json!({ "range": { "start": end, "end": end }, "text": character });
            errors = buffer.editor.change(typed);
            buffer.text.push(character);
            errors.iter().for_each(|error| _ = buffer.fixes(&error["range"]));

            let mut params = formatting_options();
            params["newName"] = "x".into();
            params["context"] = json!({ "includeDeclaration": true });
            for method in "hover definition references documentHighlight completion signatureHelp \
                documentSymbol semanticTokens/full formatting prepareRename rename"
                .split_whitespace()
            {
                let answer = buffer.ask_at(method, buffer.text.len(), params.clone());
                let is_refusal =
                    |error: &Value| error["code"] == -32803 && method.ends_with("ename");
                assert!(answer.as_ref().err().is_none_or(is_refusal), "{method}: {answer:?}");
            }
            // The names of a function are offered while its body is still open.
            let last_line = buffer.text.rsplit('\n').next().unwrap();
            if last_line.matches("first").count() == 2 && last_line.matches("second").count() == 1 {
                let offered = buffer.ask_at("completion", buffer.text.len(), json!({})).unwrap();
                assert!(strings(&offered, "label").contains(&"second".into()), "{}", buffer.text);
            }
            if buffer.text.ends_with("total(other(1), ") {
                assert_eq!(
                    buffer.ask("signatureHelp", "1), |")["activeParameter"],
                    1,
                    "{language}"
                );
            }
        }
        assert_eq!(errors, [Value::Null; 0]);
    }
}

/// A line in the middle of a program is typed anew, in an editor that closes no brackets.
#[test]
fn a_function_keeps_its_names_while_one_of_its_lines_is_unfinished() {
    let mut total = 0;
    let mut lost = Vec::new();
    for path in crate::process::files_under("examples", &crate::process::SOURCE_EXTENSIONS) {
        let language =
            Language::from_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let whole = Index::new(language, &text);
        for (_, token) in language.tokens(&text).unwrap() {
            let cursor = token.end();
            let line_end = token.end() + text[token.end()..].find('\n').unwrap();
            let cut = Index::new(language, &format!("{}{}", &text[..cursor], &text[line_end..]));
            let names = |index: &Index| -> Vec<String> {
                let all = index.suggestions(cursor).into_iter();
                let parameters = all.filter(|each| {
                    each.meaning
                        .and_then(Meaning::symbol)
                        .is_some_and(|own| own.kind == SymbolKind::Parameter)
                });
                parameters.map(|each| each.word.to_owned()).collect()
            };
            let line = &text[text[..cursor].rfind('\n').map_or(0, |end| end + 1)..cursor];
            if line.starts_with(' ') && !names(&whole).is_empty() {
                total += 1;
                lost.extend((names(&cut) != names(&whole)).then(|| line.to_owned()));
            }
        }
    }
    println!("{} of {total}: {lost:#?}", lost.len());
    assert!(total > 500 && lost.len() * 100 < total, "{} of {total}", lost.len());
}
