//! A formula as an equation that Word can edit (OMML).

use crate::output::markup::{Escaped, put};
use crate::wording::math::Math;

pub(super) fn formula(out: &mut String, math: &Math) {
    put!(*out, "<m:oMath>");
    // LibreOffice marks a sign with nothing on one side of it as an error.
    let items = if let Math::Row(items) = math { &items[..] } else { &[] };
    let pad = |out: &mut String, end: Option<&Math>| {
        if matches!(end, Some(Math::Sign(_))) {
            text(out, " ");
        }
    };
    pad(out, items.first());
    write(out, math);
    pad(out, items.last());
    put!(*out, "</m:oMath>");
}

fn run(out: &mut String, letters: &str) {
    let font = r#"<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>"#;
    put!(*out, "<m:r>{font}<m:t>{}</m:t></m:r>", Escaped(letters));
}

/// Upright text. LibreOffice puts it between straight quotes, and so it must have none of its own.
fn text(out: &mut String, words: &str) {
    let words = words.replace('"', "″").replace('\\', "∖");
    put!(*out, r#"<m:r><m:rPr><m:nor/></m:rPr><m:t xml:space="preserve">{}</m:t></m:r>"#, Escaped(&words));
}

fn element(out: &mut String, name: &str, fill: impl FnOnce(&mut String)) {
    put!(*out, "<m:{name}>");
    fill(out);
    put!(*out, "</m:{name}>");
}

fn pair(out: &mut String, name: &str, names: [&str; 2], parts: &[Math; 2]) {
    element(out, name, |out| {
        names.iter().zip(parts).for_each(|(name, part)| element(out, name, |out| write(out, part)))
    });
}

fn write(out: &mut String, math: &Math) {
    match math {
        Math::Symbol { base, subscript } if subscript.is_empty() => {
            let letters = base.trim_end_matches(['\'', '′']);
            // Several letters could spell one of LibreOffice's commands.
            if letters.chars().count() == 1 && letters.chars().all(char::is_alphabetic) {
                run(out, letters)
            } else {
                text(out, letters)
            }
            base[letters.len()..].chars().for_each(|_| text(out, "′"));
        }
        Math::Symbol { base, subscript } => {
            let base = Math::Symbol { base: base.clone(), subscript: String::new() };
            pair(out, "sSub", ["e", "sub"], &[base, Math::word(subscript)]);
        }
        Math::Number { digits, unit }
            if unit.is_empty() && digits.chars().all(|one| one.is_ascii_digit() || one == '.') =>
        {
            run(out, digits)
        }
        Math::Number { .. } | Math::Word(_) => text(out, &math.to_string()),
        Math::Sign("·") => run(out, "⋅"),
        Math::Sign("−") => run(out, "-"),
        Math::Sign(sign) => run(out, sign),
        Math::Row(items) => items.iter().for_each(|item| write(out, item)),
        Math::Fraction { parts, .. } => pair(out, "f", ["num", "den"], parts),
        Math::Power(parts) => pair(out, "sSup", ["e", "sup"], parts),
        Math::Root(inner) => element(out, "rad", |out| {
            put!(*out, r#"<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>"#);
            element(out, "e", |out| write(out, inner));
        }),
        Math::Fence(open, inner, close) => element(out, "d", |out| {
            put!(*out, r#"<m:dPr><m:begChr m:val="{open}"/><m:endChr m:val="{close}"/></m:dPr>"#);
            element(out, "e", |out| write(out, inner));
        }),
    }
}
