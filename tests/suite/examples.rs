//! `--eval`, and the examples in comments that `lamb test` checks with it.

use crate::process::Folder;

const LUYER: &str = "int : top = 10;\nfunc int : add(int : n) { ret top + n; }\n\
    func void : push(int : n) { top = n; out(\"pushed\", \"/n\"); }\nmain { out(\"main\"); }";
const BABYDUCK: &str = "program p; var top-most : int;\nint add(n : int) { return top-most + n; };\n\
    void push(n : int) { top-most = n; print(\"pushed\"); };\nmain { print(\"main\"); } end";
const PATITO: &str = "programa p; vars top : entero;\nentero add(n : entero) { regresa top + n; };\n\
    nula push(n : entero) { top = n; escribe(\"pushed\"); };\ninicio { escribe(\"main\"); } fin";
const ROONIE: &str = "program p; var int top;\nfunction int add(int n) { return top + n; }\n\
    function void push(int n) { top = n; print(\"pushed\\n\"); }\nmain { print(\"main\"); }";
const JAPTOR: &str = "program p; var int top;\nfunction int add(int n) { return top + n; }\n\
    function void push(int n) { assign top = n; write(\"pushed\"); }\n\
    function void main() { write(\"main\"); }";

#[test]
fn eval_runs_statements_and_prints_an_expression_in_place_of_main() {
    let sources = [
        ("ly", LUYER),
        ("duck", BABYDUCK),
        ("patito", PATITO),
        ("roonie", ROONIE),
        ("japtor", JAPTOR),
    ];
    for (extension, source) in sources {
        let name = format!("a.{extension}");
        let folder = Folder::with(&name, source);
        let eval = |code: &str| folder.run(&["--eval", code, &name], b"");
        let space = if extension == "ly" { " " } else { "" };
        let pushed = format!("pushed{space}\n");
        eval("push(4); add(1) * 2").prints(&format!("{pushed}10{space}\n"));
        eval("push(4)").prints(&pushed);
        eval("push(4);").prints(&pushed);
        eval("addd(1)").fails(65, "<eval>:1:1").fails(65, "did you mean `add`?");
        eval("add(1").fails(65, "<eval>:1:");
        eval("add(9223372036854775807) + add(1)").fails(70, "overflow");
    }
    let eval = |name: &str, source: &str, code: &str| {
        Folder::with(name, source).run(&["--eval", code, name], b"")
    };
    eval("a.ly", LUYER, "add(1)").prints("11 \n");
    eval("a.ly", LUYER, "out(top)").prints("10 ");
    eval(
        "a.duck",
        BABYDUCK,
        "top-most = 2; while (top-most < 9) do { top-most = add(5); } add(top-most-1)",
    )
    .prints("23\n");
    eval("a.patito", PATITO, "si (1 < 2) { escribe(add(3)); }").prints("3\n");
    eval("a.ly", "int : v[2, 3]; main { }", "fill(\"arange\", v); v").prints("0 1 2 \n3 4 5 \n");
    eval("a.roonie", "program p; var int v[2]; main { }", "v[1] = 7; v").prints("0 7\n");
    eval("a.japtor", "program p; var int v[2]; function void main() { }", "v").prints("0 0\n");
    eval("a.japtor", JAPTOR, "main()").prints("main\n");
}

#[test]
fn examples_in_comments_are_tests() {
    let lambdish = "// > half(3)\n// 1.500000\n// > half(4)\n// 3\n//\n// > \"ab\"\n// [a, b]\n\
        // > [\"ab\"]\n// [\"ab\"]\n// > head([num])\n// error: an empty list has no head\n\
        // > halve(1)\n// 0\n// > /(half(0), 0)\n// 0\nfunc half :: num n => num (/(n, 2))\n";
    let folder = Folder::with("a.lsh", lambdish)
        .and("b.ly", format!("# > add(1)\n# 11\n# > push(1); add(1)\n# pushed\n# 2\n{LUYER}"))
        .and("c.duck", format!("** > add(1) **\n** 1 **\n{BABYDUCK}"))
        .and("d.roonie", format!("/*\n * > add(2)\n * 2\n */\n{ROONIE}").replace('\n', "\r\n"))
        .and("e.japtor", format!("// > add(3)\n// 3\n{JAPTOR}"))
        .and("e.out", "something else\n");
    let ran = folder.lamb_line("test a.lsh b.ly c.duck d.roonie e.japtor");
    assert_eq!(ran.status, Some(1));
    insta::assert_snapshot!("verdicts", ran.out);
}

#[test]
fn a_program_with_nothing_to_compare_with_is_told_so() {
    let ran = Folder::with("a.lsh", "1").lamb_line("test a.lsh");
    assert!(ran.out.contains("no `// > CODE` examples and no .out file"), "{}", ran.out);
}

#[test]
fn text_prints_a_list_of_chars_as_it_is() {
    let folder = Folder::with("a.lsh", "func first :: [char] s => char (head(tail(s)))\n\"hi\"");
    let text = |code: &str| folder.run(&["--text", "--eval", code, "a.lsh"], b"");
    folder.run(&["a.lsh"], b"").prints("[h, i]\n");
    folder.run(&["--text", "a.lsh"], b"").prints("hi\n");
    folder.lamb(&["run", "--text", "a.lsh"]).prints("hi\n");
    text(r#""a\n\"é""#).prints("a\n\"é\n");
    text(r#"["a\n\"", ""]"#).prints("[\"a\\n\\\"\", \"\"]\n");
    text("\"\"").prints("\n");
    text("[1, 2]").prints("[1, 2]\n");
    text("first(\"h\")").fails(70, "first(\"h\")  called on line 1 of <eval>");
}
