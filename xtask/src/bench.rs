//! The comparisons with peers, one after the other.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, cargo};

const TOPICS: [&str; 8] =
    ["wakes", "time_series", "storage", "cables", "noise", "topfarm", "layouts", "parcels"];

/// `options` are topics, and then flags for them.
pub fn run(options: &[String]) -> Result<()> {
    let (chosen, flags) =
        options.split_at(options.iter().take_while(|word| !word.starts_with('-')).count());
    for topic in chosen {
        ensure!(
            TOPICS.contains(&topic.as_str()),
            "no benchmark `{topic}`; there are {}",
            TOPICS.join(", ")
        );
    }
    install_peers()?;
    shell::run(&mut cargo("build --release -p leeward-benches --bins"))?;
    for topic in
        TOPICS.into_iter().filter(|topic| chosen.is_empty() || chosen.iter().any(|c| c == topic))
    {
        println!("\n## {topic}\n");
        shell::run(
            cargo("run --quiet --release -p leeward-benches --bin").args([topic, "--"]).args(flags),
        )?;
    }
    Ok(())
}

/// Sets up `target/peers`, unless `LEEWARD_PYTHON` names an interpreter that has the peers.
fn install_peers() -> Result<()> {
    if std::env::var_os("LEEWARD_PYTHON").is_some() {
        return Ok(());
    }
    let environment = shell::root().join("target/peers");
    let python = environment.join("bin/python");
    if !python.exists() {
        shell::run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    }
    let requirements = shell::root().join("benches/peers/requirements.txt");
    shell::run(
        Command::new(python)
            .args("-m pip install --quiet --disable-pip-version-check -r".split(' '))
            .arg(requirements),
    )
}
