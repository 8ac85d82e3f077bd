//! "Did you mean".

/// The candidate that `name` is most likely a slip for, if one is near enough. Ties go to the
/// first in alphabetical order, so the order of `candidates` does not matter.
pub fn closest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let folded = name.to_lowercase();
    let limit = (name.len() / 3).max(usize::from(name.len() > 1));
    let distance = |candidate: &str| {
        if candidate == name || candidate.len().abs_diff(name.len()) > limit {
            return None;
        }
        Some(strsim::osa_distance(&folded, &candidate.to_lowercase())).filter(|&d| d <= limit)
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate.as_ref())?, candidate)))
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, candidate)| candidate)
}
