//! The programs of `lamb gen` and `lamb test --generate`: sound ones, in a profile's dialect.

use std::sync::atomic::AtomicBool;

use lamb_driver::Framed;
use lamb_frontend::printer::{Layout, print};
use lamb_frontend::{Language, Options, Unit, dialect_of};
use lamb_generator::{Generated, Generator};
use lamb_ir::IntRange;
use lamb_profile::ProfileFile;
use lamb_runtime::{Environment, MemoryLimit, Results};

/// Someone may have to read the program, to see why a compiler gets it wrong.
const MAX_LINES: usize = 100;
const MAX_STEPS: u64 = 50_000;

pub struct Supply<'a> {
    language: Language,
    pub(super) generator: Generator,
    profile: Option<&'a ProfileFile>,
    options: Options,
}

impl<'a> Supply<'a> {
    pub fn new(language: Language, is_core: bool, profile: Option<&'a ProfileFile>) -> Self {
        let generator =
            Generator::of(language.chosen_id()).expect("every language has a generator");
        let generator = if is_core { generator.core() } else { generator };
        let options = profile.map(ProfileFile::options).unwrap_or_default();
        Self { language, generator, profile, options }
    }

    /// Returns the program of a seed, as the generator spells it.
    ///
    /// The generator also makes programs that run long or meet an error, for the sake of lamb's own
    /// tests. Those are passed over, as are those that the profile's rules make invalid.
    pub(super) fn program(&self, seed: u64) -> Generated {
        let options = Options { int_division: self.options.int_division, ..Options::default() };
        let is_sound = |each: &Generated| {
            each.text.lines().count() <= MAX_LINES
                && self.run(Unit::new(&each.text, &options)).is_some()
        };
        self.generator.programs(seed).find(is_sound).expect("the supply is endless")
    }

    pub fn text(&self, seed: u64) -> String {
        self.spelled(&self.program(seed).text)
    }

    /// Writes a generated program in the profile's dialect.
    pub(super) fn spelled(&self, text: &str) -> String {
        let profile = self.profile.filter(|_| self.language.has_dialects());
        let tree = self.language.imperative_tree(text).and_then(Result::ok);
        let Some((profile, tree)) = profile.zip(tree) else { return text.to_owned() };
        print(&tree, self.language, &profile.dialect(dialect_of(&[text.into()])), Layout::Spacious)
    }

    /// What a program in the profile's dialect prints, if it soon succeeds and prints something.
    pub(super) fn output_of(&self, text: &str, ints: IntRange) -> Option<String> {
        self.run(Unit::new(text, &self.options).with_ints(ints))
    }

    fn run(&self, unit: Unit<'_>) -> Option<String> {
        let program = self.language.compile(unit).ok()?;
        let mut output = Vec::new();
        let environment = Environment {
            input: &mut std::io::empty(),
            output: &mut Framed::new(&mut output, &unit.options.printing),
            results: Results::default(),
            seed: 0,
            memory: MemoryLimit::new(1 << 20),
            stop: &AtomicBool::new(false),
        };
        lamb_vm::run_at_most(MAX_STEPS, &program, environment).ok()?;
        String::from_utf8(output).ok().filter(|output| !output.trim_ascii().is_empty())
    }
}
