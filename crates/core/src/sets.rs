//! Disjoint sets of indices, each named by its first member.

pub struct Sets {
    /// No parent comes after its child.
    parents: Vec<u32>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    #[inline]
    pub fn first(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            (self.parents[member as usize], member) = (grandparent, grandparent);
        }
        member
    }

    #[inline]
    pub fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.first(one), self.first(other));
        self.parents[one.max(other) as usize] = one.min(other);
    }

    /// For each index the number of its set, in the order of their first members, and the count of sets.
    pub fn into_numbers(mut self) -> (Vec<u32>, usize) {
        let mut count = 0;
        for index in 0..self.parents.len() {
            let parent = self.parents[index] as usize;
            self.parents[index] = if parent == index { count } else { self.parents[parent] };
            count += u32::from(parent == index);
        }
        (self.parents, count as usize)
    }

    /// For each index, the first of its set.
    pub fn into_firsts(mut self) -> Vec<u32> {
        for index in 0..self.parents.len() {
            self.parents[index] = self.parents[self.parents[index] as usize];
        }
        self.parents
    }
}
