//! Copies objects, and all that they refer to, from one PDF into another.
//!
//! References wait in a queue, so neither a cycle nor a long chain of them recurses.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use hayro_syntax::object::{self, MaybeRef, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::Resources;
use hayro_syntax::xref::XRef;
use inkcurve_core::pdf::{Dict, Id, Objects, Value};
use rustc_hash::FxHashMap;

use super::loss::Loss;
use crate::pdf::filter::expanded;
use crate::pdf::object::{has_name, resolved};

/// Arrays and dictionaries within each other, in one object. Real ones have under ten.
const DEEPEST_VALUE: usize = 64;

/// What is known of one original.
#[derive(Default)]
pub(super) struct Copied {
    /// The number of each object's copy. None for one that is left out.
    pub ids: FxHashMap<ObjectIdentifier, Option<Id>>,
    /// The named destinations that lead to a chosen page.
    pub destinations: BTreeMap<Vec<u8>, Value>,
    /// Whether a place on a page means the same in the copy.
    pub keeps_places: bool,
    /// Whether the tags refer to an image or a form that is replaced.
    pub breaks_tags: bool,
    pub losses: BTreeSet<Loss>,
    queue: Vec<(ObjectIdentifier, Id)>,
}

pub(super) struct Copier<'a> {
    pub xref: &'a XRef,
    pub file: &'a mut dyn Objects,
    pub copied: &'a mut Copied,
}

