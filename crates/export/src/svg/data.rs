//! Path data in the fewest bytes. The steps are differences of whole hundredths, so no rounding accumulates.

use inkcurve_core::drawing::{GridNode, GridPoint};

/// The node at which a loop is begun: after a line if it has one, since `z` draws a closing line for nothing.
pub(super) fn first_node(nodes: &[GridNode]) -> usize {
    match nodes.iter().rposition(|node| node.handles.is_none()) {
        Some(line) if line + 1 < nodes.len() => line + 1,
        _ => 0,
    }
}

/// Appends a closed subpath, which moves from `pen` to the loop's [`first_node`] and returns that as the new pen.
pub(super) fn append_loop(buffer: &mut Vec<u8>, nodes: &[GridNode], pen: GridPoint) -> GridPoint {
    let (tail, head) = nodes.split_at(first_node(nodes));
    let mut data = Data::moved(buffer, pen, head[0].at);

    let mut node = &head[0];
    let mut implied_handle = node.at;
    for next in head[1..].iter().chain(tail) {
        implied_handle = data.segment(node, next.at, implied_handle);
        node = next;
    }
    if node.handles.is_some() {
        data.segment(node, head[0].at, implied_handle);
    }
    data.buffer.push(b'z');
    head[0].at
}

/// Appends a path's only subpath, which starts at the first node. It stops at `end`, or without one is closed.
pub(super) fn append_chain(buffer: &mut Vec<u8>, nodes: &[GridNode], end: Option<GridPoint>) {
    let mut data = Data::moved(buffer, [0, 0], nodes[0].at);
    let last = end.or(nodes[nodes.len() - 1].handles.map(|_| nodes[0].at));
    let ends = nodes[1..].iter().map(|node| node.at).chain(last);
    nodes.iter().zip(ends).fold(nodes[0].at, |implied_handle, (node, end)| data.segment(node, end, implied_handle));
    if end.is_none() {
        buffer.push(b'z');
    }
}

struct Data<'a> {
    buffer: &'a mut Vec<u8>,
    /// The command that further numbers would repeat.
    command: u8,
    after_number: bool,
    after_fraction: bool,
}

impl<'a> Data<'a> {
    /// Starts a subpath.
    #[inline(always)]
    fn moved(buffer: &'a mut Vec<u8>, pen: GridPoint, start: GridPoint) -> Self {
        let mut data = Self { buffer, command: b'z', after_number: false, after_fraction: false };
        data.command(b'm');
        data.step(pen, start);
        // Pairs after a move are lines.
        data.command = b'l';
        data
    }

    /// Takes and returns the first handle that an `s` command would imply.
    #[inline(always)]
    fn segment(&mut self, from: &GridNode, end: GridPoint, implied_handle: GridPoint) -> GridPoint {
        let start = from.at;
        let Some([one, two]) = from.handles else {
            if start[1] == end[1] {
                self.command(b'h');
                self.number(i64::from(end[0]) - i64::from(start[0]));
            } else if start[0] == end[0] {
                self.command(b'v');
                self.number(i64::from(end[1]) - i64::from(start[1]));
            } else {
                self.command(b'l');
                self.step(start, end);
            }
            return end;
        };
        if one == implied_handle {
            self.command(b's');
        } else {
            self.command(b'c');
            self.step(start, one);
        }
        self.step(start, two);
        self.step(start, end);
        [0, 1].map(|axis| end[axis].wrapping_add(end[axis].wrapping_sub(two[axis])))
    }

    #[inline(always)]
    fn command(&mut self, letter: u8) {
        if letter != self.command {
            self.buffer.push(letter);
            (self.command, self.after_number, self.after_fraction) = (letter, false, false);
        }
    }

    #[inline(always)]
    fn step(&mut self, from: GridPoint, to: GridPoint) {
        self.number(i64::from(to[0]) - i64::from(from[0]));
        self.number(i64::from(to[1]) - i64::from(from[1]));
    }

    /// Signs and digit counts are as good as random, so they are settled by arithmetic and not by branches.
    #[inline(always)]
    fn number(&mut self, hundredths: i64) {
        let size = hundredths.unsigned_abs();
        let (whole, fraction) = (size / 100, FRACTIONS[(size % 100) as usize]);
        let starts_with_point = (whole == 0) & (size != 0);
        // A second decimal point starts a new number by itself.
        let needs_space = self.after_number & !(self.after_fraction & starts_with_point);
        let lead = Text {
            bytes: u64::from(if hundredths < 0 { b'-' } else { b' ' }),
            length: u32::from((hundredths < 0) | needs_space),
        };
        if let Some(digits) = WHOLES.get(whole as usize) {
            let digits = Text { length: digits.length - u32::from(starts_with_point), ..*digits };
            self.push(lead.then(digits).then(fraction));
        } else {
            self.push(lead);
            self.buffer.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes());
            self.push(fraction);
        }
        (self.after_number, self.after_fraction) = (true, fraction.length != 0);
    }

    #[inline(always)]
    fn push(&mut self, text: Text) {
        // A copy of fixed size is one store, where one of the true size is a call.
        let end = self.buffer.len() + text.length as usize;
        self.buffer.extend_from_slice(&text.bytes.to_le_bytes());
        self.buffer.truncate(end);
    }
}

/// Up to seven characters in a register, the first in the lowest byte. Bytes past the length mean nothing.
#[derive(Clone, Copy)]
struct Text {
    bytes: u64,
    length: u32,
}

impl Text {
    const EMPTY: Self = Self { bytes: 0, length: 0 };
    const POINT: Self = Self { bytes: b'.' as u64, length: 1 };

    const fn digit(value: usize) -> Self {
        Self { bytes: b'0' as u64 + value as u64, length: 1 }
    }

    #[inline(always)]
    const fn then(self, more: Self) -> Self {
        let shift = 8 * self.length;
        Self { bytes: self.bytes & !(u64::MAX << shift) | more.bytes << shift, length: self.length + more.length }
    }
}

/// `0` to `999`.
static WHOLES: [Text; 1000] = {
    let mut table = [Text::EMPTY; 1000];
    let mut value = 0;
    while value < table.len() {
        let tens = if value < 10 { Text::EMPTY } else { table[value / 10] };
        table[value] = tens.then(Text::digit(value % 10));
        value += 1;
    }
    table
};

/// Nothing, then `.01` to `.99` with no trailing zero.
static FRACTIONS: [Text; 100] = {
    let mut table = [Text::EMPTY; 100];
    let mut value = 1;
    while value < table.len() {
        let tenths = Text::POINT.then(Text::digit(value / 10));
        table[value] = if value % 10 == 0 { tenths } else { tenths.then(Text::digit(value % 10)) };
        value += 1;
    }
    table
};
