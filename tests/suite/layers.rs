//! The core's imports run one way, in the order in which `lib.rs` lists its modules.

use std::fs;
use std::path::{Path, PathBuf};

/// The source files of a module, whether it is one file or a folder.
fn sources(module: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(module) else { return vec![module.with_extension("rs")] };
    entries.flat_map(|entry| sources(&entry.unwrap().path())).collect()
}

#[test]
fn a_module_imports_only_from_lower_layers() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../circuit-core/src");
    let library = fs::read_to_string(root.join("lib.rs")).unwrap().replace('\r', "");
    let (mut lower, mut imports) = (Vec::new(), 0);
    for paragraph in library.split("\n\n") {
        let layer: Vec<&str> =
            paragraph.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
        for (module, file) in
            layer.iter().flat_map(|module| sources(&root.join(module)).into_iter().map(move |file| (module, file)))
        {
            let text = fs::read_to_string(&file).unwrap();
            // A macro's paths count where it is expanded.
            let text = text.replace("$crate::", "");
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(used == *module || lower.contains(&used), "{} imports from `{used}`", file.display());
                imports += 1;
            }
        }
        lower.extend(layer);
    }
    assert!(imports > 100, "only {imports} imports were found");
}
