//! A project file with a commented line for each input, in groups.

use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Text, printable};

use super::{FIRST_ID, Part, Template, both};
use crate::document::{quoted, toml_key};
use crate::typed::as_typed;

/// Where the comments on inputs start.
const COMMENT_COLUMN: usize = 36;

impl Template<'_> {
    pub(super) fn project_file(&self, names_lists: bool) -> String {
        let (name, stage) = (quoted(&self.outcome.project.name), self.outcome.stage.keyword());
        let list = self.standards.iter().map(|standard| quoted(standard)).collect::<Vec<_>>().join(", ");
        let mut text = format!(
            "# 已知的项：去掉行首的 #，把 ? 换成它的值。不知道的项留着不动，用到它的检查为“待定”。\n\
             # For each value that you know, remove the # and replace the ?. Leave the rest: their checks are unknown.\n\
             # 还缺什么 What is still missing:  tiaowen inputs .\n\
             # 检查 To check:  tiaowen check .\n\n\
             format = 1\nname = {name}\nstandards = [{list}]\n\
             stage = \"{stage}\"  # design 设计, construction 施工, acceptance 验收\n"
        );
        text += &self.input_lines(&self.parts[0]);
        for part in &self.parts[1..] {
            let (key, Text { zh, en }) =
                (toml_key(&self.vocabulary[part.kind].name), &self.vocabulary[part.kind].label);
            let about = format!("每个{zh}写一段 One section for each: {en}");
            text += &format!("\n# {}\n[[{key}]]\nid = \"{FIRST_ID}\"\n", printable(&about));
            for list in self.lists_under(part).filter(|_| names_lists) {
                let (list_key, path) = (toml_key(&self.vocabulary[list].name), quoted(&self.list_path(list)));
                text += &format!("{list_key} = {path}  # {}\n", both(&self.vocabulary[list].label));
            }
            text += &self.input_lines(part);
        }
        text + self.signoff_lines().as_str()
    }

    fn input_lines(&self, part: &Part) -> String {
        let mut text = String::new();
        for (label, inputs) in part.in_use.groups_of(self.outcome, part.kind) {
            text += &if label.is_empty() { "\n".to_owned() } else { format!("\n# ── {} ──\n", both(label)) };
            text.extend(inputs.into_iter().map(|input| self.input_line(part, input)));
        }
        text
    }

    fn input_line(&self, part: &Part, id: InputId) -> String {
        let (input, facts) = (&self.vocabulary[id], &self.outcome.project.facts);
        let (blank, choices) = match &input.ty {
            Type::Number(unit) if unit.is_ratio() => ("\"?:?\"".to_owned(), String::new()),
            Type::Number(unit) if unit.symbol().is_empty() => ("?".to_owned(), String::new()),
            Type::Number(unit) => (format!("\"? {}\"", unit.symbol()), String::new()),
            Type::Bool => ("?".to_owned(), ": true 是, false 否".to_owned()),
            Type::Choice(choice) => {
                let values = self.vocabulary[*choice].values.iter().map(|one| format!("{} {}", one.name, one.label.zh));
                ("\"?\"".to_owned(), format!(": {}", values.collect::<Vec<_>>().join(", ")))
            }
            _ => ("\"?\"".to_owned(), String::new()),
        };
        let key = toml_key(&input.name);
        let line = match part.thing.and_then(|thing| as_typed(self.outcome.rules.program(), facts, thing, id)) {
            Some(given) if blank == "?" => format!("{key} = {given}"),
            Some(given) => format!("{key} = {}", quoted(&given)),
            None => format!("# {key} = {blank}"),
        };
        format!("{line:<COMMENT_COLUMN$} # {}{}\n", both(&input.label), printable(&choices))
    }

    fn signoff_lines(&self) -> String {
        let program = self.outcome.rules.program();
        let Some(first) = self.signoffs().next() else { return String::new() };
        let lines =
            self.signoffs().map(|one| format!("#   {} {} {}\n", program[one.pack].id, one.number, both(&one.title)));
        format!(
            "\n# 以下条文须由人确认。用 tiaowen sign . 记录，或照下面的样子写。\n\
             # Only a person can confirm these clauses. Record that with `tiaowen sign .`, or write a section as below.\n\
             {}\n# [[signoff]]\n# pack = {}\n# clause = [{}]\n# holds = ?  # true 符合, false 不符合\n# by = \"?\"\n# date = \"?\"\n\
             # evidence = \"?\"\n",
            lines.collect::<String>(),
            quoted(&program[first.pack].id),
            quoted(&first.number),
        )
    }
}
