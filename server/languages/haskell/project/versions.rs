//! Which versions of a package a build may use.

use rustc_hash::FxHashMap;

use super::fields::{self, split_name};

pub type Version = Vec<u32>;

pub fn version(text: &str) -> Option<Version> {
    text.split('.').map(|number| number.parse().ok()).collect()
}

/// Stretches of versions, each with its first one and the one after its last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range(Vec<(Version, Version)>);

/// Longer bounds are refused, so that none can exhaust the stack or the memory.
const MAX_LENGTH: usize = 1_000;

impl Range {
    pub fn any() -> Range {
        Range::from(Vec::new())
    }

    pub fn from(first: Version) -> Range {
        Range(vec![(first, vec![u32::MAX])])
    }

    pub fn below(end: Version) -> Range {
        Range(vec![(Vec::new(), end)])
    }

    pub fn exactly(version: Version) -> Range {
        Range(vec![(version.clone(), successor(version))])
    }

    pub fn overlaps(&self, other: &Range) -> bool {
        !self.and(other).0.is_empty()
    }

    fn and(&self, other: &Range) -> Range {
        let pairs = self.0.iter().flat_map(|one| other.0.iter().map(move |other| (one, other)));
        let common = pairs.map(|(one, other)| ((&one.0).max(&other.0).clone(), (&one.1).min(&other.1).clone()));
        let mut stretches: Vec<_> = common.filter(|(first, end)| first < end).collect();
        stretches.sort();
        stretches.dedup();
        Range(stretches)
    }

    pub fn or(mut self, other: Range) -> Range {
        self.0.extend(other.0);
        self
    }

    /// As in `>= 1.4 && < 1.6 || ^>= {2.0, 2.1}`. No bounds at all allow any version.
    fn parse(text: &str) -> Option<Range> {
        let text: String = text.split_whitespace().collect();
        if text.is_empty() {
            return Some(Range::any());
        }
        if text.len() > MAX_LENGTH {
            return None;
        }
        let mut rest = &*text;
        let range = alternatives(&mut rest)?;
        if rest.is_empty() { Some(range) } else { None }
    }
}

fn successor(mut version: Version) -> Version {
    version.push(0);
    version
}

fn eat(rest: &mut &str, sign: &str) -> bool {
    rest.strip_prefix(sign).inspect(|after| *rest = after).is_some()
}

fn alternatives(rest: &mut &str) -> Option<Range> {
    let mut range = comparison(rest)?;
    while eat(rest, "&&") {
        range = range.and(&comparison(rest)?);
    }
    Some(if eat(rest, "||") { range.or(alternatives(rest)?) } else { range })
}

fn comparison(rest: &mut &str) -> Option<Range> {
    if eat(rest, "(") {
        let range = alternatives(rest)?;
        return if eat(rest, ")") { Some(range) } else { None };
    }
    let sign = ["^>=", ">=", "<=", "==", ">", "<", "-any", "-none"].into_iter().find(|sign| eat(rest, sign))?;
    match sign {
        "-any" => return Some(Range::any()),
        "-none" => return Some(Range(Vec::new())),
        _ => {}
    }
    let is_set = eat(rest, "{");
    let end = if is_set { rest.find('}')? } else { rest.find(['&', '|', ')']).unwrap_or(rest.len()) };
    let versions = &rest[..end];
    *rest = &rest[end..];
    if is_set {
        eat(rest, "}");
    }
    versions.split(',').try_fold(Range(Vec::new()), |range, written| Some(range.or(compared(sign, written)?)))
}

fn compared(sign: &str, written: &str) -> Option<Range> {
    let given = version(written.trim_end_matches(".*"))?;
    // All that share the first so many numbers with it.
    let series = |length: usize| {
        let mut end = given.clone();
        end.resize(length, 0);
        end[length - 1] = end[length - 1].saturating_add(1);
        Range(vec![(given.clone(), end)])
    };
    Some(match sign {
        "==" if written.ends_with('*') => series(given.len()),
        "^>=" => series(2),
        "==" => Range::exactly(given),
        ">=" => Range::from(given),
        ">" => Range::from(successor(given)),
        "<" => Range::below(given),
        _ => Range::below(successor(given)),
    })
}

/// As in `base >= 4` or `shop:{core, web} ^>= 1`.
pub struct Dependency<'t> {
    pub package: &'t str,
    pub libraries: Vec<&'t str>,
    pub range: Range,
}

impl Dependency<'_> {
    pub fn parse(text: &str) -> Option<Dependency<'_>> {
        let (package, rest) = split_name(text);
        let (libraries, bounds) = match rest.trim_start().strip_prefix(':').map(str::trim_start) {
            Some(list) if list.starts_with('{') => list[1..].split_once('}')?,
            Some(library) => split_name(library),
            None => ("", rest),
        };
        if package.is_empty() {
            return None;
        }
        let range = Range::parse(bounds)?;
        Some(Dependency { package, libraries: fields::words(libraries).collect(), range })
    }
}

/// The versions that are allowed, by package. One that is not named may have any.
#[derive(Clone, Default, PartialEq)]
pub struct Bounds(FxHashMap<String, Range>);

impl Bounds {
    pub fn narrow(&mut self, package: &str, range: &Range) {
        self.0.entry(package.to_owned()).and_modify(|own| *own = own.and(range)).or_insert_with(|| range.clone());
    }

    pub fn lift(&mut self, is_lifted: impl Fn(&str) -> bool) {
        self.0.retain(|package, _| !is_lifted(package));
    }

    /// What either of two builds may use.
    pub fn or(self, other: Bounds) -> Bounds {
        let widened = |(package, range): (String, Range)| {
            let others = other.0.get(&package)?.clone();
            Some((package, range.or(others)))
        };
        Bounds(self.0.into_iter().filter_map(widened).collect())
    }

    pub fn allow_some_of(&self, package: &str, range: &Range) -> bool {
        self.0.get(package).is_none_or(|own| own.overlaps(range))
    }

    pub fn allow(&self, package: &str, written_version: &str) -> bool {
        version(written_version).is_none_or(|version| self.allow_some_of(package, &Range::exactly(version)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_read_as_cabal_reads_them() {
        let allowed = |bounds: &str| {
            let range = Range::parse(bounds).unwrap();
            let all = ["1", "1.4", "1.4.0", "1.4.7", "1.5", "2"].into_iter();
            all.filter(|each| range.overlaps(&Range::exactly(version(each).unwrap()))).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(allowed("> 1.4 && <= 1.5"), "1.4.0 1.4.7 1.5");
        assert_eq!(allowed("== 1.4.* || >= 2"), "1.4 1.4.0 1.4.7 2");
        assert_eq!(allowed("^>= {1.4.1, 2}"), "1.4.7 2");
        assert_eq!(allowed("(< 1.4 || == 1.5) && -any"), "1 1.5");
        for malformed in [">=", ">= 1 &&", "(> 1", "1.4", "text", "^>= {1"] {
            assert_eq!(Range::parse(malformed), None, "{malformed}");
        }
    }
}
