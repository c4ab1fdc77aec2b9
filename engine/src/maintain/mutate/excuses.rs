//! Comments that say why a change makes no difference.

use std::sync::Arc;

use tiaowen_lang::File;

use super::Mutant;

/// A comment `# equivalent: REASON`. It is about its own line, or the next one if it stands alone.
#[derive(Clone, Debug)]
pub struct Excuse {
    pub file: Arc<File>,
    pub line: usize,
    pub reason: String,
    about: usize,
}

impl Excuse {
    pub(super) fn covers(&self, mutant: &Mutant) -> bool {
        Arc::ptr_eq(&self.file, &mutant.file) && self.about == mutant.line && !self.reason.is_empty()
    }
}

pub(super) fn find(file: &Arc<File>) -> Vec<Excuse> {
    let excuse = |(text, line): (&str, usize)| {
        let (code, comment) = text.split_at(comment_start(text)?);
        let reason = comment[1..].trim_start().strip_prefix("equivalent")?.strip_prefix([':', '：'])?;
        let about = line + usize::from(code.trim().is_empty());
        Some(Excuse { file: file.clone(), line, reason: reason.trim().to_owned(), about })
    };
    file.text.lines().zip(1..).filter_map(excuse).collect()
}

/// The first `#` outside quotes.
fn comment_start(line: &str) -> Option<usize> {
    let (mut quoted, mut escaped) = (false, false);
    line.find(|c| {
        quoted ^= c == '"' && !escaped;
        escaped = quoted && c == '\\' && !escaped;
        c == '#' && !quoted
    })
}
