//! The DSLX names inside those of the IR, which are `__module__item` and then any parametrics.

/// The function or proc that the source defines. A name that is not mangled stays as it is.
pub fn source_name(mangled: &str) -> &str {
    let mut parts = mangled.strip_prefix("__itok").unwrap_or(mangled).split("__");
    let Some(item) = parts.nth(2).filter(|item| !item.is_empty()) else { return mangled };
    if !mangled.ends_with("_next") {
        return item;
    }
    let item = item.strip_suffix("_next").unwrap_or(item);
    match item.rsplit_once('_') {
        Some((name, copy)) if copy.parse::<u32>().is_ok() => name,
        _ => item,
    }
}

/// What the source calls a channel of `package`: `_c` and `package__c` are `c`, and `_c__2` is `c[2]`.
pub fn source_channel_name(package: &str, mangled: &str) -> String {
    let global = mangled.strip_prefix(package).and_then(|rest| rest.strip_prefix("__"));
    let Some(name) = global.or(mangled.strip_prefix('_')) else { return mangled.to_owned() };
    let is_indices = |text: &str| text.split('_').all(|index| index.parse::<u32>().is_ok());
    match name.rsplit_once("__").filter(|(_, indices)| is_indices(indices)) {
        Some((array, indices)) => format!("{array}[{}]", indices.replace('_', "][")),
        None => name.to_owned(),
    }
}

/// Whether this is some instance of the function or proc `name`. If `name` is mangled too, the
/// instance must have its parametrics.
pub fn is_instance_of(mangled: &str, name: &str) -> bool {
    if source_name(name) != name {
        let parametrics =
            |name| str::strip_prefix(name, "__itok").unwrap_or(name).splitn(4, "__").nth(3);
        return source_name(mangled) == source_name(name)
            && parametrics(mangled) == parametrics(name);
    }
    let wanted = format!("__{name}");
    let is_end = |rest: &str| {
        let unnumbered = rest
            .strip_prefix('_')
            .map(|rest| rest.trim_start_matches(|each: char| each.is_ascii_digit()));
        let is_proc = mangled.ends_with("_next");
        let ends =
            |rest: &str| rest.is_empty() || rest.starts_with("__") || (is_proc && rest == "_next");
        ends(rest)
            || (is_proc
                && unnumbered.is_some_and(|after| after.len() + 1 < rest.len() && ends(after)))
    };
    let items = mangled.strip_prefix("__itok").unwrap_or(mangled).trim_start_matches('_');
    items.match_indices(&wanted).any(|(at, _)| is_end(&items[at + wanted.len()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_back() {
        let cases = [
            ("__m__f", "f"),
            ("__itok__m__f_2__8", "f_2"),
            ("__m__P_0_next", "P"),
            ("__m__P_1__8_3_next", "P"),
            ("__m__P_next", "P"),
        ];
        for (mangled, name) in cases {
            assert_eq!(source_name(mangled), name);
            assert!(is_instance_of(mangled, name), "{mangled}");
        }
        assert_eq!(source_name("plain"), "plain");
        assert!(is_instance_of("__m__P_1__8_3_next", "__m__P_0__8_3_next"));
        assert!(
            is_instance_of("__itok__m__f__8", "__m__f__8")
                && !is_instance_of("__m__f__9", "__m__f__8")
        );
    }

    #[test]
    fn channel_names_come_back() {
        let names = ["_c", "m__c", "_c__2", "m__c__0_1", "_a__b", "plain__1"];
        let expected = ["c", "c", "c[2]", "c[0][1]", "a__b", "plain__1"];
        assert_eq!(names.map(|name| source_channel_name("m", name)), expected);
    }

    #[test]
    fn other_names_do_not_match() {
        for mangled in ["__f__g", "__m__f_2", "__m__fg", "__m__f_g_0_next"] {
            assert!(!is_instance_of(mangled, "f"), "{mangled}");
        }
    }
}
