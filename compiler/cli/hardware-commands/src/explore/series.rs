//! The values of a flag that takes a list of numbers and ranges.

/// More would take long, and could not be told apart in a plot.
pub const MOST_BUILDS: usize = 100;

/// A range of periods with no step has this many, each the same multiple of the one before.
const PERIODS_IN_A_RANGE: u32 = 8;

/// In rising order, and without repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series(pub Vec<u64>);

/// `1..4,8` is 1, 2, 3, 4 and 8, and `2..8:2` is 2, 4, 6 and 8.
pub fn stages(text: &str) -> Result<Series, String> {
    parse(text, |first, last| stepped(first, last, 1))
}

/// As [`stages`], but a range with no step is spread over its ends.
pub fn periods(text: &str) -> Result<Series, String> {
    parse(text, |first, last| {
        let (ratio, steps) = (last as f64 / first as f64, f64::from(PERIODS_IN_A_RANGE - 1));
        let between = (1..PERIODS_IN_A_RANGE - 1)
            .map(|step| first as f64 * ratio.powf(f64::from(step) / steps));
        let between = between.map(|period| to_two_digits(period as u64).clamp(first, last));
        between.chain([first, last]).collect()
    })
}

fn to_two_digits(number: u64) -> u64 {
    let unit = 10u64.pow(number.max(10).ilog10() - 1);
    number.saturating_add(unit / 2) / unit * unit
}

/// It stops as soon as there are too many.
fn stepped(first: u64, last: u64, step: u64) -> Vec<u64> {
    let all = std::iter::successors(Some(first), |value| value.checked_add(step));
    all.take_while(|&value| value <= last).take(MOST_BUILDS + 1).collect()
}

fn parse(text: &str, without_step: impl Fn(u64, u64) -> Vec<u64>) -> Result<Series, String> {
    let number = |word: &str| {
        let number = word.trim().parse::<u64>().ok().filter(|&number| number > 0);
        number.ok_or_else(|| {
            format!("`{word}` is not a number above 0; write N, FIRST..LAST or FIRST..LAST:STEP")
        })
    };
    let mut values = Vec::new();
    for item in text.split(',') {
        let Some((first, rest)) = item.split_once("..") else {
            values.push(number(item)?);
            continue;
        };
        let rest = rest.strip_prefix('=').unwrap_or(rest);
        let (last, step) =
            rest.split_once(':').map_or((rest, None), |(last, step)| (last, Some(step)));
        let (first, last) = (number(first)?, number(last)?);
        if first > last {
            return Err(format!("`{item}` is empty; put the smaller number first"));
        }
        values.extend(match step {
            Some(step) => stepped(first, last, number(step)?),
            None => without_step(first, last),
        });
    }
    values.sort_unstable();
    values.dedup();
    Ok(Series(values))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_include_both_ends() {
        assert_eq!(stages("8,1..3,2"), Ok(Series(vec![1, 2, 3, 8])));
        assert_eq!(stages("2..=9:3"), Ok(Series(vec![2, 5, 8])));
        assert_eq!(periods("500..1000:250"), Ok(Series(vec![500, 750, 1000])));
        assert_eq!(
            periods("505..4000"),
            Ok(Series(vec![505, 680, 910, 1200, 1600, 2200, 3000, 4000]))
        );
        assert_eq!(periods("7..7"), Ok(Series(vec![7])));
    }

    #[test]
    fn the_widest_range_is_cut_short() {
        assert_eq!(stages(&format!("1..{}", u64::MAX)).unwrap().0.len(), MOST_BUILDS + 1);
        assert_eq!(periods(&format!("1..{}", u64::MAX)).unwrap().0.len(), 8);
    }
}
