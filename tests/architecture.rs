//! Data flows one way: no top-level module of the library names a later one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module may name those of earlier rows, and no other of its own row. One that does not exist is skipped.
const ORDER: &[&[&str]] = &[
    &["bitmap", "sets", "vector", "warning"],
    &["grey"],
    &["raster"],
    &["error"],
    &["options"],
    &["stats"],
    &["drawing"],
    &["enlargement"],
    &["binarise"],
    &["contour"],
    &["edge"],
    &["skeleton", "regions"],
    &["cost"],
    &["corner"],
    &["fit"],
    &["outline"],
    &["verify"],
    &["regular", "strokes"],
    &["pipeline"],
    &["export", "describe", "tuning"],
];

fn row(module: &str) -> Option<usize> {
    ORDER.iter().position(|row| row.contains(&module))
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The library's files below a folder, but for its root and its tests, each with its module path.
fn files(folder: &Path, parents: &[String]) -> Vec<(PathBuf, Vec<String>)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        if name == "tests" || parents.is_empty() && (name == "bin" || name == "lib") {
            continue;
        }
        let modules: Vec<_> = parents.iter().cloned().chain((name != "mod").then_some(name)).collect();
        if path.is_dir() {
            found.extend(files(&path, &modules));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((path, modules));
        }
    }
    found
}

/// The length of the comment, string or character literal that the text starts with.
fn skipped_length(text: &str) -> Option<usize> {
    let through = |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
    let after_r = text.strip_prefix("br").or(text.strip_prefix('r')).unwrap_or_default();
    let hashes = after_r.len() - after_r.trim_start_matches('#').len();
    if text.starts_with("//") {
        Some(through(2, "\n"))
    } else if text.starts_with("/*") {
        Some(through(2, "*/"))
    } else if after_r[hashes..].starts_with('"') {
        Some(through(text.len() - after_r.len() + hashes + 1, &format!("\"{}", &after_r[..hashes])))
    } else if let Some(string) = text.strip_prefix('"') {
        let mut escaped = false;
        let is_end = |character| {
            let is_literal = escaped;
            escaped = !escaped && character == '\\';
            !is_literal && character == '"'
        };
        string.find(is_end).map(|at| at + 2)
    } else if text.starts_with("'\\") {
        Some(through(3, "'"))
    } else {
        // A lifetime has no closing quote.
        text.char_indices().nth(2).filter(|&(_, third)| text.starts_with('\'') && third == '\'').map(|(at, _)| at + 1)
    }
}

/// Words, `::` and single marks, without comments, literals and the items under `#[cfg(test)]`.
fn tokens(mut text: &str) -> Vec<&str> {
    const TEST_ONLY: &[&str] = &["#", "[", "cfg", "(", "test", ")", "]"];
    let mut tokens = Vec::new();
    // While in an item for tests, the depth of its brackets.
    let mut in_test = None;
    while let Some(first) = text.chars().next() {
        if let Some(length) = skipped_length(text).or(first.is_whitespace().then_some(first.len_utf8())) {
            text = &text[length..];
            continue;
        }
        let word = text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len());
        let token;
        (token, text) = text.split_at(if text.starts_with("::") { 2 } else { word.max(first.len_utf8()) });
        in_test = match (in_test, token) {
            (None, _) => {
                tokens.push(token);
                tokens.ends_with(TEST_ONLY).then_some(0)
            }
            (Some(0), ";" | "," | "}") | (Some(1), "}") => None,
            (Some(depth), "{" | "(" | "[") => Some(depth + 1),
            (Some(depth), "}" | ")" | "]") => Some(depth - 1),
            (depth, _) => depth,
        };
    }
    tokens
}

/// The first name of a path, or of each path in a `{…}` group.
fn first_names<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    if tokens[0] != "{" {
        return vec![tokens[0]];
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair[0], pair[1]) {
            (0, ..) => break,
            (1, "{" | ",", name) if name != "}" => names.push(name),
            _ => {}
        }
    }
    names
}

/// The names that a file takes from the crate's root, through `crate::` or through as many `super::` as its depth.
fn names_from_root(text: &str, depth: usize) -> Vec<&str> {
    let (tokens, supers) = (tokens(text), ["super", "::"].repeat(depth));
    let is_root = |before: &[&str]| before.ends_with(&["crate", "::"]) || before.ends_with(&supers);
    (0..tokens.len()).filter(|&at| is_root(&tokens[..at])).flat_map(|at| first_names(&tokens[at..])).collect()
}

/// For each name in a `use` of the root, the module or crate that it comes from.
fn reexports(text: &str) -> BTreeMap<&str, &str> {
    let (tokens, mut origins) = (tokens(text), BTreeMap::new());
    for statement in tokens.split(|&token| token == "use").skip(1) {
        let path = statement.split(|&token| token == ";").next().unwrap();
        let origin = *path.iter().find(|token| !["crate", "self", "::"].contains(token)).unwrap();
        let is_last = |at: usize| path.get(at + 1).is_none_or(|next| [",", "}"].contains(next));
        origins.extend((0..path.len()).filter(|&at| is_last(at)).map(|at| (path[at], origin)));
    }
    origins
}

#[test]
fn every_module_is_in_the_order() {
    let modules = files(&source_folder(), &[]).into_iter().map(|(_, modules)| modules[0].clone());
    let missing: BTreeSet<_> = modules.filter(|module| row(module).is_none()).collect();
    assert!(missing.is_empty(), "add {missing:?} to ORDER");
}

#[test]
fn no_module_names_a_later_one() {
    let root = fs::read_to_string(source_folder().join("lib.rs")).unwrap();
    let (reexports, mut faults) = (reexports(&root), BTreeSet::new());
    for (path, modules) in files(&source_folder(), &[]) {
        let Some(own_row) = row(&modules[0]) else { continue };
        for name in names_from_root(&fs::read_to_string(&path).unwrap(), modules.len()) {
            let origin = reexports.get(name).copied().unwrap_or(name);
            // What the root itself defines comes after every module. What it takes from other crates comes before.
            let is_later = row(origin).map_or(!reexports.contains_key(name), |row| row >= own_row);
            if is_later && origin != modules[0] {
                faults.insert(format!("{} names {origin}", path.strip_prefix(source_folder()).unwrap().display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn names_are_found_in_code_and_nowhere_else() {
    let text = r##"
        //! [`crate::comment`]
        use crate::{one::{A, B}, Two};
        use super::{super_only, sibling};
        #[cfg(test)]
        use crate::test_import;
        #[cfg(test)]
        mod tests { fn f() { crate::test_call('}'); } }
        pub(crate) fn f<'a>(_: &'a str) {
            ('"', '\'', "\"crate::string\\", br#""crate::raw"#, /* crate::block */ crate::three::f());
            super::super::four::f();
        }
    "##;
    assert_eq!(names_from_root(text, 2), ["one", "Two", "three", "four"]);
    let origins = reexports("pub use self::one::{A, B as C}; pub use two::D;");
    assert_eq!(["A", "C", "D"].map(|name| origins[name]), ["one", "one", "two"]);
}
