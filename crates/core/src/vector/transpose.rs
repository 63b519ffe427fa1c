//! From eight records of eight numbers to one vector for each field, and back.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::{LANES, Lanes};

/// Eight numbers about one thing.
pub type Record = [f32; LANES];

/// A vector for each field, with a lane for each record.
#[inline(always)]
pub fn columns<S: Simd>(simd: S, records: [&Record; LANES]) -> [Lanes<S>; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let ([a, b, c, d, e, f, g, h], load) = (x86::transposed(avx2, records), Lanes::load_array);
        return [
            load(simd, a),
            load(simd, b),
            load(simd, c),
            load(simd, d),
            load(simd, e),
            load(simd, f),
            load(simd, g),
            load(simd, h),
        ];
    }
    by_quarters(simd, records)
}

/// The reverse: a vector for each record.
#[inline(always)]
pub fn records<S: Simd>([a, b, c, d, e, f, g, h]: &[Lanes<S>; LANES]) -> [Lanes<S>; LANES] {
    let rows = [
        a.as_array(),
        b.as_array(),
        c.as_array(),
        d.as_array(),
        e.as_array(),
        f.as_array(),
        g.as_array(),
        h.as_array(),
    ];
    columns(a.simd, rows)
}

/// For vectors of four lanes. It has no loop, because WebAssembly's compiler would keep the arrays in memory.
#[inline(always)]
fn by_quarters<S: Simd>(simd: S, [a, b, c, d, e, f, g, h]: [&Record; LANES]) -> [Lanes<S>; LANES] {
    let ([a, b, c, d], [e, f, g, h]) =
        (four_columns(simd, [a, b, c, d], [e, f, g, h], 0), four_columns(simd, [a, b, c, d], [e, f, g, h], 4));
    [a, b, c, d, e, f, g, h]
}

#[inline(always)]
fn four_columns<S: Simd>(simd: S, upper: [&Record; 4], lower: [&Record; 4], first: usize) -> [Lanes<S>; 4] {
    let ([a, b, c, d], [e, f, g, h]) = (quarter(simd, upper, first), quarter(simd, lower, first));
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}

/// Four columns of four rows, from the `first` on.
#[inline(always)]
fn quarter<S: Simd>(simd: S, rows: [&Record; 4], first: usize) -> [f32x4<S>; 4] {
    let row = |row: usize| f32x4::from_slice(simd, &rows[row][first..first + 4]);
    let (even, odd) = (row(0).interleave(row(2)), row(1).interleave(row(3)));
    let ((a, b), (c, d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
    [a, b, c, d]
}

/// The portable operations have no shuffle within each half of a vector, and take twice the instructions.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256, _mm256_shuffle_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps};

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, f32x4};

    use super::{LANES, Lanes, Record};

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn transposed(avx2: Avx2, rows: [&Record; LANES]) -> [Record; LANES] {
            let mut columns = [[0.0; LANES]; LANES];
            for first in [0, 4] {
                let quarter = |row: usize| f32x4::from_slice(avx2, &rows[row][first..first + 4]);
                let pair = |row: usize| -> __m256 { quarter(row).combine(quarter(row + 4)).into() };
                let record = |column: __m256| SimdInto::<Lanes<Avx2>, Avx2>::simd_into(column, avx2).to_array();
                let (a, b, c, d) = (pair(0), pair(1), pair(2), pair(3));
                let low = [_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)];
                let high = [_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)];
                for (column, [upper, lower]) in [(first, low), (first + 2, high)] {
                    columns[column] = record(_mm256_shuffle_ps::<0x44>(upper, lower));
                    columns[column + 1] = record(_mm256_shuffle_ps::<0xEE>(upper, lower));
                }
            }
            columns
        }
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::with_simd;

    #[test]
    fn each_field_becomes_a_vector_and_back() {
        let rows: [Record; LANES] = std::array::from_fn(|row| std::array::from_fn(|field| (10 * row + field) as f32));
        with_simd!(simd => {
            let columns = columns(simd, rows.each_ref());
            let expected = std::array::from_fn(|field| rows.map(|row| row[field]));
            assert_eq!(columns.map(|column| column.to_array()), expected);
            assert_eq!(by_quarters(simd, rows.each_ref()).map(|column| column.to_array()), expected);
            assert_eq!(records(&columns).map(|record| record.to_array()), rows);
        });
    }
}
