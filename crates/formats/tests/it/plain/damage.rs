//! Truncated, damaged and oversized files are refused or read, and never cause a panic.

use std::path::Path;

use leeward_formats::table::{self, Options};
use leeward_formats::{Error, geojson, wasp};
use proptest::prelude::*;
use proptest::sample::Index;

use super::{refused, seeded, with_file};

type Reader = fn(&Path) -> Result<(), Error>;

/// Each reader, its size limit, and a file that it reads.
fn readers() -> Vec<(Reader, u64, Vec<u8>)> {
    let wind: Reader = |path| table::read_wind(path, &Options::new()).map(drop);
    let mast = "Mast\nTime;Spd80m;Spd80mStd;Dir78m;T2m;P2m\n;m/s;m/s;°;°C;hPa\n09/01/16 23:50:00+01:00;5,1;0,5;270;4;990\n10 Jan 2016 12:00 AM;1.234,5e-2;1;NW;4;990\n201601100010;7;1;9;4;990\n";
    let curve =
        "Diameter: 80 m\nHub height,70\nv [m/s],P [kW],Ct\n4,66,0.8\n9,996,0.8\n25,2000,0.1\n";
    vec![
        (wind, table::MAX_BYTES, mast.into()),
        (wind, table::MAX_BYTES, "dir,f,A,k,TI\n0,25%,8,2,0.1\n180,75%,9,2,0.1\n".into()),
        (wind, table::MAX_BYTES, "wd ws p ti\n0 5 0.5 0.1\n180 9 0.5 0.1\n".into()),
        (wind, table::MAX_BYTES, super::workbooks::xlsx(&[("Data", super::workbooks::MAST)])),
        (
            |p| table::read_layout(p, &Options::new()).map(drop),
            table::MAX_BYTES,
            "id,lon,lat,hub\nA,7°48'E,55.5,70\nB,7.81,55.5,70\n".into(),
        ),
        (
            |p| table::read_receptors(p, &Options::new()).map(drop),
            table::MAX_BYTES,
            "A\t100\t900\nB\t0\t1,5\n".into(),
        ),
        (|p| table::read_turbine(p, &Options::new()).map(drop), table::MAX_BYTES, curve.into()),
        (|p| wasp::read_tab(p).map(drop), wasp::MAX_BYTES, super::wasp::TAB.into()),
        (|p| wasp::read_wrg(p).map(drop), table::MAX_BYTES, super::wasp::wrg([80, 90]).into()),
        (
            |p| wasp::read_wtg(p, &Options::new()).map(drop),
            wasp::MAX_BYTES,
            super::wasp::WTG.into(),
        ),
        (
            |p| geojson::read_areas(p, &Options::new()).map(drop),
            geojson::MAX_BYTES,
            super::areas::SITE.into(),
        ),
    ]
}

/// A refusal must name the file.
fn survives(read: Reader, bytes: &[u8]) {
    with_file(bytes, |path| {
        if let Err(error) = read(path) {
            assert_eq!(error.location().file(), path);
        }
    });
}

#[test]
fn every_truncation_is_survived() {
    for (read, _, sound) in readers() {
        with_file(&sound, read).unwrap();
        (0..sound.len())
            .step_by(1 + sound.len() / 200)
            .for_each(|length| survives(read, &sound[..length]));
    }
}

#[test]
fn limits_refuse_before_reading() {
    for (read, limit, _) in readers() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(limit + 1).unwrap();
        refused(read(file.path()), &[&format!("limit of {limit} bytes")]);
    }
    refused(super::wind("1,".repeat(table::MAX_COLUMNS + 1), &Options::new()), &["4096 columns"]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn damage_is_survived(edits in prop::collection::vec((any::<Index>(), 0..4_usize, piece()), 1..5)) {
        for (read, _, mut bytes) in readers() {
            for (at, cut, piece) in &edits {
                let at = at.index(bytes.len());
                bytes.splice(at..bytes.len().min(at + cut), piece.iter().copied());
            }
            survives(read, &bytes);
        }
    }
}

/// Any bytes, or text that means something to a reader.
fn piece() -> impl Strategy<Value = Vec<u8>> {
    let meaningful = [
        "",
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        "\"",
        "-",
        ".",
        "0",
        "e308",
        "e-320",
        "NaN",
        "99999999999999999999",
        "é",
        "[",
        "<",
        " ",
        ":",
        "#",
    ];
    let text = prop::sample::select(meaningful.to_vec()).prop_map(|text| text.as_bytes().to_vec());
    prop_oneof![3 => text, 1 => prop::collection::vec(any::<u8>(), 1..4)]
}
