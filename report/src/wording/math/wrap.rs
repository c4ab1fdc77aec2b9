//! Breaks formulas to fit a page. Browsers and LibreOffice never break one themselves.

use unicode_width::UnicodeWidthStr;

use crate::wording::math::Math;

/// A stretch of a formula. A line may break between any two, and within text.
#[derive(Debug, PartialEq)]
pub(crate) enum Piece {
    Text(String),
    Formula(Math),
}

/// Whether a word is running text, rather than a function's name or a mark.
fn is_prose(word: &str) -> bool {
    word.contains(|character: char| character == ' ' || character >= '\u{2e80}')
}

impl Math {
    fn parts(&self) -> &[Math] {
        match self {
            Self::Row(items) => items,
            Self::Fraction { parts, .. } | Self::Power(parts) => &parts[..],
            Self::Root(inner) | Self::Fence(_, inner, _) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// About how many digits wide it is when typeset.
    fn width(&self) -> usize {
        let parts = || self.parts().iter().map(Self::width);
        match self {
            Self::Fraction { .. } => parts().max().unwrap_or(0) + 1,
            Self::Root(_) | Self::Fence(..) => parts().sum::<usize>() + 2,
            Self::Row(_) | Self::Power(_) => parts().sum(),
            Self::Sign(_) => 3,
            other => other.to_string().width(),
        }
    }

    /// Whether it has running text outside its fractions, powers and roots.
    pub fn has_prose(&self) -> bool {
        match self {
            Self::Word(word) => word != ", " && is_prose(word),
            Self::Row(_) | Self::Fence(..) => self.parts().iter().any(Self::has_prose),
            _ => false,
        }
    }

    /// Whether it has running text anywhere.
    pub fn has_words(&self) -> bool {
        self.has_prose() || self.parts().iter().any(Self::has_words)
    }

    /// Whether it has a fraction or a root, which one line of text shows poorly.
    pub fn is_stacked(&self) -> bool {
        matches!(self, Self::Fraction { .. } | Self::Root(_)) || self.parts().iter().any(Self::is_stacked)
    }

    /// Whether plain text shows it as well as typesetting would.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Symbol { .. } | Self::Fraction { .. } | Self::Power(_) | Self::Root(_) => false,
            other => other.parts().iter().all(Self::is_plain),
        }
    }

    /// Its items in a row, with whatever is wider than `room` opened up.
    fn spread(&self, room: usize, items: &mut Vec<Math>) {
        match self {
            Self::Row(parts) => parts.iter().for_each(|part| part.spread(room, items)),
            Self::Fence(open, inner, close) if self.has_prose() || self.width() > room => {
                items.push(Self::word(*open));
                inner.spread(room, items);
                items.push(Self::word(*close));
            }
            Self::Fraction { parts, loose } if self.width() > room => {
                let side = |at: usize| if loose[at] { parts[at].clone().bracketed() } else { parts[at].clone() };
                let line = Self::Row(vec![side(0), Self::Sign("/"), side(1)]);
                Self::Fence("[", Box::new(line), "]").spread(room, items);
            }
            Self::Word(word) if word.is_empty() => {}
            other => items.push(other.clone()),
        }
    }

    /// Its text, and between that formulas no wider than `room`, broken before a sign or after a comma.
    pub fn pieces(&self, room: usize) -> Vec<Piece> {
        let mut items = Vec::new();
        self.spread(room, &mut items);
        let mut pieces = Vec::new();
        for run in items.chunk_by(|a, b| a.has_prose() == b.has_prose()) {
            if run[0].has_prose() {
                pieces.push(Piece::Text(Self::Row(run.to_vec()).to_string()));
            } else {
                pieces.extend(packed(run, room).into_iter().map(|line| Piece::Formula(Self::Row(line))));
            }
        }
        pieces
    }
}

/// Fills lines with whole terms, and breaks a product only where it is too wide by itself.
fn packed(items: &[Math], room: usize) -> Vec<Vec<Math>> {
    let width = |items: &[Math]| items.iter().map(Math::width).sum::<usize>();
    let is_product = |item: &Math| matches!(item, Math::Sign("×" | "·" | "/"));
    let joins = |a: &Math, b: &Math| *a != Math::word(", ") && (!matches!(b, Math::Sign(_)) || is_product(b));
    let mut lines: Vec<Vec<Math>> = Vec::new();
    for term in items.chunk_by(joins) {
        let fits = width(term) <= room;
        for part in term.chunk_by(|_, next| fits || !is_product(next)) {
            match lines.last_mut() {
                // A symbol is not left alone on its line.
                Some(line) if width(line) + width(part) <= room || matches!(line[..], [Math::Symbol { .. }]) => {
                    line.extend_from_slice(part)
                }
                _ => lines.push(part.to_vec()),
            }
        }
    }
    lines
}

/// Things that are equal: on one line if they fit, and otherwise broken at equals signs.
pub(crate) fn equation_lines(chain: &[Math], room: usize) -> Vec<Math> {
    let mut lines: Vec<Vec<Math>> = Vec::new();
    for (position, part) in chain.iter().enumerate() {
        let step = [Math::Sign("="), part.clone()];
        match lines.last_mut() {
            None => lines.push(vec![part.clone()]),
            Some(line) if position == 1 || line.iter().chain(&step).map(Math::width).sum::<usize>() <= room => {
                line.extend(step)
            }
            Some(_) => lines.push(step.to_vec()),
        }
    }
    lines.into_iter().map(Math::Row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(count: usize) -> Math {
        let product = Math::Row(vec![Math::symbol("a"), Math::Sign("×"), Math::symbol("b")]);
        Math::joined(vec![product; count], &Math::Sign("+"))
    }

    fn texts(pieces: Vec<Piece>) -> Vec<String> {
        let text = |piece| match piece {
            Piece::Text(text) => format!("<{text}>"),
            Piece::Formula(formula) => formula.to_string(),
        };
        pieces.into_iter().map(text).collect()
    }

    #[test]
    fn a_long_sum_breaks_between_its_terms() {
        assert_eq!(texts(sum(3).pieces(14)), ["a × b + a × b", " + a × b"]);
    }

    #[test]
    fn a_fraction_too_wide_to_stack_keeps_its_brackets() {
        let fraction = Math::Fraction { parts: Box::new([sum(3), Math::symbol("c")]), loose: [true, false] };
        assert_eq!(texts(fraction.pieces(14)).concat(), "[(a × b + a × b + a × b) / c]");
    }

    #[test]
    fn words_are_left_to_wrap_as_text() {
        let either = Math::Row(vec![Math::symbol("a"), Math::word(" or "), Math::symbol("b")]);
        assert_eq!(texts(either.pieces(40)), ["a", "< or >", "b"]);
    }

    #[test]
    fn an_equation_breaks_at_its_equals_signs() {
        let lines = equation_lines(&[Math::symbol("y"), sum(2), sum(1), Math::symbol("z")], 18);
        assert_eq!(lines.iter().map(Math::to_string).collect::<Vec<_>>(), ["y = a × b + a × b", " = a × b = z"]);
    }
}
