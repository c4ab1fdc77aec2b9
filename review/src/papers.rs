//! The papers besides the reports: the forms that a project's packs declare, and a pack's rule book.

use std::collections::BTreeMap;
use std::path::Path;

use tiaowen_engine::{Errors, Rules};
use tiaowen_lang::program::PackId;
use tiaowen_lang::{Diagnostic, Language, text};
use tiaowen_report::{FormOffered, Medium, Recheck, forms, render_form, render_rulebook};

use crate::compare::{Comparison, Fate, Submission};
use crate::files::{Existing, refuse_special, write_whole};
use crate::{Checked, medium_of};

impl Checked {
    /// The forms that the project's packs declare.
    pub fn forms(&self, language: Language) -> Vec<FormOffered> {
        forms(self.outcome(), language)
    }

    /// One of those forms, as the bytes of its file.
    pub fn form(&self, id: &str, medium: Medium, language: Language) -> Result<Vec<u8>, Errors> {
        Ok(render_form(self.outcome(), id, medium, language, None)?)
    }

    /// The same, with its re-check column saying what became of the findings of an `earlier` submission.
    pub fn form_since(
        &self,
        id: &str,
        medium: Medium,
        language: Language,
        earlier: &Submission,
    ) -> Result<Vec<u8>, Errors> {
        Ok(render_form(self.outcome(), id, medium, language, Some(&rechecks(&self.compare(earlier))))?)
    }
}

/// The findings of a comparison, counted for each check.
fn rechecks(comparison: &Comparison) -> Vec<Recheck> {
    let mut by_check = BTreeMap::new();
    for one in &comparison.findings {
        let (pack, clause, check) = (one.pack.clone(), one.clause.clone(), one.check.clone());
        let order = by_check.len();
        let entry = by_check.entry((&one.pack, &one.clause, &one.check));
        let (_, counts) = entry.or_insert((order, Recheck { pack, clause, check, ..Recheck::default() }));
        *match one.fate {
            Fate::New => &mut counts.new,
            Fate::Unmet => &mut counts.still_open,
            fate if fate.is_closed() && !one.altered.is_empty() => &mut counts.altered,
            fate if fate.is_closed() => &mut counts.closed,
            _ => &mut counts.vanished,
        } += 1;
    }
    let mut all = Vec::from_iter(by_check.into_values());
    all.sort_by_key(|(order, _)| *order);
    all.into_iter().map(|(_, counts)| counts).collect()
}

/// What a pack says, for a reader who does not read code. [`crate::packs::Available::rulebook`] gives one.
pub struct RuleBook {
    pub(crate) rules: Rules,
    pub(crate) earlier: Option<Rules>,
}

impl RuleBook {
    pub fn title(&self, language: Language) -> &str {
        self.rules.pack(PackId::new(0)).manifest().title.get(language)
    }

    /// A web page or a Word file, as its bytes.
    pub fn render(&self, medium: Medium, language: Language) -> Result<Vec<u8>, Errors> {
        Ok(render_rulebook(&self.rules, self.earlier.as_ref(), medium, language)?)
    }

    /// Writes the kind of file that `path` ends in: whole or not at all, and never over a pack's file.
    pub fn write(&self, path: &Path, language: Language) -> Result<(), Errors> {
        refuse_special(path)?;
        let all = [&self.rules].into_iter().chain(&self.earlier);
        let packs = all.flat_map(|rules| (0..rules.program().packs.len()).map(|pack| rules.pack(PackId::new(pack))));
        let mut files = packs.flat_map(|pack| {
            pack.files().map(|(name, _)| Path::new(pack.folder()).join(name)).chain([pack.folder().into()])
        });
        if files.any(|file| same_file::is_same_file(file, path).unwrap_or(false)) {
            let path = path.display();
            let message =
                text!("{path} 是规则包的文件，不能覆盖", "{path} is a pack's own file, and is not written over");
            return Err(Diagnostic::error("output", message)
                .help(text!("请换一个文件名", "choose another name"))
                .into());
        }
        write_whole(path, &self.render(medium_of(path)?, language)?, Existing::Replace)
    }
}
