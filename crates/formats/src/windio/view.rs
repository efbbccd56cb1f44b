//! Typed reading of a tree. Every refusal names the file, the line and the keys that lead there.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::tree::{Array, Entry, Node, Value};
use crate::{Error, Location};

/// A node, and the way to it.
#[derive(Clone)]
pub(super) struct View<'a> {
    pub node: &'a Node,
    /// The node as its parent holds it, which may be an include.
    source: &'a Node,
    file: &'a Path,
    line: u32,
    keys: String,
}

impl<'a> View<'a> {
    pub fn root(node: &'a Node, file: &'a Path) -> Result<Self, Error> {
        Self { node, source: node, file, line: 0, keys: String::new() }.entered()
    }

    /// Steps into the file that the node includes, if it includes one.
    fn entered(self) -> Result<Self, Error> {
        let (node, file) = match &self.node.value {
            Value::Included(included) => (&included.root, &included.file),
            Value::NetCdf(netcdf) => (netcdf.contents()?, &netcdf.file),
            _ => return Ok(self),
        };
        Self { node, file, line: node.line, keys: String::new(), ..self }.entered()
    }

    fn child(&self, entry: &'a Entry) -> Self {
        let dot = if self.keys.is_empty() { "" } else { "." };
        let keys = format!("{}{dot}{}", self.keys, entry.name());
        Self {
            node: &entry.value,
            source: &entry.value,
            file: self.file,
            line: entry.key.line,
            keys,
        }
    }

    fn item(&self, index: usize, node: &'a Node) -> Self {
        Self {
            node,
            source: node,
            file: self.file,
            line: node.line,
            keys: format!("{}[{index}]", self.keys),
        }
    }

