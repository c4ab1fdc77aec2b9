//! Look-up by pinyin initials: `jmgd` finds 截面高度.

use pinyin::ToPinyinMulti;

/// How much of a label some initials spell, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Whole,
    Start,
    Inside,
}

/// One letter would match too many labels to be of use.
const FEWEST_LETTERS: usize = 2;

pub fn find(typed: &str, label: &str) -> Option<Match> {
    if typed.len() < FEWEST_LETTERS || !typed.is_ascii() || label.is_ascii() {
        return None;
    }
    let characters: Vec<char> = label.chars().filter(|c| c.is_alphanumeric()).collect();
    let spells = |run: &[char]| run.iter().zip(typed.chars()).all(|(&c, letter)| starts_with(c, letter));
    Some(match characters.windows(typed.len()).position(spells)? {
        0 if characters.len() == typed.len() => Match::Whole,
        0 => Match::Start,
        _ => Match::Inside,
    })
}

/// Whether any reading of a character starts with a letter: 长 is both cháng and zhǎng.
fn starts_with(character: char, letter: char) -> bool {
    match character.to_pinyin_multi() {
        Some(readings) => readings.into_iter().any(|reading| reading.plain().starts_with(letter.to_ascii_lowercase())),
        None => character.eq_ignore_ascii_case(&letter),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn initials_spell_all_or_part_of_a_label_in_any_reading() {
        assert_eq!(["cd", "zd", "CD", "c", "dc"].map(|typed| find(typed, "长度")), {
            let whole = Some(Match::Whole);
            [whole, whole, whole, None, None]
        });
        assert_eq!(find("jm", "截面高度"), Some(Match::Start));
        assert_eq!(find("gd", "截面（高度）"), Some(Match::Inside));
        assert_eq!(find("28tqd", "28 天强度"), Some(Match::Whole));
        assert_eq!(find("de", "depth"), None);
    }
}
