//! A formula as it is laid out. Plain text, MathML and Word's equations are each written from this.

mod prose;
pub(crate) mod wrap;

pub(crate) use prose::is_ideograph;

use std::borrow::Cow;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Math {
    /// A letter, with any subscript.
    Symbol {
        base: String,
        subscript: String,
    },
    /// Digits, with any unit.
    Number {
        digits: String,
        unit: String,
    },
    /// An operator or a relation.
    Sign(&'static str),
    /// Upright text: words, or a function's name.
    Word(String),
    Row(Vec<Math>),
    /// `loose` says which of the two need brackets when it is written on one line.
    Fraction {
        parts: Box<[Math; 2]>,
        loose: [bool; 2],
    },
    Power(Box<[Math; 2]>),
    Root(Box<Math>),
    Fence(&'static str, Box<Math>, &'static str),
}

const GREEK: &[(&str, &str)] = &[
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θ"),
    ("lambda", "λ"),
    ("mu", "μ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("phi", "φ"),
    ("psi", "ψ"),
    ("omega", "ω"),
];

impl Math {
    /// A symbol as a rule file writes it: `f_spk`, `alpha_p`, or several joined as in `s/d_h`.
    pub fn symbol(written: &str) -> Self {
        for (open, close) in [("(", ")"), ("[", "]")] {
            if let Some(inner) = written.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)) {
                return Self::Fence(open, Box::new(Self::symbol(inner)), close);
            }
        }
        if let Some((at, sign)) =
            [("/", "/"), ("·", "·")].into_iter().find_map(|(mark, sign)| Some((written.split_once(mark)?, sign)))
        {
            return Self::Row(vec![Self::symbol(at.0), Self::Word(sign.into()), Self::symbol(at.1)]);
        }
        let (base, subscript) = written.split_once('_').unwrap_or((written, ""));
        let base = GREEK.iter().find(|(name, _)| *name == base).map_or(base, |(_, letter)| letter);
        Self::Symbol { base: base.to_owned(), subscript: subscript.to_owned() }
    }

    /// Whether a name reads as a symbol, rather than as words.
    pub fn is_symbol(name: &str) -> bool {
        let (base, subscript) = name.split_once('_').unwrap_or((name, ""));
        (base.chars().count() == 1 || GREEK.iter().any(|(name, _)| *name == base)) && subscript.len() <= 4
    }

    fn ends_in_fraction(&self) -> bool {
        match self {
            Self::Row(items) => items.last().is_some_and(Self::ends_in_fraction),
            other => matches!(other, Self::Fraction { .. }),
        }
    }

    /// The parts of a row, fraction, power, root or bracket, in the order that one line of text has them.
    pub fn in_a_line(&self) -> Vec<Cow<'_, Math>> {
        fn part(math: &Math, is_bracketed: bool) -> Cow<'_, Math> {
            if is_bracketed { Cow::Owned(math.clone().bracketed()) } else { Cow::Borrowed(math) }
        }
        let mark = |text: &str| Cow::Owned(Self::word(text));
        let is_simple = |math: &Math| matches!(math, Self::Number { unit, .. } if unit.is_empty());
        match self {
            Self::Row(items) => {
                // `a / b·c` would read as dividing by the product.
                let is_factor = |at: usize| matches!(items.get(at + 1), Some(Self::Sign("·" | "×")));
                items
                    .iter()
                    .enumerate()
                    .map(|(at, item)| part(item, is_factor(at) && item.ends_in_fraction()))
                    .collect()
            }
            Self::Fraction { parts, loose } => vec![part(&parts[0], loose[0]), mark(" / "), part(&parts[1], loose[1])],
            Self::Power(parts) => {
                let is_one_piece = matches!(parts[1], Self::Number { .. } | Self::Symbol { .. });
                vec![part(&parts[0], false), mark("^"), part(&parts[1], !is_one_piece)]
            }
            Self::Root(inner) => vec![mark("√"), part(inner, !is_simple(inner))],
            Self::Fence(open, inner, close) => vec![mark(open), part(inner, false), mark(close)],
            _ => vec![mark(&self.to_string())],
        }
    }

    pub fn word(text: impl Into<String>) -> Self {
        Self::Word(text.into())
    }

    pub fn bracketed(self) -> Self {
        Self::Fence("(", Box::new(self), ")")
    }

    /// Items with `between` between each two.
    pub fn joined(items: impl IntoIterator<Item = Math>, between: &Math) -> Self {
        Self::Row(items.into_iter().flat_map(|item| [between.clone(), item]).skip(1).collect())
    }
}

/// On one line of plain text.
impl fmt::Display for Math {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol { base, subscript } if subscript.is_empty() => out.write_str(base),
            Self::Symbol { base, subscript } => write!(out, "{base}_{subscript}"),
            Self::Number { digits, unit } if matches!(unit.as_str(), "" | "%" | "‰" | "°") => {
                write!(out, "{digits}{unit}")
            }
            Self::Number { digits, unit } => write!(out, "{digits} {unit}"),
            Self::Sign("·") => out.write_str("·"),
            Self::Sign(sign) => write!(out, " {sign} "),
            Self::Word(word) => out.write_str(word),
            Self::Power(parts) if matches!(&parts[1], Self::Number { digits, .. } if digits == "2") => {
                write!(out, "{}²", parts[0])
            }
            Self::Power(parts) if matches!(&parts[1], Self::Number { digits, .. } if digits == "3") => {
                write!(out, "{}³", parts[0])
            }
            _ => self.in_a_line().iter().try_for_each(|part| part.fmt(out)),
        }
    }
}
