//! Reads the values in a PDF's dictionaries.

use std::collections::BTreeSet;

use hayro_syntax::object::{Array, Dict, MaybeRef, Object};
use hayro_syntax::xref::XRef;

/// An entry by its name, or by the short one that it has in an inline image.
pub(super) fn entry<'pdf, T: TryFrom<Object<'pdf>>>(dict: &Dict<'pdf>, name: &str, short: &str) -> Option<T> {
    dict.get::<Object>(name).or_else(|| dict.get(short))?.try_into().ok()
}

/// The items of an array, or the one object that stands in its place.
pub(super) fn items(object: Option<Object<'_>>) -> Vec<Object<'_>> {
    match object {
        Some(Object::Array(array)) => array.iter().collect(),
        Some(Object::Null(_)) | None => Vec::new(),
        Some(single) => vec![single],
    }
}

pub(super) fn numbers(object: Option<Object>) -> Vec<f64> {
    items(object).into_iter().filter_map(|item| Some(item.into_number()?.as_f64())).collect()
}

pub(super) fn has_name(dict: &Dict, key: &str, name: &str) -> bool {
    dict.get::<hayro_syntax::object::Name>(key).as_deref() == Some(name.as_bytes())
}

/// The keys and values of a name tree or a number tree, whose leaves are called `leaves`.
pub(super) fn tree_entries<'pdf>(
    root: Option<Dict<'pdf>>,
    leaves: &str,
    xref: &'pdf XRef,
) -> Vec<(Object<'pdf>, MaybeRef<Object<'pdf>>)> {
    let (mut entries, mut nodes, mut seen) = (Vec::new(), Vec::from_iter(root), BTreeSet::new());
    while let Some(node) = nodes.pop() {
        if seen.insert(node.data().as_ptr()) {
            let pairs = node.get::<Array>(leaves).unwrap_or_default();
            let pairs = pairs.raw_iter().step_by(2).zip(pairs.raw_iter().skip(1).step_by(2));
            entries.extend(pairs.filter_map(|(key, value)| Some((resolved(key, xref)?, value))));
            nodes.extend(items(node.get("Kids")).into_iter().rev().filter_map(Object::into_dict));
        }
    }
    entries
}

pub(super) fn resolved<'pdf>(item: MaybeRef<Object<'pdf>>, xref: &'pdf XRef) -> Option<Object<'pdf>> {
    match item {
        MaybeRef::Ref(reference) => xref.get(reference.into()),
        MaybeRef::NotRef(object) => Some(object),
    }
}
