use approx::assert_relative_eq;
use leeward_formats::table::{Column, Options};
use leeward_wind_resource::Climate;

use super::{noted, records, refused, series, wind};

#[test]
fn units_are_read_wherever_they_stand() {
    let knot = 1852.0 / 3600.0;
    for (header, factor) in [
        ("Speed [km/h],Dir", 1.0 / 3.6),
        ("wind_speed_kmh,wind_dir", 1.0 / 3.6),
        ("WindSpeedKmh,WindDir", 1.0 / 3.6),
        ("Spd80mS,Dir78mS\nkm/h,deg", 1.0 / 3.6),
        ("Wind speed 80 m (knots),Wind direction (°)", knot),
        ("WS (80 m) [kn],WD", knot),
        ("sknt,drct", knot),
        ("AvgWS,AvgWD", 1.0),
        ("Ch1_Anem_80.00m_N_Avg_m/s,Ch13_Vane_78.00m_N_Avg_Deg", 1.0),
        ("Speed mph,Direction", 0.44704),
        ("Windgeschwindigkeit [m/s],Windrichtung", 1.0),
        ("Speed 10 min,Direction", 1.0),
    ] {
        assert_relative_eq!(series(format!("{header}\n18,270\n")).speeds()[0], 18.0 * factor);
    }
    assert_relative_eq!(
        series("ws,wd [rad]\n5,1.5\n").directions()[0].degrees(),
        1.5f64.to_degrees()
    );
    assert_eq!(
        series("ws,wd\n5,WSW\n6,90°\n")
            .directions()
            .iter()
            .map(|d| d.degrees())
            .collect::<Vec<_>>(),
        [247.5, 90.0]
    );
}

#[test]
fn units_that_cannot_be_right_are_asked_about() {
    let fast = "ws,wd\n20,270\n60,270\n";
    refused(wind(fast, &Options::new()), &["--speed-unit"]);
    let stated = wind(fast, &Options::new().with_unit(Column::Speed, "km/h")).unwrap();
    assert_relative_eq!(records(&stated.value).mean_speed(), 40.0 / 3.6);
    refused(
        wind(format!("ws,wd\n{}", "5,4.7\n".repeat(30)), &Options::new()),
        &["--direction-unit"],
    );
    refused(wind("Speed (Bft),wd\n5,270\n", &Options::new()), &["--speed-unit"]);
    noted(&wind("Speed [furlongs],wd\n5,270\n", &Options::new()).unwrap(), "furlongs");
}

#[test]
fn missing_values_are_dropped_and_counted() {
    let marks = ["", "NaN", "n/a", "-999", "-9999.0", "9999", "#DIV/0!", "inf", "-99", "about 5"];
    let rows: String =
        marks.iter().map(|mark| format!("{mark},270\n6,-10\n8,{mark}\n6,360\n")).collect();
    let read = wind(format!("ws,wd\n{rows}"), &Options::new()).unwrap();
    let series = records(&read.value);
    assert_eq!((series.records(), series.dropped()), (20, 20));
    assert_relative_eq!(series.mean_speed(), 6.0, max_relative = 1e-12);
    noted(&read, "`about 5` on line 38");
    assert_eq!(super::series("ws [kn],wd\n99.9,270\n20,270\n").dropped(), 1);
    refused(wind("ws,wd\n-999,270\n", &Options::new()), &["too few readable records"]);
}

#[test]
fn a_last_row_that_is_cut_short_is_not_believed() {
    let series = series("ws,wd,temp\n5,270,10\n6,271,10\n7,2");
    assert_eq!((series.speeds(), series.dropped()), (&[5.0, 6.0][..], 1));
}

#[test]
fn a_mast_needs_its_speed_named_and_then_gives_the_rest() {
    let mast = "Spd80m,Spd40m,Spd80mStd,Spd40mStd,Spd80mMax,Dir78m,Dir38m,T2m,P2m\n\
                10,8,1,2,13,270,180,15,1013.25\n6,-999,0.9,2,9,270,180,15,1013.25\n";
    refused(wind(mast, &Options::new()), &["`Spd80m`, `Spd40m`;", "--speed"]);
    refused(
        wind(mast, &Options::new().with_column(Column::Speed, "Spd90m")),
        &["no column `Spd90m`", "`Spd80m`"],
    );
    for name in ["spd80M", "1"] {
        let read = wind(mast, &Options::new().with_column(Column::Speed, name)).unwrap();
        noted(&read, "`Dir78m`, the nearest in height");
        let wind = read.value;
        assert_eq!(
            (wind.height, &wind.profile[..]),
            (Some(80.0), &[(40.0, 8.0), (80.0, 10.0)][..])
        );
        assert_eq!(records(&wind).turbulence_intensities(), Some(&[0.1, 0.15][..]));
        assert_relative_eq!(wind.air_density.unwrap(), 1.225, max_relative = 1e-4);
    }
}

#[test]
fn turbulence_may_be_a_fraction_or_a_percentage() {
    for text in [
        "ws,wd,TI\n8,0,0.125\n",
        "ws,wd,TI [%]\n8,0,12.5\n",
        "ws,wd,Turbulence\n8,0,12.5\n",
        "ws,wd,ws_std\n8,0,1\n",
    ] {
        assert_eq!(series(text).turbulence_intensities(), Some(&[0.125][..]), "{text}");
    }
}

#[test]
fn components_give_where_the_wind_comes_from() {
    let series = series("time,u100,v100\n2024-01-01,3,4\n2024-01-02,5,0\n");
    assert_eq!(series.speeds(), [5.0, 5.0]);
    assert_relative_eq!(series.directions()[0].degrees(), 180.0 + 0.75f64.atan().to_degrees());
    assert_relative_eq!(series.directions()[1].degrees(), 270.0);
}

#[test]
fn frequencies_make_a_rose_and_never_records() {
    let climate = |text: &str| wind(text, &Options::new()).map(|read| read.value.climate);
    let Ok(Climate::Weibull(rose)) =
        climate("Sector;Frequency [%];A [m/s];k\nN;25;8,5;2\nS;75;10;2,2\n")
    else {
        panic!()
    };
    assert_eq!((rose.frequencies(), rose.distributions()[0].scale()), (&[0.25, 0.75][..], 8.5));
    assert_eq!(rose.sectors().centres()[1].degrees(), 180.0);
    let Ok(Climate::Table(table)) = climate("ws,wd,freq_val\n5,0,0.125\n10,0,0.375\n10,180,0.5\n")
    else {
        panic!()
    };
    assert_eq!(table.probability().iter().collect::<Vec<_>>(), [&0.125, &0.375, &0.0, &0.5]);
    refused(climate("ws,wd,probability\n5,0,0.1\n10,0,0.3\n"), &["sum to 0.4"]);
}
