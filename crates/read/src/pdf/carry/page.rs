//! Carries over one page: its boxes, its annotations, and its text or all of its content.

use hayro_syntax::object::{Array, Object};
use hayro_syntax::page::{Page, Resources, Rotation};
use inkcurve_core::ReadError;
use inkcurve_core::pdf::{CarriedPage, Dict, Id, Value};
use inkcurve_core::read_error::Result;

use super::copy::Copier;
use super::loss::Loss;
use crate::pdf::content::Content;
use crate::pdf::keep::Keep;
use crate::pdf::object::{has_name, resolved};
use crate::pdf::text::TextLayer;

/// The entries that a page may inherit, and those that are made anew.
const REMADE: [&str; 8] = ["MediaBox", "CropBox", "Rotate", "Resources", "Parent", "Contents", "Annots", "B"];
/// The other entries that depend on the page's size.
const MEASURED: [&str; 5] = ["BleedBox", "TrimBox", "ArtBox", "UserUnit", "VP"];
/// Levels of a page tree. A balanced one has a few, and one that is its own parent would never end.
const DEEPEST_TREE: usize = 64;

/// `keep` is None for a page that is not traced.
pub(super) fn carry(copier: &mut Copier, page: &Page, id: Id, keep: Option<Keep>) -> Result<CarriedPage> {
    let mut entries = copier.entries(page.raw(), &REMADE);
    if keep == Some(Keep::Text) {
        MEASURED.iter().for_each(|key| _ = entries.take(key));
    } else {
        for (key, rect) in [("MediaBox", page.media_box()), ("CropBox", page.crop_box())] {
            // The parser's own box has only single precision.
            let parsed = [rect.x0, rect.y0, rect.x1, rect.y1];
            let owners = std::iter::successors(Some(page.raw().clone()), |node| node.get("Parent"));
            let stated = owners.take(DEEPEST_TREE).find_map(|node| node.get::<[f64; 4]>(key));
            entries.set(key, Value::Array(stated.unwrap_or(parsed).map(Value::of).into()));
        }
        if entries.0[&b"CropBox"[..]] == entries.0[&b"MediaBox"[..]] {
            entries.take("CropBox");
        }
        match page.rotation() {
            Rotation::None => {}
            Rotation::Horizontal => entries.set("Rotate", "90"),
            Rotation::Flipped => entries.set("Rotate", "180"),
            Rotation::FlippedHorizontal => entries.set("Rotate", "270"),
        }
    }
    annotate(copier, page, &mut entries);

    let content = Content::of(page)?.operations;
    let (resources, text) = match keep {
        Some(keep) => {
            let layer = TextLayer::of(&content, page.resources(), keep < Keep::Look)?;
            copier.copied.breaks_tags |= layer.breaks_tags;
            copier.copied.losses.extend(copier.xref.has_optional_content_groups().then_some(Loss::Layers));
            (resources(copier, &layer, page.resources())?, layer.operations)
        }
        None => {
            entries.set("Contents", copier.file.add_stream(Dict::default(), &content).map_err(ReadError::Io)?);
            (copier.resources(&content, page.resources()), Vec::new())
        }
    };
    Ok(CarriedPage { id, entries, resources, text })
}

fn annotate(copier: &mut Copier, page: &Page, entries: &mut Dict) {
    let mut kept = Vec::new();
    let annotations = page.raw().get::<Array>("Annots").unwrap_or_default();
    for (item, annotation) in annotations.raw_iter().zip(annotations.raw_iter()) {
        match resolved(annotation, copier.xref).and_then(Object::into_dict) {
            None => {}
            Some(_) if !copier.copied.keeps_places => copier.lose(Loss::Annotations),
            Some(link) if has_name(&link, "Subtype", "Link") && copier.leads_nowhere(&link) => copier.lose(Loss::Links),
            Some(_) => kept.push(copier.value(item)),
        }
    }
    entries.0.extend((!kept.is_empty()).then(|| ("Annots".into(), Value::Array(kept))));
}

/// Those that a text layer uses, with its forms.
fn resources(copier: &mut Copier, layer: &TextLayer, all: &Resources) -> Result<Dict> {
    let mut forms = Dict::default();
    for (name, (original, form)) in &layer.forms {
        let own = original.dict().get("Resources").map(Resources::new);
        let mut dict = copier.entries(original.dict(), &["Resources", "Filter", "DecodeParms", "Length", "DL"]);
        dict.set("Resources", resources(copier, form, own.as_ref().unwrap_or(all))?);
        forms.set(name, copier.file.add_stream(dict, &form.operations).map_err(ReadError::Io)?);
    }
    let mut used = copier.resources(&layer.operations, all);
    used.merge([("XObject", forms.into())].into());
    Ok(used)
}
