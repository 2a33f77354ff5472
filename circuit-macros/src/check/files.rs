//! Finding and reading game files.

use super::{Checker, File};
use crate::gamefile::{self, LARGEST_FILE};
use crate::layout;
use crate::report::suggest;
use crate::syntax::bare;
use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Lit, Token};

/// The files of one invocation. Each is read once, and its error reported wherever it is named.
#[derive(Default)]
pub struct Files {
    read: HashMap<PathBuf, Result<Rc<File>, String>>,
    pub watched: Vec<String>,
    pub variables: Vec<String>,
}

impl Files {
    fn load(&mut self, path: &Path, name: &str) -> Result<Rc<File>, String> {
        let unreadable = |error: std::io::Error| match error.kind() {
            ErrorKind::NotFound => format!("there is no file `{name}`; {}", neighbours(path)),
            _ => format!("cannot read `{name}`: {error}"),
        };
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(format!("`{name}` is not a file"));
        }
        if metadata.len() > LARGEST_FILE {
            return Err(format!(
                "`{name}` has {} MiB, past the limit of {} MiB",
                metadata.len().div_ceil(1 << 20),
                LARGEST_FILE >> 20
            ));
        }
        let bytes = std::fs::read(path).map_err(unreadable)?;
        self.watched.extend(path.to_str().map(str::to_owned));
        let form = gamefile::read(&bytes).map_err(|refusal| format!("{name}:{}: {}", refusal.line, refusal.message))?;
        Ok(Rc::new(File { name: name.to_owned(), game: layout::Game::new(form) }))
    }
}

/// What the user may have meant by a path that leads nowhere.
fn neighbours(path: &Path) -> String {
    let entries = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| Path::new(name).extension().is_some_and(|extension| extension == "efg" || extension == "nfg"));
    names.sort();
    match path.file_name().and_then(|name| name.to_str()).filter(|_| !names.is_empty()) {
        Some(name) => suggest(name, "games in that folder", &names.iter().map(String::as_str).collect::<Vec<_>>()),
        None => "a path starts at the crate's root, beside its Cargo.toml".to_owned(),
    }
}

impl Checker<'_> {
    /// The game at a path, which starts at the crate's root.
    pub(super) fn file(&mut self, expr: &Expr) -> Option<Rc<File>> {
        let file = self.path(expr).and_then(|(path, name)| {
            let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path);
            let path = std::path::absolute(&path).unwrap_or(path);
            let file = self.files.read.get(&path).cloned().unwrap_or_else(|| self.files.load(&path, &name));
            self.files.read.insert(path, file.clone());
            file
        });
        file.map_err(|message| self.errors.over(expr, message)).ok()
    }

    /// A path, and the same with its variables unexpanded, for messages and docs.
    fn path(&mut self, expr: &Expr) -> Result<(String, String), String> {
        let expected = || "expected a path in quotes, or `concat!` and `env!` of such".to_owned();
        let call = match bare(expr) {
            Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) => return Ok((path.value(), path.value())),
            Expr::Macro(call) => &call.mac,
            _ => return Err(expected()),
        };
        let parts = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated).map_err(|_| expected())?;
        let (path, name): (String, String) = parts.iter().map(|part| self.path(part)).collect::<Result<_, _>>()?;
        if call.path.is_ident("concat") {
            Ok((path, name))
        } else if call.path.is_ident("env") && parts.len() == 1 {
            let value = std::env::var(&path).map_err(|_| format!("the environment variable `{path}` is not set"));
            self.files.variables.push(path);
            Ok((value?, format!("${name}")))
        } else {
            Err(expected())
        }
    }
}
