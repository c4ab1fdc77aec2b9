//! Near misses. A hint may be a guess, but an edit that mends one must not change what was meant.

/// Letters at the start of a word that turn it into its opposite.
const NEGATING_PREFIXES: &[&str] = &["un", "non", "not", "no", "in", "im", "ir", "il", "dis", "de", "anti"];
const NEGATING_SUFFIXES: &[&str] = &["not", "nt", "n't", "less"];
const NEGATING_CHARACTERS: &[char] = &['不', '非', '无', '未', '禁', '勿', '否'];
/// Parts of names that differ by little and mean the reverse.
const OPPOSITES: &[(&str, &str)] =
    &[("min", "max"), ("inner", "outer"), ("upper", "lower"), ("上", "下"), ("大", "小")];
/// A longer text is no misspelt name, and would take long to compare.
const LONGEST: usize = 100;

/// The candidate that `typed` most likely misspells, for a hint. It is never the opposite of what was typed.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    near(typed, candidates).first().map(|&(_, name)| name)
}

/// The candidate that `typed` is surely a slip for, which may be put in its place.
pub fn misspelt<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    match near(typed, candidates)[..] {
        [(best, _), (second, _), ..] if best == second => None,
        [(_, name), ..] => is_slip(typed, name).then_some(name),
        [] => None,
    }
}

/// The one unit that differs from `typed` only in case. Any other near unit has another size or dimension.
pub fn miscased_unit<'a>(typed: &str, symbols: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut same_letters = symbols.into_iter().filter(|symbol| symbol.eq_ignore_ascii_case(typed));
    let symbol = same_letters.next().filter(|first| same_letters.all(|other| other == *first))?;
    // `mPa` is no slip for `MPa`: it is a unit, and a billion times smaller.
    let rest = typed.strip_prefix(['m', 'M']).filter(|rest| rest.starts_with(char::is_alphabetic));
    let swaps_prefix = rest.is_some_and(|rest| symbol.ends_with(rest));
    (!swaps_prefix).then_some(symbol)
}

/// The candidates within reach, each with its distance, nearest first.
fn near<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    if length > LONGEST {
        return Vec::new();
    }
    let score = |name: &'a str| {
        let lower = name.to_lowercase();
        let distance = strsim::damerau_levenshtein(&typed, &lower);
        let in_reach = distance < length && distance <= length.div_ceil(3);
        (in_reach && !are_opposites(&typed, &lower)).then_some((distance, name))
    };
    let mut found: Vec<_> = candidates.into_iter().filter_map(score).collect();
    found.sort_unstable();
    found.dedup();
    found
}

fn are_opposites(a: &str, b: &str) -> bool {
    let swapped = |&(one, other): &(&str, &str)| a != b && (a.replace(one, other) == b || a.replace(other, one) == b);
    a.contains(NEGATING_CHARACTERS) != b.contains(NEGATING_CHARACTERS)
        || negates(a, b)
        || negates(b, a)
        || OPPOSITES.iter().any(swapped)
}

/// Whether `long` is `short` with a negation added.
fn negates(long: &str, short: &str) -> bool {
    let (long, short) = (words(long), words(short));
    let same = long.iter().zip(&short).take_while(|(a, b)| a == b).count();
    let (long, short) = (long[same..].concat(), short[same..].concat());
    long.strip_suffix(&short).is_some_and(|prefix| NEGATING_PREFIXES.contains(&prefix))
        || long.strip_prefix(&short).is_some_and(|suffix| NEGATING_SUFFIXES.contains(&suffix))
}

fn words(name: &str) -> Vec<&str> {
    name.split(['_', '-', ' ']).collect()
}

