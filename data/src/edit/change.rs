//! The three changes that every edit is made of, and what they do to the tree.

use tiaowen_lang::Span;

use crate::document::{Entry, Node, Value};

/// One step down the tree. A key is spelt as the file spells it.
#[derive(Clone, Debug)]
pub enum Step {
    Key(String),
    Index(usize),
}

#[derive(Clone)]
pub enum Change {
    /// Gives a key this value. Tables on the way are made if they are missing.
    Set(Node),
    Remove,
    /// Adds items at the end of a list, which is made if it is missing.
    Push(Vec<Node>),
}

impl Change {
    /// What stands at a key that was missing, when `rest` of the path is under it.
    pub fn fresh(&self, rest: &[Step]) -> Option<Node> {
        match (rest, self) {
            ([Step::Key(key), rest @ ..], _) => Some(Node::table([(key.as_str(), self.fresh(rest)?)])),
            ([], Self::Set(node)) => Some(node.clone()),
            ([], Self::Push(items)) => Some(Value::List(items.clone()).into()),
            _ => None,
        }
    }

    /// None if the path does not fit the tree.
    pub fn apply(&self, node: &mut Node, path: &[Step]) -> Option<()> {
        let removes_next = matches!(self, Self::Remove) && path.len() == 1;
        match (path, &mut node.value) {
            ([], value) => match (self, value) {
                (Self::Set(new), value) => *value = new.value.clone(),
                (Self::Push(more), Value::List(items)) => items.extend(more.iter().cloned()),
                _ => return None,
            },
            ([Step::Key(key), rest @ ..], Value::Table(entries)) => {
                match entries.iter().position(|one| one.key == *key) {
                    Some(at) if removes_next => _ = entries.remove(at),
                    Some(at) => self.apply(&mut entries[at].node, rest)?,
                    None => {
                        entries.push(Entry { key: key.clone(), key_span: Span::default(), node: self.fresh(rest)? })
                    }
                }
            }
            ([Step::Index(at), ..], Value::List(items)) if removes_next && *at < items.len() => _ = items.remove(*at),
            ([Step::Index(at), rest @ ..], Value::List(items)) => self.apply(items.get_mut(*at)?, rest)?,
            _ => return None,
        }
        Some(())
    }
}

/// Whether two trees say the same, in whatever order their keys are.
pub fn is_same(a: &Node, b: &Node) -> bool {
    match (&a.value, &b.value) {
        (Value::Table(a), Value::Table(b)) => {
            let is_in_b = |one: &Entry| b.iter().any(|other| other.key == one.key && is_same(&one.node, &other.node));
            a.len() == b.len() && a.iter().all(is_in_b)
        }
        (Value::List(a), Value::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b)),
        (Value::Bool(a), Value::Bool(b)) => a == b,
        _ => a.words().is_some() && a.words() == b.words(),
    }
}
