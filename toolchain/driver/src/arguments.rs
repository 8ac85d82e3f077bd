//! A command line from which the driver takes its own flags; the rest go to a tool, which
//! implements them or refuses them by name.

use crate::error::Error;

/// The words that are left, in their order. In a flag's name, `-` and `_` are the same.
#[derive(Clone, Debug, Default)]
pub struct Arguments(Vec<String>);

/// The name of `--name` or `--name=value`, with `_` for `-`, and any value.
fn split_flag(word: &str) -> Option<(String, Option<&str>)> {
    let flag = word.strip_prefix("--")?;
    let (name, value) = flag.split_once('=').map_or((flag, None), |(name, it)| (name, Some(it)));
    Some((name.replace('-', "_"), value))
}

impl Arguments {
    /// Writes `--flag false` as `--flag=false`. The tools would take the value for an operand.
    pub fn join_booleans(self) -> Self {
        let mut joined: Vec<String> = Vec::new();
        for word in self.0 {
            let is_bare = |flag: &&mut String| matches!(split_flag(flag), Some((_, None)));
            match joined.last_mut().filter(is_bare) {
                Some(flag) if word == "true" || word == "false" => *flag = format!("{flag}={word}"),
                _ => joined.push(word),
            }
        }
        Arguments(joined)
    }

    /// Removes the first word, unless it is a flag.
    pub fn take_word(&mut self) -> Option<String> {
        self.0.first().is_some_and(|word| !word.starts_with('-')).then(|| self.0.remove(0))
    }

    /// Removes the words that are neither flags nor their values, if there are exactly `N`. As in
    /// xlsynth's driver, every flag is taken to have a value, unless it starts with `--no`.
    pub fn take_operands<const N: usize>(&mut self) -> Option<[String; N]> {
        let (mut operands, mut others) = (Vec::new(), Vec::new());
        let mut is_value = false;
        for word in &self.0 {
            let flag = split_flag(word).filter(|_| !is_value);
            if flag.is_none() && !is_value { &mut operands } else { &mut others }
                .push(word.clone());
            is_value = matches!(flag, Some((name, None)) if !name.starts_with("no"));
        }
        let operands = operands.try_into().ok()?;
        self.0 = others;
        Some(operands)
    }

    /// Like [`Self::take_operands`], with an error that says what the operands are.
    pub fn require_operands<const N: usize>(&mut self, what: &str) -> Result<[String; N], Error> {
        self.take_operands().ok_or_else(|| Error::usage(format!("name {what}")))
    }

    /// Removes every `--name=value` and `--name value`, and returns the values.
    pub fn take_all(&mut self, name: &str) -> Result<Vec<String>, Error> {
        let mut values = Vec::new();
        let mut words = std::mem::take(&mut self.0).into_iter();
        while let Some(word) = words.next() {
            match split_flag(&word).filter(|(given, _)| given == name) {
                Some((_, Some(value))) => values.push(value.to_owned()),
                Some((_, None)) => {
                    let missing = || Error::usage(format!("{word} needs a value"));
                    values.push(words.next().ok_or_else(missing)?);
                }
                None => self.0.push(word),
            }
        }
        Ok(values)
    }

    /// Removes every `--name`, `--name=true` and `--name=false`. The last one wins.
    pub fn take_boolean(&mut self, name: &str) -> Result<Option<bool>, Error> {
        let mut last = None;
        for word in std::mem::take(&mut self.0) {
            match split_flag(&word).filter(|(given, _)| given == name) {
                Some((_, None | Some("true"))) => last = Some(true),
                Some((_, Some("false"))) => last = Some(false),
                Some((_, Some(other))) => {
                    let message = format!("--{name} is `true` or `false`, not `{other}`");
                    return Err(Error::usage(message));
                }
                None => self.0.push(word),
            }
        }
        Ok(last)
    }

    /// Like [`Self::take_all`], but the last value wins.
    pub fn take(&mut self, name: &str) -> Result<Option<String>, Error> {
        Ok(self.take_all(name)?.pop())
    }

    pub fn require(&mut self, name: &str) -> Result<String, Error> {
        self.take(name)?.ok_or_else(|| Error::usage(format!("--{name} is required")))
    }

    /// Moves the flags with these names, which all take a value, to a command line of their own.
    pub fn split_off(&mut self, names: &[&str]) -> Result<Arguments, Error> {
        let mut moved = Arguments::default();
        for name in names {
            for value in self.take_all(name)? {
                moved = moved.with_flag(name, &value);
            }
        }
        Ok(moved)
    }

    /// Whether the flag is there, in any spelling.
    pub fn has(&self, name: &str) -> bool {
        let mut flags = self.0.iter().filter_map(|word| split_flag(word));
        flags.any(|(given, _)| given == name || given.strip_prefix("no") == Some(name))
    }

    /// Puts a word in front, where no flag can take it for its value.
    pub fn with_word(mut self, word: &str) -> Self {
        self.0.insert(0, word.to_owned());
        self
    }

    pub fn with_flag(mut self, name: &str, value: &str) -> Self {
        self.0.push(format!("--{name}={value}"));
        self
    }

    /// Adds a flag, unless there is no value or the command line already has it.
    pub fn with_default(self, name: &str, value: Option<impl ToString>) -> Self {
        match value {
            Some(value) if !self.has(name) => self.with_flag(name, &value.to_string()),
            _ => self,
        }
    }

    /// Refuses whatever has not been taken.
    pub fn finish(self) -> Result<(), Error> {
        self.0.first().map_or(Ok(()), |word| Err(Error::usage(format!("unexpected `{word}`"))))
    }

    pub fn words(&self) -> &[String] {
        &self.0
    }
}

impl FromIterator<String> for Arguments {
    fn from_iter<I: IntoIterator<Item = String>>(words: I) -> Self {
        Arguments(words.into_iter().collect())
    }
}
