//! Finds every contour in one pass down the rows, and the object that each hole lies in.

use inkcurve_core::Error;
use inkcurve_core::bitmap::Bitmap;

use super::follow::follow;
use super::{Contours, Entry, Step};

/// Where a contour that is already known crosses a row.
#[derive(Clone, Copy)]
struct Crossing {
    column: u32,
    object: u32,
}

/// The contours that enclose more than `despeckle` pixels. Whatever lies in a speck is smaller, and goes with it.
pub(crate) fn find(bitmap: &Bitmap, despeckle: u32, max_contours: usize) -> Result<Contours, Error> {
    let max_contours = max_contours.min(u32::MAX as usize);
    let mut contours = Contours::default();
    let mut below: Vec<Vec<Crossing>> = vec![Vec::new(); bitmap.height()];
    let mut spare: Vec<Vec<Crossing>> = Vec::new();
    // For each column, the last row in which a known contour crossed it, and that contour's object.
    let mut known = vec![(usize::MAX, 0); bitmap.width() + 1];
    let mut sides = Vec::new();
    for y in 0..bitmap.height() {
        let mut crossings = std::mem::take(&mut below[y]);
        crossings.drain(..).for_each(|crossing| known[crossing.column as usize] = (y, crossing.object));
        if crossings.capacity() > 0 {
            spare.push(crossings);
        }

        let mut object_on_left = 0;
        for (count, x) in colour_changes(bitmap.row(y)).enumerate() {
            if known[x].0 != y {
                let is_hole = count % 2 == 1;
                let (first, object) =
                    if is_hole { (Step::SOUTH, object_on_left) } else { (Step::EAST, contours.objects as u32) };
                let (start, first_step) = ([x as i32, y as i32], contours.steps.len());
                let area = follow(bitmap, start, first, &mut contours.steps);
                for &[column, row] in upright_sides(start, &contours.steps[first_step..], &mut sides) {
                    if row as usize == y {
                        known[column as usize] = (y, object);
                    } else {
                        let crossings = &mut below[row as usize];
                        if crossings.capacity() == 0 {
                            *crossings = spare.pop().unwrap_or_default();
                        }
                        crossings.push(Crossing { column: column as u32, object });
                    }
                }
                if area.unsigned_abs() <= u64::from(despeckle) {
                    contours.steps.truncate(first_step);
                } else if contours.len() == max_contours {
                    return Err(Error::TooManyContours(max_contours));
                } else {
                    let steps = first_step..contours.steps.len();
                    contours.entries.push(Entry { start, steps, area, object: object as usize });
                    contours.objects += usize::from(!is_hole);
                }
            }
            object_on_left = known[x].1;
        }
    }
    Ok(contours)
}

/// The column and the row of each upright step, in `buffer`.
fn upright_sides<'a>(mut at: [i32; 2], steps: &[Step], buffer: &'a mut Vec<[i32; 2]>) -> &'a [[i32; 2]] {
    buffer.resize(buffer.len().max(steps.len()), at);
    let mut count = 0;
    for step in steps {
        let [dx, dy] = step.offset();
        buffer[count] = [at[0], at[1] + dy.min(0)];
        (at, count) = ([at[0] + dx, at[1] + dy], count + usize::from(step.is_upright()));
    }
    &buffer[..count]
}

/// The columns whose pixel differs from the one before, found a word at a time. A change at the
/// right border may be left out: no contour starts there.
fn colour_changes(row: &[u64]) -> impl Iterator<Item = usize> {
    let (mut words, mut carry, mut changes, mut base) = (row.iter().enumerate(), 0, 0_u64, 0);
    std::iter::from_fn(move || {
        while changes == 0 {
            let (index, &word) = words.next()?;
            (changes, carry, base) = (word ^ (word << 1 | carry), word >> 63, index * 64);
        }
        let column = base + changes.trailing_zeros() as usize;
        changes &= changes - 1;
        Some(column)
    })
}
