//! The fitted numbers of the model. They are the same for every page.
//!
//! `cargo bench --bench quality --features tuning -- tune-ink DIR` fits them again, and rewrites this file.

inkcurve_core::weights! {
    f32;

    // Slopes, in standard deviations of the paper's.

    /// From the first to the second, a sharp chain stands clear of the paper however faint it is.
    unclear = 7.03;
    clear = 13.8;

    // The slope that an edge needs, as a share of the ink's usual one.

    /// On stained paper with no show-through.
    faint = 0.304;
    /// With show-through, in a chain that has no strong edges.
    alone_on_blurred = 2.10;
    /// In a chain that has, such as a hairline's: with show-through, and where that crowds the page.
    held_on_blurred = 0.729;
    held_on_crowded = 1.86;
    /// In a clear chain, on a page with show-through.
    clear_on_blurred = 0.229;
    /// The share of a chain that is strong if it holds the rest in full.
    holding = 0.218;

    // What tells show-through, which the paper blurs.

    /// The sharpness of a page's faint edges over that of its strong ones: for faint ink, and for show-through.
    faint_ink = 0.971;
    show_through = 0.944;
    /// Faint chains that stand apart, as a share of the ink, from which they crowd the page.
    crowding = 0.189;
    /// On stained paper, the sharpness of a chain over that of the ink: of one that is not clear, and of one that is.
    dull = 0.522;
    sharp = 1.01;

    // The fringe of a pen's stroke, as a share of its contrast.

    /// For each share of the light that the ink takes away. Dense ink is black long before it has soaked in fully.
    dense = 0.0445;
    /// Added for a fine pen, where the same width is more of the contrast.
    fine = 0.0827;
    /// Added on smooth paper, which shows more of it.
    smooth = 0.159;
    /// The share of the way to an edge's steepest point by which the outline moves.
    steepest = 0.690;
}
