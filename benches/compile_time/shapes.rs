//! Programs that would make a careless compiler take time or memory out of proportion to their
//! size.

pub(crate) fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn listed(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

/// Each operand is live through the branches of all the later ones.
pub(crate) fn waiting_operands(n: usize) -> String {
    let body = repeated(n, |i| format!("+(if(>(x, {i}), x, {i}),\n"));
    format!("func f :: num x => num ({body}0{})\n+(f(3), f(4))\n", ")".repeat(n))
}

/// Temporaries that are used as variables, each live through every join.
pub(crate) fn temporaries(n: usize) -> String {
    let start = repeated(n, |i| format!("= 0 v{i}\n"));
    let steps = repeated(n, |i| format!("> x {i} c\ngotof c L{i}\n+ v{i} x v{i}\nL{i}:\n"));
    let end = repeated(n, |i| format!("write v{i}\n"));
    format!("quads 1\nfunc main()\nrandom 1 1 x\n{start}{steps}{end}return\n")
}

pub(crate) fn nested_loops(n: usize) -> String {
    let names = repeated(n, |i| format!("int : v{i};\n"));
    let heads = repeated(n, |i| format!("while (v{i} < 1) {{\n"));
    let tails = repeated(n, |i| format!("v{0} = v{0} + 1; }}\n", n - 1 - i));
    format!("main {{\n{names}{heads}{tails}out(v0); }}\n")
}

pub(crate) fn nested_appends(n: usize) -> String {
    let body = repeated(n, |i| format!("append(insert({i}, l),\n"));
    format!("func f :: [num] l => [num] ({body}l{})\nhead(append(f([3]), f([4])))\n", ")".repeat(n))
}

/// From 8,192 on, the arguments would not fit what Cranelift allows on the stack.
pub(crate) fn many_parameters(n: usize) -> String {
    let parameters = listed(n, |i| format!("int : p{i}"));
    let rest = listed(n - 1, |i| format!("p{}", i + 1));
    format!(
        "func int : f({parameters}) {{ if (p0 > 0) {{ ret 1 + f(p0 - 1, {rest}); }} ret 0; }}\nmain {{ out(f({})); }}\n",
        listed(n, |_| "1".to_owned())
    )
}

pub(crate) fn reassigned_parameters(n: usize) -> String {
    let parameters = listed(n, |i| format!("int : p{i}"));
    let steps = repeated(n, |i| format!("if (p0 > {i}) {{ p{i} = p{i} + 1; }}\n"));
    let uses = repeated(n, |i| format!("t = t + p{i};\n"));
    let arguments = listed(n, |i| i.to_string());
    format!(
        "func int : f({parameters}) {{ int : t;\n{steps}{uses}ret t; }}\nmain {{ out(f({arguments})); }}\n"
    )
}

pub(crate) fn local_arrays(n: usize) -> String {
    let arrays = repeated(n, |i| format!("int : a{i}[2];\n"));
    let steps = repeated(n, |i| format!("if (a{i}[0] < 1) {{ a{i}[1] = {i}; }}\n"));
    let uses = repeated(n, |i| format!("t = t + a{i}[1];\n"));
    format!("main {{ int : t;\n{arrays}{steps}{uses}out(t); }}\n")
}

/// A deep recursion beside code that never runs, which must not make its frames large.
pub(crate) fn big_frame(n: usize) -> String {
    let idle = listed(n, |i| format!("if(>(n, {i}), n, {i})"));
    format!(
        "func f :: num n => num (if(<(n, 1), 0, if(>(n, 0), +(1, f(-(n, 1))), head([{idle}]))))\nf(500000)\n"
    )
}

pub(crate) fn loop_after_data(n: usize) -> String {
    let data = repeated(n, |i| format!("a[{}] = {};\n", i % 5000, i % 7));
    let hot =
        "while (i < 20000) { j = 0; while (j < 5000) { t = t + a[j]; j = j + 1; } i = i + 1; }";
    format!("int : a[5000];\nmain {{ int : i; int : j; int : t;\n{data}{hot}\nout(t); }}\n")
}

/// Sharing the two `r(n)` would keep a list in every frame. The program's own work is quadratic.
pub(crate) fn shared_call(n: usize) -> String {
    format!(
        "func r :: num n => [num] (if(<(n, 1), [num], insert(n, r(-(n, 1)))))
        func len :: [num] l => num (if(empty(l), 0, +(1, len(tail(l)))))
        func f :: num n => num (if(<(n, 1), 0, +(+(len(r(n)), f(-(n, 1))), head(r(n)))))
        f({n})"
    )
}

/// The stack takes most of the memory, and then the heap does.
pub(crate) fn stack_then_heap(n: usize) -> String {
    format!(
        "func deep :: num n => num (if(<(n, 1), 0, +(deep(-(n, 1)), %(n, 7))))
        func r :: num n, [num] l => [num] (if(<(n, 1), l, r(-(n, 1), insert(n, l))))
        +(deep({}), head(r({n}, [num])))",
        n * 4 / 5
    )
}

pub(crate) fn text_append(n: usize) -> String {
    format!(
        "main {{ string : s; int : i;\nwhile (i < {n}) {{ s = s + \"x\"; i = i + 1; }}\nout(s < \"y\"); }}\n"
    )
}

/// An array that the callee only reads.
pub(crate) fn array_argument(n: usize) -> String {
    format!(
        "program p;
        var int v[{n}];
        function int get(int a[{n}], int i) {{ return a[i]; }}
        function void main() {{
            var int i, int t;
            while (i < {n}) {{ assign t = t + get(v, i); assign i = i + 1; }}
            write(t);
        }}"
    )
}
