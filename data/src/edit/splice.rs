//! Makes one change to the text of a TOML file. Every line that the change is not about stays byte for byte.

use std::ops::Range;

use toml_edit::{Array, Document, Item, Table, Value};

use super::change::{Change, Step};
use crate::document::{Node, Quoted, toml_key};

/// A stretch of the text, and what takes its place.
type Splice = (Range<usize>, String);

/// The changed text; none if the change cannot be made to the file as it is laid out.
pub fn changed(original: &str, path: &[Step], change: &Change) -> Option<String> {
    let quoted = Quoted::new(original);
    let document = Document::parse(&*quoted.text).ok()?;
    let (root, mut headers) = (document.as_table(), Vec::new());
    header_starts(root, &mut headers);
    headers.sort();
    let lines = Lines { text: &quoted.text, headers, change };
    let mut splices = lines.change_in(Spot { table: root, section: root, header: Vec::new(), dotted: 0 }, path)?;
    splices.sort_by_key(|(range, _)| std::cmp::Reverse((range.start, range.end)));
    let (mut text, newline) = (original.to_owned(), if original.contains("\r\n") { "\r\n" } else { "\n" });
    for (range, new) in splices {
        text.replace_range(quoted.original(range).range(), &new.replace("\r\n", "\n").replace('\n', newline));
    }
    Some(text)
}

/// A table that has been reached.
struct Spot<'d> {
    table: &'d Table,
    /// The table whose header its lines are under: itself, unless it is made of dotted keys.
    section: &'d Table,
    /// The keys that lead to it, and how many of the last of them are dotted keys within the section.
    header: Vec<String>,
    dotted: usize,
}

impl<'d> Spot<'d> {
    fn down(mut self, key: &str, table: &'d Table) -> Self {
        self.header.push(toml_key(key));
        let (section, dotted) = if table.is_dotted() { (self.section, self.dotted + 1) } else { (table, 0) };
        Self { table, section, header: self.header, dotted }
    }

    fn path_to(&self, key: &str, from: usize) -> String {
        self.header[from..].iter().cloned().chain([toml_key(key)]).collect::<Vec<_>>().join(".")
    }

    fn is_root(&self) -> bool {
        self.header.len() == self.dotted
    }
}

struct Lines<'t> {
    text: &'t str,
    /// Where each table's header starts, in order.
    headers: Vec<usize>,
    change: &'t Change,
}

impl Lines<'_> {
    fn change_in(&self, spot: Spot, path: &[Step]) -> Option<Vec<Splice>> {
        let [Step::Key(key), rest @ ..] = path else { return None };
        let Some(item) = spot.table.get(key) else { return Some(vec![self.add(&spot, key, rest)?]) };
        match (item, rest, self.change) {
            (_, [], Change::Remove) => Some(self.removal(spot.table, key)),
            (Item::Value(value), ..) => {
                let mut new: Value = self.text[value.span()?].parse().ok()?;
                change_inline(&mut new, rest, self.change)?;
                Some(vec![(value.span()?, new.to_string())])
            }
            (_, [], Change::Set(_)) => {
                Some([self.removal(spot.table, key), vec![self.add(&spot, key, rest)?]].concat())
            }
            (Item::Table(table), ..) => self.change_in(spot.down(key, table), rest),
            (Item::ArrayOfTables(tables), [], Change::Push(items)) => {
                Some(vec![self.add_sections(self.end_of(tables.iter().last()?), &spot.path_to(key, 0), items)?])
            }
            (Item::ArrayOfTables(tables), [Step::Index(at)], Change::Remove) => Some(self.sections(tables.get(*at)?)),
            (Item::ArrayOfTables(tables), [Step::Index(at), rest @ ..], _) => {
                self.change_in(spot.down(key, tables.get(*at)?), rest)
            }
            _ => None,
        }
    }

    /// Adds a key that the table lacks.
    fn add(&self, spot: &Spot, key: &str, rest: &[Step]) -> Option<Splice> {
        if let (Change::Push(items), []) = (self.change, rest) {
            let end = if spot.is_root() { self.text.len() } else { self.end_of(spot.section) };
            return self.add_sections(end, &spot.path_to(key, 0), items);
        }
        let key = spot.path_to(key, spot.header.len() - spot.dotted);
        let line = format!("{key} = {}", self.change.fresh(rest)?.to_toml());
        let start = if spot.is_root() { 0 } else { self.line_end(spot.section.span()?.start) };
        if let Some(placeholder) = self.placeholder(start, &key) {
            return Some((placeholder, line));
        }
        let end =
            values(spot.section).filter_map(|value| Some(self.line_end(value.span()?.end))).max().unwrap_or(start);
        Some((end..end, format!("{}{line}\n", self.missing_newline(end))))
    }

    /// A template's `# key = "? m"` in the section that starts here, without the comment that follows it.
    fn placeholder(&self, start: usize, key: &str) -> Option<Range<usize>> {
        let (opening, mut at) = (format!("# {key} = "), start);
        let section = &self.text[start..self.next_header(start)];
        for line in section.split_inclusive('\n').take_while(|line| !line.starts_with("# [")) {
            let value = line.strip_prefix(&opening).and_then(|rest| rest.split('#').next());
            if let Some(value) = value.filter(|value| value.trim_start_matches('"').starts_with('?')) {
                return Some(at..at + opening.len() + value.trim_end().len());
            }
            at += line.len();
        }
        None
    }

    fn add_sections(&self, end: usize, header: &str, items: &[Node]) -> Option<Splice> {
        // The blank lines before the next section stay before it.
        let at = self.line_end(self.text[..end].trim_end().len()).min(end);
        let mut text = self.missing_newline(at).to_owned();
        for item in items {
            text += &format!("\n[[{header}]]\n");
            text.extend(item.entries()?.iter().map(|entry| entry.to_toml() + "\n"));
        }
        Some((at..at, text))
    }

    /// Takes out a key with all that is under it. The comments above a single value stay.
    fn removal(&self, table: &Table, key: &str) -> Vec<Splice> {
        match &table[key] {
            Item::Value(value) => {
                let span = value.span().unwrap_or_default();
                vec![(self.line_start(span.start)..self.line_end(span.end), String::new())]
            }
            Item::Table(inner) if inner.is_dotted() => {
                inner.iter().flat_map(|(key, _)| self.removal(inner, key)).collect()
            }
            item => tables(item).into_iter().flat_map(|table| self.sections(table)).collect(),
        }
    }

    /// The removal of a table's section and of those under it, each with its own comments.
    fn sections(&self, table: &Table) -> Vec<Splice> {
        let removal = |start| (self.with_comments(start)..self.section_end(start), String::new());
        own_headers(table).into_iter().map(removal).collect()
    }

    /// Where the last section of a table, or of those under it, ends.
    fn end_of(&self, table: &Table) -> usize {
        own_headers(table).into_iter().max().map_or(self.text.len(), |start| self.section_end(start))
    }

    fn section_end(&self, header: usize) -> usize {
        match self.next_header(header + 1) {
            end if end == self.text.len() => end,
            next => self.with_comments(next),
        }
    }

    fn next_header(&self, from: usize) -> usize {
        self.headers.get(self.headers.partition_point(|&start| start < from)).copied().unwrap_or(self.text.len())
    }

    /// Where a header's line starts, or the comments on it if a blank line sets them off from what is above.
    fn with_comments(&self, header: usize) -> usize {
        let own_line = self.line_start(header);
        let mut start = own_line;
        for line in self.text[..own_line].split_inclusive('\n').rev() {
            match line.trim() {
                "" => return start,
                comment if comment.starts_with('#') => start -= line.len(),
                _ => break,
            }
        }
        own_line
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |before| before + 1)
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..].find('\n').map_or(self.text.len(), |length| at + length + 1)
    }

    fn missing_newline(&self, at: usize) -> &'static str {
        if at == 0 || self.text[..at].ends_with('\n') { "" } else { "\n" }
    }
}

