//! From eight records of eight numbers to one vector for each field, and back.

use fearless_simd::prelude::*;

use super::{LANES, Lanes};

/// Eight numbers about one thing.
pub(crate) type Record = [f32; LANES];

/// A vector for each field, with a lane for each record.
#[inline(always)]
pub(crate) fn columns<S: Simd>(simd: S, records: [&Record; LANES]) -> [Lanes<S>; LANES] {
    let mut columns = [Lanes::splat(simd, 0.0); LANES];
    for (column, values) in columns.iter_mut().zip(transposed(simd, records)) {
        *column = Lanes::load_array(simd, values);
    }
    columns
}

/// The reverse.
#[inline(always)]
pub(crate) fn records<S: Simd>(columns: &[Lanes<S>; LANES]) -> [Record; LANES] {
    let [a, b, c, d, e, f, g, h] = columns;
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
    transposed(a.simd, rows)
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn transposed<S: Simd>(simd: S, rows: [&Record; LANES]) -> [Record; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        return x86::transposed(avx2, rows);
    }
    plain(rows)
}

#[inline(always)]
fn plain(rows: [&Record; LANES]) -> [Record; LANES] {
    std::array::from_fn(|column| rows.map(|row| row[column]))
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
        pub(super) fn transposed(avx2: Avx2, rows: [&Record; LANES]) -> [Record; LANES] {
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
            assert_eq!(columns.map(|column| column.to_array()), plain(rows.each_ref()));
            assert_eq!((columns[2].to_array()[5], records(&columns)), (52.0, rows));
        });
    }
}
