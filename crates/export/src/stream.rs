//! Encodes paths in parallel, and writes them in order with bounded memory.

use std::io::{self, Write};

use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Object, Path, Stroke};
use rayon::prelude::*;

/// Nodes that one task encodes: about 50 kB of SVG, which outweighs the task's cost and stays in the cache.
const CHUNK_NODES: usize = 2048;
/// Chunks held in memory for each thread. With several, the threads finish a round at nearly the same time.
const CHUNKS_PER_THREAD: usize = 4;

/// A path and its place in the drawing.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub object: &'a Object,
    pub object_index: usize,
    /// The path's index in its object.
    pub path_index: usize,
    /// The path's index in [`Drawing::paths`].
    pub serial: usize,
    /// The nodes of all earlier paths.
    pub nodes_before: usize,
}

impl<'a> Place<'a> {
    pub fn path(&self) -> &'a Path {
        &self.object.paths()[self.path_index]
    }

    pub fn opens_object(&self) -> bool {
        self.path_index == 0
    }

    pub fn closes_object(&self) -> bool {
        self.path_index + 1 == self.object.paths().len()
    }

    fn next(self, objects: &'a [Object]) -> Option<Self> {
        let (serial, nodes_before) = (self.serial + 1, self.nodes_before + self.path().parts().nodes.len());
        if self.closes_object() {
            let object_index = self.object_index + 1;
            Some(Self { object: objects.get(object_index)?, object_index, path_index: 0, serial, nodes_before })
        } else {
            Some(Self { path_index: self.path_index + 1, serial, nodes_before, ..self })
        }
    }
}

/// A stroke and its place in the drawing.
#[derive(Clone, Copy)]
pub(crate) struct StrokePlace<'a> {
    pub stroke: &'a Stroke,
    pub index: usize,
    /// The nodes of all earlier strokes.
    pub nodes_before: usize,
}

/// Writes what `encode` appends to its buffer for each path of each object, in the order of the paths.
pub(crate) fn write_paths(
    drawing: &Drawing,
    writer: &mut dyn Write,
    encode: impl Fn(&mut Vec<u8>, Place<'_>) + Sync,
) -> io::Result<()> {
    let objects = drawing.objects();
    let first =
        objects.first().map(|object| Place { object, object_index: 0, path_index: 0, serial: 0, nodes_before: 0 });
    let places = std::iter::successors(first, |place| place.next(objects));
    write_in_order(places, |place| place.path().parts().nodes.len(), writer, encode)
}

/// Writes what `encode` appends to its buffer for each stroke, in the order of the strokes.
pub(crate) fn write_strokes(
    drawing: &Drawing,
    writer: &mut dyn Write,
    encode: impl Fn(&mut Vec<u8>, StrokePlace<'_>) + Sync,
) -> io::Result<()> {
    let places = drawing.strokes().iter().enumerate().scan(0, |nodes, (index, stroke)| {
        let nodes_before = std::mem::replace(nodes, *nodes + stroke.path().parts().nodes.len());
        Some(StrokePlace { stroke, index, nodes_before })
    });
    write_in_order(places, |place| place.stroke.path().parts().nodes.len(), writer, encode)
}

fn write_in_order<P>(
    mut places: impl Iterator<Item = P> + Clone + Send,
    node_count: impl Fn(P) -> usize,
    writer: &mut dyn Write,
    encode: impl Fn(&mut Vec<u8>, P) + Sync,
) -> io::Result<()> {
    let mut chunks = std::iter::from_fn(|| {
        let (start, mut paths, mut nodes) = (places.clone(), 0, 0);
        while nodes < CHUNK_NODES
            && let Some(place) = places.next()
        {
            (paths, nodes) = (paths + 1, nodes + node_count(place));
        }
        (paths > 0).then(|| start.take(paths))
    })
    .peekable();

    let mut buffers = vec![Vec::new(); rayon::current_num_threads() * CHUNKS_PER_THREAD];
    while chunks.peek().is_some() {
        let round: Vec<_> = chunks.by_ref().take(buffers.len()).collect();
        let buffers = &mut buffers[..round.len()];
        buffers.par_iter_mut().zip(round).for_each(|(buffer, chunk)| {
            // On the task's own stack, the buffer's length shares no cache line with another thread's.
            let mut local = std::mem::take(buffer);
            local.clear();
            chunk.for_each(|place| encode(&mut local, place));
            *buffer = local;
        });
        buffers.iter().try_for_each(|buffer| writer.write_all(buffer))?;
    }
    Ok(())
}
