//! XML as a stream of elements and text, with names stripped of their prefixes.

use std::borrow::Cow;

use encoding_rs::{Encoding, GB18030, GBK, UTF_8};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesEnd, BytesStart, Event};

use super::refusal::Failure;

/// How much of a file is looked at for the encoding that it declares.
const HEAD: usize = 2048;
/// [`visit`] passes over anything deeper, which no part that it serves has.
const DEEPEST: usize = 12;

pub struct Xml<'x> {
    reader: quick_xml::Reader<&'x [u8]>,
    depth: usize,
}

pub enum Node<'x> {
    Open(Tag<'x>),
    Close(EndTag<'x>),
    Text(Cow<'x, str>),
}

pub struct Tag<'x>(BytesStart<'x>);
pub struct EndTag<'x>(BytesEnd<'x>);

impl<'x> Xml<'x> {
    pub fn new(text: &'x str) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Self { reader, depth: 0 }
    }

    /// None at the end. A document that is cut short is an error, or its last rows would be lost.
    pub fn next(&mut self) -> Result<Option<Node<'x>>, Failure> {
        loop {
            let node = match self.reader.read_event().map_err(Failure::damaged)? {
                Event::Start(tag) => {
                    self.depth += 1;
                    Node::Open(Tag(tag))
                }
                Event::End(tag) => {
                    self.depth = self.depth.saturating_sub(1);
                    Node::Close(EndTag(tag))
                }
                Event::Text(text) => Node::Text(text.into_inner()),
                Event::CData(text) => Node::Text(text.into_inner()),
                Event::GeneralRef(name) => Node::Text(match name.resolve_char_ref().map_err(Failure::damaged)? {
                    Some(c) => c.to_string().into(),
                    None => resolve_xml_entity(&name.xml10_content()).unwrap_or(" ").into(),
                }),
                Event::Eof if self.depth > 0 => return Err(Failure::damaged("it ends too soon")),
                Event::Eof => return Ok(None),
                _ => continue,
            };
            return Ok(Some(node));
        }
    }

    /// The next element within the open one, which the caller must read to its end. None when the open one closes.
    pub fn child(&mut self) -> Result<Option<Tag<'x>>, Failure> {
        loop {
            match self.next()? {
                Some(Node::Open(tag)) => return Ok(Some(tag)),
                Some(Node::Text(_)) => {}
                Some(Node::Close(_)) | None => return Ok(None),
            }
        }
    }

    /// All the text up to the end of the open element.
    pub fn text(&mut self) -> Result<Cow<'x, str>, Failure> {
        let (depth, mut all) = (self.depth, Cow::Borrowed(""));
        while self.depth >= depth {
            match self.next()? {
                Some(Node::Text(text)) if all.is_empty() => all = text,
                Some(Node::Text(text)) => all.to_mut().push_str(&text),
                Some(_) => {}
                None => break,
            }
        }
        Ok(all)
    }

    /// Passes over the rest of the open element.
    pub fn skip(&mut self) -> Result<(), Failure> {
        let depth = self.depth;
        while self.depth >= depth && self.next()?.is_some() {}
        Ok(())
    }
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.0.name().prefix().is_some_and(|own| own.into_inner() == prefix)
    }

    /// Each attribute's name and value, as written.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes.flatten().map(|attribute| (attribute.key.local_name().into_inner(), attribute.value))
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let (_, value) = self.attributes().find(|attribute| attribute.0 == name)?;
        if value.contains('&') {
            Some(quick_xml::escape::unescape(&value).ok()?.into_owned().into())
        } else {
            Some(value)
        }
    }

    pub fn string(&self, name: &str) -> Option<String> {
        self.get(name).map(Cow::into_owned)
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.get(name).is_some_and(|own| own == value)
    }

    /// None if the attribute is left out.
    pub fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| !matches!(&*value, "0" | "false" | "off"))
    }

    /// Whether an element such as `<strike/>` turns its property on.
    pub fn is_on(&self) -> bool {
        self.flag("val").unwrap_or(true)
    }
}

impl EndTag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }
}

/// Shows each element of a small part, with the names from the root down to its own.
pub fn visit(text: &str, mut see: impl FnMut(&[&str], &Tag)) -> Result<(), Failure> {
    let (mut xml, mut open) = (Xml::new(text), Vec::new());
    while let Some(node) = xml.next()? {
        match node {
            Node::Open(_) if open.len() == DEEPEST => xml.skip()?,
            Node::Open(tag) => {
                see(&open.iter().chain([&tag]).map(Tag::name).collect::<Vec<_>>(), &tag);
                open.push(tag);
            }
            Node::Close(_) => _ = open.pop(),
            Node::Text(_) => {}
        }
    }
    Ok(())
}

pub fn root_name(text: &str) -> Option<String> {
    Some(Xml::new(text).child().ok()??.name().to_owned())
}

/// Whether text is a web page or XML. A server may print a line or two before its page.
pub fn is_markup(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(HEAD)].to_ascii_lowercase();
    let opens_with_tag =
        head.trim_start().strip_prefix('<').is_some_and(|tag| tag.starts_with(|c| matches!(c, 'a'..='z' | '?' | '!')));
    opens_with_tag || head.contains("<table") && head.contains("<tr")
}

/// The text of markup that declares an encoding which its bytes would not show, such as Big5.
pub fn in_declared_encoding(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_ascii_lowercase();
    let (_, rest) =
        head.split_once("charset=").or_else(|| head.split_once("encoding=")).filter(|_| is_markup(&head))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', ';', ' ', '>', '/']).next()?;
    let encoding = Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())?;
    let is_told_by_content = [UTF_8, GBK, GB18030].contains(&encoding) || str::from_utf8(bytes).is_ok();
    if is_told_by_content { None } else { encoding.decode_without_bom_handling_and_without_replacement(bytes) }
}
