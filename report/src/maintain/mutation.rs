//! The changes that no example noticed.

use serde_json::{Value, json};
use tiaowen_engine::mutate::{Mutant, Mutation};
use tiaowen_lang::{File, Language, Text, printable, text};

pub fn text(mutations: &[Mutation], language: Language) -> String {
    let mut out = String::new();
    let mut line = |file: &File, place: String, said: Text| {
        out += &format!("{}:{place}: {}\n", printable(&file.path), printable(said.get(language)));
    };
    for (Mutant { file, line: at, column, description: Text { zh, en }, .. }, reason) in
        mutations.iter().flat_map(|pack| &pack.excused)
    {
        line(file, format!("{at}:{column}"), text!("已说明等价：{zh}（{reason}）", "excused: {en} ({reason})"));
    }
    for pack in mutations {
        for Mutant { file, line: at, column, description: Text { zh, en }, .. } in &pack.unnoticed {
            line(file, format!("{at}:{column}"), text!("未被发现：{zh}", "unnoticed: {en}"));
        }
        for excuse in &pack.idle_excuses {
            let said = match excuse.reason.is_empty() {
                true => text!("这条 `# equivalent:` 没有写理由", "this `# equivalent:` gives no reason"),
                false => text!("这条 `# equivalent:` 是多余的", "this `# equivalent:` excuses nothing"),
            };
            line(&excuse.file, excuse.line.to_string(), said);
        }
    }
    for Mutation { pack, noticed, unnoticed, excused, .. } in mutations {
        let (unnoticed, excused) = (unnoticed.len(), excused.len());
        out += text!(
            "{pack}：{noticed} 处改动被算例发现，{excused} 处已说明等价，{unnoticed} 处未被发现\n",
            "{pack}: {noticed} changes noticed, {excused} excused, {unnoticed} unnoticed\n"
        )
        .get(language);
    }
    if mutations.iter().any(|pack| !pack.unnoticed.is_empty()) {
        out += language.pick(
            "请补充会因该改动而不通过的算例；若改动不可能影响结果，请在该行注明 `# equivalent: 理由`。\n",
            "Add an example that the change would break. If it can make no difference, say why on its line: `# equivalent: REASON`.\n",
        );
    }
    out
}

pub fn json(mutation: &Mutation, language: Language) -> Value {
    let mutant = |one: &Mutant| json!({ "file": one.file.path, "line": one.line, "column": one.column, "change": one.description.get(language) });
    let excused = mutation.excused.iter().map(|(one, reason)| {
        let mut excused = mutant(one);
        excused["reason"] = reason.as_str().into();
        excused
    });
    let idle = mutation.idle_excuses.iter().map(|one| json!({ "file": one.file.path, "line": one.line }));
    json!({
        "noticed": mutation.noticed,
        "unnoticed": mutation.unnoticed.iter().map(mutant).collect::<Value>(),
        "excused": excused.collect::<Value>(),
        "idle_excuses": idle.collect::<Value>(),
    })
}
