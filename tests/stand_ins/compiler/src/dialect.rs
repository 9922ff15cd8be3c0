//! One student's spelling of the language and habits of output, picked by a seed.

/// What a keyword does. The order is that of the word lists below.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Program,
    Var,
    Int,
    Float,
    Void,
    Main,
    End,
    If,
    Else,
    While,
    Do,
    Print,
    Return,
    Then,
}

const ENGLISH: &str = "program var int float void main end if else while do print return then";
const SPANISH: &str =
    "programa vars entero flotante nula inicio fin si sino mientras haz escribe regresa entonces";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vars {
    Once,
    Each,
    Colon,
    Braces,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loop {
    WhileDo,
    While,
    DoWhile,
}

#[derive(Clone, Copy)]
pub(crate) enum Floats {
    Python,
    Go,
    SixDecimals,
}

#[derive(Clone, Copy)]
pub(crate) enum Errors {
    Stderr,
    Stdout { status: u8 },
}

/// The marks of a function's body: before its locals, before its statements, and after them.
pub(crate) type Body = [&'static [&'static str]; 3];

const BRACKETS: Body = [&["["], &["{"], &["}", "]"]];
const VARS_INSIDE: Body = [&["{"], &[], &["}"]];
const INNER_BRACES: Body = [&["{"], &["{"], &["}", "}"]];
const VARS_FIRST: Body = [&[], &["{"], &["}"]];

pub(crate) struct Habits {
    pub(crate) listing: bool,
    pub(crate) farewell: bool,
    pub(crate) prefix: &'static str,
    pub(crate) item_per_line: bool,
    pub(crate) floats: Floats,
    pub(crate) errors: Errors,
}

pub(crate) struct Dialect {
    /// The keyword of each role, which is empty if the dialect has none.
    words: Vec<String>,
    pub(crate) main_parentheses: bool,
    pub(crate) main_braces: bool,
    /// The mark after `end`, which may be empty.
    pub(crate) ending: &'static str,
    pub(crate) vars: Vars,
    pub(crate) type_first: bool,
    pub(crate) then_after_else: bool,
    pub(crate) looping: Loop,
    /// The marks after an `if`, a loop that tests first and a function, which may be empty.
    pub(crate) after_if: &'static str,
    pub(crate) after_loop: &'static str,
    pub(crate) after_function: &'static str,
    pub(crate) body: Body,
    pub(crate) not_equal: &'static str,
    pub(crate) quote: char,
    pub(crate) float_division: bool,
    pub(crate) habits: Habits,
}

/// A SplitMix64 generator. With no state it always makes the first choice, which is the course's.
struct Dice(Option<u64>);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        let Some(state) = &mut self.0 else { return choices[0] };
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        choices[((mixed ^ (mixed >> 31)) % choices.len() as u64) as usize]
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.pick(&Vec::from_iter(1..=count)) == count
    }
}

impl Dialect {
    pub(crate) fn course() -> Self {
        Self::roll(Dice(None))
    }

    pub(crate) fn from_seed(seed: u64) -> Self {
        Self::roll(Dice(Some(seed)))
    }

    fn roll(mut dice: Dice) -> Self {
        let spanish = dice.one_in(3);
        let mut words: Vec<_> = if spanish { SPANISH } else { ENGLISH }.split(' ').collect();
        let others: [(Role, usize, &[&str]); 5] = [
            (Role::Program, 6, &["programa"]),
            (Role::Print, 3, &["write", "imprime", "cout", "muestra"]),
            (Role::Main, 4, &["begin", "principal", ""]),
            (Role::Return, 4, &["retorna", "ret"]),
            (Role::Then, 2, if spanish { &["haz"] } else { &["then"] }),
        ];
        for (role, odds, choices) in others {
            if dice.one_in(odds) {
                words[role as usize] = dice.pick(choices);
            }
        }
        if !dice.one_in(if spanish { 2 } else { 5 }) {
            words[Role::Then as usize] = "";
        }
        let has_main = !words[Role::Main as usize].is_empty();
        let spell = if dice.one_in(8) { str::to_uppercase } else { str::to_owned };
        let stdout = |status| Errors::Stdout { status };
        Self {
            main_parentheses: has_main && dice.one_in(4),
            main_braces: !has_main || !dice.one_in(5),
            ending: dice.pick(&["", "", "", "", ";", "."]),
            vars: dice.pick(&[Vars::Once, Vars::Once, Vars::Each, Vars::Colon, Vars::Braces]),
            type_first: dice.one_in(4),
            then_after_else: words[Role::Then as usize] == "haz",
            looping: dice.pick(&[Loop::WhileDo, Loop::WhileDo, Loop::While, Loop::DoWhile]),
            after_if: dice.pick(&[";", ";", ""]),
            after_loop: dice.pick(&[";", ";", ""]),
            after_function: dice.pick(&[";", ";", ""]),
            body: dice.pick(&[BRACKETS, BRACKETS, VARS_INSIDE, INNER_BRACES, VARS_FIRST]),
            not_equal: dice.pick(&["!=", "!=", "!=", "<>"]),
            quote: dice.pick(&['"', '"', '"', '\'']),
            float_division: dice.one_in(3),
            habits: Habits {
                listing: dice.one_in(3),
                farewell: dice.one_in(3),
                prefix: dice.pick(&["", "", "", "", "> ", "Output: "]),
                item_per_line: dice.one_in(3),
                floats: dice.pick(&[Floats::Python, Floats::Go, Floats::SixDecimals]),
                errors: dice.pick(&[Errors::Stderr, Errors::Stderr, stdout(0), stdout(1)]),
            },
            words: words.into_iter().map(spell).collect(),
        }
    }

    pub(crate) fn word(&self, role: Role) -> &str {
        &self.words[role as usize]
    }

    pub(crate) fn keywords(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str).filter(|word| !word.is_empty())
    }
}
