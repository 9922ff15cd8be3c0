//! The table of bugs. To add one, append a row and ask `bug("its-name")` where it happens.

use std::sync::OnceLock;

/// Each bug's name and what it does.
#[rustfmt::skip]
pub(crate) const BUGS: &[(&str, &str)] = &[
    ("less-or-equal-as-less", "The lexer gives `<=` the token of `<`."),
    ("keyword-prefix", "A name that starts with a keyword is split after the keyword."),
    ("unknown-character-skipped", "A character that starts no token is passed over."),
    ("greedy-string", "A string runs to the last quote on its line."),
    ("minus-joins-number", "A minus directly before a digit is part of the number, even in `n-1`."),
    ("flat-precedence", "The four arithmetic operators have the same precedence."),
    ("sums-from-right", "Addition and subtraction associate to the right."),
    ("products-from-right", "Multiplication and division associate to the right."),
    ("minus-takes-sum", "A unary minus negates the whole sum that follows it."),
    ("end-optional", "A program with no `end` is accepted."),
    ("text-after-end", "Tokens after `end` are ignored."),
    ("semicolon-optional", "An assignment needs no semicolon."),
    ("duplicate-variable", "A variable may be declared twice in one scope."),
    ("duplicate-function", "A second function of the same name replaces the first."),
    ("assignment-declares", "Assigning to an undeclared name declares it."),
    ("global-hides-local", "A name is looked up among the globals first."),
    ("locals-leak", "The last function's locals are still visible in main."),
    ("list-types-last-name", "In a list of names only the last gets the type, and the rest are ints."),
    ("float-times-int", "The cube says that float * int is an int."),
    ("int-over-float", "The cube says that int / float is an int."),
    ("comparison-arithmetic", "The cube takes a comparison as an int in arithmetic."),
    ("float-into-int", "A float may be assigned to an int variable."),
    ("mixed-equality-refused", "The cube has no cell for `==` between an int and a float."),
    ("if-unchecked", "The condition of an `if` may be a number."),
    ("loop-unchecked", "The condition of a loop may be a number."),
    ("first-argument-checked", "Only the first argument's type is checked."),
    ("extra-arguments", "A call may have too many arguments."),
    ("missing-arguments", "A call may have too few arguments."),
    ("arguments-reversed", "The arguments reach the parameters in reverse order."),
    ("void-as-value", "A call of a void function may be used as a value."),
    ("return-runs-on", "A `return` with a value stores it but does not leave the function."),
    ("return-unchecked", "The type of a returned value is not checked."),
    ("result-not-copied", "Two calls of one function in an expression share their result."),
    ("then-runs-into-else", "The jump over the `else` block is missing."),
    ("loop-exit-too-far", "Leaving a loop skips the quadruple after it."),
    ("inner-loop-jumps-out", "An inner loop jumps back to the start of the outermost loop."),
    ("temporaries-shared", "A recursive call overwrites its caller's temporaries."),
    ("constants-by-value", "The constants `2` and `2.0` share the entry of whichever came first."),
    ("locals-shared", "A recursive call overwrites its caller's parameters and locals."),
    ("locals-not-cleared", "Locals start with the values that the function's last call left."),
    ("int-stays-int", "An int that is assigned to a float variable is not converted."),
    ("division-floors", "Int division rounds down instead of toward zero."),
    ("print-first-item", "A `print` writes only its first item."),
    ("print-address", "A `print` writes a temporary's address instead of its value."),
    ("print-no-literal", "A `print` of a number literal fails at run time."),
    // The bugs from here on were written without sight of the grader's suite.
    ("fraction-loses-zeros", "The zeros directly after a decimal point are lost, so `1.05` is 1.5."),
    ("names-ignore-case", "Variables whose names differ only in case are the same variable."),
    ("empty-string-refused", "The pattern of a string needs at least one character."),
    ("empty-block-refused", "A block needs at least one statement."),
    ("minus-only-first", "A unary minus cannot follow an arithmetic operator, as in `a * -b`."),
    ("no-false-bottom", "A pending `*` or `/` reaches into parentheses, so `a * (b + c)` is `a * b + c`."),
    ("hiding-refused", "A parameter or a local may not have the name of a global."),
    ("call-of-unknown-skipped", "A call statement that names no function is accepted and does nothing."),
    ("int-argument-refused", "An int may not be passed to a float parameter."),
    ("negation-is-int", "The result of a unary minus is always an int."),
    ("void-returns-value", "A void function may return a value."),
    ("loop-repeats-comparison", "A loop jumps back to its comparison and does not compute the operands again."),
    ("negate-in-place", "A unary minus on a variable changes the variable."),
    ("else-jump-overwritten", "An `else` inside an `else` block makes the outer jump stay unfilled."),
    ("global-read-late", "In `g + f()`, the global is read after the call."),
    ("inner-call-drops-arguments", "A call inside an argument wipes out the arguments before it."),
    ("parameters-set-in-turn", "In a recursive `f(b, a)`, the second argument reads the new `a`."),
    ("zero-result-missing", "A result of zero is taken for no result, which fails at run time."),
    ("globals-restored", "A function works on a copy of the globals, so its changes are lost."),
    ("parameter-offset-ignores-type", "Argument k goes to cell k of its type, although each type is numbered apart."),
    ("print-two-decimals", "A `print` rounds a float to two decimals."),
    ("string-names-variable", "A `print` of a string that spells a variable's name writes the variable."),
    // The bugs from here on are in the generation of quadruples, so a listing shows them.
    ("else-target-off-by-one", "The false jump of an `if` lands one row before its `else` block."),
    ("operands-swapped", "The operands of `-` and `/` are popped in the wrong order."),
    ("temporary-reused-early", "In `a * b + c * d`, both products get the same temporary."),
    ("loop-back-off-by-one", "The jump back of a loop lands one row after the loop's start."),
];

static CHOSEN: OnceLock<&str> = OnceLock::new();

/// Switches one bug on for the rest of the process.
pub(crate) fn switch_on(name: &str) -> Result<(), String> {
    let row = BUGS.iter().find(|row| row.0 == name).ok_or(format!("there is no bug {name}"))?;
    CHOSEN.set(row.0).map_err(|_| "only one bug can be switched on".into())
}

/// Says whether the bug of this name is switched on.
pub(crate) fn bug(name: &str) -> bool {
    CHOSEN.get() == Some(&name)
}
