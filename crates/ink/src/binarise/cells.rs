//! A value for each square of a page.

#[derive(Clone)]
pub(super) struct Cells<T> {
    /// The side of a square is 2 to this power.
    power: u32,
    columns: usize,
    pub values: Vec<T>,
}

impl<T: Clone + Default> Cells<T> {
    /// `side` is a power of two.
    pub fn new(size: [usize; 2], side: usize) -> Self {
        let [columns, rows] = size.map(|length| length.div_ceil(side));
        Self { power: side.ilog2(), columns, values: vec![T::default(); columns * rows] }
    }

    /// The number of the square that holds a pixel of the page.
    #[inline]
    fn index(&self, [x, y]: [i32; 2]) -> usize {
        (y >> self.power) as usize * self.columns + (x >> self.power) as usize
    }

    #[inline]
    pub fn at(&self, pixel: [i32; 2]) -> &T {
        &self.values[self.index(pixel)]
    }

    #[inline]
    pub fn at_mut(&mut self, pixel: [i32; 2]) -> &mut T {
        let index = self.index(pixel);
        &mut self.values[index]
    }

    /// A square and its neighbours.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> + use<T> {
        let (columns, rows) = (self.columns, self.values.len() / self.columns);
        let near = |own: usize, count: usize| own.saturating_sub(1)..count.min(own + 2);
        near(index / columns, rows).flat_map(move |y| near(index % columns, columns).map(move |x| y * columns + x))
    }

    /// Combines each square with its neighbours. The default value must change nothing in that.
    pub fn pool(&mut self, combine: impl Fn(&T, &T) -> T) {
        let (count, columns, nothing) = (self.values.len(), self.columns, T::default());
        for (stride, line) in [(1, columns), (columns, count)] {
            let own = self.values.clone();
            for (pooled, own) in self.values.chunks_mut(line).zip(own.chunks(line)) {
                for (index, pooled) in pooled.iter_mut().enumerate() {
                    let [before, after] = [index.wrapping_sub(stride), index + stride].map(|at| own.get(at));
                    *pooled = combine(&combine(pooled, before.unwrap_or(&nothing)), after.unwrap_or(&nothing));
                }
            }
        }
    }
}
