//! A document's information dictionary and its XMP, less the claims that only a validator could renew.

use std::io;

use hayro_syntax::object::{self, FromBytes, Stream};
use inkcurve_core::pdf::{CarriedDocument, Dict};

use super::copy::Copier;
use super::loss::Loss;
use crate::pdf::filter::expanded;

/// The namespaces in which XMP claims PDF/A, PDF/UA and PDF/X.
const CLAIMS: [&str; 3] =
    ["http://www.aiim.org/pdfa/ns/id", "http://www.aiim.org/pdfua/ns/id", "http://www.npes.org/pdfx/ns/id"];

/// The trailer, which the parser keeps to itself. Its references cannot be followed through it.
pub(super) fn trailer(file: &[u8]) -> object::Dict<'_> {
    let after_last = |word: &[u8]| Some(file.windows(word.len()).rposition(|part| part == word)? + word.len());
    let dict_after = |offset: usize| {
        let rest = file.get(offset..)?;
        let dict = object::Dict::from_bytes(&rest[rest.windows(2).position(|part| part == b"<<")?..])?;
        dict.contains_key("Root").then_some(dict)
    };
    let table = after_last(b"startxref").and_then(|offset| usize::from_bytes(file[offset..].trim_ascii_start()));
    // A damaged file may state a wrong offset.
    let searched =
        || [&b"trailer"[..], b"/XRef"].into_iter().find_map(|word| dict_after(object_start(file, after_last(word)?)));
    table.and_then(dict_after).or_else(searched).unwrap_or_default()
}

/// Where the trailer or the object starts that reaches to an offset.
fn object_start(file: &[u8], offset: usize) -> usize {
    (0..=offset).rev().find(|&end| file[..end].ends_with(b"trailer") || file[..end].ends_with(b"obj")).unwrap_or(0)
}

/// Gives the book the metadata of its first PDF.
pub(super) fn carry(
    copier: &mut Copier,
    (trailer, catalogue): (&object::Dict, &object::Dict),
    book: Option<&mut CarriedDocument>,
) -> io::Result<()> {
    let info = trailer.get_ref("Info").and_then(|id| copier.xref.get(id.into())).or_else(|| trailer.get("Info"));
    let (info, xmp): (object::Dict, _) = (info.unwrap_or_default(), catalogue.get::<Stream>("Metadata"));
    let Some(book) = book else {
        copier.copied.losses.extend((!info.is_empty() || xmp.is_some()).then_some(Loss::Metadata));
        return Ok(());
    };
    book.info = copier.entries(&info, &["GTS_PDFXVersion", "GTS_PDFXConformance"]);
    copier.copied.losses.extend(info.contains_key("GTS_PDFXVersion").then_some(Loss::Conformance));
    let Some(xmp) = xmp else { return Ok(()) };
    let Ok(stated) = expanded(&xmp) else {
        copier.lose(Loss::Damaged);
        return Ok(());
    };
    let kept = without_claims(&stated);
    copier.copied.losses.extend((kept != stated).then_some(Loss::Conformance));
    let dict = Dict::from([("Type", "/Metadata".into()), ("Subtype", "/XML".into())]);
    book.entries.set("Metadata", copier.file.add_stream(dict, &kept)?);
    Ok(())
}

/// XMP with spaces in place of its claims. What is no valid XML claims nothing.
fn without_claims(xmp: &[u8]) -> Vec<u8> {
    let mut kept = xmp.to_vec();
    let text = std::str::from_utf8(xmp).map(|text| text.trim_end_matches('\0'));
    let document = text.ok().and_then(|text| roxmltree::Document::parse(text).ok());
    let is_claim = |space: Option<&str>| space.is_some_and(|space| CLAIMS.iter().any(|claim| space.starts_with(claim)));
    for node in document.iter().flat_map(roxmltree::Document::descendants) {
        let attributes = node.attributes().filter(|one| is_claim(one.namespace())).map(|one| one.range());
        let element = is_claim(node.tag_name().namespace()).then(|| node.range());
        attributes.chain(element).for_each(|range| kept[range].fill(b' '));
    }
    kept
}
