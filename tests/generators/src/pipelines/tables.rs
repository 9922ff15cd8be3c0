//! Lists of records, and the walks that build, sort, search and sum them.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::records::{Layout, inserted};
use super::routines::{Argument, Iteration, Parameters, Routine};
use super::{Maker, list};

struct Table {
    code: Code,
    layout: Layout,
}

type Stage<M> = fn(&mut M, Table) -> Table;
type Ending<M> = fn(&mut M, Table) -> (Code, Type);

impl Maker<'_> {
    pub(super) fn table_result(&mut self) -> (Code, Type) {
        let layout = self.layout();
        let mut table = self.part(|maker| maker.table(layout));
        for _ in 0..self.choices.weighted(&[(3, 0), (4, 1), (2, 2), (1, 3)]) {
            let stages: [(u32, Stage<Self>); 6] = [
                (5, Self::mapped),
                (2, Self::filtered),
                (1, Self::extended),
                (2, Self::sorted),
                (2, Self::associated),
                (2, Self::distinct),
            ];
            table = self.part(|maker| maker.choices.weighted(&stages)(maker, table));
        }
        let endings: [(u32, Ending<Self>); 5] = [
            (when(table.layout.is_of_numbers(), 2), |_, table| {
                (table.code, table.layout.ty().list())
            }),
            (7, Self::flattened),
            (3, Self::reduced),
            (3, Self::looked_up),
            (2, Self::tallied),
        ];
        self.part(|maker| maker.choices.weighted(&endings)(maker, table))
    }

    fn table(&mut self, layout: Layout) -> Table {
        let ty = layout.ty().list();
        if self.choices.chance(15) {
            let records = Vec::from_iter((0..self.between(1, 5)).map(|_| self.record(layout)));
            return Table { code: list(records), layout };
        }
        let iterations = self.choices.weighted(&[(8, 3), (6, 10), (1, 0), (1, 30)]);
        let iterations = iterations + self.between(0, 6);
        let counter = self.counter(iterations);
        // A field meets its edge in this iteration. If that is the last, it never passes it.
        let anywhere = self.between(-1, iterations);
        let edge_iteration = self.choices.pick(&[iterations - 1, iterations - 2, anywhere]);
        let offset = layout.edge(counter.at(1) > counter.at(0)) - counter.at(edge_iteration);
        let has_edge = self.choices.chance(45);
        let routine = self.routine("rows", counter.parameters(), &ty, |maker, mut iteration| {
            maker.scope.elements = vec!["i".into(), call!("%", "i", maker.between(2, 4))];
            let other = if has_edge { maker.plus("i", offset) } else { call!("-", 2, "i") };
            maker.scope.elements.extend([other.clone(), other]);
            iteration.changes.push(("i", maker.advanced(counter, 1)));
            let step = call!("insert", maker.record(layout), iteration.again());
            let is_over = maker.is_over(counter, true);
            maker.branch(is_over, Code::word(&ty), step)
        });
        Table { code: self.start(&routine, &[], None), layout }
    }

    /// Defines a walk down the table `l`. The body gives its results for an empty one and for any
    /// other.
    fn table_walk(
        &mut self,
        layout: Layout,
        mut parameters: Parameters,
        result: &Type,
        mut body: impl FnMut(&mut Self, &Iteration<'_>, Code) -> [Code; 2],
    ) -> Routine {
        parameters.push(("l", Argument::Given(layout.ty().list())));
        self.routine("scan", parameters, result, |maker, mut iteration| {
            maker.open_record(layout, call!("head", "l"));
            iteration.changes.push(("l", call!("tail", "l")));
            let [base, step] = body(maker, &iteration, call!("head", "l"));
            maker.branch(call!("empty", "l"), base, step)
        })
    }

    /// A walk that also has the record `r`.
    fn keyed_walk(
        &mut self,
        layout: Layout,
        result: &Type,
        body: impl FnMut(&mut Self, &Iteration<'_>, Code) -> [Code; 2],
    ) -> Routine {
        self.table_walk(layout, vec![("r", Argument::Given(layout.ty()))], result, body)
    }

    fn mapped(&mut self, table: Table) -> Table {
        let from = table.layout;
        let to = self.layout();
        let layout = self.choices.pick(&[from, to]);
        let ty = layout.ty().list();
        let takes_function = self.choices.chance(45);
        let mut parameters = Parameters::new();
        if takes_function {
            let signature = Type::Function(vec![from.ty()], Box::new(layout.ty()));
            parameters.push(("g", Argument::Fixed(signature, self.record_function(from, layout))));
        }
        let reverses = self.choices.chance(30);
        parameters.extend(reverses.then(|| ("a", Argument::Fixed(ty.clone(), Code::word(&ty)))));
        let routine = self.table_walk(from, parameters, &ty, |maker, iteration, first| {
            let record = if takes_function { call!("g", first) } else { maker.record(layout) };
            match reverses {
                true => ["a".into(), iteration.again_with("a", call!("insert", record, "a"))],
                false => [Code::word(&ty), call!("insert", record, iteration.again())],
            }
        });
        Table { code: self.start(&routine, &[("l", table.code)], None), layout }
    }

    fn filtered(&mut self, table: Table) -> Table {
        let ty = table.layout.ty().list();
        let routine = self.table_walk(table.layout, Vec::new(), &ty, |maker, iteration, first| {
            let test = maker.test();
            let kept = call!("insert", first, iteration.again());
            ["l".into(), maker.branch(test, kept, iteration.again())]
        });
        Table { code: self.start(&routine, &[("l", table.code)], None), ..table }
    }

    /// Adds records that may be longer than the others, and so leave each field fewer bits.
    fn extended(&mut self, table: Table) -> Table {
        let mut longer = table.layout;
        longer.length = (longer.length + self.choices.below(2)).min(5);
        let other = self.table(longer);
        Table { code: self.either_way("append", table.code, other.code), ..table }
    }

    /// Puts each record in turn in a new table, with a routine from [`Self::keyed_walk`].
    fn rebuilt(&mut self, table: Table, put: &Routine) -> Table {
        let ty = &put.result;
        let routine = self.table_walk(table.layout, Vec::new(), ty, |maker, iteration, first| {
            [Code::word(ty), maker.start(put, &[("r", first), ("l", iteration.again())], None)]
        });
        Table { code: self.start(&routine, &[("l", table.code)], None), ..table }
    }

    fn sorted(&mut self, table: Table) -> Table {
        let layout = table.layout;
        let key = self.choices.below(table.layout.length);
        let put = self.keyed_walk(layout, &layout.ty().list(), |maker, iteration, first| {
            let keys = [&"r".into(), &first].map(|record| maker.field(layout, record, key));
            let here = call!("insert", "r", "l");
            let later = call!("insert", first, iteration.again());
            [list(["r".into()]), maker.branch(Code::call("<", keys), here, later)]
        });
        self.rebuilt(table, &put)
    }

    /// An association list, in which two records with one key are merged.
    fn associated(&mut self, table: Table) -> Table {
        let layout = table.layout;
        let put = self.keyed_walk(layout, &layout.ty().list(), |maker, iteration, first| {
            maker.open_record(layout, "r".into());
            let keys = [&"r".into(), &first].map(|record| maker.field(layout, record, 0));
            let merged = call!("insert", maker.record(layout), call!("tail", "l"));
            let later = call!("insert", first, iteration.again());
            [list(["r".into()]), maker.branch(Code::call("equal", keys), merged, later)]
        });
        self.rebuilt(table, &put)
    }

    fn distinct(&mut self, table: Table) -> Table {
        let layout = table.layout;
        let member = self.keyed_walk(layout, &Type::Bool, |maker, iteration, first| {
            let is_found = maker.are_alike(layout, &first, &"r".into());
            ["false".into(), maker.deciding_step(true, is_found, iteration.again())]
        });
        let ty = layout.ty().list();
        let routine = self.table_walk(layout, Vec::new(), &ty, |maker, iteration, first| {
            let given = [("r", first.clone()), ("l", call!("tail", "l"))];
            let comes_again = maker.start(&member, &given, None);
            let kept = call!("insert", first, iteration.again());
            ["l".into(), maker.branch(comes_again, iteration.again(), kept)]
        });
        Table { code: self.start(&routine, &[("l", table.code)], None), layout }
    }

    /// Shows every field. A record that is printed whole would keep its cons cells.
    fn flattened(&mut self, table: Table) -> (Code, Type) {
        let layout = table.layout;
        let ty = Type::Num.list();
        let routine = self.table_walk(layout, Vec::new(), &ty, |maker, iteration, first| {
            [list([]), inserted(maker.fields(layout, &first), iteration.again())]
        });
        (self.start(&routine, &[("l", table.code)], None), ty)
    }

    fn shown(&mut self, layout: Layout, record: Code) -> (Code, Type) {
        if layout.is_of_numbers() && self.choices.chance(15) {
            return (record, layout.ty());
        }
        let name = self.new_name("show");
        let ty = Type::Num.list();
        let fields = list(self.fields(layout, &"r".into()));
        self.declare(&name, &format!("{} r ", layout.ty()), &ty, fields);
        (call!(name, record), ty)
    }

    /// Carries one record down the table.
    fn reduced(&mut self, table: Table) -> (Code, Type) {
        let layout = table.layout;
        let routine = self.keyed_walk(layout, &layout.ty(), |maker, iteration, _| {
            maker.open_record(layout, "r".into());
            ["r".into(), iteration.again_with("r", maker.record(layout))]
        });
        let given = [("r", self.record(layout)), ("l", table.code)];
        let last = self.start(&routine, &given, None);
        self.shown(layout, last)
    }

    /// Gives the first record that passes a test, or else an empty one.
    fn looked_up(&mut self, table: Table) -> (Code, Type) {
        let layout = table.layout;
        let ty = table.layout.ty();
        let routine = self.table_walk(layout, Vec::new(), &ty, |maker, iteration, first| {
            let test = maker.test();
            [Code::word(&ty), maker.branch(test, first, iteration.again())]
        });
        let found = self.start(&routine, &[("l", table.code)], None);
        self.shown(layout.ragged(), found)
    }

    fn tallied(&mut self, table: Table) -> (Code, Type) {
        let routine =
            self.table_walk(table.layout, Vec::new(), &Type::Num, |maker, iteration, _| {
                [0.into(), maker.total_step(iteration, None)]
            });
        (self.start(&routine, &[("l", table.code)], None), Type::Num)
    }
}
