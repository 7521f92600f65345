//! Which module each `use` and each path in the library's source leads to.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// A module or an item, from the crate's root.
pub type Name = Vec<String>;

pub struct Module {
    /// What it takes from elsewhere. A `pub use` only offers a released path, and is no import.
    imports: Vec<Name>,
    /// The names that its `use` lines bring in, with where each comes from.
    bindings: BTreeMap<String, Name>,
    /// Without its comments and tests.
    pub code: String,
}

pub struct Library(pub BTreeMap<Name, Module>);

impl Library {
    pub fn read() -> Self {
        let mut sources = BTreeMap::new();
        collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut sources);
        let parsed = |(name, code): (&Name, &String)| {
            let is_child = |first: &str| sources.contains_key(&[name.clone(), vec![first.to_owned()]].concat());
            (name.clone(), Module::parse(name, code, is_child))
        };
        Self(sources.iter().map(parsed).collect())
    }

    /// Each module with each that it takes something from, once re-exports have been followed.
    pub fn imports(&self) -> impl Iterator<Item = (&Name, Name)> {
        self.0.iter().flat_map(move |(name, module)| module.imports.iter().map(move |path| (name, self.home(path))))
    }

    fn home(&self, path: &[String]) -> Name {
        let length = (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length])).unwrap();
        match path.get(length).and_then(|item| self.0[&path[..length]].bindings.get(item)) {
            Some(origin) if origin[..] != path[..=length] => self.home(&[origin, &path[length + 1..]].concat()),
            _ => path[..length].to_vec(),
        }
    }
}

fn collect(folder: &Path, name: Name, sources: &mut BTreeMap<Name, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let own = [name.clone(), vec![stem.to_owned()]].concat();
        if path.is_dir() {
            collect(&path, own, sources);
        } else if path.extension().is_some_and(|end| end == "rs") && !["tests", "main"].contains(&stem) {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
            sources.insert(if ["mod", "lib"].contains(&stem) { name.clone() } else { own }, code);
        }
    }
}

impl Module {
    fn parse(name: &Name, code: &str, is_child: impl Fn(&str) -> bool) -> Self {
        let absolute = |path: &str| {
            let mut found = name.clone();
            for (depth, step) in path.split("::").enumerate() {
                match step {
                    "crate" => found.clear(),
                    "super" => drop(found.pop()),
                    "self" | "*" => {}
                    _ if depth == 0 && !is_child(step) => return None,
                    _ => found.push(step.to_owned()),
                }
            }
            Some(found)
        };
        let mut module = Self { imports: Vec::new(), bindings: BTreeMap::new(), code: code.to_owned() };
        let mut lines = code.lines().map(str::trim);
        while let Some(line) = lines.next() {
            let is_path = |text: &str| text.split_once("::").is_some_and(|(first, _)| !first.contains(' '));
            let is_visibility = |text: &str| text.is_empty() || text == "pub " || text.starts_with("pub(");
            let declared = line.split_once("use ").filter(|(before, after)| is_visibility(before) && is_path(after));
            let Some((visibility, start)) = declared else {
                let words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                let paths = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
                module.imports.extend(paths.filter_map(absolute));
                continue;
            };
            let mut tree = start.to_owned();
            while !tree.contains(';') {
                tree += lines.next().unwrap();
            }
            for leaf in leaves(tree.split(';').next().unwrap()) {
                let (path, alias) = leaf.split_once(" as ").map_or((&*leaf, None), |(path, alias)| (path, Some(alias)));
                let Some(path) = absolute(path) else { continue };
                let known_as = alias.or(path.last().map(String::as_str)).unwrap_or_default();
                module.bindings.insert(known_as.to_owned(), path.clone());
                module.imports.extend((visibility != "pub ").then_some(path));
            }
        }
        module
    }
}

/// The paths in a tree such as `a::{b, c::{d, e}}`.
fn leaves(tree: &str) -> Vec<String> {
    let (mut found, mut prefixes, mut path) = (Vec::new(), Vec::new(), String::new());
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let step = piece.trim_end_matches(['{', '}', ',']).trim();
        path += step;
        if piece.ends_with('{') {
            prefixes.push(path.clone());
            continue;
        }
        found.extend((!step.is_empty()).then(|| path.clone()));
        prefixes.pop_if(|_| piece.ends_with('}'));
        path = prefixes.last().cloned().unwrap_or_default();
    }
    found
}

#[test]
fn a_nested_use_gives_each_of_its_paths() {
    assert_eq!(leaves("a::{self, b::{c, d as e}, f,}"), ["a::self", "a::b::c", "a::b::d as e", "a::f"]);
}
