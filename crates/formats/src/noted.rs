//! What was read, with what the reader assumed.

/// What a file holds, with everything that the reader assumed, skipped or doubted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Noted<T> {
    /// What was read.
    pub value: T,
    /// One sentence for each assumption or doubt, to be shown to the user.
    pub notes: Vec<String>,
}
