//! Finds the inputs that would share an output, before anything is written.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::output_plan::{OutputPlan, Target};
use crate::files::{self, Identity, is_dash};
use crate::flags::ReadFlags;
use crate::inputs::Input;
use crate::messages::shown;
use crate::pages;

/// Whether file systems here usually take `A.svg` and `a.svg` for one file.
const FOLDS_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// A name free of spelling: the number of its resolved folder, and its stem.
type Key = (usize, Vec<u8>);

#[derive(Default)]
struct Keys {
    as_spelled: HashMap<PathBuf, usize>,
    resolved: HashMap<PathBuf, usize>,
}

impl Keys {
    fn of(&mut self, path: &Path) -> Key {
        let folder = *self.as_spelled.entry(files::folder_of(path).to_owned()).or_insert_with_key(|folder| {
            let next = self.resolved.len();
            *self.resolved.entry(files::resolve(folder)).or_insert(next)
        });
        let stem = path.file_stem().unwrap_or_default();
        (folder, if FOLDS_CASE { stem.to_string_lossy().to_lowercase().into() } else { stem.as_encoded_bytes().into() })
    }
}

/// Drops the repeats of one file that was reached under several names and has one output. They are no clash.
pub fn drop_repeats(inputs: &mut Vec<Input>, plan: &OutputPlan) {
    let (mut keys, mut seen) = (Keys::default(), HashSet::new());
    inputs.retain(|input| {
        let target = plan.numbered(input, None);
        !target.derived || Identity::of(&input.path).is_none_or(|file| seen.insert((keys.of(&target.path), file)))
    });
}

/// Refuses every input that would share an output with another.
pub fn refuse(inputs: &mut [Input], plan: &OutputPlan, flags: &ReadFlags) {
    let mut keys = Keys::default();
    let mut claims: HashMap<Key, usize> = HashMap::new();
    for index in suspects(inputs, plan, &mut keys) {
        for target in targets(&mut inputs[index], plan, flags) {
            let first = *claims.entry(keys.of(&target.path)).or_insert(index);
            for (one, other) in [(first, index), (index, first)] {
                if one != other && inputs[one].refusal.is_none() {
                    let problem = format!("{} would also be written to {}", inputs[other], shown(&target.path));
                    inputs[one].refusal = Some(format!("{problem}; rename one, or trace them into different folders"));
                }
            }
        }
    }
}

/// The inputs that may clash, going by their names: `a.png` with `a.tif`, and `a-001.png` with `a.tif`.
fn suspects(inputs: &[Input], plan: &OutputPlan, keys: &mut Keys) -> BTreeSet<usize> {
    let mut by_name: HashMap<Key, Vec<usize>> = HashMap::new();
    for (index, input) in inputs.iter().enumerate() {
        let target = plan.numbered(input, None);
        if target.derived && input.refusal.is_none() {
            by_name.entry(keys.of(&target.path)).or_default().push(index);
        }
    }
    let mut suspects = BTreeSet::new();
    for ((folder, stem), group) in &by_name {
        let book = without_number(stem).and_then(|stem| by_name.get(&(*folder, stem.to_owned())));
        if group.len() > 1 || book.is_some() {
            suspects.extend(group.iter().chain(book.into_iter().flatten()));
        }
    }
    suspects
}

fn without_number(stem: &[u8]) -> Option<&[u8]> {
    let digits = stem.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    stem[..stem.len() - digits].strip_suffix(b"-")
}

/// An input's outputs, which depend on its count of pages. A file that cannot be opened has none, and fails later.
fn targets(input: &mut Input, plan: &OutputPlan, flags: &ReadFlags) -> Vec<Target> {
    if is_dash(&input.path) || input.path.metadata().is_ok_and(|file| !file.is_file()) {
        // A pipe can be read only once, so its pages cannot be counted ahead.
        input.refusal = Some("another input's output may get the same name; trace this one alone".to_owned());
    }
    match pages::open(input, flags) {
        Ok((_, chosen)) if chosen.len() > 1 => chosen.map(|index| plan.numbered(input, Some(index + 1))).collect(),
        Ok(_) => vec![plan.numbered(input, None)],
        Err(_) => Vec::new(),
    }
}
