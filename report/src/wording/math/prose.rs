//! Formulas inside running text.

use super::{GREEK, Math};

/// The longest subscript that is taken for one in running text.
const SUBSCRIPT: usize = 8;

pub(crate) fn is_ideograph(character: char) -> bool {
    ('\u{4e00}'..='\u{9fff}').contains(&character)
}

/// Whether Chinese typesetting keeps a space between two characters: an ideograph, and a letter, digit or sign.
fn needs_space(before: char, after: char) -> bool {
    let is_narrow = |character: char| character < '\u{2e80}' && !" “”".contains(character);
    is_ideograph(before) && is_narrow(after) || is_narrow(before) && is_ideograph(after)
}

/// Whether a word is a symbol with a subscript, such as `f_ak`, `Δs′_n` or `psi_s`.
fn is_subscripted(word: &str) -> bool {
    let Some((base, subscript)) = word.split_once('_') else { return false };
    let letters = base.trim_start_matches(['Δ', 'Σ']).trim_end_matches('′');
    let is_letter = letters.chars().count() == 1 || GREEK.iter().any(|(name, _)| *name == base);
    is_letter && (1..=SUBSCRIPT).contains(&subscript.len()) && !subscript.contains('_')
}

impl Math {
    /// Items in a row, spaced as Chinese text is where it meets a formula.
    pub fn running(items: impl IntoIterator<Item = Math>) -> Self {
        let (mut row, mut last) = (Vec::new(), ' ');
        for item in items {
            let text = item.to_string();
            let (Some(first), Some(end)) = (text.chars().next(), text.chars().last()) else { continue };
            if needs_space(last, first) {
                row.push(Self::word(" "));
            }
            row.push(item);
            last = end;
        }
        Self::Row(row)
    }

    /// Items in running text, with `between` between each two.
    pub fn listed(items: impl IntoIterator<Item = Math>, between: &str) -> Self {
        Self::running(items.into_iter().flat_map(|item| [Self::word(between), item]).skip(1))
    }

    /// A template in which `{0}`, `{1}` and so on stand for the `parts`.
    pub fn phrase(template: &str, parts: &[Math]) -> Self {
        Self::running(template.split(['{', '}']).enumerate().map(|(position, piece)| match piece.parse::<usize>() {
            Ok(part) if position % 2 == 1 => parts[part].clone(),
            _ => Self::word(piece),
        }))
    }

    /// A pack's own text, cut into words and the symbols among them that have subscripts.
    pub fn in_text(text: &str) -> Vec<Self> {
        let in_word =
            |character: char| character < '\u{2e80}' && (character.is_alphanumeric() || "_′".contains(character));
        let characters: Vec<char> = text.chars().collect();
        let mut items = Vec::new();
        for run in characters.chunk_by(|a, b| in_word(*a) == in_word(*b)) {
            let run = String::from_iter(run);
            match items.last_mut() {
                _ if is_subscripted(&run) => items.push(Self::symbol(&run)),
                Some(Self::Word(before)) => before.push_str(&run),
                _ => items.push(Self::Word(run)),
            }
        }
        items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chinese_is_spaced_from_a_formula_and_not_from_itself() {
        let said = Math::phrase("当{0}时取{1}。", &[Math::symbol("b"), Math::word("桩长")]);
        assert_eq!(said.to_string(), "当 b 时取桩长。");
    }

    #[test]
    fn a_symbol_in_text_is_found_and_a_longer_name_is_not() {
        let items = Math::in_text("取f_ak，not pile_count");
        assert_eq!(items, [Math::word("取"), Math::symbol("f_ak"), Math::word("，not pile_count")]);
    }
}
