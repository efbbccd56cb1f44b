//! A file as people save it gives the same result as a clean one.

use leeward_formats::table::{self, DecimalMark, Options, Results};
use proptest::prelude::*;

use super::{noted, refused, seeded, series, wind, with_file};

const CLEAN: &str = "Time,Speed,Direction\n2024-01-31 23:40,5.125,270.5\n2024-01-31 23:50,10,0\n2024-02-01 00:00,7.25,15\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_do_not_matter() {
    let marked = format!("\u{feff}{CLEAN}");
    let degrees = CLEAN.replace("Direction", "Direction [°]");
    let files = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&degrees).0.into_owned(),
    ];
    for file in files {
        assert_eq!(series(file), series(CLEAN));
    }
}

#[test]
fn names_in_a_code_page_are_guessed_aloud_or_stated() {
    let read = |encoding: &'static encoding_rs::Encoding, name: &str, options: Options| {
        let bytes = encoding.encode(&format!("name,x,y\n{name},100,900\n")).0.into_owned();
        let read = with_file(bytes, |path| table::read_receptors(path, &options)).unwrap();
        assert_eq!(read.value[0].name, name);
        read
    };
    noted(&read(encoding_rs::WINDOWS_1252, "Søgård", Options::new()), "--encoding");
    read(encoding_rs::WINDOWS_1251, "Дом", Options::new().with_encoding("windows-1251"));
}

#[test]
fn the_look_of_a_table_does_not_matter() {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let files = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",,\n,,,\n  \n"),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().to_owned(),
        format!("\"{}\"", CLEAN.trim_end().replace(',', "\", \"").replace('\n', "\"\n\"")),
        european.replace(';', "\t"),
        format!("sep=;\n{european}"),
        european,
        format!("Mast 7, north field\nLatitude,55.1,Longitude,7.8\n\n{CLEAN}"),
        format!("{header}\n,m/s,deg\n,Avg,Avg\n{rows}"),
        format!("Logger,Wind,\n{CLEAN}"),
        format!("# made by hand\n# {CLEAN}# the end\n"),
        format!("```csv\n{CLEAN}```\n"),
        format!("{CLEAN}Total,22.375,285.5\n\nExported by the logger\n"),
        CLEAN.replace("2024-02", &format!("{header}\n,m/s,deg\n2024-02")),
        CLEAN.replace("5.125", "5125e-3").replace("7.25", "７.２５"),
    ];
    for file in files {
        let read = wind(&file, &Options::new()).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(super::records(&read.value), &series(CLEAN), "{file:?}");
    }
}

#[test]
fn thousands_are_told_from_decimals_or_asked_about() {
    let eastings = |text: &str, options: &Options| {
        let layout = with_file(text, |path| table::read_layout(path, options));
        layout.map(|layout| layout.value.positions[0].x)
    };
    for text in [
        "x;y\n423.974;6.151.447\n",
        "x,y\n\"423,974\",\"6,151,447\"\n",
        "x;y\n423\u{a0}974;6 151 447,5\n",
        "x;y\n423'974;0\n",
        "x\ty\n423.974\t1.447,5\n",
    ] {
        assert_eq!(eastings(text, &Options::new()).unwrap(), 423_974.0, "{text:?}");
    }
    for (text, thousands) in
        [("x;y\n1,200;900\n", DecimalMark::Point), ("x;y\n1.200;900\n", DecimalMark::Comma)]
    {
        refused(
            eastings(text, &Options::new()),
            &["line 2", "may be 1.2 or 1200", "--decimal-mark"],
        );
        assert_eq!(eastings(text, &Options::new().with_decimal_mark(thousands)).unwrap(), 1200.0);
    }
}

#[test]
fn broken_structure_is_refused_with_its_line() {
    let read = |text: &str| wind(text, &Options::new());
    refused(read(""), &["empty"]);
    refused(read("Speed,Direction\n"), &["no rows"]);
    refused(read("Speed,Direction\n\n5,270\n\n5,5,270\n"), &["line 5", "decimal commas"]);
    refused(read("Note,Speed,Direction\nok,5,270\n\"oops,6,270\nok,7,270\n"), &["line 3", "quote"]);
    refused(wind([0_u8, 1, 2, 3].repeat(100), &Options::new()), &["not"]);
}

#[test]
fn results_keep_formulas_as_text() {
    let names = ["=1+1", " @SUM(A1)", "-2", "a;=cmd", "say \"x\", twice"];
    let results = Results::new().with_text("+name", names).with_numbers("gwh", [-1.5, f64::NAN]);
    let expected =
        "'+name,gwh\n'=1+1,-1.5\n' @SUM(A1),\n'-2,\n\"a;'=cmd\",\n\"say \"\"x\"\", twice\",\n";
    assert_eq!(results.to_csv(), expected);
    let json: serde_json::Value = serde_json::from_str(&results.to_json()).unwrap();
    assert_eq!(json[1], serde_json::json!({"+name": " @SUM(A1)", "gwh": null}));
    refused(results.write("results.xlsx"), &[".csv or .json"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn written_places_read_back_exactly(rows in prop::collection::vec(("[A-Z][a-zé ,;\"]{0,6}[0-9]", 1e3..1e7, -1e7..1e7), 1..30)) {
        let results = Results::new()
            .with_text("name", rows.iter().map(|row| &row.0))
            .with_numbers("x", rows.iter().map(|row| row.1))
            .with_numbers("y", rows.iter().map(|row| row.2));
        let read = with_file(results.to_csv(), |path| table::read_receptors(path, &Options::new())).unwrap();
        let found: Vec<_> = read.value.into_iter().map(|r| (r.name, r.position.x, r.position.y)).collect();
        prop_assert_eq!(found, rows);
    }

    #[test]
    fn records_read_back_in_any_dialect(
        rows in prop::collection::vec((0..3000_u32, 100..3600_u32), 1..40),
        (separator, mark) in prop::sample::select(vec![(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", ".")]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
    ) {
        let speeds: Vec<f64> = rows.iter().map(|row| f64::from(row.0) / 100.0).collect();
        let directions: Vec<f64> = rows.iter().map(|row| f64::from(row.1) / 10.0).collect();
        let lines = speeds.iter().zip(&directions).map(|(v, d)| format!("{v}{separator}{d}{end}").replace('.', mark));
        let text = format!("ws{separator}wd{end}{}", lines.collect::<String>());
        prop_assert_eq!(series(text), leeward_wind_resource::TimeSeries::new(&speeds, &directions).unwrap());
    }
}
