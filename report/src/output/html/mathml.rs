//! A formula as MathML Core, which browsers typeset themselves.

use crate::output::markup::{Escaped, put};
use crate::wording::math::Math;

pub(super) fn formula(out: &mut String, math: &Math) {
    put!(*out, "<math displaystyle=\"true\">");
    write(out, math);
    put!(*out, "</math><wbr>");
}

fn element<'m>(out: &mut String, name: &str, parts: impl IntoIterator<Item = &'m Math>) {
    put!(*out, "<{name}>");
    parts.into_iter().for_each(|part| write(out, part));
    put!(*out, "</{name}>");
}

/// MathML drops the spaces at the ends of a token, unless they are unbreakable.
fn text(out: &mut String, words: &str) {
    put!(*out, "<mtext>{}</mtext>", Escaped(&words.replace(' ', "\u{a0}")));
}

/// Writes exactly one element.
fn write(out: &mut String, math: &Math) {
    match math {
        Math::Symbol { base, subscript } => {
            let letters = base.trim_end_matches(['\'', '′']);
            let primes = "′".repeat(base[letters.len()..].chars().count());
            let letters = format!("<mi>{}</mi>", Escaped(letters));
            let base =
                if primes.is_empty() { letters } else { format!("<mrow>{letters}<mtext>{primes}</mtext></mrow>") };
            match subscript.is_empty() {
                true => out.push_str(&base),
                false => put!(*out, "<msub>{base}<mtext>{}</mtext></msub>", Escaped(subscript)),
            }
        }
        Math::Number { .. } => put!(*out, "<mn>{}</mn>", Escaped(&math.to_string().replace(' ', "\u{a0}"))),
        Math::Sign("·") => put!(*out, "<mo lspace=\"0.1em\" rspace=\"0.1em\">·</mo>"),
        // A piece of a longer formula may start with a sign, which would be spaced as a prefix.
        Math::Sign(sign) => put!(*out, "<mo form=\"infix\">{}</mo>", Escaped(sign)),
        Math::Word(word) => text(out, word),
        Math::Row(items) => element(out, "mrow", items),
        Math::Fraction { parts, .. } => element(out, "mfrac", &parts[..]),
        Math::Power(parts) => element(out, "msup", &parts[..]),
        Math::Root(inner) => element(out, "msqrt", [&**inner]),
        Math::Fence(open, inner, close) => {
            put!(*out, "<mrow><mo>{open}</mo>");
            write(out, inner);
            put!(*out, "<mo>{close}</mo></mrow>");
        }
    }
}
