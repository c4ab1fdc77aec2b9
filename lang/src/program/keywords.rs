//! The keywords that stand for one of a few things, each with its word in both languages.

use serde::{Deserialize, Serialize};

/// A stage of the works. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Design,
    Construction,
    Acceptance,
}

/// What an encoding rests on, firmest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    #[default]
    Printed,
    Secondary,
    Unverified,
}

/// The word that a standard grades a requirement by, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Strength {
    Must,
    Shall,
    Should,
    May,
}

/// Gives an enum its keyword, its Chinese word and its English label.
macro_rules! words {
    ($name:ident { $($variant:ident => $keyword:literal $zh:literal $en:literal,)* }) => {
        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The word for it in rule files and JSON.
            pub fn keyword(self) -> &'static str {
                match self { $(Self::$variant => $keyword),* }
            }

            pub fn label(self, language: crate::Language) -> &'static str {
                match self { $(Self::$variant => language.pick($zh, $en)),* }
            }

            /// Reads its keyword or its Chinese word.
            pub fn parse(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|one| word == one.keyword() || word == one.label(crate::Language::Zh))
            }
        }
    };
}
pub(crate) use words;

words!(Stage {
    Design => "design" "设计" "design",
    Construction => "construction" "施工" "construction",
    Acceptance => "acceptance" "验收" "acceptance",
});
words!(Source {
    Printed => "printed" "标准原文" "the printed text",
    Secondary => "secondary" "二手资料" "a secondary source",
    Unverified => "unverified" "未经核实" "an unverified source",
});
words!(Strength {
    Must => "must" "必须" "must",
    Shall => "shall" "应" "shall",
    Should => "should" "宜" "should",
    May => "may" "可" "may",
});

impl Strength {
    /// Whether not meeting it is a failure.
    pub fn binds(self) -> bool {
        self <= Self::Shall
    }

    /// That of a check that starts with this word, positive or negative.
    #[doc(hidden)]
    pub fn of_keyword(word: &str) -> Option<Self> {
        Self::parse(word).or_else(|| Prohibition::parse(word).map(Prohibition::strength))
    }
}

/// A word that forbids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Prohibition {
    MustNot,
    ShallNot,
    /// As strong as [`Self::ShallNot`]; English has one word for the two.
    NotAllowed,
    ShouldNot,
}

words!(Prohibition {
    MustNot => "must not" "严禁" "must not",
    ShallNot => "shall not" "不应" "shall not",
    NotAllowed => "不得" "不得" "shall not",
    ShouldNot => "should not" "不宜" "should not",
});

impl Prohibition {
    pub fn strength(self) -> Strength {
        match self {
            Self::MustNot => Strength::Must,
            Self::ShallNot | Self::NotAllowed => Strength::Shall,
            Self::ShouldNot => Strength::Should,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Replace,
    Add,
    Withdraw,
}

words!(Action {
    Replace => "replace" "替换" "replaced",
    Add => "add" "增加" "added",
    Withdraw => "withdraw" "废止" "withdrawn",
});
