//! The well-known text of a coordinate system, in any version, as a tree.

/// No real system nests deeper than this.
const MOST_NESTING: usize = 16;

/// `KEYWORD[item, item, …]`.
pub(super) struct Element<'a> {
    keyword: &'a str,
    /// Its texts, numbers and bare words, in order.
    values: Vec<&'a str>,
    pub(super) children: Vec<Element<'a>>,
    /// All of it, as it was written.
    pub(super) source: &'a str,
}

impl<'a> Element<'a> {
    /// The elements of a text. Esri writes a horizontal and a vertical system side by side.
    pub(super) fn parse(text: &'a str) -> Option<Vec<Self>> {
        let (mut whole, mut rest) = (Self::new(""), text.trim_end_matches(['\0', '\x1a']));
        whole.fill(&mut rest, MOST_NESTING)?;
        rest.is_empty().then_some(whole.children)
    }

    fn new(keyword: &'a str) -> Self {
        Self { keyword, values: Vec::new(), children: Vec::new(), source: "" }
    }

    /// Takes items off `rest`, up to its end or a closing bracket.
    fn fill(&mut self, rest: &mut &'a str, nesting: usize) -> Option<()> {
        loop {
            *rest = rest.trim_start_matches(|letter: char| letter == ',' || letter.is_whitespace());
            let start = *rest;
            if start.is_empty() || start.starts_with([']', ')']) {
                return Some(());
            }
            if let Some(quoted) = start.strip_prefix('"') {
                let mut end = quoted.find('"')?;
                while quoted[end + 1..].starts_with('"') {
                    end += 2 + quoted[end + 2..].find('"')?;
                }
                self.values.push(&quoted[..end]);
                *rest = &quoted[end + 1..];
                continue;
            }
            let (word, after) = start.split_at(start.find([',', '[', ']', '(', ')']).unwrap_or(start.len()));
            *rest = after;
            let Some(inside) = after.strip_prefix(['[', '(']) else {
                self.values.push(word.trim());
                continue;
            };
            let mut child = Self::new(word.trim());
            *rest = inside;
            child.fill(rest, nesting.checked_sub(1)?)?;
            *rest = rest.strip_prefix([']', ')'])?;
            child.source = &start[..start.len() - rest.len()];
            self.children.push(child);
        }
    }

    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub(super) fn text(&self, position: usize) -> &'a str {
        self.values.get(position).copied().unwrap_or_default()
    }

    pub(super) fn number(&self, position: usize) -> Option<f64> {
        self.text(position).parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// Itself or the first element within it, at any depth, that has one of these keywords.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.is(keywords) { Some(self) } else { self.children.iter().find_map(|child| child.find(keywords)) }
    }
}
