use approx::assert_relative_eq;
use leeward_core::Point;
use leeward_formats::table::{self, Column, Layout, Options};
use leeward_formats::{Error, Noted, Projection};

use super::{noted, refused, with_file};

fn layout(text: &str, options: &Options) -> Result<Noted<Layout>, Error> {
    with_file(text, |path| table::read_layout(path, options))
}

#[test]
fn coordinates_are_found_under_their_usual_names() {
    for text in [
        "x,y\n500,900\n0,0\n",
        "Y [m],X [m]\n900,500\n0,0\n",
        "WTG,UTM Easting (m),UTM Northing (m),Longitude,Latitude\nA1,500,900,7,55\nA2,0,0,7,56\n",
        "Nr.;Rechtswert;Hochwert\n1;500;900\n2;0;0\n",
        "id,x_km,y_km\n#1,0.5,0.9\n#2,0,0\n",
        "E,N\nm,m\n500,900\n0,0\n",
        "500 900\n0 0\n",
        "Farm A\n1,500,900\n2,0,0\n",
        "T1,500,900\nT2,0,0\nTotal,500,900\n",
    ] {
        let positions = layout(text, &Options::new())
            .unwrap_or_else(|e| panic!("{text:?}: {e}"))
            .value
            .positions;
        assert_eq!(positions, [Point::new(500.0, 900.0), Point::new(0.0, 0.0)], "{text:?}");
    }
}

#[test]
fn a_layout_may_name_types_and_sizes() {
    let text =
        "Name,Turbine type,X,Y,Hub height [ft],Rotor diameter\nA,V80,0,0,250,80\n,V90,900,0,,\n";
    let read = layout(text, &Options::new()).unwrap().value;
    assert_eq!(
        (read.names, read.types.unwrap()),
        (vec!["A".to_owned(), "2".into()], vec!["V80".to_owned(), "V90".into()])
    );
    assert_eq!(
        (read.hub_heights, read.diameters),
        (vec![Some(76.2), None], vec![Some(80.0), None])
    );
    noted(&layout("x,y,z\n0,0,70\n", &Options::new()).unwrap(), "--height-column");
}

#[test]
fn no_turbine_is_lost_or_misplaced_in_silence() {
    let read = |text: &str| layout(text, &Options::new());
    refused(read("name,x,y\nT1,n/a,n/a\nT2,0,0\n"), &["line 2", "`x`", "`n/a`"]);
    refused(read("name,x,y\nT1,0,0\nT2,,\n"), &["line 3", "empty"]);
    refused(read("name,x,y\nT1,0,0\nT2,ca. 500,9\n"), &["line 3", "`ca. 500`"]);
    refused(read("500,oops\n0,0\n"), &["line 1", "`oops`"]);
    refused(read("x,y\n423974,6151447\n-999,6151447\n"), &["line 3", "-999"]);
    refused(read("name,x\nT1,0\n"), &["--y-column"]);
    refused(read("x old,x new,y\n0,5,0\n"), &["--x-column"]);
    refused(read("10,500,900\n30,0,0\n"), &["no header", "--x-column"]);
    noted(&read("name,x,y\nT1,0,0\n#T2,900,0\nT3,0,900\n").unwrap(), "`#T2` on line 3");
}

#[test]
fn utm_agrees_with_a_peer() {
    // From the Python package utm 0.9.0.
    for (zone, longitude, latitude, x, y) in [
        ("32N", 7.85, 55.5, 427_355.548, 6_151_034.067),
        ("55s", 146.2, -37.9, 429_666.301, 5_804_978.455),
    ] {
        let found = Projection::utm(zone).unwrap().project(longitude, latitude).unwrap();
        assert!(found.distance(Point::new(x, y)) < 0.005, "{found:?}");
    }
    assert_eq!((Projection::utm("61N"), Projection::utm("32U")), (None, None));
}

#[test]
fn degrees_are_projected_or_refused() {
    // A hundredth of a degree on the equator of WGS 84, east and north.
    let (east, north) = (1_113.194_9, 1_105.742_8);
    let degrees = Options::new().with_unit(Column::X, "deg");
    for (text, options) in [
        ("lat,lon\n0,20\n0.01,20.01\n", &Options::new()),
        ("Longitude;Latitude\n179,995;0\n-179,995;0,01\n", &Options::new()),
        ("Longitude;Latitude\n20° 0' 36\" W;0° 0' 36\" S\n20°W;0°N\n", &Options::new()),
        ("x,y\n20,0\n20.01,0.01\n", &degrees),
    ] {
        let read = layout(text, options).unwrap();
        noted(&read, "projected");
        let [a, b] = read.value.positions[..] else { panic!() };
        assert_relative_eq!(b.x - a.x, east, epsilon = 1e-3);
        assert_relative_eq!(b.y - a.y, north, epsilon = 1e-3);
    }
    for text in [
        "x,y\n7.81,55.48\n7.82,55.49\n",
        "x [m],y [m]\n55.48,7.81\n55.49,7.82\n",
        "7.81,55.48\n7.82,55.49\n",
    ] {
        refused(layout(text, &Options::new()), &["longitude", "--coordinate-unit"]);
    }
    refused(
        layout("lon,lat\n423974,6151447\n", &Options::new()),
        &["line 2", "--coordinate-unit m"],
    );
}

#[test]
fn receptors_share_the_layouts_map() {
    let read = |text: &str, options: &Options| {
        with_file(text, |path| table::read_receptors(path, options))
    };
    let house = &read("Receptor;X;Y;Height (m);Limit dB(A)\nMax;100;900;1,5;42\n", &Options::new())
        .unwrap()
        .value[0];
    assert_eq!(
        (&*house.name, house.position, house.height, house.limit_dba),
        ("Max", Point::new(100.0, 900.0), Some(1.5), Some(42.0))
    );
    let local = Options::new().with_projection(Projection::local(7.8, 55.5).unwrap());
    assert!(
        read("lon,lat\n7.8,55.5\n", &local).unwrap().value[0].position.distance(Point::default())
            < 1e-6
    );
    refused(read("lon,lat\n7.8,55.5\n", &Options::new()), &["--utm-zone"]);
    refused(read("x,y\n423974,6151447\n", &local), &["--utm-zone"]);
}
