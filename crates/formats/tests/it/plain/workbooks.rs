use std::io::{Cursor, Write};

use leeward_formats::table::{self, Options};

use super::{noted, records, refused, series, wind, with_file};

/// An xlsx of the given sheets. Cells are parted by `|`, and one that starts with `@` is a date.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        let stored = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let (mut listed, mut links) = (String::new(), String::new());
    let office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (number, (name, text)) in (1..).zip(sheets) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>"#);
        links += &format!(
            r#"<Relationship Id="rId{number}" Type="{office}/worksheet" Target="worksheets/sheet{number}.xml"/>"#
        );
        let row = |(row, line): (u32, &str)| {
            let cell = |(column, cell): (char, &str)| match cell.strip_prefix('@') {
                Some(serial) => format!(r#"<c r="{column}{row}" s="1"><v>{serial}</v></c>"#),
                None if cell.is_empty() => String::new(),
                None if cell.parse::<f64>().is_ok() => {
                    format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#)
                }
                None => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
            };
            format!(
                r#"<row r="{row}">{}</row>"#,
                ('A'..).zip(line.split('|')).map(cell).collect::<String>()
            )
        };
        let rows: String = (1..).zip(text.lines()).map(row).collect();
        add(
            &format!("xl/worksheets/sheet{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    add(
        "_rels/.rels",
        format!(
            r#"<Relationships><Relationship Id="rId1" Type="{office}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
        ),
    );
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{office}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#
            .into(),
    );
    zip.finish().unwrap().into_inner()
}

pub const MAST: &str = "|Mast 7\n\n|Time|Speed|Direction\n||m/s|deg\n|@45322.5|5.125|270\n|@45322.75|7,5|90\n|@45323||90\n";
const LAYOUT: &str = "Name|X|Y\nT1|0|0\nT2|560|0\n";

#[test]
fn a_sheet_gives_the_same_as_its_text() {
    let text = "Time,Speed,Direction\n2024-01-31 12:00,5.125,270\n2024-01-31 18:00,7.5,90\n2024-02-01,,90\n";
    let read = wind(xlsx(&[("Data", MAST)]), &Options::new()).unwrap();
    assert_eq!(records(&read.value), &series(text));
    noted(&read, "line 7");
}

#[test]
fn the_sheet_is_found_by_its_columns_or_asked_for() {
    let layout =
        |book: &[u8], options: Options| with_file(book, |path| table::read_layout(path, &options));
    let book =
        xlsx(&[("Read me", "Made in May"), ("Mast", MAST), ("Plan A", LAYOUT), ("Blank", "")]);
    noted(&layout(&book, Options::new()).unwrap(), "`Plan A`");
    noted(&wind(&book, &Options::new()).unwrap(), "`Mast`");
    let book = xlsx(&[("Plan A", LAYOUT), ("Plan B", &LAYOUT.replace("560", "700"))]);
    refused(layout(&book, Options::new()), &["`Plan A`, `Plan B`", "--sheet"]);
    assert_eq!(
        layout(&book, Options::new().with_sheet("plan b")).unwrap().value.positions[1].x,
        700.0
    );
    refused(layout(&book, Options::new().with_sheet("C")), &["no sheet is called `C`"]);
    refused(layout(&book[..book.len() / 2], Options::new()), &["not a readable xlsx"]);
}
