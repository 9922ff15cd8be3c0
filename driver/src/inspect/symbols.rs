//! The function directory, the tables of variables, and the constants.

use lamb_frontend::Language;
use lamb_ir::quads::{Listing, literal_text};
use lamb_ir::{SlotKind, Table, Type, obj};

use super::tables;
use crate::Program;

const KINDS: [(SlotKind, &str, char); 3] = [
    (SlotKind::Parameter, "parameter", 'P'),
    (SlotKind::Local, "local", 'L'),
    (SlotKind::Temporary, "temporary", 'T'),
];

pub fn symbols(program: &Program) -> String {
    let quads = &program.quads;
    let language = program.notation.language();
    let listing = Listing::of(quads);
    let has_obj_addresses = language.is_some_and(Language::has_obj_addresses);
    let classic = has_obj_addresses.then(|| obj::addresses(quads)).flatten();
    let float_name = language.map_or("float", Language::float_name);
    let type_name = |ty: Type| quads.types.name_with(ty, float_name);
    // A scalar takes one address, and an array takes one for each element.
    let take = |next: &mut u128, segment: char, ty: Type| {
        let address = format!("{segment}{next}");
        *next += quads.types.array(ty).map_or(1, |array| array.length.into());
        address
    };

    let directory = quads.functions.iter_enumerated().map(|(id, function)| {
        let count = |kind: SlotKind| {
            function.slots.iter().filter(|slot| slot.kind == kind).count().to_string()
        };
        let ty = type_name(Type::Function(function.signature));
        [
            listing.functions[id].clone(),
            ty,
            count(SlotKind::Local),
            count(SlotKind::Temporary),
            function.quads.len().to_string(),
        ]
    });
    let mut sections = vec![Table::new(
        "functions",
        ["name", "type", "locals", "temporaries", "quadruples"],
        directory,
    )];

    let mut next = 0;
    let globals = quads.globals.iter().zip(&listing.globals);
    sections.push(Table::new(
        "globals",
        ["address", "name", "type"],
        globals.map(|(global, name)| {
            [take(&mut next, 'G', global.ty), name.clone(), type_name(global.ty)]
        }),
    ));

    for (id, function) in quads.functions.iter_enumerated() {
        let mut next = [0; KINDS.len()];
        let variables = function.slots.iter_enumerated().map(|(slot_id, slot)| {
            let segment =
                KINDS.iter().position(|&(kind, ..)| kind == slot.kind).unwrap_or_default();
            let (_, kind, letter) = KINDS[segment];
            let address = classic.as_ref().map_or_else(
                || take(&mut next[segment], letter, slot.ty),
                |known| known.slots[id][slot_id].to_string(),
            );
            [address, listing.slots[id][slot_id].clone(), type_name(slot.ty), kind.to_owned()]
        });
        sections.push(Table::new(
            format!("variables of {}", listing.functions[id]),
            ["address", "name", "type", "kind"],
            variables,
        ));
    }

    let constants = quads.constants.iter_enumerated().map(|(id, constant)| {
        let address = classic
            .as_ref()
            .map_or(format!("C{}", id.index()), |known| known.constants[id].to_string());
        [
            address,
            type_name(constant.value.ty()),
            constant.spelling.clone().unwrap_or_else(|| literal_text(&constant.value)),
        ]
    });
    sections.push(Table::new("constants", ["address", "type", "value"], constants));
    tables(sections.into_iter().flatten())
}
