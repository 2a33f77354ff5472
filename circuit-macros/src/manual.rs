//! The manual's pages as modules, so that rustdoc shows them. They are Markdown files that link to each other and to
//! pictures, so both are rewritten.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// An empty module for each name, with the page of that name as its documentation.
pub fn pages(names: TokenStream) -> TokenStream {
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // In a checkout `docs` is a link, which not every system follows.
    let folder = if root.join("docs").is_dir() { root.join("docs") } else { root.join("../docs") };
    let page = |name: TokenTree| {
        let path = folder.join(name.to_string().replace('_', "-")).with_extension("md");
        match std::fs::read_to_string(&path).and_then(|text| relinked(&text, &folder)) {
            Ok(text) => quote!(#[doc = #text] pub mod #name {}),
            Err(error) => {
                let message = format!("cannot read {} or a picture of it: {error}", path.display());
                quote!(::core::compile_error!(#message);)
            }
        }
    };
    names.into_iter().map(page).collect()
}

/// The text, with links to modules for those to pages, and with its pictures inside it.
fn relinked(text: &str, folder: &Path) -> std::io::Result<String> {
    let mut pieces = text.split("](");
    let mut rewritten = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (target, rest) = piece.split_at(piece.find([')', '#']).unwrap_or(0));
        rewritten += "](";
        if let Some(page) = target.strip_suffix(".md") {
            _ = write!(rewritten, "crate::manual::{}", page.replace('-', "_"));
        } else if target.ends_with(".svg") {
            rewritten += "data:image/svg+xml,";
            std::fs::read(folder.join(target))?.iter().for_each(|byte| _ = write!(rewritten, "%{byte:02X}"));
        } else {
            rewritten += target;
        }
        rewritten += rest;
    }
    Ok(rewritten)
}

#[cfg(test)]
mod tests {
    use super::relinked;
    use std::path::Path;

    #[test]
    fn links_lead_to_modules_and_pictures_come_along() {
        let docs = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs"));
        let text = relinked("[a](own-types.md#refusals), [b](#c), `f[0](x)` ![d](images/radio.svg).", docs).unwrap();
        let start = "[a](crate::manual::own_types#refusals), [b](#c), `f[0](x)` ![d](data:image/svg+xml,%3C";
        assert!(text.starts_with(start) && text.ends_with(")."), "{text:.200}");
        assert!(relinked("![a](images/none.svg)", docs).is_err());
    }
}
