//! The specks that compression leaves: small marks and holes in a pale colour, which is neither the paper's nor an
//! ink's. Grey ones stay, as they may be the dots and counters of small print.

use inkcurve_core::grey::Grey;

use super::areas::Areas;
use super::mask;
use super::picture::Picture;
use super::regions::Regions;
use super::tones::MID_GREY;

/// Pixels. Ringing keeps one sign over no more than half a block of JPEG.
const LARGEST: usize = 32;
/// The share of the paper's light that a true hole lacks at most, and that a true mark lacks at least.
const DEPTHS: [f32; 2] = [0.25, 0.4];
/// Chroma. A colour that is nearer to the paper's is grey.
const GREY: f32 = 6.0;

pub(super) fn remove(cover: &mut Grey, picture: Picture, areas: &Areas) {
    let ink = mask::below(cover, MID_GREY);
    for (pixels, is_ink) in [(mask::inverted(&ink), false), (ink, true)] {
        let regions = Regions::of(&pixels);
        let mut sizes = vec![0; regions.count()];
        regions.iter().for_each(|(_, stretch, region)| sizes[region] += stretch.len());
        let mut is_speck: Vec<bool> = sizes.into_iter().map(|size| size <= LARGEST).collect();
        for (y, stretch, region) in regions.iter() {
            let is_true = |x: u32| {
                let colour = picture.at([x as i32, y as i32]);
                areas.paper_at([x as i32, y as i32]).is_none_or(|paper| {
                    let depth = paper.depth_of(colour);
                    let is_plain = if is_ink { depth > DEPTHS[1] } else { depth < DEPTHS[0] };
                    is_plain || (colour - paper.colour).yz().norm() < GREY
                })
            };
            is_speck[region] = is_speck[region] && !stretch.clone().any(is_true);
        }
        for (y, stretch, _) in regions.iter().filter(|&(.., region)| is_speck[region]) {
            let speck = &mut cover.pixels[y * cover.width..][stretch.start as usize..stretch.end as usize];
            speck.fill(if is_ink { u8::MAX } else { 0 });
        }
    }
}
