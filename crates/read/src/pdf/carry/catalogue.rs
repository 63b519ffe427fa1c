//! Merges the catalogues of a book's parts (ISO 32000-1, 7.7.2).
//!
//! Bookmarks, labels, names, form fields and layers add up. All else is that of the first PDF.

use std::collections::BTreeMap;
use std::io;

use hayro_syntax::object::{self, Object, ObjectIdentifier};
use inkcurve_core::pdf::{CarriedDocument, Dict, Objects, Value};

use super::copy::Copier;
use super::loss::Loss;
use super::metadata;
use super::navigation::{Bookmarks, Labels};
use crate::pdf::object::{items, resolved, tree_entries};
use crate::pdf::optional::OptionalContent;

const REMADE: [&str; 9] =
    ["Pages", "Outlines", "PageLabels", "Names", "Dests", "Metadata", "AcroForm", "OCProperties", "OpenAction"];
const SIGNED: [&str; 2] = ["Perms", "DSS"];
const TAGGED: [&str; 2] = ["StructTreeRoot", "MarkInfo"];
/// Name trees of hidden pages and of captured web pages, which lead back to the scans.
const OTHER_PAGES: [&str; 4] = ["Pages", "Templates", "IDS", "URLS"];

#[derive(Default)]
pub(super) struct Catalogue {
    pub labels: Labels,
    bookmarks: Bookmarks,
    /// The name trees, by their kinds.
    names: BTreeMap<Vec<u8>, BTreeMap<Vec<u8>, Value>>,
    book: CarriedDocument,
    has_first: bool,
}

impl Catalogue {
    /// Adds an original's, after its pages. With `is_whole`, the book has all those pages and no others.
    pub fn add(&mut self, copier: &mut Copier, root: &object::Dict, file: &[u8], is_whole: bool) -> io::Result<()> {
        let (trailer, is_first) = (metadata::trailer(file), !std::mem::replace(&mut self.has_first, true));
        metadata::carry(copier, (&trailer, root), is_first.then_some(&mut self.book))?;
        let keeps_tags = is_whole && !copier.copied.breaks_tags;
        let losses = [
            (trailer.contains_key("Encrypt"), Loss::Encryption),
            (root.contains_key("Perms"), Loss::Signatures),
            (root.contains_key("StructTreeRoot") && !keeps_tags, Loss::Tags),
            (!items(root.get("Threads")).is_empty(), Loss::Articles),
        ];
        copier.copied.losses.extend(losses.into_iter().filter_map(|(is_lost, loss)| is_lost.then_some(loss)));
        if is_first {
            let except = [&REMADE[..], &SIGNED, &["Threads"], if keeps_tags { &[] } else { &TAGGED }].concat();
            self.book.entries.merge(copier.entries(root, &except));
            let opening = match root.get("OpenAction") {
                Some(action @ Object::Dict(_)) => Some(copier.value(object::MaybeRef::NotRef(action))),
                destination => copier.destination(destination),
            };
            self.book.entries.0.extend(opening.map(|opening| ("OpenAction".into(), opening)));
        }
        self.bookmarks.gather(copier, root);
        self.add_names(copier, root);
        self.add_fields(copier, root);
        self.add_layers(copier, root);
        Ok(())
    }

    fn add_names(&mut self, copier: &mut Copier, root: &object::Dict) {
        let mut add = |kind: &[u8], mut name: Vec<u8>, value| {
            let tree = self.names.entry(kind.into()).or_default();
            while tree.contains_key(&name) {
                // An even number of bytes, since the name may be UTF-16.
                name.extend(format!("-{:07}", tree.len()).bytes());
            }
            tree.insert(name, value);
        };
        copier.copied.destinations.iter().for_each(|(name, place)| add(b"Dests", name.clone(), place.clone()));
        let trees = root.get::<object::Dict>("Names").unwrap_or_default();
        for (kind, _) in trees.entries().filter(|(kind, _)| &**kind != b"Dests") {
            if OTHER_PAGES.iter().any(|other| other.as_bytes() == &*kind) {
                copier.lose(Loss::PrivateData);
                continue;
            }
            for (name, value) in tree_entries(trees.get(&kind), "Names", copier.xref) {
                name.into_string().inspect(|name| add(&kind, name.to_vec(), copier.value(value)));
            }
        }
    }

    fn add_fields(&mut self, copier: &mut Copier, root: &object::Dict) {
        let form = root.get::<object::Dict>("AcroForm").filter(|form| !items(form.get("Fields")).is_empty());
        let Some(form) = form.filter(|_| copier.copied.keeps_places) else { return };
        copier.copied.losses.extend(self.book.entries.has("AcroForm").then_some(Loss::Fields));
        // The form, its resources, and their fonts.
        let mut form = inlined(copier, &form, 2);
        form.take("SigFlags");
        self.book.entries.merge([("AcroForm", form.into())].into());
    }

    fn add_layers(&mut self, copier: &mut Copier, root: &object::Dict) {
        let Some(properties) = root.get("OCProperties") else { return };
        let mut properties = inlined(copier, &properties, 1);
        // The parts of a book may differ in their base states, so each lists what is off.
        let off = OptionalContent::of(copier.xref).listed_off();
        let reference = |id: ObjectIdentifier| copier.value(object::MaybeRef::Ref(id.into()));
        if let Some(Value::Dict(default)) = properties.0.get_mut(&b"D"[..]) {
            default.take("BaseState");
            default.set("OFF", Value::Array(off.into_iter().map(reference).collect()));
        }
        self.book.entries.merge([("OCProperties", properties.into())].into());
    }

    pub fn finish(mut self, file: &mut dyn Objects) -> io::Result<CarriedDocument> {
        let mut trees = Dict::default();
        for (kind, names) in self.names {
            let pairs = names.into_iter().flat_map(|(name, value)| [Value::string(&name), value]);
            trees.set(kind, file.add(&Dict::from([("Names", Value::Array(pairs.collect()))]).into())?);
        }
        let gathered = [
            ("Names", (!trees.0.is_empty()).then(|| trees.into())),
            ("Outlines", self.bookmarks.write(file)?),
            ("PageLabels", self.labels.into_tree()),
        ];
        self.book.entries.0.extend(gathered.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
        Ok(self.book)
    }
}

/// Notes where each named destination leads.
pub(super) fn find_destinations(copier: &mut Copier, root: &object::Dict) {
    let tree = root.get::<object::Dict>("Names").and_then(|trees| trees.get("Dests"));
    let by_string = tree_entries(tree, "Names", copier.xref).into_iter();
    let by_string = by_string.filter_map(|(name, place)| Some((name.into_string()?.to_vec(), place)));
    let by_name = root.get::<object::Dict>("Dests").unwrap_or_default();
    for (name, place) in by_name.entries().map(|(name, place)| (name.to_vec(), place)).chain(by_string) {
        let place = copier.destination(resolved(place, copier.xref));
        copier.copied.destinations.extend(place.map(|place| (name, place)));
    }
}

/// A dictionary that can be merged: its arrays are written in place, and so are its dictionaries for some levels.
fn inlined(copier: &mut Copier, dict: &object::Dict, levels: usize) -> Dict {
    let entry = |(key, item): (object::Name, _)| match dict.get(&key) {
        Some(Object::Array(array)) => (key.to_vec(), copier.list(&array)),
        Some(Object::Dict(inner)) if levels > 0 => (key.to_vec(), inlined(copier, &inner, levels - 1).into()),
        _ => (key.to_vec(), copier.value(item)),
    };
    Dict(dict.entries().map(entry).collect())
}
