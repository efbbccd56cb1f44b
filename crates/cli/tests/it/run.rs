//! Running the binary, and finding its inputs.

use std::process::{Command, Output};

use serde_json::Value;

/// The path of a file under `fixtures/`.
pub fn fixture(name: &str) -> String {
    format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file in the folder `shared` beside the checkout.
pub fn shared(name: &str) -> String {
    format!("{}/../../../shared/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn leeward(args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_leeward")).args(args).output().unwrap()
}

/// The stdout of a run that must succeed.
pub fn text(args: &[&str]) -> String {
    let output = leeward(args);
    assert!(output.status.success(), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The object that a run prints under `--json`.
pub fn json(args: &[&str]) -> Value {
    serde_json::from_str(&text(&[args, &["--json"]].concat())).unwrap()
}

/// The stderr of a run that must fail without a panic and without a result.
pub fn failure(args: &[&str]) -> String {
    let output = leeward(args);
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(matches!(output.status.code(), Some(1 | 2)), "{args:?}: {}\n{message}", output.status);
    assert!(output.stdout.is_empty(), "{args:?} failed, but printed a result");
    message
}

/// A JSON list of numbers.
pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}
