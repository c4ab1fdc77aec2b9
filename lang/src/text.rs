//! Words for people, in both languages.

use std::borrow::Cow;
use std::io::{self, ErrorKind};

use serde::{Deserialize, Serialize};

/// A language that results are shown in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Zh,
    En,
}

impl Language {
    /// The one of the two that is in this language.
    pub fn pick<T>(self, zh: T, en: T) -> T {
        match self {
            Self::Zh => zh,
            Self::En => en,
        }
    }
}

/// The same thing said in Chinese and in English.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Text {
    #[serde(default)]
    pub zh: String,
    #[serde(default)]
    pub en: String,
}

impl Text {
    pub fn new(zh: impl Into<String>, en: impl Into<String>) -> Self {
        Self { zh: zh.into(), en: en.into() }
    }

    /// Text that needs no translation.
    pub fn same(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(text.clone(), text)
    }

    /// The text in `language`, or in the other one if it has no translation.
    pub fn get(&self, language: Language) -> &str {
        let (wanted, other) = language.pick((&self.zh, &self.en), (&self.en, &self.zh));
        if wanted.is_empty() { other } else { wanted }
    }

    /// A sentence that puts a clause's number in `第 … 条` must not do so again for one such as `第十二条`.
    #[doc(hidden)]
    pub fn cited_once(mut self) -> Self {
        while let Some((before, rest)) = self.zh.split_once("第 第")
            && let Some((number, after)) = rest.split_once(" 条")
        {
            self.zh = format!("{before}第{number}{after}");
        }
        self
    }

    /// Each way to write it: in both languages, and as `others`.
    #[doc(hidden)]
    pub fn spellings<'t>(&'t self, others: &'t [String]) -> impl Iterator<Item = &'t str> {
        [&self.zh, &self.en].into_iter().chain(others).map(String::as_str).filter(|one| !one.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.zh.is_empty() && self.en.is_empty()
    }
}

/// The system's reason for a failure. Those that users meet are translated.
impl From<&io::Error> for Text {
    fn from(error: &io::Error) -> Self {
        // Windows refuses a file that Word or Excel has open with one of these.
        let is_open = cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33));
        match error.kind() {
            _ if is_open => Self::new("文件正在别的程序中打开", "it is open in another program"),
            ErrorKind::NotFound | ErrorKind::NotADirectory => {
                Self::new("没有这个文件或文件夹", "there is no such file or folder")
            }
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Self::new(
                "没有权限，或文件正在别的程序中打开",
                "permission is denied, or it is open in another program",
            ),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::new("磁盘已满", "the disk is full"),
            ErrorKind::FileTooLarge => Self::new("文件过大", "the file is too large"),
            ErrorKind::AlreadyExists => Self::new("已有同名文件", "a file of that name exists"),
            _ => Self::same(error.to_string()),
        }
    }
}

/// Builds a [`Text`] from two format strings, Chinese first.
#[macro_export]
macro_rules! text {
    ($zh:literal, $en:literal $(,)?) => {
        $crate::Text { zh: format!($zh), en: format!($en) }.cited_once()
    };
}

/// `text` with each control or direction-changing character replaced, so that it cannot drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_char) {
        return Cow::Borrowed(text);
    }
    let replace = |c: char| match c {
        '\n' | '\r' | '\t' => ' ',
        c if unsafe_char(c) => '\u{fffd}',
        c => c,
    };
    Cow::Owned(text.chars().map(replace).collect())
}
