//! Reads the values in a PDF's dictionaries.

use hayro_syntax::object::{Dict, Object};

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
