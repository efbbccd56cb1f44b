use leeward_formats::table::{DateOrder, Options};

use super::{noted, records, refused, series, wind};

/// 2024-01-31 13:50 UTC.
const TIME: i64 = 1_706_709_000;

fn file(dates: &[&str]) -> String {
    dates.iter().fold("Time;Speed;Direction\n".to_owned(), |text, date| text + date + ";5;270\n")
}

#[test]
fn every_spelling_gives_one_time() {
    for date in [
        "2024-01-31 13:50",
        "2024-01-31T13:50:00Z",
        "2024-01-31T14:50:00.000+01:00",
        "2024-01-31 08:20:00 -0530",
        "2024/01/31 13:50:00",
        "31/01/2024 13:50",
        "31.01.2024 13:50",
        "1/31/2024 1:50 PM",
        "1/31/24 13:50",
        "31 Jan 2024 13:50",
        "31-JAN-24 13:50",
        "January 31, 2024 1:50:00 pm",
        "Wed, 31 Jan 2024 13:50:00 GMT",
        "202401311350",
        "20240131 1350",
        "20240131T135000Z",
        "45322.57639",
        "45322,5763888889",
        "1706709000",
    ] {
        assert_eq!(series(file(&[date])).times(), Some(&[TIME][..]), "{date}");
    }
    for text in [
        "Date,Time,Speed,Direction\n31/01/2024,13:50,5,270\n",
        "Date,Time,Speed,Direction\n20240131,1350,5,270\n",
        "Year,Month,Day,Hour,Minute,Speed,Direction\n2024,1,31,13,50,5,270\n",
        ",Speed,Direction\n2024-01-31 13:50,5,270\n",
    ] {
        assert_eq!(series(text).times(), Some(&[TIME][..]), "{text}");
    }
}

#[test]
fn the_step_over_midnight_settles_day_or_month_first() {
    let expected = series(file(&["2016-01-09 23:40", "2016-01-09 23:50", "2016-01-10 00:00"]));
    assert_eq!(
        series(file(&["09/01/2016 23:40", "09/01/2016 23:50", "10/01/2016 00:00"])),
        expected
    );
    assert_eq!(
        series(file(&["01/09/2016 23:40", "01/09/2016 23:50", "01/10/2016 00:00"])),
        expected
    );
}

#[test]
fn an_open_order_is_never_guessed_in_silence() {
    let one_day = wind(file(&["01/02/2016 10:00", "01/02/2016 10:10"]), &Options::new()).unwrap();
    noted(&one_day, "--date-order");
    assert_eq!(records(&one_day.value).coverage().unwrap().step, 600);

    let two_days = file(&["01/02/2016", "03/05/2016"]);
    let open = wind(&two_days, &Options::new()).unwrap();
    noted(&open, "--date-order");
    assert_eq!(records(&open.value).times(), None);
    let stated = wind(&two_days, &Options::new().with_date_order(DateOrder::MonthFirst)).unwrap();
    assert_eq!(records(&stated.value), &series(file(&["2016-01-02", "2016-03-05"])));

    let wrong = Options::new().with_date_order(DateOrder::MonthFirst);
    refused(wind(file(&["31/01/2016"]), &wrong), &["do not exist", "--date-order"]);
}

#[test]
fn a_row_without_a_time_is_dropped_and_counted() {
    let mut dates = vec!["2024-01-31 13:50"; 9];
    dates.push("2024-01-31 25:99");
    let read = wind(file(&dates), &Options::new()).unwrap();
    assert_eq!((records(&read.value).records(), records(&read.value).dropped()), (9, 1));
    noted(&read, "line 11");
}
