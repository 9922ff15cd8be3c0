//! The spellings in which each probe of BabyDuck is tried, the likeliest first.

use lamb_frontend::dialect::{
    Block, Case, Comment, Dialect, Keywords, Logic, Loop, NotEqual, Quotes, Role, Routine, Section,
};
use lamb_profile::{Feature, ProfileFile};

use crate::own_programs::OwnPrograms;
use crate::profile::Profile;

const BOTH: &[bool] = &[true, false];

/// Some dialects. Each method makes more of them.
struct Choices(Vec<Dialect>);

impl Choices {
    fn of(dialect: &Dialect) -> Self {
        Self(vec![dialect.clone()])
    }

    /// Every combination of a dialect so far with one of the values.
    fn vary<T: Copy>(self, values: &[T], set: impl Fn(&mut Dialect, T)) -> Self {
        let with = |value: T| self.0.iter().cloned().map(move |dialect| (dialect, value));
        let pairs = values.iter().copied().flat_map(with);
        let varied = pairs.map(|(mut dialect, value)| {
            set(&mut dialect, value);
            dialect
        });
        Self(varied.collect())
    }

    /// Starts with the dialect as it is, and ends with other words for some roles.
    fn around(self, current: &Dialect, roles: &[Role]) -> Vec<Dialect> {
        [vec![current.clone()], self.0, other_words(current, roles)].concat()
    }
}

/// The dialect with all of some roles in the other language, and then with each known word for one.
fn other_words(dialect: &Dialect, roles: &[Role]) -> Vec<Dialect> {
    // The usual English word comes first, and the usual Spanish one second.
    let other = usize::from(dialect.keywords == Keywords::English);
    let translate =
        |dialect: Dialect, &role: &Role| with_word(&dialect, role, role.known_words()[other]);
    let translated = roles.iter().fold(dialect.clone(), translate);
    [translated]
        .into_iter()
        .chain(roles.iter().flat_map(|&role| each_word(dialect, role)))
        .collect()
}

fn each_word(dialect: &Dialect, role: Role) -> Vec<Dialect> {
    role.known_words().iter().map(|word| with_word(dialect, role, word)).collect()
}

fn with_word(dialect: &Dialect, role: Role, word: &str) -> Dialect {
    let mut changed = dialect.clone();
    changed.words.insert(role, vec![dialect.case.applied_to(word)]);
    changed
}

/// The dialects for a program that only prints.
pub(crate) fn frames(standard: &Profile, given: &ProfileFile, own: &OwnPrograms) -> Vec<Dialect> {
    let stated = &standard.syntax;
    if given.settles_syntax() || !standard.language.has_dialects() {
        return vec![stated.clone()];
    }
    let mut shown: Vec<_> = own.texts.iter().rev().map(|text| own.dialect([text])).collect();
    shown.iter_mut().for_each(|dialect| dialect.words.extend(stated.words.clone()));
    shown.extend(given.has_syntax().then(|| stated.clone()));
    let shown = Choices(shown).vary(&[false, true], |dialect, needs| dialect.needs_var |= needs);

    let mut keywords = [Keywords::English, Keywords::Spanish];
    if standard.language.is_spanish() {
        keywords.reverse();
    }
    let usual = || {
        let plain = Dialect { words: stated.words.clone(), ..Dialect::default() };
        Choices::of(&plain).vary(&keywords, |dialect, keywords| dialect.keywords = keywords)
    };
    let oddities: &[fn(&mut Dialect)] = &[
        |_| {},
        |dialect| dialect.needs_var = true,
        |dialect| dialect.ending = ";".to_owned(),
        |dialect| dialect.main_braces = false,
        |dialect| dialect.main_parentheses = true,
        |dialect| dialect.ending = ".".to_owned(),
        |dialect| dialect.main_returns = true,
        |dialect| {
            *dialect = Dialect { main_returns: true, ending: ";".to_owned(), ..dialect.clone() }
        },
        |dialect| *dialect = Dialect { needs_var: true, type_first: true, ..dialect.clone() },
        |dialect| *dialect = Dialect { needs_var: true, var: Section::Colon, ..dialect.clone() },
        |dialect| {
            *dialect = Dialect { main_braces: false, ending: ";".to_owned(), ..dialect.clone() }
        },
    ];
    // The first two differ in their words, so that a compiler's answers to them differ too.
    let first = Vec::from_iter(shown.0.first().cloned());
    let odd = usual().vary(oddities, |dialect, change| change(dialect));
    let mixed = usual().0.iter().flat_map(|dialect| each_word(dialect, Role::Program)).collect();
    [first, usual().0, shown.0, odd.0, mixed].concat()
}

/// One of the choices in a program that only prints.
pub(crate) struct Step {
    /// The role whose word is chosen, if the choice is one of words.
    pub(crate) role: Option<Role>,
    pub(crate) choices: fn(&Dialect) -> Vec<Dialect>,
}