impl Copier<'_> {
    pub fn lose(&mut self, loss: Loss) {
        self.copied.losses.insert(loss);
    }

    /// What it refers to is written by [`flush`](Self::flush).
    pub fn value(&mut self, item: MaybeRef<Object>) -> Value {
        self.nested(item, 0)
    }

    /// The entries of a dictionary, but for some.
    pub fn entries(&mut self, dict: &object::Dict, except: &[&str]) -> Dict {
        self.nested_entries(dict, except, 0)
    }

    /// The items of an array, but for those that are left out.
    pub fn list(&mut self, array: &object::Array) -> Value {
        let values = array.raw_iter().map(|item| self.value(item));
        Value::Array(values.filter(|value| *value != "null".into()).collect())
    }

    fn nested(&mut self, item: MaybeRef<Object>, depth: usize) -> Value {
        let object = match item {
            MaybeRef::NotRef(object) => object,
            MaybeRef::Ref(reference) => {
                let Copied { ids, queue, .. } = self.copied;
                let id = ids.entry(reference.into()).or_insert_with(|| {
                    let id = self.file.reserve();
                    queue.push((reference.into(), id));
                    Some(id)
                });
                return id.map_or("null".into(), Value::Ref);
            }
        };
        let loss = match object {
            _ if depth > DEEPEST_VALUE => Some(Loss::Damaged),
            Object::Boolean(value) => return Value::of(value),
            Object::Number(number) => return Value::of(number.as_f64()),
            Object::String(string) => return Value::string(&string),
            Object::Name(name) => return Value::name(&name),
            Object::Array(array) => {
                return Value::Array(array.raw_iter().map(|item| self.nested(item, depth + 1)).collect());
            }
            Object::Dict(dict) if dict.contains_key("ByteRange") => Some(Loss::Signatures),
            // These would bring all the scans with them.
            Object::Dict(dict) if ["Catalog", "Pages", "Page"].iter().any(|kind| has_name(&dict, "Type", kind)) => None,
            Object::Dict(dict) if has_name(&dict, "S", "GoTo") => {
                let Some(destination) = self.destination(dict.get("D")) else { return "null".into() };
                let mut action = self.nested_entries(&dict, &["D", "SD"], depth);
                action.set("D", destination);
                return action.into();
            }
            Object::Dict(dict) => return self.nested_entries(&dict, &[], depth).into(),
            Object::Null(_) | Object::Stream(_) => None,
        };
        self.copied.losses.extend(loss);
        "null".into()
    }

    fn nested_entries(&mut self, dict: &object::Dict, except: &[&str], depth: usize) -> Dict {
        let mut copy = Dict::default();
        for (key, item) in dict.entries().filter(|(key, _)| !except.iter().any(|name| name.as_bytes() == &**key)) {
            match (&*key, item) {
                // These are other pictures of the scan, or may be.
                (b"Thumb", _) => self.lose(Loss::Thumbnails),
                (b"PieceInfo", _) => self.lose(Loss::PrivateData),
                (b"Dest", _) => copy.0.extend(self.destination(dict.get(&key)).map(|found| (key.to_vec(), found))),
                (b"Kids", MaybeRef::NotRef(Object::Array(kids))) if depth == 0 => copy.set(&key, self.list(&kids)),
                (_, item) => copy.set(&key, self.nested(item, depth + 1)),
            }
        }
        copy
    }

    /// A destination in full, since names may clash in a book. None if it leads to no chosen page.
    pub fn destination(&self, destination: Option<Object>) -> Option<Value> {
        let array = match destination? {
            Object::Name(name) => return self.copied.destinations.get(&*name).cloned(),
            Object::String(name) => return self.copied.destinations.get(&*name).cloned(),
            Object::Dict(dict) => dict.get("D")?,
            other => other.into_array()?,
        };
        let page = array.raw_iter().next()?.as_obj_ref()?;
        let view = array.raw_iter().skip(1).map(|part| match resolved(part, self.xref) {
            Some(Object::Name(name)) => Value::name(&name),
            Some(Object::Number(number)) => Value::of(number.as_f64()),
            _ => "null".into(),
        });
        let view = if self.copied.keeps_places { view.collect() } else { vec!["/Fit".into()] };
        Some(Value::Array([vec![Value::Ref((*self.copied.ids.get(&page.into())?)?)], view].concat()))
    }

    /// Whether a link or a bookmark should lead to a page, and leads to none that is chosen.
    pub fn leads_nowhere(&self, link: &object::Dict) -> bool {
        let action = link.get::<object::Dict>("A").filter(|action| has_name(action, "S", "GoTo"));
        let destination = link.get("Dest").or_else(|| action?.get("D"));
        destination.is_some() && self.destination(destination).is_none()
    }

    /// The resources that some content names. Pages often share a list of all the scans, which must stay behind.
    pub fn resources(&mut self, content: &[u8], all: &Resources) -> Dict {
        let (mut names, mut painted, mut unread) = (BTreeSet::new(), BTreeSet::new(), vec![content.to_vec()]);
        while let Some(content) = unread.pop() {
            for rest in content.split(|&byte| byte == b'/').skip(1) {
                let length = rest.iter().take_while(|byte| !b"\0\t\n\x0c\r %()<>[]{}".contains(byte)).count();
                // A font may have the same name as a scan.
                let is_painted = matches!(rest[length..].trim_ascii_start(), [b'D', b'o', ..] | [b'%' | 0, ..]);
                let found = if is_painted { &mut painted } else { &mut names };
                if let Some(name) = Name::new(&rest[..length]).filter(|name| found.insert(name.to_vec())) {
                    unread.extend(borrowers(&name, all).iter().filter_map(|stream| expanded(stream).ok()));
                }
            }
        }
        names.extend(painted.iter().cloned());
        // An inline image may name its colour space in any way, and the default ones are never named.
        names.extend(all.color_spaces.keys().map(|name| name.to_vec()));
        let categories = [
            ("ColorSpace", &all.color_spaces),
            ("ExtGState", &all.ext_g_states),
            ("Font", &all.fonts),
            ("Pattern", &all.patterns),
            ("Properties", &all.properties),
            ("Shading", &all.shadings),
            ("XObject", &all.x_objects),
        ];
        let mut copy = Dict::default();
        for (category, listed) in categories {
            let names = if category == "XObject" { &painted } else { &names };
            let used = names.iter().filter_map(|name| Some((name.clone(), self.value(listed.get_raw(name)?))));
            let used = Dict(used.collect());
            copy.0.extend((!used.0.is_empty()).then(|| (category.into(), used.into())));
        }
        copy
    }

    /// Writes all that has been referred to.
    pub fn flush(&mut self) -> io::Result<()> {
        while let Some((original, id)) = self.copied.queue.pop() {
            match self.xref.get::<Object>(original) {
                Some(Object::Stream(stream)) => {
                    let resources = stream.dict().get("Resources").and_then(|all| Some((all, expanded(&stream).ok()?)));
                    let except: &[&str] = if resources.is_some() { &["Length", "Resources"] } else { &["Length"] };
                    let mut dict = self.entries(stream.dict(), except);
                    if let Some((all, content)) = resources {
                        dict.set("Resources", self.resources(&content, &Resources::new(all)));
                    }
                    self.file.put_stream(id, dict, &stream.raw_data())?;
                }
                Some(object) => {
                    let value = self.value(MaybeRef::NotRef(object));
                    self.file.put(id, &value)?;
                }
                None => self.lose(Loss::Damaged),
            }
        }
        Ok(())
    }
}

/// The form or the glyphs of this name, if they have no resources of their own and so use these.
fn borrowers<'pdf>(name: &Name, all: &Resources<'pdf>) -> Vec<Stream<'pdf>> {
    let borrows = |owner: &object::Dict| !owner.contains_key("Resources");
    let form = all.x_objects.get::<Stream>(name).filter(|form| has_name(form.dict(), "Subtype", "Form"));
    let glyphs = all.get_font(name).filter(borrows).and_then(|font| font.get::<object::Dict>("CharProcs"));
    let glyphs = glyphs.iter().flat_map(|glyphs| glyphs.keys().filter_map(|name| glyphs.get::<Stream>(name)));
    glyphs.chain(form.filter(|form| borrows(form.dict()))).collect()
}
