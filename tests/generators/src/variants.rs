//! BabyDuck programs with what only some of its dialects have: strings, logic and input.

use lamb_frontend::dialect::Logic;
use lamb_generator::Options;
use lamb_generator::choices::Choices;
use lamb_generator::imperative::Maker;
use lamb_generator::imperative::features::Features;
use lamb_generator::imperative::nodes::{EQUAL, NOT_EQUAL};
use lamb_generator::imperative::variables::Type;

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    let mut maker = Maker::new(options, choices);
    maker.dialect.logic = maker.choices.pick(&[Logic::Symbols, Logic::Words]);
    maker.features = Features {
        has_texts: true,
        has_not: true,
        has_connectives: true,
        joins_texts: true,
        text_comparisons: &[EQUAL, NOT_EQUAL],
        readable: &[Type::Int, Type::Float],
        ..maker.features
    };
    let main = maker.main_statements();
    maker.finish(main)
}
