//! `[papers]`: the parties, numbers and dates that are printed on forms. No check reads them.

use tiaowen_engine::forms::Form;
use tiaowen_engine::{PaperEntry, Rules};
use tiaowen_lang::program::PackId;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Text, text};

use super::reader::Reader;
use crate::document::Entry;

/// The fields and the forms that a project's packs declare, each with its label.
pub struct Declared {
    fields: Vec<(String, Text)>,
    forms: Vec<(String, Text)>,
    has_any: bool,
}

impl Declared {
    pub fn by(rules: &Rules) -> Self {
        let manifests = || (0..rules.program().packs.len()).map(|pack| rules.pack(PackId::new(pack)).manifest());
        let usual = Form::usual_fields().map(|(name, label)| (name.to_owned(), label));
        let forms = manifests().flat_map(|manifest| &manifest.forms).map(|(id, form)| (id.clone(), form.title.clone()));
        Self {
            has_any: manifests().any(|manifest| !manifest.forms.is_empty()),
            fields: manifests().flat_map(|manifest| manifest.fields.clone()).chain(usual).collect(),
            forms: forms.chain([("book".to_owned(), Form::usual_book().title)]).collect(),
        }
    }
}

/// The name that a key stands for: it is the name itself, or its label.
fn named<'d>(declared: &'d [(String, Text)], key: &str) -> Option<&'d String> {
    let by_label = || declared.iter().find(|(_, label)| label.zh.replace("{item}", "") == key || label.en == key);
    declared.iter().find(|(name, _)| name == key).or_else(by_label).map(|(name, _)| name)
}

impl Reader<'_> {
    /// Whether a key at the top of the file is the papers'. A pack that has its own use for the word keeps it.
    pub fn is_papers(&self, kind: KindId, key: &str) -> bool {
        let is_taken = self.vocabulary.input(kind, key).is_some() || self.vocabulary.kind(key).is_some();
        kind == KindId::PROJECT && key == "papers" && !is_taken
    }

    /// Reads the fields for all papers, for one `form`, or for one `page` of it.
    pub fn papers(&mut self, entries: &[Entry], form: Option<&str>, page: Option<&str>) {
        for entry @ Entry { key, node, .. } in entries {
            match (node.entries(), form, page) {
                (Some(inner), None, _) => match named(&self.papers_declared.forms, key).cloned() {
                    Some(form) => self.papers(inner, Some(&form), None),
                    None => self.undeclared(entry, true),
                },
                (Some(inner), Some(_), None) => self.papers(inner, form, Some(key)),
                _ => match named(&self.papers_declared.fields, key).cloned() {
                    Some(field) => {
                        let text = if field == "date" { self.date(node) } else { self.words(key, node) };
                        let (form, page) = (form.map(String::from), page.map(String::from));
                        let given =
                            text.filter(|text| !text.is_empty()).map(|text| PaperEntry { form, page, field, text });
                        self.project.papers.extend(given);
                    }
                    None => self.undeclared(entry, false),
                },
            }
        }
    }

    fn undeclared(&mut self, Entry { key, key_span, .. }: &Entry, is_form: bool) {
        // Under packs that have no forms, such as older versions, there is nothing to hold the keys against.
        if !self.papers_declared.has_any {
            return;
        }
        let (declared, message) = match is_form {
            true => (&self.papers_declared.forms, text!("规则包中没有表式 `{key}`", "no pack declares a form `{key}`")),
            false => (&self.papers_declared.fields, text!("表式中没有 `{key}` 这一栏", "no form has a field `{key}`")),
        };
        let mut names = Vec::from_iter(declared.iter().map(|(name, _)| name.as_str()));
        names.sort();
        names.dedup();
        let (list, error) =
            (names.join(", "), Diagnostic::error("unknown-key", message).at(&self.source.file, *key_span));
        let error = error.help(text!("可用的有：{list}", "there are: {list}")).suggest(key, names);
        self.errors.push(error);
    }
}
