use super::{JOISTS, PROJECT, loft, many_joists, report};

fn page(joists: &str) -> String {
    String::from_utf8(report(&loft(PROJECT, joists), "out.html", &[])).unwrap()
}

#[test]
fn the_page_refers_to_nothing_outside_itself() {
    let page = page(JOISTS);
    assert!(page.contains("default-src 'none'"));
    for outside in ["http:", "https:", " src=", "url(", "@import", "unsafe-inline", " style="] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn each_shape_of_plot_is_drawn_with_its_units_and_limits() {
    let page = page(JOISTS);
    let captions = [
        "Plan of the joists (Bay east)",
        "Sag by depth (Bay east)",
        "The stack",
        "1.2 Depth (Bay east): 1 of 3 not met",
    ];
    for words in captions.into_iter().chain([">Along (m)<", ">Sag (mm)<", ">205 mm<", ">≥ 300 mm<", ">≤ 24 mm<"]) {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("NaN"));
}

#[test]
fn a_large_page_works_out_some_failures_and_indexes_the_rest() {
    let page = page(&many_joists(600));
    // 100 of the 300 joists that sag, and the bay's own failure.
    assert_eq!(page.matches("data-status=\"fail\"").count(), 101);
    assert_eq!(page.matches("east / Joist J600").count(), 0);
    assert!(page.contains(r#""J600\t50\t25 mm > 24 mm, over by 1 mm"#));
    assert!(page.contains("460 more are not worked out here"));
}
