//! Lambdish programs whose calls can run on several threads.
//!
//! A program is a stack of layers. Each is a function `fN` of a number, which calls the layer below
//! in one of the shapes that have tasks. *Traps* lie in the tasks, in the code that combines their
//! results, and in the code that leads from one task to the next. Each goes off at one number.

use lamb_generator::choices::Choices;

const MAX_LAYERS: usize = 3;

const LIBRARY: &str = "\
func spin :: num n => num (spin(-(1, n)))
func dive :: num n => num (+(1, dive(+(n, 1))))
func range :: num a, num b => [num] (if(>(a, b), [num], insert(a, range(+(a, 1), b))))
func digest :: [num] l, num acc => num (if(empty(l), acc, digest(tail(l), %(+(*(acc, 31), head(l)), 9973))))
func rows :: [[num]] l, num acc => num (if(empty(l), acc, rows(tail(l), digest(head(l), acc))))
func fields :: [[num]] l => num (if(empty(l), 0, +(-(head(head(l)), head(tail(tail(head(l))))), fields(tail(l)))))
func ones :: [bool] l => num (if(empty(l), 0, +(if(head(l), 1, 0), *(2, ones(tail(l))))))
func odd :: num n => bool (>(%(n, 2), 0.5))
func small :: num n => num (%(*(n, n), 7))
";

/// The lowest layer, as a function of `n`.
const LEAVES: [&str; 5] = [
    "digest(range(1, small(n)), n)",
    "/(digest(range(n, +(n, 2)), 1), 3)",
    "*(digest(range(0, 2), n), 1099511627776)",
    "+(n, 1)",
    "head(range(n, 9))",
];

/// What a trap does when it goes off.
const MISHAPS: [(u32, &str); 5] =
    [(6, "head([num])"), (6, "/(1, -(n, n))"), (5, "spin(n)"), (1, "dive(n)"), (3, "0.5")];

