//! The numbers of clauses: `4.2.9`, `B.0.1`, `6.2.2(1)`, `第十二条`.

use crate::{Text, text};

const DIGITS: [char; 10] = ['零', '一', '二', '三', '四', '五', '六', '七', '八', '九'];
const PLACES: [(char, u64); 3] = [('十', 10), ('百', 100), ('千', 1000)];

/// Sorts clause numbers as a standard does: 4.2.9, 4.2.9(1), 4.2.10, then B.0.1; and 第九条 before 第十条.
pub fn clause_order(number: &str) -> Vec<(u64, &str)> {
    let parts = number.split(['.', '-', '(', ')', '第', '之']).filter(|part| !part.is_empty());
    parts.map(|part| (value(part).unwrap_or(u64::MAX), part)).collect()
}

/// The number in `12`, `12条` or `十二条`.
fn value(part: &str) -> Option<u64> {
    let part = part.trim_end_matches(['条', '款', '项', '章', '节']);
    if let Ok(number) = part.parse() {
        return Some(number);
    }
    let (mut total, mut digit) = (0u64, None);
    for c in part.chars() {
        match PLACES.iter().find(|place| place.0 == c) {
            Some((_, place)) => total += digit.take().unwrap_or(1) * place,
            None => digit = Some(DIGITS.iter().position(|&one| one == c)? as u64),
        }
    }
    Some(total + digit.unwrap_or(0))
}

/// Whether `number` is `part` or under it: `4.2` has 4.2.1 and 4.2(1), and `第五条` has 第五条第二款.
pub fn is_under(number: &str, part: &str) -> bool {
    let rest = number.strip_prefix(part.trim_end_matches('.'));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '-', '(', '第']))
}

/// A clause as a sentence names it.
pub fn cite(number: &str) -> Text {
    text!("第 {number} 条", "clause {number}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_as_they_are_printed() {
        let decimal = ["4.2.9", "4.2.9(2)", "4.2.9(10)", "4.2.9(a)", "4.2.10", "B.0.1"];
        let chinese =
            ["第九条", "第十条", "第十条之一", "第十二条", "第十二条第二款", "第20条", "第一百零一条", "第一百一十条"];
        for numbers in [&decimal[..], &chinese[..]] {
            let mut sorted: Vec<_> = numbers.iter().rev().copied().collect();
            sorted.sort_by_key(|number| clause_order(number));
            assert_eq!(sorted, numbers);
        }
    }

    #[test]
    fn a_number_in_chinese_is_cited_as_it_is() {
        assert_eq!(["2.1", "第十二条"].map(|number| cite(number).zh), ["第 2.1 条", "第十二条"]);
    }

    #[test]
    fn a_part_holds_its_items_and_not_its_neighbours() {
        assert!(is_under("6.2.2(1)", "6.2.2") && is_under("第五条第二款", "第五条"));
        assert!(!is_under("6.2.21", "6.2.2") && !is_under("第五条之一", "第五条"));
    }
}
