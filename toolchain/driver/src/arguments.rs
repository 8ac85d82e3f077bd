//! A command line from which the driver takes its own flags; the rest go to a tool, which
//! implements them or refuses them by name.

use crate::error::Error;

#[derive(Clone, Debug, Default)]
pub struct Arguments(Vec<String>);

impl Arguments {
    /// Removes the first word, unless it is a flag.
    pub fn take_word(&mut self) -> Option<String> {
        self.0.first().is_some_and(|word| !word.starts_with('-')).then(|| self.0.remove(0))
    }

    /// Removes every `--name=value` and `--name value`, and returns the values.
    pub fn take_all(&mut self, name: &str) -> Result<Vec<String>, Error> {
        let flag = format!("--{name}");
        let mut values = Vec::new();
        let mut words = std::mem::take(&mut self.0).into_iter();
        while let Some(word) = words.next() {
            match word.strip_prefix(&flag) {
                Some("") => {
                    let missing = || Error::usage(format!("{flag} needs a value"));
                    values.push(words.next().ok_or_else(missing)?);
                }
                Some(rest) if rest.starts_with('=') => values.push(rest[1..].to_owned()),
                _ => self.0.push(word),
            }
        }
        Ok(values)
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

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().filter_map(|word| word.strip_prefix("--")).any(|flag| {
            let given = flag.split_once('=').map_or(flag, |(given, _)| given);
            given == name || given.strip_prefix("no") == Some(name)
        })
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