/// In each shape `F` is the layer's own name, `W` is the layer below, `T` is its trap, and `K` is a
/// count of rounds. The first line is the body of the layer, and the others are its helpers.
const SHAPES: [&str; 24] = [
    "Fa(n, K)
    Fa :: num n, num i => num (if(<(i, 1), 0, +(W(+(n, T(i))), Fa(n, -(i, 1)))))",
    "Fa(n, K)
    Fa :: num n, num i => num (if(<(i, 1), 0.1, -(*(Fa(n, -(i, 1)), 0.7), T(W(+(n, i))))))",
    "Fa(0, K, n)
    Fa :: num i, num k, num acc => num (if(>(i, k), acc, Fa(+(i, 1), k, %(+(*(acc, 3), +(W(i), T(i))), 101))))",
    "Fa(K, n)
    Fa :: num i, num acc => num (if(<(i, 1), acc, Fa(-(T(i), 1), digest(Fb(i), acc))))
    Fb :: num i => [num] (if(odd(i), insert(W(i), [7, 8]), range(0, small(W(i)))))",
    "digest(Fa(W, range(n, +(n, K))), 0)
    Fa :: (num => num) f, [num] l => [num] (if(empty(l), l, insert(f(T(head(l))), Fa(f, tail(l)))))",
    "digest(Fa(range(1, K)), n)
    Fa :: [num] l => [num] (if(empty(l), l, if(odd(W(head(l))), insert(T(head(l)), Fa(tail(l))), Fa(tail(l)))))",
    "Fa(K, n, 0)
    Fa :: num i, num top, num at => num (if(<(i, 1), at, if(>(W(i), top), Fa(-(i, 1), W(i), T(i)), Fa(-(i, 1), top, at))))",
    "Fa(small(n))
    Fa :: num i => num (if(or(>(i, 30), >(small(W(T(i))), 3)), i, Fa(+(i, 1))))",
    "Fa(K, n)
    Fa :: num i, num x => num (if(<(i, 1), x, if(odd(W(x)), Fa(-(i, 1), +(x, 1)), Fa(-(i, 2), T(+(x, 2))))))",
    "Fa(range(1, K), range(n, +(n, 2)))
    Fa :: [num] l, [num] seen => num (if(empty(l), digest(seen, 0), if(odd(W(digest(seen, head(l)))), Fa(tail(l), seen), Fa(tail(l), insert(T(head(l)), seen)))))",
    "Fa(K, [W, T])
    Fa :: num i, [(num => num)] fs => num (if(<(i, 1), 0, if(and(odd(W(i)), !(empty(fs))), +(1, Fa(-(i, head(fs)(1)), [(num => num)])), Fa(-(i, 1), fs))))",
    "Fa(%(K, 6), n)
    Fa :: num d, num x => num (if(<(d, 1), W(x), -(Fa(-(d, 1), +(x, 1)), /(Fa(-(d, 2), T(+(x, d))), 2))))",
    "Fa(3, %(K, 3), small(n))
    Fa :: num x, num y, num z => num (if(<(y, x), Fa(Fa(-(x, 1), y, z), Fa(-(y, 1), z, x), Fa(-(T(z), 1), x, y)), if(>(W(z), 50), z, y)))",
    "digest(Fa(range(n, +(n, K))), 0)
    Fa :: [num] l => [num] (if(empty(l), l, if(empty(tail(l)), [T(W(head(l)))], append(Fa(Fb(tail(l))), Fa(Fb(l))))))
    Fb :: [num] l => [num] (if(empty(l), l, if(empty(tail(l)), l, insert(head(l), Fb(tail(tail(l)))))))",
    "Fa([n], %(K, 3))
    Fa :: [num] path, num d => num (if(<(d, 1), W(digest(path, 0)), Fb([1, 2, 4], path, d)))
    Fb :: [num] ways, [num] path, num d => num (if(empty(ways), 0, +(if(odd(+(head(ways), head(path))), Fa(insert(T(head(ways)), path), -(d, 1)), 1), Fb(tail(ways), path, d))))",
    "if(Fa(%(K, 5), n), 1, 2)
    Fa :: num d, num x => bool (if(<(d, 1), >(small(W(T(x))), 3), if(Fa(-(d, 1), x), true, Fa(-(d, 1), +(x, d)))))",
    "-(W(T(n)), *(W(+(n, 1)), T(W(+(n, 2)))))",
    "digest(append(range(1, small(W(n))), [T(n), W(+(n, K))]), W(0))",
    "fields(Fa(K, n))
    Fa :: num i, num x => [[num]] (if(<(i, 1), [[num]], insert(Fb(+(i, x)), Fa(-(i, 1), x))))
    Fb :: num i => [num] ([W(i), 0.25, T(i), /(i, 8), 1.5])",
    "Fa(K, Fb(3), n)
    Fa :: num i, [[num]] all, num acc => num (if(<(i, 1), acc, Fa(-(i, 1), all, +(acc, fields(insert([W(i), 2, T(i)], all))))))
    Fb :: num i => [[num]] (if(<(i, 1), [[4, 5, 6]], insert([i, *(i, i), 3], Fb(-(i, 1)))))",
    "Fa(K, n)
    Fa :: num i, num acc => num (if(<(i, 1), acc, Fa(-(i, 1), rows(Fb(range(0, small(W(T(i))))), acc))))
    Fb :: [num] l => [[num]] (if(empty(l), [[1, 2], [num]], insert(l, Fb(tail(l)))))",
    "Fa(K, [odd(n)])
    Fa :: num i, [bool] l => num (if(<(i, 1), ones(l), if(>(W(ones(l)), 20), Fa(-(i, 1), l), Fa(-(i, 1), [odd(T(i)), head(l)]))))",
    "Fa(K, n)
    Fa :: num i, num acc => num (if(<(i, 1), acc, Fa(-(i, 1), +(acc, Fb(i)(acc)))))
    Fb :: num i => (num => num) (if(odd(W(i)), small, T))",
    "digest(Fa(%(K, 4), [n, 1, 2]), 0)
    Fa :: num i, [num] l => [num] (if(<(i, 1), l, Fa(-(i, 1), Fb(l, l))))
    Fb :: [num] l, [num] all => [num] (if(empty(l), l, insert(T(small(W(digest(all, head(l))))), Fb(tail(l), all))))",
];

pub(crate) fn program(choices: &mut Choices) -> String {
    let mut text = LIBRARY.to_owned();
    text += &trap(0, choices);
    text += &format!("func f0 :: num n => num (+({}, t0(n)))\n", choices.pick(&LEAVES));
    let layers = 1 + choices.below(MAX_LAYERS);
    for layer in 1..=layers {
        let start = choices.position();
        text += &trap(layer, choices);
        text += &shape(layer, layers, choices);
        choices.end_part(start);
    }
    text + &format!("f{layers}({})\n", choices.between(0, 5))
}

/// Writes a function that gives its argument back, except perhaps at one number.
fn trap(layer: usize, choices: &mut Choices) -> String {
    let body = if choices.chance(35) {
        format!("if(equal(n, {}), {}, n)", choices.between(0, 12), choices.weighted(&MISHAPS))
    } else {
        "n".to_owned()
    };
    format!("func t{layer} :: num n => num ({body})\n")
}

fn shape(layer: usize, layers: usize, choices: &mut Choices) -> String {
    let rounds = choices.between(2, 18 / layers as i64);
    let shape = (choices.pick(&SHAPES))
        .replace('F', &format!("f{layer}"))
        .replace('W', &format!("f{}", layer - 1))
        .replace('T', &format!("t{layer}"))
        .replace('K', &rounds.to_string());
    let mut lines = shape.lines().map(str::trim);
    let body = lines.next().expect("a shape has a body");
    let helpers: String = lines.map(|helper| format!("func {helper}\n")).collect();
    format!("{helpers}func f{layer} :: num n => num ({body})\n")
}
