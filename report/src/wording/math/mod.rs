//! A formula as it is laid out. Plain text, MathML and Word's equations are each written from this.

pub(crate) mod wrap;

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
            Self::Row(items) => items.iter().enumerate().try_for_each(|(position, item)| {
                // On one line, `a / b·c` would read as dividing by the product.
                match (item, items.get(position + 1)) {
                    (Self::Fraction { .. } | Self::Row(_), Some(Self::Sign("·" | "×"))) if item.ends_in_fraction() => {
                        write!(out, "({item})")
                    }
                    _ => item.fmt(out),
                }
            }),
            Self::Fraction { parts, loose } => {
                let [top, bottom] =
                    [0, 1].map(|side| if loose[side] { format!("({})", parts[side]) } else { parts[side].to_string() });
                write!(out, "{top} / {bottom}")
            }
            Self::Power(parts) => match (&parts[0], &parts[1]) {
                (base, Self::Number { digits, .. }) if digits == "2" => write!(out, "{base}²"),
                (base, Self::Number { digits, .. }) if digits == "3" => write!(out, "{base}³"),
                (base, power @ (Self::Number { .. } | Self::Symbol { .. })) => write!(out, "{base}^{power}"),
                (base, power) => write!(out, "{base}^({power})"),
            },
            Self::Root(inner) if matches!(&**inner, Self::Number { unit, .. } if unit.is_empty()) => {
                write!(out, "√{inner}")
            }
            Self::Root(inner) => write!(out, "√({inner})"),
            Self::Fence(open, inner, close) => write!(out, "{open}{inner}{close}"),
        }
    }
}
