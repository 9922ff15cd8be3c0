//! Generators of random programs that aim at particular parts of lamb. Only its tests use them.
//!
//! Each is a recipe for [`Generator`], which gives it seeds and shrinking.

#![forbid(unsafe_code)]

mod kernels;
mod large;
mod machines;
mod pipelines;
mod quads;
mod tasks;
mod variants;

use lamb_generator::Generator;

/// Lambdish programs of list pipelines, and of whole numbers that a float only just holds exactly.
/// A few never end.
pub fn pipelines() -> Generator {
    lambdish().with_recipe(|_, choices| pipelines::program(choices))
}

/// Lambdish programs of rounds and of divide and conquer, in which some calls fail or never end.
pub fn tasks() -> Generator {
    lambdish().with_recipe(|_, choices| tasks::program(choices))
}

/// Lambdish programs that step a record by a long chain of tests.
pub fn lambdish_machines() -> Generator {
    lambdish().with_recipe(|_, choices| machines::lambdish::program(choices))
}

/// Luyer programs that step a stack machine by a long chain of tests.
pub fn luyer_machines() -> Generator {
    let luyer = Generator::of("luyer").expect("the language exists");
    luyer.with_recipe(|_, choices| machines::luyer::program(choices))
}

/// `.quads` files, with control flow that no front end makes.
pub fn quads() -> Generator {
    lambdish().with_recipe(|_, choices| quads::program(choices))
}

/// Programs in an imperative language, made of short loops over arrays. A quarter of them fail.
pub fn kernels(plain: Generator) -> Generator {
    plain.with_recipe(kernels::program)
}

/// Gives nearly every program a function with hundreds or thousands of operations.
pub fn large_functions(plain: Generator) -> Generator {
    plain.with_recipe(large::program)
}

/// BabyDuck programs that use what only some of its dialects have.
pub fn variants(babyduck: Generator) -> Generator {
    babyduck.with_recipe(variants::program)
}

fn lambdish() -> Generator {
    Generator::of("lambdish").expect("the language exists")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_recipe_makes_large_functions_and_few_have_300_parameters() {
        for language in ["lambdish", "luyer", "babyduck", "roonie", "japtor"] {
            let generator = Generator::of(language).unwrap();
            assert!((0..40).all(|seed| !generator.program(seed).text.contains("huge")));
            let parameters = (0..40).filter_map(|seed| {
                let text = large_functions(generator).program(seed).text;
                text.lines().find(|line| line.contains("huge")).map(|line| line.split(',').count())
            });
            let (wide, narrow): (Vec<_>, Vec<_>) = parameters.partition(|&count| count == 300);
            assert!(!wide.is_empty() && narrow.len() > 30, "{language}: {wide:?} {narrow:?}");
        }
    }

    #[test]
    fn pipelines_shrink_to_the_stage_that_matters() {
        let generator = pipelines();
        for wanted in ["append(", "1103515245", "func spin"] {
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 60);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= 15, "{small}");
        }
    }

    #[test]
    fn kernels_shrink_to_the_loop_that_matters() {
        let generator = kernels(Generator::of("roonie").unwrap());
        for wanted in ["peaks", "best", "return"] {
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 150);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= 60, "{small}");
        }
    }
}
