//! The memory and the time of a run.

/// Memory that cannot be had.
#[derive(Debug, Clone, Copy)]
pub struct Shortage {
    /// The memory that is free, where the system tells.
    pub free_bytes: Option<f64>,
}

/// Whether this process can have so many more `bytes`.
pub fn check_memory(bytes: f64) -> Result<(), Shortage> {
    let free_bytes = free_memory();
    if free_bytes.is_some_and(|free| bytes > free) || !can_allocate(bytes) {
        return Err(Shortage { free_bytes });
    }
    Ok(())
}

/// `seconds` in the unit that suits them.
pub fn rough_time(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{:.0} s", seconds.ceil()),
        100.0..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// The bytes that this process may still take, where the system tells.
fn free_memory() -> Option<f64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let of_machine = read("/proc/meminfo").and_then(|text| {
        let line = text.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
        Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
    });
    let of_container = read("/sys/fs/cgroup/memory.max").and_then(|text| text.trim().parse().ok());
    of_machine.into_iter().chain(of_container).reduce(f64::min)
}

/// Whether the system grants so many bytes. They are never touched, so asking costs nothing.
fn can_allocate(bytes: f64) -> bool {
    let mut room = Vec::<u8>::new();
    let is_granted = room.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(room);
    is_granted
}