/// Those choices, in the order in which a parser meets them.
pub(crate) const FRAME_STEPS: [Step; 5] = [
    Step {
        role: Some(Role::Program),
        choices: |dialect| {
            let cases = Choices::of(dialect).vary(&Case::ALL, |dialect, case| dialect.case = case);
            cases.0.iter().flat_map(|dialect| each_word(dialect, Role::Program)).collect()
        },
    },
    Step {
        role: Some(Role::Main),
        choices: |dialect| {
            [
                each_word(dialect, Role::Main),
                vec![Dialect { main_keyword: false, ..dialect.clone() }],
            ]
            .concat()
        },
    },
    Step {
        role: None,
        choices: |dialect| {
            let both = if dialect.main_keyword { BOTH } else { &[false] };
            Choices::of(dialect)
                .vary(both, |dialect, has| dialect.main_parentheses = has)
                .vary(both, |dialect, lacks| dialect.main_braces = !lacks)
                .0
        },
    },
    Step { role: Some(Role::Print), choices: |dialect| each_word(dialect, Role::Print) },
    Step {
        role: None,
        choices: |dialect| {
            Choices::of(dialect)
                .vary(&[Keywords::English, Keywords::Spanish], |dialect, keywords| {
                    dialect.keywords = keywords
                })
                .vary(&["", ";", "."], |dialect, mark| dialect.ending = mark.to_owned())
                .0
        },
    },
];

pub(crate) fn strings(current: &Dialect) -> Vec<Dialect> {
    let quotes = [current.quotes, Quotes::Double, Quotes::Single];
    Choices::of(current).vary(&quotes, |dialect, quotes| dialect.quotes = quotes).0
}

pub(crate) fn declarations(current: &Dialect) -> Vec<Dialect> {
    let keywords: &[Keywords] = match current.keywords {
        Keywords::English => &[Keywords::English],
        Keywords::Spanish | Keywords::SpanishVar => &[Keywords::Spanish, Keywords::SpanishVar],
    };
    Choices::of(current)
        .vary(
            &[Section::Once, Section::Each, Section::Colon, Section::Braces],
            |dialect, section| dialect.var = section,
        )
        .vary(keywords, |dialect, keywords| dialect.keywords = keywords)
        .vary(&[false, true], |dialect, is_first| dialect.type_first = is_first)
        .vary(BOTH, |dialect, has_lists| dialect.name_lists = has_lists)
        .around(current, &[Role::Var, Role::Int, Role::Float])
}

pub(crate) fn conditions(current: &Dialect) -> Vec<Dialect> {
    let words: &[(&str, bool)] = if current.keywords == Keywords::English {
        &[("", false), ("then", false), ("do", false), ("do", true)]
    } else {
        &[("", false), ("haz", false), ("haz", true), ("entonces", false)]
    };
    Choices::of(current)
        .vary(BOTH, |dialect, has| dialect.semicolon_after_if = has)
        .vary(words, |dialect, (word, follows_else)| {
            dialect.then = dialect.case.applied_to(word);
            dialect.then_after_else = follows_else;
        })
        .vary(&[Block::Braces, Block::Brackets], |dialect, blocks| dialect.blocks = blocks)
        .around(current, &[Role::If, Role::Else])
}

pub(crate) fn not_equal(current: &Dialect) -> Vec<Dialect> {
    let signs = [current.not_equal, NotEqual::Bang, NotEqual::Diamond];
    Choices::of(current).vary(&signs, |dialect, sign| dialect.not_equal = sign).0
}

pub(crate) fn loops(current: &Dialect) -> Vec<Dialect> {
    Choices::of(current)
        .vary(BOTH, |dialect, has| dialect.semicolon_after_loop = has)
        .vary(&[Loop::WhileDo, Loop::While, Loop::DoWhile, Loop::WhileBlockDo], |dialect, form| {
            dialect.loop_form = form
        })
        .around(current, &[Role::While, Role::Do])
}

pub(crate) fn functions(current: &Dialect) -> Vec<Dialect> {
    let bodies = [
        Routine::Brackets,
        Routine::VarsInside,
        Routine::InnerBraces,
        Routine::VarsFirst,
        Routine::VarsInBrackets,
    ];
    Choices::of(current)
        .vary(BOTH, |dialect, has| dialect.semicolon_after_function = has)
        .vary(&bodies, |dialect, body| dialect.function_body = body)
        .vary(&[false, true], |dialect, has| dialect.colon_after_header = has)
        .vary(&["", "function", "func"], |dialect, word| {
            dialect.procedure = dialect.case.applied_to(word)
        })
        .around(current, &[])
}

pub(crate) fn unusual_functions(current: &Dialect) -> Vec<Dialect> {
    let returning = Dialect { procedure_returns: true, ..current.clone() };
    [vec![returning], other_words(current, &[Role::Void])].concat()
}

pub(crate) fn of_feature(current: &Dialect, feature: Feature) -> Vec<Dialect> {
    let all = Choices::of(current);
    let comments =
        [current.comments, Comment::Slashes, Comment::Hash, Comment::SlashStar, Comment::Stars];
    if feature == Feature::Comments {
        all.vary(&comments, |dialect, kind| dialect.comments = kind).0
    } else if feature == Feature::Logic {
        all.vary(&[current.logic, Logic::Symbols, Logic::Words], |dialect, logic| {
            dialect.logic = logic
        })
        .0
    } else if feature == Feature::Results {
        let is_spanish = current.keywords != Keywords::English;
        all.vary(&[is_spanish], |dialect, is_english| dialect.english_return = is_english)
            .around(current, &[Role::Return])
    } else if feature == Feature::Input {
        all.around(current, &[Role::Read])
    } else {
        all.0
    }
}
