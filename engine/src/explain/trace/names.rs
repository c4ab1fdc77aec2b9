//! What the parts of a formula are called, in a trace and as it is written.

use std::collections::BTreeSet;

use tiaowen_lang::program::Path;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_lang::{Text, text};

use super::{Form, Name, Term};

/// Something with no symbol, which is called by its label.
pub(super) fn called(name: &str, label: Text, thing: Option<(KindId, Path)>) -> Form {
    let (of, primes) = thing.map_or((None, 0), |(kind, path)| (Some(kind), record_of(path)));
    Form::Name(Name { name: name.to_owned(), symbol: name.to_owned(), label, of, primes, by_label: false })
}

pub(super) fn signed_on(Text { zh, en }: &Text) -> Form {
    called("signed_on", text!("{zh}的签认日期", "date signed: {en}"), None)
}

pub(super) fn justified_under(Text { zh, en }: &Text) -> Form {
    called("justified", text!("已就“{zh}”给出具名理由", "a named person gives a reason on “{en}”"), None)
}

pub(super) fn lots() -> Form {
    called("lots", text!("各检验批合格", "Every lot is accepted"), None)
}

pub(super) fn id(vocabulary: &Vocabulary, kind: KindId, thing: Path) -> Form {
    let label = Some(vocabulary[kind].id_label.clone()).filter(|label| !label.is_empty());
    called("id", label.unwrap_or_else(|| text!("编号", "Id")), Some((kind, thing)))
}

/// One of a script's named results. It has no label of its own.
pub(super) fn field(whole: Form, field: &str) -> Form {
    match whole {
        Form::Name(name) => Form::Name(Name {
            name: format!("{}.{field}", name.name),
            symbol: field.to_owned(),
            label: Text::default(),
            ..name
        }),
        form => form,
    }
}

/// Which aggregate's record a path names; 0 for the subject and the things above.
pub(super) fn record_of(path: Path) -> usize {
    if path.up == 0 { path.binder.into() } else { 0 }
}

/// Marks a name only where the formula has the same symbol for two things. Until then, `primes` holds its record.
pub(super) fn tell_apart(term: &mut Term) {
    let mut seen: BTreeSet<(String, Option<KindId>, usize)> = BTreeSet::new();
    let mut meanings = BTreeSet::new();
    term.visit_mut(&mut |term| {
        if let Form::Name(name) = &term.form {
            seen.insert((name.symbol.clone(), name.of, name.primes));
            meanings.insert((name.symbol.clone(), name.of, name.name.clone()));
        }
    });
    term.visit_mut(&mut |term| {
        if let Form::Name(name) = &mut term.form {
            name.by_label = meanings.iter().filter(|one| one.0 == name.symbol && one.1 == name.of).count() > 1;
            let alike = || seen.iter().filter(|one| one.0 == name.symbol);
            name.primes = alike().filter(|one| one.1 == name.of && one.2 < name.primes).count();
            // The lowest kind keeps the bare symbol, as it does in the rule file.
            name.of = name.of.filter(|_| alike().any(|one| one.1 > name.of));
        }
    });
}
