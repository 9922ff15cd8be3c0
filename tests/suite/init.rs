//! `lamb init` works out a dialect from programs, and writes it as a `lamb.toml`.

use lamb_frontend::dialect::{
    Block, Case, Dialect, Keywords, Loop, NotEqual, Quotes, Role, Routine, Section,
};
use lamb_frontend::printer::{Layout, print};
use lamb_frontend::{Language, Options, Unit};
use lamb_generator::Generator;
use lamb_profile::ProfileFile;

use crate::process::Folder;
use crate::seeds::seeds;

const BABYDUCK: Language = Language::BABYDUCK;

/// Where a word stands cannot tell `true` from `false`, or `and` from `or`, so those stay known.
pub(crate) fn random_dialect(random: &mut fastrand::Rng, makes_up_words: bool) -> Dialect {
    let main_keyword = random.u8(..4) > 0;
    let main_braces = random.u8(..4) > 0;
    let end_keyword = random.u8(..4) > 0;
    let bodies = [
        Routine::Brackets,
        Routine::VarsFirst,
        Routine::VarsInside,
        Routine::InnerBraces,
        Routine::VarsInBrackets,
        Routine::AllInBrackets,
        Routine::ClosingWord,
    ];
    let mut dialect = Dialect {
        keywords: random.choice([Keywords::English, Keywords::Spanish]).unwrap(),
        case: random.choice(Case::ALL).unwrap(),
        colon_after_name: random.bool(),
        main_keyword,
        main_parentheses: random.bool(),
        main_braces,
        main_brackets: random.bool(),
        semicolon_after_main: random.bool(),
        end_keyword,
        ending: random.choice(["", ";", "."]).unwrap().to_owned(),
        var: random
            .choice([Section::Once, Section::Each, Section::Colon, Section::Braces])
            .unwrap(),
        type_first: random.bool(),
        colon_after_type: random.bool(),
        name_lists: random.bool(),
        blocks: random.choice([Block::Braces, Block::Brackets]).unwrap(),
        else_if: random.bool(),
        semicolon_before_else: random.bool(),
        semicolon_after_if: random.bool(),
        loop_form: random.choice([Loop::WhileDo, Loop::While]).unwrap(),
        semicolon_after_loop: random.bool(),
        colon_after_header: random.bool(),
        result_last: random.bool(),
        function_body: random.choice(bodies).unwrap(),
        semicolon_after_function: random.bool(),
        quotes: random.choice([Quotes::Double, Quotes::Single]).unwrap(),
        not_equal: random.choice([NotEqual::Bang, NotEqual::Diamond]).unwrap(),
        ..Dialect::default()
    };
    let undecidable = [Role::True, Role::False, Role::And, Role::Or];
    for role in Role::all().filter(|role| !undecidable.contains(role)) {
        let made_up: String = "zq".chars().chain((0..5).map(|_| random.lowercase())).collect();
        let known = random.choice(role.known_words()).unwrap().to_string();
        match random.u8(..4) {
            0 => {}
            1.. if makes_up_words => _ = dialect.words.insert(role, vec![made_up]),
            _ => _ = dialect.words.insert(role, vec![known]),
        }
    }
    dialect
}

fn in_dialect(unit: Unit<'_>, dialect: &Dialect) -> String {
    let tree = BABYDUCK.imperative_tree(unit).unwrap();
    let tree = tree.unwrap_or_else(|errors| {
        panic!("{:?}\n{}\n{:?}", errors[0], unit.text, unit.options.words)
    });
    print(&tree, BABYDUCK, dialect, Layout::Spacious)
}

#[test]
fn random_trees_in_a_random_dialect_with_made_up_keywords_are_read_back() {
    let plain = Dialect::default();
    for seed in seeds(20) {
        let dialect = random_dialect(&mut fastrand::Rng::with_seed(seed), true);
        let generator = Generator::of("babyduck").unwrap();
        let programs = generator.programs(seed).map(|each| each.text);
        let programs: Vec<_> = programs.filter(|text| text.lines().count() < 80).take(8).collect();
        let texts: Vec<_> = programs.iter().map(|text| in_dialect(text.into(), &dialect)).collect();
        let draft = lamb_profile::draft(&Vec::from_iter(texts.iter().map(String::as_str)));
        let options = ProfileFile::parse(&draft.text, true).unwrap().options();
        for (program, text) in programs.iter().zip(&texts) {
            let tree = BABYDUCK.imperative_tree(Unit::new(text, &options)).unwrap();
            let read_back = tree.map(|tree| print(&tree, BABYDUCK, &plain, Layout::Spacious));
            let is_same = read_back.is_ok_and(|back| back == in_dialect(program.into(), &plain));
            assert!(is_same, "seed {seed}\n{:?}\n{:?}\n{text}", dialect.words, options.words);
        }
    }
}

