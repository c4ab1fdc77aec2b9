//! The little of a page's styles that changes what its text means.

use rustc_hash::FxHashMap;

/// What some declarations set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    pub struck: bool,
    pub raised: bool,
    pub hidden: bool,
}

/// The looks of classes. A rule counts for the last class that its selector names.
#[derive(Clone, Default)]
pub struct StyleSheet(FxHashMap<String, Look>);

impl Look {
    pub fn of(declarations: &str) -> Self {
        let mut look = Self::default();
        for (property, value) in declarations.to_ascii_lowercase().split(';').filter_map(|one| one.split_once(':')) {
            match property.trim() {
                "text-decoration" | "text-decoration-line" => look.struck = value.contains("line-through"),
                "text-line-through" => look.struck = !value.contains("none"),
                "vertical-align" => look.raised = value.contains("super"),
                "display" => look.hidden |= value.contains("none"),
                "visibility" => look.hidden |= !value.contains("visible"),
                _ => {}
            }
        }
        look
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            struck: self.struck || other.struck,
            raised: self.raised || other.raised,
            hidden: self.hidden || other.hidden,
        }
    }
}

impl StyleSheet {
    pub fn add(&mut self, css: &str) {
        for (selectors, declarations) in css.split('}').filter_map(|rule| rule.rsplit_once('{')) {
            let look = Look::of(declarations);
            for (_, rest) in selectors.split(',').filter_map(|selector| selector.rsplit_once('.')) {
                let class = rest.split(|c: char| c.is_whitespace() || c == '>').next().unwrap_or_default();
                let known = self.0.entry(class.to_owned()).or_default();
                *known = known.with(look);
            }
        }
    }

    pub fn look(&self, classes: &str) -> Look {
        classes
            .split_whitespace()
            .filter_map(|class| self.0.get(class))
            .fold(Look::default(), |all, &one| all.with(one))
    }
}
