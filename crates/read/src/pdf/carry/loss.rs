//! What cannot be carried over.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    Encryption,
    Signatures,
    Conformance,
    Metadata,
    Bookmarks,
    Links,
    Annotations,
    Turn,
    Fields,
    Tags,
    Articles,
    Layers,
    Thumbnails,
    PrivateData,
    Damaged,
}

impl Loss {
    pub fn message(self) -> &'static str {
        match self {
            Self::Encryption => "the encryption and its permissions are not carried over",
            Self::Signatures => "digital signatures are left out, since they do not hold for the traced pages",
            Self::Conformance => "the claim to be PDF/A, PDF/UA or PDF/X is left out, since the output is not checked",
            Self::Metadata => "its metadata is left out, since the book has that of the first PDF",
            Self::Bookmarks => "bookmarks that lead to no page of the output are left out",
            Self::Links => "links that lead to no page of the output are left out",
            Self::Annotations => {
                "--width, --height, --dpi and --crop make new pages: links are left out, and annotations and form \
                 fields are traced"
            }
            Self::Turn => "links and other annotations keep their places, and do not turn with --deskew",
            Self::Fields => "its form fields share their values with those of the same names in earlier inputs",
            Self::Tags => "the tags for accessibility are left out",
            Self::Articles => "article threads are left out",
            Self::Layers => "on traced pages, the images and paths of layers are merged, or left out if hidden",
            Self::Thumbnails => "the thumbnails of pages are left out",
            Self::PrivateData => "the private data of the programs that made it is left out",
            Self::Damaged => "some of its objects are missing or damaged, and are left out",
        }
    }
}