/// Whether the two differ only in case, in what joins their words, or by a slip of the fingers in one word.
fn is_slip(typed: &str, name: &str) -> bool {
    // In a symbol, case is meaning: `D` and `d` are two diameters.
    if name.chars().count() == 1 {
        return false;
    }
    let (typed, name) = (typed.to_lowercase(), name.to_lowercase());
    let (typed, name) = (words(&typed), words(&name));
    if typed.concat() == name.concat() {
        return !typed.concat().contains(|c: char| c.is_ascii_digit()) || typed.len() == name.len();
    }
    let differing: Vec<_> = typed.iter().zip(&name).filter(|(typed, word)| typed != word).collect();
    matches!(differing[..], [(typed_word, word)] if typed.len() == name.len() && is_slip_in_word(typed_word, word))
}

fn is_slip_in_word(typed: &str, word: &str) -> bool {
    // Another digit is another number, and another Chinese character is another word.
    let is_letters = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphabetic());
    if !is_letters(typed) || !is_letters(word) {
        return false;
    }
    // Silty soil is not silt.
    let is_adjective = |long: &str, short: &str| matches!(long.strip_prefix(short), Some("y" | "ey"));
    let letters = |text: &str| text.bytes().collect::<std::collections::BTreeSet<_>>();
    let allowed = match word.len() {
        // A subscript, such as the `ak` of `f_ak`.
        0..=2 => 0,
        3 => usize::from(letters(typed) == letters(word)),
        4..=7 => 1,
        _ => 2,
    };
    typed.bytes().next() == word.bytes().next()
        && strsim::damerau_levenshtein(typed, word) <= allowed
        && !is_adjective(typed, word)
        && !is_adjective(word, typed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opposite_is_not_even_hinted_at() {
        for (typed, known) in [
            ("不应", "应"),
            ("不宜", "宜"),
            ("非饱和土", "饱和土"),
            ("shallnt", "shall"),
            ("should_not", "should"),
            ("saturated", "unsaturated"),
            ("is_undrained", "is_drained"),
            ("depth_min", "depth_max"),
            ("最大粒径", "最小粒径"),
        ] {
            assert_eq!(nearest(typed, [known]), None, "{typed}");
        }
    }

    #[test]
    fn a_slip_of_the_fingers_is_mended() {
        let known = ["load", "shall", "should", "let", "triangle", "f_ak", "pile_type", "tcecs-rcp", "diameter"];
        for (typed, meant) in [
            ("lod", "load"),
            ("shal", "shall"),
            ("lett", "let"),
            ("trianlge", "triangle"),
            ("F_ak", "f_ak"),
            ("fak", "f_ak"),
            ("pile_typ", "pile_type"),
            ("tcecs_rcp", "tcecs-rcp"),
            ("diamtre", "diameter"),
        ] {
            assert_eq!(misspelt(typed, known), Some(meant), "{typed}");
        }
    }

    #[test]
    fn a_near_word_of_another_meaning_is_no_slip() {
        for (typed, known) in [
            ("could", &["should"][..]),
            ("4.2.9", &["4.2.8"]),
            ("4.2-1", &["4.21"]),
            ("C35", &["C30"]),
            ("f_sk", &["f_ak"]),
            ("f_spa", &["f_spk"]),
            ("粉质土", &["砂质土"]),
            ("silty", &["silt"]),
            ("weight", &["height"]),
            ("asin", &["sin"]),
            ("D", &["d"]),
            ("lood", &["load", "loud"]),
        ] {
            assert!(nearest(typed, known.iter().copied()).is_some(), "{typed}");
            assert_eq!(misspelt(typed, known.iter().copied()), None, "{typed}");
        }
    }

    #[test]
    fn a_unit_is_mended_only_in_its_case() {
        let mended = |typed| miscased_unit(typed, ["m", "mm", "m2", "kN", "MN", "kPa", "MPa", "kN/m3"]);
        assert_eq!(["KN", "kpa", "mpa", "MM", "M", "M2"].map(mended), ["kN", "kPa", "MPa", "mm", "m", "m2"].map(Some));
        assert_eq!(["mPa", "mN", "Mm", "hPa", "um", "kN/m5", "kNm"].map(mended), [None; 7]);
    }
}