    pub fn source(&self) -> &'a Node {
        self.source
    }

    pub fn location(&self) -> Location {
        let mut location = Location::new(self.file);
        if self.line > 0 {
            location = location.with_line(self.line as usize);
        }
        if self.keys.is_empty() { location } else { location.with_field(&self.keys) }
    }

    pub fn invalid(&self, cause: impl Display) -> Error {
        self.location().invalid(cause)
    }

    pub fn unsupported(&self, cause: impl Display) -> Error {
        self.location().unsupported(cause)
    }

    /// Places another crate's refusal here.
    pub fn check<T>(&self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|cause| self.invalid(cause))
    }

    /// Something that the user should know about this value.
    pub fn note(&self, message: impl Display) -> String {
        format!("{}: {message}", self.location())
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.node.value {
            Value::Null => "nothing".into(),
            Value::List(_) | Value::Array(_) => "a list".into(),
            Value::Text(text) => {
                format!("the text {:?}", text.chars().take(60).collect::<String>())
            }
            _ => self.node.scalar_text().unwrap_or_else(|| "keys with values".into()),
        };
        self.invalid(format!("expected {what}, but found {found}"))
    }

    pub fn is_map(&self) -> bool {
        matches!(self.node.value, Value::Map(_))
    }

    fn raw_entries(&self) -> Result<&'a [Entry], Error> {
        match &self.node.value {
            Value::Map(entries) => Ok(entries),
            _ => Err(self.expected("keys with values")),
        }
    }

    /// Every key with its value.
    pub fn entries(&self) -> Result<Vec<(&'a Entry, Self)>, Error> {
        self.raw_entries()?.iter().map(|entry| Ok((entry, self.child(entry).entered()?))).collect()
    }

    /// Refuses any key but `known`.
    pub fn only(self, known: &[&str]) -> Result<Self, Error> {
        for entry in self.raw_entries()? {
            let name = entry.name();
            if !known.contains(&name.as_str()) {
                let hint = suggestion(&name, known);
                return Err(self.child(entry).invalid(format!("unknown key `{name}`; {hint}")));
            }
        }
        Ok(self)
    }

    /// Whether `key` has a value, without opening any file that it includes.
    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_ok_and(|entry| entry.is_some())
    }

    fn find(&self, key: &str) -> Result<Option<&'a Entry>, Error> {
        let entry = self.raw_entries()?.iter().find(|entry| entry.name() == key);
        Ok(entry.filter(|entry| !matches!(entry.value.value, Value::Null)))
    }

    /// The value of `key`, unless it is missing or null.
    pub fn get(&self, key: &str) -> Result<Option<Self>, Error> {
        self.find(key)?.map(|entry| self.child(entry).entered()).transpose()
    }

    /// The value at the end of a chain of keys, if all are there.
    pub fn descend(&self, keys: &[&str]) -> Result<Option<Self>, Error> {
        keys.iter().try_fold(Some(self.clone()), |view, key| view.map_or(Ok(None), |v| v.get(key)))
    }

    pub fn require(&self, key: &str) -> Result<Self, Error> {
        self.get(key)?.ok_or_else(|| self.invalid(format!("the key `{key}` is missing or empty")))
    }

    /// The value of `key` as `read` takes it, if there is one.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key)?.as_ref().map(read).transpose()
    }

    /// The items of a list, or else the value alone.
    pub fn one_or_many(&self) -> Result<Vec<Self>, Error> {
        match &self.node.value {
            Value::List(items) => {
                items.iter().enumerate().map(|(i, item)| self.item(i, item).entered()).collect()
            }
            _ => Ok(vec![self.clone()]),
        }
    }

    pub fn text(&self) -> Result<String, Error> {
        self.node.scalar_text().ok_or_else(|| self.expected("text"))
    }

    /// Which of `names` the value is, in any letter case.
    pub fn choice(&self, names: &[&'static str]) -> Result<&'static str, Error> {
        let text = self.text()?;
        let name = names.iter().find(|name| name.eq_ignore_ascii_case(text.trim()));
        name.copied()
            .ok_or_else(|| self.unsupported(format!("`{text}`; {}", suggestion(&text, names))))
    }

    pub fn flag(&self) -> Result<bool, Error> {
        match self.node.value {
            Value::Bool(flag) => Ok(flag),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn integer(&self) -> Result<i64, Error> {
        let whole = self.number().ok().filter(|number| number.fract() == 0.0);
        whole.map(|number| number as i64).ok_or_else(|| self.expected("a whole number"))
    }

    /// A finite number.
    pub fn number(&self) -> Result<f64, Error> {
        let number = cell(self.node).filter(|_| !matches!(self.node.value, Value::Bool(_)));
        number.filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub fn positive(&self) -> Result<f64, Error> {
        Some(self.number()?).filter(|&v| v > 0.0).ok_or_else(|| self.expected("a positive number"))
    }

    /// A list of finite numbers. One number alone is a list of one.
    pub fn numbers(&self) -> Result<Vec<f64>, Error> {
        let array = self.array()?;
        if array.shape.len() > 1 {
            return Err(self.invalid("expected a list of numbers, but found a list of lists"));
        }
        if let Some(index) = array.values.iter().position(|value| !value.is_finite()) {
            let at = self.one_or_many()?.into_iter().nth(index).unwrap_or_else(|| self.clone());
            return Err(at.expected("a finite number"));
        }
        Ok(Arc::unwrap_or_clone(array).values)
    }

    /// The length of the outermost list, whatever it holds; 1 for a single value.
    pub fn length(&self) -> usize {
        match &self.node.value {
            Value::List(items) => items.len(),
            Value::Array(array) => array.shape.first().copied().unwrap_or(1),
            _ => 1,
        }
    }

    /// A number, or evenly nested lists of numbers. A gap is NaN, and a flag is 0 or 1.
    pub fn array(&self) -> Result<Arc<Array>, Error> {
        if let Value::Array(array) = &self.node.value {
            return Ok(array.clone());
        }
        let (mut shape, mut first) = (Vec::new(), Some(self.node));
        while let Some(Value::List(items)) = first.map(|node| &node.inner().value) {
            shape.push(items.len());
            first = items.first();
        }
        let mut values = Vec::new();
        self.flatten(&shape, &mut values)?;
        Ok(Arc::new(Array { shape, values }))
    }

    fn flatten(&self, shape: &[usize], values: &mut Vec<f64>) -> Result<(), Error> {
        let Some((&length, inner)) = shape.split_first() else {
            values.push(cell(self.node).ok_or_else(|| self.expected("a number"))?);
            return Ok(());
        };
        let Value::List(items) = &self.node.value else { return Err(self.expected("a list")) };
        if items.len() != length {
            let found = items.len();
            return Err(
                self.invalid(format!("this row has {found} values, but the first has {length}"))
            );
        }
        for (index, item) in items.iter().enumerate() {
            match cell(item) {
                Some(value) if inner.is_empty() => values.push(value),
                _ => self.item(index, item).entered()?.flatten(inner, values)?,
            }
        }
        Ok(())
    }

    /// Two lists of numbers that go together.
    pub fn pair(&self, first: &str, second: &str) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let (a, b) = (self.require(first)?.numbers()?, self.require(second)?.numbers()?);
        if a.len() != b.len() {
            let lengths =
                format!("`{first}` has {} values and `{second}` has {}", a.len(), b.len());
            return Err(self.invalid(format!("the lengths differ: {lengths}")));
        }
        Ok((a, b))
    }
}

fn cell(node: &Node) -> Option<f64> {
    match &node.value {
        Value::Float(number) => Some(*number),
        Value::Integer(number) => Some(*number as f64),
        Value::Bool(flag) => Some(f64::from(*flag)),
        Value::Null => Some(f64::NAN),
        // A number in quotes, or a gap spelled NaN.
        Value::Text(text) => text.trim().parse().ok(),
        _ => None,
    }
}

/// The name that was probably meant, or else all of them.
fn suggestion(name: &str, known: &[&str]) -> String {
    let name = name.to_lowercase();
    let distances = known.iter().map(|k| (strsim::osa_distance(&name, &k.to_lowercase()), k));
    match distances.min().filter(|(distance, k)| *distance <= k.len() / 4) {
        Some((_, nearest)) => format!("did you mean `{nearest}`?"),
        None => format!("the choices are {}", known.join(", ")),
    }
}
