fn largest_change(heights) {
    // With nothing to compare, 0 would be a false pass.
    if heights.len() < 2 { throw "at least two treads must be measured"; }
    let largest = 0.0;
    let rows = [];
    for i in 1..heights.len() {
        let change = abs(heights[i] - heights[i - 1]);
        rows.push([i + 1, change]);
        if above(change, largest) { largest = change; }
    }
    show_table("相邻高差", "Changes", [["踏步", "Tread", ""], ["高差", "Change", "mm"]], rows);
    largest
}