#[test]
fn the_dialect_that_is_reported_writes_a_program_as_it_was_and_can_be_formatted() {
    let options =
        Options { allows: [lamb_frontend::options::Allowance::NoEnd].into(), ..Options::default() };
    for seed in seeds(1000) {
        let dialect = Dialect {
            name_lists: true,
            ..random_dialect(&mut fastrand::Rng::with_seed(seed), false)
        };
        let program = Generator::of("babyduck").unwrap().program(seed).text;
        let text = in_dialect((&program).into(), &dialect);
        let unit = Unit::new(&text, &options);
        assert_eq!(
            in_dialect(unit, &Dialect::default()),
            in_dialect((&program).into(), &Dialect::default()),
            "{text}"
        );
        let again = in_dialect(unit, &lamb_frontend::dialect_of(&[unit]));
        assert!(
            again.split_whitespace().eq(text.split_whitespace()),
            "seed {seed}\n{text}\n{again}"
        );
        let formatted = BABYDUCK.format(unit).unwrap();
        assert_eq!(BABYDUCK.format(Unit::new(&formatted, &options)).unwrap(), formatted);
    }
}

#[test]
fn init_writes_the_words_and_says_what_it_found() {
    let folder =
        Folder::with("a.txt", "init p; val n : decimal; arranca { n = 2.5; dale(n); } acaba");
    let ran = folder.lamb(&["init", "a.txt"]);
    insta::assert_snapshot!(
        "found",
        format!("{}{}\n{}", ran.out, ran.err, folder.read("lamb.toml"))
    );
    folder.run(&["a.txt"], b"").prints("2.5\n");
    let generated = folder.lamb(&["gen", "--seed", "3"]).out;
    assert!(generated.starts_with("init ") && generated.ends_with("acaba\n"), "{generated}");

    let before = folder.read("lamb.toml");
    folder.lamb(&["init", "a.txt"]).fails(73, "there is a lamb.toml here already");
    assert_eq!(folder.read("lamb.toml"), before);
}

#[test]
fn init_says_when_a_role_is_a_guess() {
    let folder = Folder::with("a.duck", "program p; var n : cosa; main { n = 2; print(n); } end");
    assert!(
        folder
            .lamb(&["init", "a.duck"])
            .out
            .contains("`cosa` is the word for `int`, though that is a guess")
    );
    assert!(folder.read("lamb.toml").contains("int = [\"cosa\"]   # a guess: it could be `float`"));
}

#[test]
fn init_allows_what_the_programs_need_and_does_not_take_mistakes_for_words() {
    let program = |body: &str| format!("program p; var n : int; main {{ {body} }} end");
    let folder =
        Folder::with("t/needs.duck", program("n = 2.5; while (n) do { n = n - 1; print(n); }"))
            .and("t/misspelt.duck", program("whlie (n < 2) do { n = n + 1; }"))
            .and("t/undeclared.duck", program("show_it(n); n = n < 1;"))
            .and("t/comma.duck", "program p; var a b : int; main { } end");
    let ran = folder.lamb(&["init", "t"]);
    ran.fails(65, "`whlie` is not a keyword");
    assert!(ran.out.contains("accounts for 1 of 4 programs"), "{}", ran.out);
    assert!(["misspelt", "undeclared", "comma"].iter().all(|name| ran.out.contains(name)));
    let written = folder.read("lamb.toml");
    assert!(
        written.contains("allows = [\"float-in-int\", \"int-condition\"]")
            && !written.contains("[words]"),
        "{written}"
    );

    let hopeless = Folder::with("a.duck", program("n = ;"));
    hopeless.lamb(&["init", "a.duck"]).fails(65, "none was written");
    assert!(!hopeless.path("lamb.toml").exists());
}
