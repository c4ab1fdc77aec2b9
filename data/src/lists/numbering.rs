//! A record's own entries may be numbered up and then again from the start, or back down, as when a load is put on and
//! then taken off. Such numbers are not one id given twice.

use tiaowen_engine::Ids;
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};

use crate::sheet::{Log, Records};

/// Whether a kind's things are the entries of a record, which is itself one of a list.
pub fn is_numbered(vocabulary: &Vocabulary, kind: KindId) -> bool {
    vocabulary.levels_up(kind, KindId::PROJECT).is_some_and(|levels| levels > 2)
}

/// Marks the ids of each later round, so that `2` in the second is `2(2)`.
pub fn tell_rounds_apart(records: &mut Records, log: &mut Log) {
    let ids = &records.ids;
    let rises = |row: usize| {
        (ids.get(row - 1).len(), ids.get(row - 1)) < (ids.get(row).len(), ids.get(row)) || ids.get(row).is_empty()
    };
    if records.runs().all(|run| (run.start + 1..run.end).all(rises)) {
        return;
    }
    let (mut marked, mut first_marked) = (Ids::default(), None);
    for run in records.runs() {
        let run_ids: Vec<&str> = run.clone().map(|row| ids.get(row)).collect();
        for ((id, round), row) in run_ids.iter().zip(rounds(&run_ids)).zip(run) {
            if round == 1 || id.is_empty() {
                marked.push(id);
            } else {
                marked.push(&format!("{id}({round})"));
                first_marked.get_or_insert(records.lines[row]);
            }
        }
    }
    if let Some(line) = first_marked {
        let line = log.origin(line, None).line;
        log.note(text!(
            "编号自第 {line} 行起重复，各行按所列顺序读取",
            "the numbering repeats from row {line}, and the rows are read in their order"
        ));
    }
    records.ids = marked;
}

fn rounds(ids: &[&str]) -> Vec<usize> {
    let numbers: Vec<Option<u32>> = ids.iter().map(|id| id.parse().ok()).collect();
    // The place from which the numbers only fall.
    let summit = (1..ids.len()).rev().take_while(|&at| numbers[at].is_some() && numbers[at] < numbers[at - 1]).last();
    let descent = summit.filter(|&summit| ids.len() - summit > 1 || numbers[summit] == Some(0));
    let (mut round, mut repeats, mut last) = (1, 1, None);
    let round_of = |(at, number): (usize, &Option<u32>)| match *number {
        Some(number) => {
            let starts_again =
                number <= 1 && last.is_some_and(|last| number < last) && descent.is_none_or(|descent| at < descent);
            round += usize::from(starts_again || descent == Some(at));
            last = Some(number);
            round
        }
        // A word, such as the name of a phase, holds for several rows.
        None => {
            let is_word = !ids[at].contains(|c: char| c.is_ascii_digit());
            repeats = if at > 0 && is_word && ids[at] == ids[at - 1] { repeats + 1 } else { 1 };
            repeats
        }
    };
    numbers.iter().enumerate().map(round_of).collect()
}
