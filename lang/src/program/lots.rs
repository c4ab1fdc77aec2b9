//! How records are accepted by lot, and how a failed one is made good.

use super::{CheckId, Expr, PackId, TagId};
use crate::Text;
use crate::vocabulary::{InputId, KindId};

/// Says that the checks with a tag, on records of one kind, are judged by lot. Its expressions are about a record.
#[derive(Clone, Debug)]
pub struct LotRule {
    /// The check on the records' parent that holds the result.
    pub check: CheckId,
    pub kind: KindId,
    pub tag: TagId,
    pub applies: Option<Expr>,
    /// The name of the record's lot.
    pub by: Option<Expr>,
    /// The stated size of that lot.
    pub size: Option<Expr>,
    /// How many there are under the parent, with a record or without.
    pub total: Option<Expr>,
    /// The least sample, and the share of it that must be met. The lot's size is their one parameter.
    pub sample: Expr,
    pub rate: Expr,
}

impl LotRule {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        [&self.applies, &self.by, &self.size, &self.total].into_iter().flatten().chain([&self.sample, &self.rate])
    }
}

/// Lets a record name another that takes its place.
#[derive(Clone, Debug)]
pub struct RemedyRule {
    pub name: String,
    pub label: Text,
    pub pack: PackId,
    pub kind: KindId,
    /// The input that names the new record.
    pub by: InputId,
    /// The input that says who approved it.
    pub approved: InputId,
    /// The input that says what paper it rests on.
    pub evidence: Option<InputId>,
    /// Whether the new record takes from the old whatever it does not give itself.
    pub inherits: bool,
}

impl RemedyRule {
    /// The inputs that record it.
    pub fn inputs(&self) -> impl Iterator<Item = InputId> + use<> {
        [self.by, self.approved].into_iter().chain(self.evidence)
    }
}
