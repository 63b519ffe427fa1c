//! No two files of a crate import each other, directly or through others. Between crates, Cargo sees to that.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

/// Each of these modules counts as one file with all that is below it. Shorten the list, and do not add to it.
const CIRCLES_WITHIN: &[&str] = &[
    "core::drawing",
    "core::vector",
    "describe",
    "export",
    "fit",
    "trace::centre_lines::skeleton",
    "trace::centre_lines::strokes",
    "trace::checking::verify",
    "trace::edges::contour",
    "trace::edges::sampling",
    "trace::fitting::outline",
    "trace::fitting::solver::chain",
    "trace::fitting::solver::kernel",
    "trace::fitting::solver::primitive",
    "trace::fitting::solver::run",
    "trace::pipeline",
    "trace::regions",
];

/// A path from a crate's name down.
type Name = Vec<String>;

/// The paths that each file in a folder names, but for its tests.
fn sources(folder: &Path, parent: &[String]) -> BTreeMap<Name, BTreeSet<Name>> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "lib" | "main" | "mod" => parent.to_vec(),
            stem => [parent, &[stem.to_owned()]].concat(),
        };
        if path.is_dir() {
            found.extend(sources(&path, &name));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.extend([Paths::of(name, &fs::read_to_string(path).unwrap())]);
        }
    }
    found
}

/// Gathers the paths that a file names, as if each began in its own crate. Those of other crates lead to the file
/// itself.
struct Paths {
    module: Name,
    /// The start of the `use` that is being read.
    prefix: Name,
    found: BTreeSet<Name>,
}

impl Paths {
    fn of(module: Name, text: &str) -> (Name, BTreeSet<Name>) {
        let mut paths = Self { module, prefix: Vec::new(), found: BTreeSet::new() };
        paths.visit_file(&syn::parse_file(text).unwrap());
        (paths.module, paths.found)
    }

    fn add(&mut self, words: impl IntoIterator<Item = String>) {
        let mut name = self.module.clone();
        for word in self.prefix.iter().cloned().chain(words) {
            match word.as_str() {
                "crate" => name.truncate(1),
                "super" => name.truncate(name.len() - 1),
                "self" => {}
                _ => name.push(word),
            }
        }
        self.found.insert(name);
    }
}

impl Visit<'_> for Paths {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if module.ident != "tests" {
            self.module.push(module.ident.to_string());
            visit::visit_item_mod(self, module);
            self.module.pop();
        }
    }

    fn visit_use_tree(&mut self, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(path) => {
                self.prefix.push(path.ident.to_string());
                self.visit_use_tree(&path.tree);
                self.prefix.pop();
            }
            syn::UseTree::Group(_) => visit::visit_use_tree(self, tree),
            syn::UseTree::Name(syn::UseName { ident }) | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
                self.add([ident.to_string()]);
            }
            syn::UseTree::Glob(_) => self.add([]),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add(path.segments.iter().rev().skip(1).rev().map(|segment| segment.ident.to_string()));
        visit::visit_path(self, path);
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// The imports that are part of a circle.
fn circles(sources: &BTreeMap<Name, BTreeSet<Name>>, merged: &[&str]) -> Vec<String> {
    let file_of = |name: &[String]| {
        let mut files = (1..=name.len()).map(|length| &name[..length]).filter(|&file| sources.contains_key(file));
        let whole = files.clone().find(|file| merged.contains(&file.join("::").as_str()));
        whole.or(files.next_back()).unwrap().join("::")
    };
    let mut imports = BTreeSet::new();
    for (name, paths) in sources {
        imports.extend(paths.iter().map(|path| (file_of(name), file_of(path))).filter(|(from, to)| from != to));
    }
    // An import of a file that imports nothing is in no circle, nor is one by a file that nothing imports.
    loop {
        let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let count = imports.len();
        imports.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        if imports.len() == count {
            return imports.iter().map(|(from, to)| format!("{from} imports {to}")).collect();
        }
    }
}

#[test]
fn imports_form_no_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut all = sources(&root.join("src/bin/inkcurve"), &["cli".to_owned()]);
    for folder in fs::read_dir(root.join("crates")).unwrap().map(Result::unwrap) {
        all.extend(sources(&folder.path().join("src"), &[folder.file_name().into_string().unwrap()]));
    }
    let circles = circles(&all, CIRCLES_WITHIN);
    assert!(circles.is_empty(), "{circles:#?}");
    let has_none = |excused: &&&str| {
        let others: Vec<_> = CIRCLES_WITHIN.iter().copied().filter(|other| other != *excused).collect();
        let mut own = all.clone();
        own.retain(|name, _| excused.starts_with(&name[0]));
        self::circles(&own, &others).is_empty()
    };
    let needless: Vec<_> = CIRCLES_WITHIN.iter().filter(has_none).collect();
    assert!(needless.is_empty(), "these have no circle, so take them off the list: {needless:?}");
}

#[test]
fn a_circle_is_found_in_code_and_nowhere_else() {
    let circles_with = |last: &str, merged: &[&str]| {
        let files =
            [("a", "use self::b::{c::C, B};"), ("a b", "fn f() { c::g() }"), ("a b c", last), ("a d", "use crate::b;")];
        let named = files.map(|(name, text)| Paths::of(name.split(' ').map(str::to_owned).collect(), text));
        circles(&named.into(), merged)
    };
    assert_eq!(circles_with("use super::B;", &[]), ["a::b imports a::b::c", "a::b::c imports a::b"]);
    assert!(circles_with("use super::B;", &["a::b"]).is_empty());
    assert_eq!(circles_with("fn g() -> Vec<crate::d::D> {}", &[]).len(), 3);
    let harmless = r#"/// [`super::B`]
        pub(super) const C: &str = "super::B";
        mod inner { use super::C; }
        mod tests { use crate::b::B; }"#;
    assert!(circles_with(harmless, &[]).is_empty());
}
