//! The comparisons with peers, one after the other.

use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::python;
use crate::shell::{self, cargo};

const TOPICS: [&str; 13] = [
    "studies",
    "wakes",
    "flow",
    "les",
    "time_series",
    "storage",
    "cables",
    "noise",
    "topfarm",
    "layouts",
    "parcels",
    "sites",
    "python",
];

/// The examples that reproduce a paper with a search.
const STUDIES: [&str; 5] =
    ["energy_variance", "kentish_flats", "offshore_lpc", "community_farm", "joint_design"];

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
    // That variable names an interpreter that has the peers already.
    if std::env::var_os("LEEWARD_PYTHON").is_none() {
        python::environment()?;
    }
    shell::run(&mut cargo("build --release --workspace --lib --bins --examples"))?;
    let built = shell::target_directory(&shell::metadata()?)?.join("release");
    python::place_module(&built)?;
    for topic in
        TOPICS.into_iter().filter(|topic| chosen.is_empty() || chosen.iter().any(|c| c == topic))
    {
        println!("\n## {topic}\n");
        if topic != "studies" {
            shell::run(Command::new(built.join(topic)).args(flags))?;
            continue;
        }
        for study in STUDIES {
            let start = Instant::now();
            shell::run(
                Command::new(built.join("examples").join(study))
                    .args(flags)
                    .current_dir(shell::root()),
            )?;
            println!("\n`{study}` took {:.1} s\n", start.elapsed().as_secs_f64());
        }
    }
    Ok(())
}
