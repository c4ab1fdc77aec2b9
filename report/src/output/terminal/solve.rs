//! `tiaowen solve` as text.

use tiaowen_engine::{End, Outcome, Solution, Status, Stretch};
use tiaowen_lang::program::CheckId;

use super::Writer;
use crate::Style;
use crate::output::terminal::screen::Paint;
use crate::wording::{Words, say};

/// A solution as text: what would pass, which clause sets each end, and what was searched.
pub fn solution_text(outcome: &Outcome, solution: &Solution, style: Style) -> String {
    let mut writer = Writer::new(outcome, style);
    let (words, screen) = (writer.words, &mut writer.screen);
    let (subject, input) =
        (words.subject(solution.subject), words.need(tiaowen_lang::program::Need::Input(solution.input)));
    let now = solution
        .present
        .as_ref()
        .map_or_else(|| say!(words, "未给出", "not given"), |value| say!(words, "现为 {value}", "now {value}"));
    screen.line(0, Paint::Strong, &say!(words, "{subject} 的{input}，{now}", "{subject}: {input}, {now}"));
    let binds = |check: &CheckId| words.program[*check].strength.binds();
    let depending = || solution.judged.iter().chain(&solution.open);
    if depending().next().is_none() {
        screen.line(
            2,
            Paint::Plain,
            words.pick(
                "所查范围内没有“必须”、“应”或“宜”与它有关。",
                "No must, shall or should in scope depends on it here.",
            ),
        );
        return writer.screen.text;
    }
    let parts = [
        (
            true,
            &solution.required,
            words.pick("与它有关的“必须”和“应”均满足：", "Every must and shall that depends on it holds:"),
        ),
        (false, &solution.advised, words.pick("同时满足“宜”：", "The shoulds hold too:")),
    ];
    for (binding, stretches, title) in parts {
        let has = |checks: &[CheckId]| checks.iter().any(|check| binds(check) == binding);
        if !has(&solution.judged) && !has(&solution.open) || !binding && solution.required.is_empty() {
            continue;
        }
        let is_decided = has(&solution.judged) && !(binding && solution.undecided);
        let title = if !is_decided && !stretches.is_empty() {
            words.pick("未发现不满足，但也不能判定满足：", "Nothing is seen to fail, but it cannot be judged to hold:")
        } else if binding && has(&solution.open) {
            words.pick("与它有关且能判定的“必须”和“应”均满足：", "Every must and shall on it that can be judged holds:")
        } else {
            title
        };
        screen.line(2, Paint::Plain, title);
        let paint = Paint::Of(if is_decided { Status::Pass } else { Status::Unknown });
        stretches.iter().for_each(|stretch| screen.line(4, paint, &words.stretch(stretch)));
        if stretches.is_empty() {
            let never = words
                .checks(&solution.never.iter().copied().filter(|check| binds(check) == binding).collect::<Vec<_>>());
            screen.line(
                4,
                Paint::Of(Status::Fail),
                &match never.is_empty() {
                    true => say!(
                        words,
                        "无解：各项要求不能同时满足",
                        "at no value: the requirements cannot all hold at once"
                    ),
                    false => say!(words, "无解：{never} 在任何取值下都不满足", "at no value: {never} never holds"),
                },
            );
        }
    }
    if !solution.open.is_empty() {
        let open = words.checks(&solution.open);
        screen.line(
            2,
            Paint::Of(Status::Unknown),
            &say!(
                words,
                "因缺少其他资料或签认而无法判定：{open}",
                "Not judged, for want of other data or a sign-off: {open}"
            ),
        );
    }
    let (trials, (low, high), judged) = (solution.trials, &solution.searched, words.checks(&solution.judged));
    screen.line(2, Paint::Faint, &say!(words, "在 {low} 至 {high} 之间试算 {trials} 次，其余输入不变；端点已向安全一侧取整并复算。", "Tried {trials} values from {low} to {high}, with all else unchanged. Ends are rounded to the safe side and tried again."));
    if !judged.is_empty() {
        screen.line(2, Paint::Faint, &say!(words, "所判定的检查：{judged}", "Judged: {judged}"));
    }
    writer.screen.text
}

impl Words<'_> {
    fn checks(&self, checks: &[CheckId]) -> String {
        self.list(checks.iter().map(|&check| self.check_title(check)))
    }

    fn stretch(&self, Stretch { low, high }: &Stretch) -> String {
        let end = |End { at, set_by }: &End, set: (&str, &str), free: (&str, &str)| {
            let (checks, (zh, en)) = (self.checks(set_by), if set_by.is_empty() { free } else { set });
            let why = if set_by.is_empty() {
                self.pick("可能取值或搜索的边界", "as far as is possible or was searched")
            } else {
                &checks
            };
            say!(self, "{zh} {at}（{why}）", "{en} {at} ({why})")
        };
        let (from, to) = (
            end(low, ("不小于", "at least"), ("下至", "down to")),
            end(high, ("不大于", "at most"), ("上至", "up to")),
        );
        let [first, second] = if low.set_by.is_empty() && !high.set_by.is_empty() { [to, from] } else { [from, to] };
        say!(self, "{first}，{second}", "{first}, {second}")
    }
}
