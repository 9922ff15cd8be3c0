//! Other encodings, line ends and spaces give the same results and line numbers as plain UTF-8.

use crate::process::{Folder, LAMB, finish, run};

/// Each prints something that is not ASCII. With `1` for `0`, it then fails on its last line.
const PROGRAMS: [(&str, &str); 7] = [
    ("a.lsh", "// año\nfunc f :: num n => char (if(<(n, 0), 'a', 'é'))\n\nf(/(7, -(1, 0)))\n"),
    ("a.ly", "# año\nmain {\n  out(\"é\");\n\n  out(7 / (1 - 0)); }\n"),
    ("a.duck", "program p; ** año\n**\nmain {\n  print('é');\n  print(7 / (1 - 0)); } end\n"),
    ("a.roonie", "program p; // año\nmain {\n  print(\"é\");\n\n  print(7 / (1 - 0)); }\n"),
    (
        "a.japtor",
        "program p; // año\nfunction void main() {\n  write(\"é\né\");\n  write(7 / (1 - 0)); }\n",
    ),
    (
        "a.obj",
        "3\nPrint -1 -1 16000\n- 15000 15001 10000\n/ 15000 10000 10001\n3\n'é' 16000\n1 15000\n0 15001\n",
    ),
    ("a.quads", "quads 1 # año\nfunc main()\nwrite \"é\"\n- 1 0 t\n/ 7 t t\nreturn\n"),
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn check(save: impl Fn(&str) -> Vec<u8>) {
    let place =
        |err: &str| err.lines().nth(1).map(|line| line.rsplit_once(':').unwrap().0.to_owned());
    for (name, clean) in PROGRAMS {
        let failing = clean
            .replace(" 0))", " 1))")
            .replace("- 1 0", "- 1 1")
            .replace("<(n, 1)", "<(n, 0)")
            .replace("\n0 15001", "\n1 15001");
        for (text, status) in [(clean, 0), (&failing, 70)] {
            let expected = run(name, text);
            let found = run(name, save(text));
            assert_eq!(expected.status, Some(status), "{}", expected.err);
            assert_eq!(
                (found.status, found.out, place(&found.err)),
                (expected.status, expected.out, place(&expected.err)),
                "{name}: {}",
                found.err
            );
        }
    }
}

#[test]
fn utf8_with_a_mark() {
    check(|text| format!("\u{feff}{text}").into());
}

#[test]
fn utf16_in_either_order_needs_its_mark() {
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        check(|text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), to_bytes));
        run("a.lsh", utf16("+(1, 2)", to_bytes))
            .fails(65, "UTF-16 without its byte-order mark")
            .fails(65, "in UTF-8");
    }
}

/// A text in UTF-8, but for one character that is saved as a byte of another encoding.
fn with_byte(text: &str, character: char, byte: u8) -> Vec<u8> {
    text.split(character).map(str::as_bytes).collect::<Vec<_>>().join(&byte)
}

#[test]
fn a_comment_may_be_in_any_encoding() {
    // These are `ñ` in Windows-1252, Mac Roman and code page 850.
    for byte in [0xf1, 0x96, 0xa4] {
        check(|text| with_byte(text, 'ñ', byte));
    }
    let folder = Folder::with("a.ly", "main { out(1); }");
    let object = folder.lamb(&["build", "a.ly", "-o", "-"]).out + "# año\n";
    run("a.obj", with_byte(&object, 'ñ', 0xf1)).prints("1 ");
}

#[test]
fn elsewhere_a_byte_that_is_not_utf8_is_named() {
    for (name, clean) in PROGRAMS {
        let line = clean[..clean.find('é').unwrap()].matches('\n').count() + 1;
        run(name, with_byte(clean, 'é', 0x8e))
            .fails(65, "the byte 0x8E is not UTF-8")
            .fails(65, &format!("{name}:{line}:"))
            .fails(65, "save it as UTF-8");
    }
    run("a.quads", b"quads 1\nfunc main()\nwrite \"# \xe9\"\nreturn\n").fails(65, "0xE9");
    run("a.txt", b"main { int : a\xf1o; out(1); }").fails(65, "0xF1");
    run("a.ly", b"main { out(\"\xef\xbf\xbd\"); } # \xe9").prints("\u{fffd} ");
}

#[test]
fn no_command_takes_a_stray_byte_for_a_character() {
    let source = b"func f :: => [char] ( \"caf\xe9\" )\nf()\n";
    let folder = Folder::with("a.lsh", source);
    for command in ["check", "fmt", "build", "repl", "emit tokens", "emit ast", "run --eval f()"] {
        let arguments: Vec<&str> = command.split(' ').chain(["a.lsh"]).collect();
        folder.lamb(&arguments).fails(65, "the byte 0xE9 is not UTF-8");
    }
    assert_eq!(std::fs::read(folder.path("a.lsh")).unwrap(), source);
    let typed = finish(folder.command(LAMB).arg("repl").write_stdin(&b"'\xe9'\n1 // \xe9\n"[..]));
    assert_eq!(typed.fails(0, "the byte 0xE9 is not UTF-8").out, "1\n");
}

#[test]
fn any_line_end_or_none_at_the_end() {
    check(|text| text.replace('\n', "\r\n").into());
    check(|text| text.replace('\n', "\r").into());
    check(|text| text.trim_end().into());
}

#[test]
fn no_break_and_zero_width_spaces_between_tokens() {
    check(|text| text.replace(' ', "\u{a0}").into());
    check(|text| text.replace(' ', "\u{200b} \u{feff}").into());
}

#[test]
fn a_no_break_space_in_a_string_is_kept() {
    run("a.ly", "main { out(\"a\u{a0}b\"); }").prints("a\u{a0}b ");
}

#[test]
fn characters_from_a_pdf_are_named_with_what_to_type() {
    for (name, clean) in &PROGRAMS[..5] {
        run(name, clean.replace('-', "−")).fails(65, "minus sign").fails(65, "`-`");
        run(name, format!("“{clean}")).fails(65, "left double quotation mark").fails(65, "`\"`");
    }
}

#[test]
fn what_is_no_program_is_called_what_it_is() {
    run("a.lsh", b"%PDF-1.7\n").fails(65, "`a.lsh` is a PDF document");
    run("a.duck", b"PK\x03\x04rest").fails(65, "a zip archive or an office document");
    run("a.obj", (0..=255).collect::<Vec<u8>>()).fails(65, "is a binary file");
    Folder::empty().run(&["."], b"").fails(66, "`.` is a folder");
    Folder::empty().run(&["b.lsh"], b"").fails(66, "cannot read `b.lsh`: no such file");
}
