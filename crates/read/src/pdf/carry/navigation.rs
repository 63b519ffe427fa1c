//! The bookmarks and the page labels of a book, gathered from its parts.

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;

use hayro_syntax::object::{self, Object};
use inkcurve_core::pdf::{Dict, Objects, Value};

use super::copy::Copier;
use super::loss::Loss;
use crate::pdf::object::{resolved, tree_entries};

/// In the order shown, so each comes after its parent.
#[derive(Default)]
pub(super) struct Bookmarks(Vec<Bookmark>);

struct Bookmark {
    parent: Option<usize>,
    entries: Dict,
    is_open: bool,
    /// False if neither it nor any below it leads to a chosen page.
    is_wanted: bool,
}

impl Bookmarks {
    pub fn gather(&mut self, copier: &mut Copier, catalogue: &object::Dict) {
        const LINKS: [&str; 7] = ["Parent", "Prev", "Next", "First", "Last", "Count", "SE"];
        let first = catalogue.get::<object::Dict>("Outlines").and_then(|root| root.get::<object::Dict>("First"));
        let (mut unread, mut seen) = (Vec::from_iter(first.map(|item| (item, None))), BTreeSet::new());
        while let Some((item, parent)) = unread.pop() {
            if !seen.insert(item.data().as_ptr()) {
                continue;
            }
            // Looked up afresh, since the parser remembers each object on the way to another.
            let linked = |key| resolved(item.get_raw(key)?, copier.xref)?.into_dict();
            unread.extend(linked("Next").map(|next| (next, parent)));
            unread.extend(linked("First").map(|child| (child, Some(self.0.len()))));
            let (mut entries, is_wanted) = (copier.entries(&item, &LINKS), !copier.leads_nowhere(&item));
            if !is_wanted {
                copier.lose(Loss::Bookmarks);
                entries.take("A");
            }
            self.0.push(Bookmark { parent, entries, is_open: item.get::<i32>("Count") > Some(0), is_wanted });
        }
    }

    /// The root of the tree, if there is any bookmark.
    pub fn write(self, file: &mut dyn Objects) -> io::Result<Option<Value>> {
        if !self.0.iter().any(|bookmark| bookmark.is_wanted) {
            return Ok(None);
        }
        let (root, mut all) = (self.0.len(), self.0);
        all.push(Bookmark { parent: None, entries: Dict::default(), is_open: true, is_wanted: false });
        // For each, its first child so far, and how many show below it when it is open.
        let (mut first_child, mut shown) = (vec![None::<usize>; all.len()], vec![0_i64; all.len()]);
        let ids: Vec<_> = all.iter().map(|_| file.reserve()).collect();
        for index in (0..root).rev() {
            if !all[index].is_wanted {
                continue;
            }
            let (parent, own) = (all[index].parent.unwrap_or(root), Value::Ref(ids[index]));
            shown[parent] += 1 + if all[index].is_open { shown[index] } else { 0 };
            all[parent].is_wanted = true;
            all[parent].entries.set("First", own.clone());
            all[index].entries.set("Parent", Value::Ref(ids[parent]));
            match first_child[parent].replace(index) {
                Some(next) => {
                    all[next].entries.set("Prev", own);
                    all[index].entries.set("Next", Value::Ref(ids[next]));
                }
                None => all[parent].entries.set("Last", own),
            }
        }
        for ((mut item, &id), &count) in all.into_iter().zip(&ids).zip(&shown).filter(|((item, _), _)| item.is_wanted) {
            if count > 0 {
                item.entries.set("Count", Value::of(if item.is_open { count } else { -count }));
            }
            file.put(id, &item.entries.into())?;
        }
        Ok(Some(Value::Ref(ids[root])))
    }
}

/// The first page of each range in the book, and its labels. Pages with none are labelled by their place in the book.
#[derive(Default)]
pub(super) struct Labels(std::collections::BTreeMap<usize, Option<Dict>>);

impl Labels {
    /// Starts the pages of another input.
    pub fn start(&mut self, offset: usize) {
        if self.0.last_key_value().is_none_or(|(_, labels)| labels.is_some()) {
            self.0.insert(offset, None);
        }
    }

    /// Gives the chosen pages, which start at `offset` in the book, the labels that they have in their original.
    pub fn gather(&mut self, copier: &mut Copier, catalogue: &object::Dict, chosen: &Range<usize>, offset: usize) {
        for (first, range) in tree_entries(catalogue.get("PageLabels"), "Nums", copier.xref) {
            let first = usize::try_from(first).ok().filter(|first| *first < chosen.end);
            if let Some((first, range)) = first.zip(resolved(range, copier.xref).and_then(Object::into_dict)) {
                let mut labels = copier.entries(&range, &[]);
                let start = range.get::<usize>("St").unwrap_or(1).saturating_add(chosen.start.saturating_sub(first));
                labels.set("St", Value::of(start));
                self.0.insert(offset + first.saturating_sub(chosen.start), Some(labels));
            }
        }
    }

    pub fn into_tree(self) -> Option<Value> {
        let has_any = self.0.values().any(Option::is_some);
        let pair = |(first, labels): (usize, Option<Dict>)| {
            let plain = || [("S", "/D".into()), ("St", Value::of(first + 1))].into();
            [Value::of(first), labels.unwrap_or_else(plain).into()]
        };
        has_any.then(|| Dict::from([("Nums", Value::Array(self.0.into_iter().flat_map(pair).collect()))]).into())
    }
}
