//! The Compact Font Format (Adobe Technical Notes 5176 and 5177), as far as unhinted outlines need it.

use inkcurve_core::drawing::{GridNode, GridPoint};

const RLINETO: u8 = 5;
const RRCURVETO: u8 = 8;
const ENDCHAR: u8 = 14;
const RMOVETO: u8 = 21;
/// Operands that the interpreter's stack holds.
const MOST_OPERANDS: usize = 48;

/// The program that draws closed paths. `place` gives each point in the font's units, within 16 bits of the others.
pub(super) fn charstring(paths: &[&[GridNode]], mut place: impl FnMut(GridPoint) -> GridPoint) -> Vec<u8> {
    let (mut bytes, mut pen, mut open, mut operands) = (Vec::new(), [0, 0], None, 0);
    let mut draw = |operator: u8, points: &[GridPoint]| {
        // Segments of one kind share their operator.
        if open != Some(operator) || operator == RMOVETO || operands + 2 * points.len() > MOST_OPERANDS {
            bytes.extend(open.replace(operator));
            operands = 0;
        }
        for &point in points {
            let point = place(point);
            (0..2).for_each(|axis| append_number(&mut bytes, point[axis] - pen[axis]));
            (pen, operands) = (point, operands + 2);
        }
    };
    for nodes in paths {
        draw(RMOVETO, &[nodes[0].at]);
        for (index, node) in nodes.iter().enumerate() {
            match (node.handles, nodes.get(index + 1)) {
                (Some([one, two]), next) => draw(RRCURVETO, &[one, two, next.unwrap_or(&nodes[0]).at]),
                (None, Some(next)) => draw(RLINETO, &[next.at]),
                (None, None) => {}
            }
        }
    }
    bytes.extend(open.into_iter().chain([ENDCHAR]));
    bytes
}

fn append_number(bytes: &mut Vec<u8>, number: i32) {
    match number.abs() {
        ..=107 => bytes.push((number + 139) as u8),
        size @ ..=1131 => {
            bytes.extend(((size - 108) as u16 + if number > 0 { 247 << 8 } else { 251 << 8 }).to_be_bytes())
        }
        _ => bytes.extend([28, (number >> 8) as u8, number as u8]),
    }
}

/// A CID-keyed font of 1,000 units to the em. The glyphs have no widths, and their CIDs count from 1.
pub(super) fn font(name: &str, bounds: [i32; 4], glyphs: &[Vec<u8>]) -> Vec<u8> {
    const HEADER: [u8; 4] = [1, 0, 4, 4];
    /// The ids of the font's own strings follow those of the standard ones.
    const FIRST_STRING: i32 = 391;
    /// `defaultWidthX` is 0. Some readers refuse a private dictionary that is empty.
    const PRIVATE: [u8; 2] = [139, 20];
    let (names, strings) = (index(&[name.as_bytes()]), index(&[b"Adobe", b"Identity"]));
    let no_subroutines = [0, 0];
    let count = glyphs.len() as u16 + 1;
    // Each is one range: of the CIDs from 1, and of the glyphs that have the first font dictionary.
    let charset = [&[2, 0, 1][..], &(count - 2).to_be_bytes()].concat();
    let select = [&[3, 0, 1, 0, 0, 0][..], &count.to_be_bytes()].concat();
    let not_defined = &[ENDCHAR][..];
    let charstrings = index(&std::iter::once(not_defined).chain(glyphs.iter().map(Vec::as_slice)).collect::<Vec<_>>());

    let top = |[charset, select, charstrings, _, dictionaries]: [i32; 5]| {
        index(&[&dictionary(&[
            (&[FIRST_STRING, FIRST_STRING + 1, 0], &[12, 30]), // ROS
            (&[count.into()], &[12, 34]),                      // CIDCount
            (&bounds, &[5]),                                   // FontBBox
            (&[charset], &[15]),
            (&[select], &[12, 37]),
            (&[charstrings], &[17]),
            (&[dictionaries], &[12, 36]),
        ])])
    };
    let head = |offsets| [&HEADER[..], &names, &top(offsets), &strings, &no_subroutines].concat();
    let mut end = head([0; 5]).len();
    let offsets = [charset.len(), select.len(), charstrings.len(), PRIVATE.len(), 0].map(|length| {
        end += length;
        (end - length) as i32
    });
    let dictionaries = index(&[&dictionary(&[(&[PRIVATE.len() as i32, offsets[3]], &[18])])]);
    [&head(offsets)[..], &charset, &select, &charstrings, &PRIVATE, &dictionaries].concat()
}

/// Operands and their operators. Every offset takes five bytes, so the length does not depend on them.
fn dictionary(entries: &[(&[i32], &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (operands, operator) in entries {
        for &operand in *operands {
            // FreeType misreads a negative side of the box in five bytes.
            if operand < 0 {
                append_number(&mut bytes, operand);
            } else {
                bytes.extend([29].into_iter().chain(operand.to_be_bytes()));
            }
        }
        bytes.extend(*operator);
    }
    bytes
}

/// A count, where each item ends, and the items.
fn index(items: &[&[u8]]) -> Vec<u8> {
    let data = items.concat();
    let width = (data.len() as u32 + 1).ilog2() as usize / 8 + 1;
    let mut bytes = [&(items.len() as u16).to_be_bytes()[..], &[width as u8]].concat();
    let mut offset = 0;
    for length in std::iter::once(1).chain(items.iter().map(|item| item.len() as u32)) {
        offset += length;
        bytes.extend(&offset.to_be_bytes()[4 - width..]);
    }
    [bytes, data].concat()
}