fn tables(item: &Item) -> Vec<&Table> {
    item.as_table().into_iter().chain(item.as_array_of_tables().into_iter().flatten()).collect()
}

/// The values on a section's own lines.
fn values(section: &Table) -> impl Iterator<Item = &Value> {
    section.get_values().into_iter().map(|(_, value)| value)
}

fn own_headers(table: &Table) -> Vec<usize> {
    let mut starts: Vec<_> = header_start(table).into_iter().collect();
    header_starts(table, &mut starts);
    starts
}

fn header_start(table: &Table) -> Option<usize> {
    table.span().filter(|_| !table.is_implicit() && !table.is_dotted()).map(|span| span.start)
}

fn header_starts(above: &Table, starts: &mut Vec<usize>) {
    for table in above.iter().flat_map(|(_, item)| tables(item)) {
        starts.extend(header_start(table));
        header_starts(table, starts);
    }
}

/// Changes a value, or something inside an inline table or list.
fn change_inline(value: &mut Value, path: &[Step], change: &Change) -> Option<()> {
    let removes_next = matches!(change, Change::Remove) && path.len() == 1;
    match (path, change) {
        ([], Change::Set(node)) => {
            let decor = value.decor().clone();
            *value = node.to_toml().parse().ok()?;
            *value.decor_mut() = decor;
        }
        ([], Change::Push(items)) => items.iter().try_for_each(|item| push(value.as_array_mut()?, item))?,
        ([Step::Key(key), rest @ ..], _) => {
            let is_one_line = !value.to_string().trim().contains('\n');
            let table = value.as_inline_table_mut()?;
            match table.get_mut(key) {
                Some(_) if removes_next => _ = table.remove(key),
                Some(inner) => return change_inline(inner, rest, change),
                None => _ = table.insert(key, change.fresh(rest)?.to_toml().parse().ok()?),
            }
            if is_one_line {
                table.fmt();
            }
        }
        ([Step::Index(at)], Change::Remove) => remove(value.as_array_mut()?, *at)?,
        ([Step::Index(at), rest @ ..], _) => change_inline(value.as_array_mut()?.get_mut(*at)?, rest, change)?,
        _ => return None,
    }
    Some(())
}

fn prefix(value: &Value) -> &str {
    value.decor().prefix().and_then(|prefix| prefix.as_str()).unwrap_or("")
}

/// In a list of one item a line, the comment on an item is held by whatever follows it.
fn push(list: &mut Array, item: &Node) -> Option<()> {
    let item: Value = item.to_toml().parse().ok()?;
    let indent =
        list.iter().last().and_then(|last| prefix(last).rsplit_once('\n')).map(|(_, indent)| indent.to_owned());
    let trailing = list.trailing().as_str().unwrap_or("").to_owned();
    match (indent, trailing.rsplit_once('\n')) {
        (Some(indent), Some((comment, closing))) => {
            list.push_formatted(item.decorated(format!("{comment}\n{indent}"), ""));
            list.set_trailing(format!("\n{closing}"));
        }
        _ => list.push(item),
    }
    Some(())
}

fn remove(list: &mut Array, at: usize) -> Option<()> {
    let before = prefix(list.get(at)?).to_owned();
    list.remove(at);
    match (list.get_mut(at), before.rsplit_once('\n')) {
        (Some(next), _) => next.decor_mut().set_prefix(before),
        (None, Some((comment, _))) => list.set_trailing(format!("{comment}\n")),
        (None, None) => {}
    }
    Some(())
}
