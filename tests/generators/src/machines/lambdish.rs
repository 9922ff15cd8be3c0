//! A machine whose state is a record. Its operations read, replace, pass, return and store records.

use lamb_generator::choices::Choices;

const STEPS: i64 = 40;

struct Maker<'a> {
    choices: &'a mut Choices,
    length: usize,
    /// Whether a field is a number, or else a list of numbers.
    is_flat: bool,
    has_fractions: bool,
    /// Whether the program may read beyond a record, or make one of another length.
    is_careless: bool,
    /// How many operations are defined so far.
    operations: usize,
}

pub(crate) fn program(choices: &mut Choices) -> String {
    let mut maker = Maker {
        length: choices.weighted(&[
            (3, 2),
            (3, 3),
            (3, 5),
            (2, 6),
            (1, 1),
            (1, 8),
            (1, 12),
            (1, 13),
        ]),
        is_flat: choices.chance(80),
        has_fractions: choices.chance(40),
        is_careless: choices.chance(20),
        operations: 0,
        choices,
    };
    let field = if maker.is_flat { "num" } else { "[num]" };
    let record = format!("[{field}]");
    let start = maker.literal(&mut |maker| maker.choices.between(-3, 9).to_string());
    let mut text = format!(
        "func nth :: {record} r, num i => {field} (if(equal(i, 0), head(r), nth(tail(r), -(i, 1))))
func set :: {record} r, num i, {field} x => {record} (
  if(equal(i, 0), insert(x, tail(r)), insert(head(r), set(tail(r), -(i, 1), x))))
func start :: => {record} ({start})
func latest :: [{record}] kept => {record} (if(empty(kept), start(), head(kept)))
func find :: [{record}] kept, num k => {record} (
  if(empty(kept), {record}, if(<(k, 1), head(kept), find(tail(kept), -(k, 2)))))
func either :: {record} found, {record} other => {record} (if(empty(found), other, found))
"
    );
    for number in 0..1 + maker.choices.below(4) {
        let [base, next] = [(); 2].map(|()| maker.record(2));
        let again = format!("op{number}({next}, s, -(k, 1), kept)");
        let step = match maker.choices.below(3) {
            0 => base.clone(),
            1 => again,
            _ => format!("op{number}({again}, r, -(k, 2), kept)"),
        };
        let header =
            format!("op{number} :: {record} r, {record} s, num k, [{record}] kept => {record}");
        text += &format!("func {header} (\n  if(<(k, 1), {base},\n    {step}))\n");
        maker.operations += 1;
    }
    text + &maker.driver(&record)
}

impl Maker<'_> {
    /// Returns the loop that dispatches, and the entry, which shows what the machine has done.
    fn driver(&mut self, record: &str) -> String {
        let codes = super::opcodes(self.choices);
        let mut chain = "run(s, r, -(k, 1), kept)".to_owned();
        let period = codes.len() + 4;
        for code in codes.into_iter().rev() {
            let next = self.record(1);
            let kept = self.choices.weighted(&[
                (6, "kept"),
                (2, "insert(r, kept)"),
                (1, "touch(kept, s, k)"),
            ]);
            let other = self.choices.pick(&["s", "s", "r"]);
            chain = format!(
                "if(equal(-(%(k, {period}), 3), {code}), run({next}, {other}, -(k, 1), {kept}),\n    {chain})"
            );
        }
        let touched = self.record(1);
        let fields = (0..self.length).map(|position| self.read("r", position));
        let digest =
            fields.fold("1".to_owned(), |total, field| format!("+(*({total}, 3), {field})"));
        let ending = if self.choices.chance(10) && self.is_flat {
            "append(r, s)"
        } else {
            "digests(insert(r, insert(s, kept)))"
        };
        format!(
            "func change :: {record} r, {record} s, num k, [{record}] kept => {record} ({touched})
func touch :: [{record}] kept, {record} s, num k => [{record}] (
  if(empty(kept), kept, insert(change(head(kept), s, k, [{record}]), touch(tail(kept), s, k))))
func digest :: {record} r => num ({digest})
func digests :: [{record}] all => [num] (if(empty(all), [num], insert(digest(head(all)), digests(tail(all)))))
func run :: {record} r, {record} s, num k, [{record}] kept => [num] (
  if(<(k, 1), {ending},
    {chain}))
run(start(), start(), {STEPS}, [{record}])
"
        )
    }

    fn literal(&mut self, number: &mut dyn FnMut(&mut Self) -> String) -> String {
        let length = self.length + usize::from(self.is_careless && self.choices.chance(4));
        let fields: Vec<String> = (0..length)
            .map(|_| {
                let number = number(self);
                self.field(number)
            })
            .collect();
        format!("[{}]", fields.join(", "))
    }

    fn field(&mut self, number: String) -> String {
        if self.is_flat {
            number
        } else {
            format!("insert({number}, {})", self.choices.pick(&["[num]", "[7]"]))
        }
    }

    fn record(&mut self, depth: usize) -> String {
        let known = self.choices.pick(&["r", "r", "s"]).to_owned();
        if depth == 0 {
            return known;
        }
        match self.choices.weighted(&[
            (2, 0),
            (8, 1),
            (3, 2),
            (2, 3),
            (2, 4),
            (6, 5),
            (1, 6),
            (1, 7),
        ]) {
            1 => self.literal(&mut Self::number),
            kind @ (2 | 3) => {
                let number = self.number();
                let field = self.field(number);
                let position = self.choices.below(self.length);
                if kind == 2 {
                    format!("set({known}, {position}, {field})")
                } else {
                    format!("insert({field}, tail({known}))")
                }
            }
            4 => {
                let [one, other] = [(); 2].map(|()| self.record(depth - 1));
                format!("if(<({}, {}), {one}, {other})", self.number(), self.number())
            }
            5 if self.operations > 0 => {
                let operation = self.choices.below(self.operations);
                format!("op{operation}({}, {known}, %(k, 3), kept)", self.record(depth - 1))
            }
            6 => self.choices.pick(&["start()", "latest(kept)"]).to_owned(),
            7 => format!("either(find(kept, k), {known})"),
            _ => known,
        }
    }

    fn number(&mut self) -> String {
        let record = self.choices.pick(&["r", "r", "s"]);
        let position = self.choices.below(self.length)
            + usize::from(self.is_careless && self.choices.chance(10));
        let field = self.read(record, position);
        match self.choices.below(6) {
            0 => self.choices.between(-2, 5).to_string(),
            1 => format!("%(+(*({field}, 7), k), {})", self.choices.pick(&[8, 101, 1_000_003])),
            2 if self.has_fractions => format!("+(*({field}, 0.5), 0.25)"),
            3 => format!("-(k, {field})"),
            _ => field,
        }
    }

    fn read(&mut self, record: &str, position: usize) -> String {
        let rest = (0..position).fold(record.to_owned(), |rest, _| format!("tail({rest})"));
        let field = if position > 3 || self.choices.chance(40) {
            format!("nth({record}, {position})")
        } else {
            format!("head({rest})")
        };
        if self.is_flat { field } else { format!("head({field})") }
    }
}
