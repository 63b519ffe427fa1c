//! The structure of a PDF file, written as it grows (ISO 32000-1, 7.5).
//!
//! Streams are written at once. Other objects wait for an object stream, in which they are compressed together.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use inkcurve_core::pdf::{Dict, Id, Objects, Value};

use crate::PRODUCER;

/// Objects in an object stream. A reader expands all of them to get one.
const OBJECTS_PER_STREAM: usize = 200;
/// Bytes of an entry in the cross-reference stream: its kind, an offset or the number of a stream, and an index.
const ENTRY_WIDTHS: [usize; 3] = [1, 6, 1];

#[derive(Clone, Copy, Debug)]
enum Entry {
    Free,
    At(u64),
    /// An object stream, and the index in it.
    Within(Id, u8),
}

#[derive(Debug)]
pub(super) struct File<W> {
    writer: W,
    written: u64,
    /// By the objects' numbers.
    entries: Vec<Entry>,
    /// The objects for the next object stream, each with its offset in `pending`.
    waiting: Vec<(Id, usize)>,
    pending: Vec<u8>,
}

impl<W: Write> File<W> {
    pub fn new(writer: W) -> io::Result<Self> {
        let mut file = Self { writer, written: 0, entries: vec![Entry::Free], waiting: vec![], pending: vec![] };
        file.write(&[b"%PDF-1.7\n%\x80\x80\x80\x80\n%", PRODUCER.as_bytes(), b"\n"])?;
        Ok(file)
    }

    /// Ends the file with these entries in its trailer, and returns the flushed writer.
    pub fn finish(mut self, mut trailer: Dict) -> io::Result<W> {
        self.write_waiting()?;
        let (id, start) = (self.reserve(), self.written);
        self.entries[id as usize] = Entry::At(start);
        let fields = self.entries.iter().flat_map(|&entry| match entry {
            Entry::Free => [0, 0, 0],
            Entry::At(offset) => [1, offset, 0],
            Entry::Within(stream, index) => [2, stream.into(), index.into()],
        });
        let bytes = |(field, &width): (u64, &usize)| field.to_be_bytes().into_iter().skip(8 - width);
        let table: Vec<u8> = fields.zip(ENTRY_WIDTHS.iter().cycle()).flat_map(bytes).collect();
        trailer.set("Type", "/XRef");
        trailer.set("Size", Value::of(self.entries.len()));
        trailer.set("W", Value::Array(ENTRY_WIDTHS.map(Value::of).into()));
        self.put_stream(id, trailer, &table)?;
        self.write(&[format!("startxref\n{start}\n%%EOF\n").as_bytes()])?;
        self.writer.flush().map(|()| self.writer)
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        let (stream, count, mut index) = (self.reserve(), self.waiting.len(), String::new());
        for (place, (id, offset)) in (0..).zip(self.waiting.drain(..)) {
            self.entries[id as usize] = Entry::Within(stream, place);
            index += &format!("{id} {offset} ");
        }
        let dict = [("Type", "/ObjStm".into()), ("N", Value::of(count)), ("First", Value::of(index.len()))];
        let data = [index.into_bytes(), std::mem::take(&mut self.pending)].concat();
        self.put_stream(stream, dict.into(), &data)
    }

    fn write(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        self.written += parts.iter().map(|part| part.len() as u64).sum::<u64>();
        parts.iter().try_for_each(|part| self.writer.write_all(part))
    }
}

impl<W: Write> Objects for File<W> {
    fn reserve(&mut self) -> Id {
        self.entries.push(Entry::Free);
        self.entries.len() as Id - 1
    }

    fn put(&mut self, id: Id, value: &Value) -> io::Result<()> {
        self.waiting.push((id, self.pending.len()));
        value.append_to(&mut self.pending);
        self.pending.push(b'\n');
        if self.waiting.len() < OBJECTS_PER_STREAM { Ok(()) } else { self.write_waiting() }
    }

    fn put_stream(&mut self, id: Id, mut dict: Dict, data: &[u8]) -> io::Result<()> {
        // Programs that know no PDF look for XMP as plain text.
        let is_metadata = dict.0.get(&b"Type"[..]) == Some(&"/Metadata".into());
        let compressed = (!dict.has("Filter") && !is_metadata).then(|| {
            dict.take("DecodeParms");
            dict.set("Filter", "/FlateDecode");
            deflated(Compression::best(), |encoder| encoder.write_all(data))
        });
        let data = compressed.as_deref().unwrap_or(data);
        dict.set("Length", Value::of(data.len()));
        let mut head = format!("{id} 0 obj\n").into_bytes();
        Value::Dict(dict).append_to(&mut head);
        self.entries[id as usize] = Entry::At(self.written);
        self.write(&[&head, b"\nstream\n", data, b"\nendstream\nendobj\n"])
    }
}

/// What `write` writes, for the filter `FlateDecode`.
pub(super) fn deflated(level: Compression, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), level);
    write(&mut encoder).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}
