//! What every command prints: the result on stdout, notes and progress on stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

/// The user's choice of text or JSON.
pub struct Output {
    json: bool,
    notes: Mutex<Vec<String>>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, notes: Mutex::default() }
    }

    /// Prints a command's result: `json` as one object under `--json`, and otherwise `text`.
    pub fn print(&self, json: &impl Serialize, text: impl Display) -> Result<()> {
        let result = if self.json { serde_json::to_string(json)? } else { text.to_string() };
        match writeln!(io::stdout().lock(), "{}", result.trim_end()) {
            // A reader such as `head` has seen all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other.context("cannot print the result"),
        }
    }

    /// Tells the user of an assumption or a doubt, once.
    pub fn note(&self, message: impl Display) {
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        let message = message.to_string();
        if !notes.contains(&message) {
            to_stderr("note", &message);
            notes.push(message);
        }
    }

    /// The notes so far.
    pub fn notes(&self) -> Vec<String> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A bar of `steps` steps with room for a message. It is drawn only on a terminal.
    pub fn progress(&self, steps: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}");
        ProgressBar::new(steps).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    }
}

/// Prints one labelled line on stderr. If that fails, there is nowhere left to say so.
pub fn to_stderr(label: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
