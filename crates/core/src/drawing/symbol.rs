//! Objects that have the very same outline, each in its own place.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{DrawingParts, GridNode, GridPoint, Object, Path};

/// An outline that recurs on a page, such as a letter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    objects: Vec<usize>,
}

impl Symbol {
    /// The indices of two or more [objects](super::Drawing::objects), in order. Their paths differ only by a shift, and
    /// in the order of their holes.
    pub fn objects(&self) -> &[usize] {
        &self.objects
    }
}

/// The id that files give to the symbol with this index in [`Drawing::symbols`](super::Drawing::symbols): `sym0`,
/// `sym1`, and so on.
pub fn symbol_id(index: usize) -> String {
    format!("sym{index}")
}

/// The point that an object's place is given by: the start of its outer path.
#[inline]
pub fn origin(object: &Object) -> GridPoint {
    object.outer().0.nodes[0].at
}

impl DrawingParts {
    /// Finds the symbols among the objects.
    pub fn find_symbols(&mut self) {
        let (mut firsts, mut repeats) = (FxHashMap::default(), Vec::new());
        firsts.reserve(self.objects.len());
        for (index, object) in self.objects.iter().enumerate() {
            let first = *firsts.entry(Outline(object)).or_insert(index);
            repeats.extend((first != index).then_some([first, index]));
        }
        self.is_shared = true;
        repeats.sort_unstable();
        let symbol = |own: &[[usize; 2]]| Symbol {
            objects: std::iter::once(own[0][0]).chain(own.iter().map(|[_, repeat]| *repeat)).collect(),
        };
        self.symbols = repeats.chunk_by(|one, other| one[0] == other[0]).map(symbol).collect();
        for (index, symbol) in (0..).zip(&self.symbols) {
            symbol.objects.iter().for_each(|&object| self.objects[object].0.symbol = Some(index));
        }
    }
}

/// An object, as equal to its shifted copies.
struct Outline<'a>(&'a Object);

impl Outline<'_> {
    fn nodes(&self, path: &Path) -> impl Iterator<Item = GridNode> {
        let [left, top] = origin(self.0);
        let moved = move |[x, y]: GridPoint| [x.wrapping_sub(left), y.wrapping_sub(top)];
        path.0.nodes.iter().map(move |node| GridNode {
            at: moved(node.at),
            handles: node.handles.map(|handles| handles.map(moved)),
            ..*node
        })
    }

    fn holes(&self) -> Vec<&Path> {
        let mut holes: Vec<&Path> = self.0.holes().iter().collect();
        holes.sort_by_key(|hole| hole.0.nodes[0].at);
        holes
    }
}

impl Hash for Outline<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        // A sum, as the order of the holes does not count.
        let of_path = |path| self.nodes(path).fold(0_u64, |hash, node| FxBuildHasher.hash_one((hash, node.at)));
        self.0.paths().iter().map(of_path).fold(0, u64::wrapping_add).hash(hasher);
    }
}

impl PartialEq for Outline<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(own, others): (&Path, &Path)| self.nodes(own).eq(other.nodes(others));
        self.0.paths().len() == other.0.paths().len()
            && is_same((self.0.outer(), other.0.outer()))
            && self.holes().into_iter().zip(other.holes()).all(is_same)
    }
}

impl Eq for Outline<'_> {}
