//! The cells that a formula reads. A formula over blank cells gives 0, though nothing was measured.

use std::ops::RangeInclusive;

use crate::sheet::row::column_of;

/// A longer formula is not followed, since each of its copies would be parsed again.
const LONGEST: usize = 500;

/// A rectangle of cells, from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Area {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

/// A formula's references, as they are once it is copied so many rows down and columns across. Empty if it reads
/// anything that cannot be followed, such as another sheet or a name.
pub fn areas(formula: &str, moved: (i64, i64)) -> Vec<Area> {
    if formula.len() > LONGEST {
        return Vec::new();
    }
    // ods writes `[.A1:.B2]`, and another sheet's cell as `[Sheet.A1]`.
    let formula = formula.trim_start_matches("of:").replace("[.", "").replace(":.", ":").replace(']', "");
    let unquoted: String = formula.split('"').step_by(2).collect();
    let is_of_word = |c: char| c.is_alphanumeric() || "$:!._['(".contains(c);
    let words = unquoted.split(|c| !is_of_word(c)).flat_map(|word| word.rsplit('(').next());
    let names = words.filter(|word| !word.is_empty() && word.parse::<f64>().is_err());
    let area = |name: &str| {
        let (first, last) = name.split_once(':').unwrap_or((name, name));
        let (first, last) = (cell(first, moved)?, cell(last, moved)?);
        Some(Area { rows: first.0..=last.0, columns: first.1..=last.1 })
    };
    names.map(area).collect::<Option<_>>().unwrap_or_default()
}

/// The row and column of a name such as `C5` or `$C5`.
fn cell(name: &str, (down, across): (i64, i64)) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let row = i64::from(digits.parse::<u32>().ok()?) - 1 + if letters.ends_with('$') { 0 } else { down };
    let column = column_of(letters.trim_matches('$'))? as i64 + if letters.starts_with('$') { 0 } else { across };
    Some((row.try_into().ok()?, column.try_into().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_move_with_a_copy_unless_they_are_fixed() {
        let area = |rows, columns| Area { rows, columns };
        assert_eq!(areas("IF(B2=\"A1\",0,SQRT($C$2^2.5))", (3, 0)), [area(4..=4, 1..=1), area(1..=1, 2..=2)]);
        assert_eq!(areas("of:=SUM([.B2:.C3])", (0, 0)), [area(1..=2, 1..=2)]);
        assert!(["B2+Other!B2", "B2*scale", "of:=[$Other.B2]"].iter().all(|formula| areas(formula, (0, 0)).is_empty()));
    }
}
