//! PDF objects, as the reader hands them to the writer when it carries a document over (ISO 32000-1, 7.3).

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;

/// The number of an object in the file that is written.
pub type Id = u32;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Anything that holds no reference and is never looked into, as it is written.
    Text(Vec<u8>),
    Array(Vec<Value>),
    Dict(Dict),
    Ref(Id),
}

impl Value {
    /// A number, a keyword, or any other PDF syntax.
    pub fn of(syntax: impl Display) -> Self {
        Self::Text(syntax.to_string().into())
    }

    pub fn name(name: &[u8]) -> Self {
        let mut text = vec![b'/'];
        for &byte in name {
            if byte.is_ascii_graphic() && !b"#%()/<>[]{}".contains(&byte) {
                text.push(byte);
            } else {
                text.extend(format!("#{byte:02X}").bytes());
            }
        }
        Self::Text(text)
    }

    pub fn string(bytes: &[u8]) -> Self {
        let mut text = vec![b'('];
        for &byte in bytes {
            match byte {
                b'(' | b')' | b'\\' => text.extend([b'\\', byte]),
                // Readers would take it for a line feed.
                b'\r' => text.extend(b"\\r"),
                _ => text.push(byte),
            }
        }
        text.push(b')');
        Self::Text(text)
    }

    /// Appends the value, after a space if it would run into what is there.
    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::Text(text) => {
                let is_regular = |byte: &u8| !b"()<>[] \n".contains(byte);
                if bytes.last().is_some_and(is_regular) && text.first().is_some_and(|b| is_regular(b) && *b != b'/') {
                    bytes.push(b' ');
                }
                bytes.extend(text);
            }
            Self::Array(items) => {
                bytes.push(b'[');
                items.iter().for_each(|item| item.append_to(bytes));
                bytes.push(b']');
            }
            Self::Dict(dict) => {
                bytes.extend(b"<<");
                for (key, value) in &dict.0 {
                    Self::name(key).append_to(bytes);
                    value.append_to(bytes);
                }
                bytes.extend(b">>");
            }
            Self::Ref(id) => Self::of(format_args!("{id} 0 R")).append_to(bytes),
        }
    }
}

impl From<&str> for Value {
    fn from(syntax: &str) -> Self {
        Self::of(syntax)
    }
}

impl From<Dict> for Value {
    fn from(dict: Dict) -> Self {
        Self::Dict(dict)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dict(pub BTreeMap<Vec<u8>, Value>);

impl Dict {
    pub fn set(&mut self, key: impl AsRef<[u8]>, value: impl Into<Value>) {
        self.0.insert(key.as_ref().into(), value.into());
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key.as_bytes())
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        self.0.remove(key.as_bytes())
    }

    /// Adds the entries of another dictionary. Where both have a key, dictionaries are merged, arrays are joined, and
    /// any other value stays.
    pub fn merge(&mut self, other: Self) {
        for (key, value) in other.0 {
            match (self.0.get_mut(&key), value) {
                (None, value) => self.set(key, value),
                (Some(Value::Dict(own)), Value::Dict(more)) => own.merge(more),
                (Some(Value::Array(own)), Value::Array(more)) => own.extend(more),
                _ => {}
            }
        }
    }
}

impl<const N: usize> From<[(&str, Value); N]> for Dict {
    fn from(entries: [(&str, Value); N]) -> Self {
        Self(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }
}

/// A file that takes objects in any order.
pub trait Objects {
    /// The number for an object that is put later. If it never is, a reference to it means null.
    fn reserve(&mut self) -> Id;

    fn put(&mut self, id: Id, value: &Value) -> io::Result<()>;

    /// The dictionary gets its length, and a filter if it has none.
    fn put_stream(&mut self, id: Id, dict: Dict, data: &[u8]) -> io::Result<()>;

    fn add(&mut self, value: &Value) -> io::Result<Value> {
        let id = self.reserve();
        self.put(id, value).map(|()| Value::Ref(id))
    }

    fn add_stream(&mut self, dict: Dict, data: &[u8]) -> io::Result<Value> {
        let id = self.reserve();
        self.put_stream(id, dict, data).map(|()| Value::Ref(id))
    }
}

/// What is carried over of a page. All that it refers to is written already.
#[derive(Debug)]
pub struct CarriedPage {
    /// Bookmarks and links lead to it.
    pub id: Id,
    /// Those of the page's dictionary, but for its parent and resources.
    pub entries: Dict,
    pub resources: Dict,
    /// The operations that show its text, in the page's own space. They go over the trace.
    pub text: Vec<u8>,
}

/// What is carried over of the documents as wholes.
#[derive(Debug, Default)]
pub struct CarriedDocument {
    /// Those of the catalogue, but for its pages.
    pub entries: Dict,
    pub info: Dict,
}
