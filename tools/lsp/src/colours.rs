//! Semantic tokens, which tell the editor how to colour each word.

use lamb_frontend::SymbolKind;
use lamb_frontend::editor::Colour;
use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend, SemanticTokensParams,
};

use crate::document::{Answer, View};

const TYPES: [Type; 8] = [
    Type::COMMENT,
    Type::KEYWORD,
    Type::TYPE,
    Type::NUMBER,
    Type::STRING,
    Type::FUNCTION,
    Type::PARAMETER,
    Type::VARIABLE,
];
/// The bits of the token modifiers, in the order of the legend.
const DECLARATION: u32 = 1;
const BUILT_IN: u32 = 2;

pub(crate) fn legend() -> SemanticTokensLegend {
    let modifiers = [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: modifiers.into() }
}

/// The protocol gives each token's position relative to the one before. A token may not span lines,
/// so a long comment or string is split.
pub(crate) fn tokens(view: &View<'_>, _: SemanticTokensParams) -> Answer<SemanticTokens> {
    let text = view.index.text();
    let unit = view.client.unit;
    let mut data = Vec::new();
    let mut previous = 0;
    for (span, colour) in view.index.colours() {
        let (ty, token_modifiers_bitset) = classified(colour);
        let token_type = TYPES.iter().position(|each| *each == ty).unwrap_or_default() as u32;
        let mut start = span.start();
        for line in view.text(span).split('\n') {
            if !line.is_empty() {
                let between = &text[std::mem::replace(&mut previous, start)..start];
                data.push(SemanticToken {
                    delta_line: between.matches('\n').count() as u32,
                    delta_start: unit.count(between.rsplit('\n').next().unwrap_or_default()),
                    length: unit.count(line),
                    token_type,
                    token_modifiers_bitset,
                });
            }
            start += line.len() + 1;
        }
    }
    Ok(Some(SemanticTokens { result_id: None, data }))
}

fn classified(colour: Colour) -> (Type, u32) {
    let of_symbol = |kind: SymbolKind| match kind {
        SymbolKind::Function | SymbolKind::MainBlock => Type::FUNCTION,
        SymbolKind::Parameter => Type::PARAMETER,
        SymbolKind::Variable => Type::VARIABLE,
    };
    match colour {
        Colour::Comment => (Type::COMMENT, 0),
        Colour::Keyword => (Type::KEYWORD, 0),
        Colour::Type => (Type::TYPE, 0),
        Colour::Number => (Type::NUMBER, 0),
        Colour::Text => (Type::STRING, 0),
        Colour::Builtin => (Type::FUNCTION, BUILT_IN),
        Colour::Use(kind) => (of_symbol(kind), 0),
        Colour::Declaration(kind) => (of_symbol(kind), DECLARATION),
    }
}
