//! Text dumps in place of a capture file.

use crate::run::run;

/// M3UA and a UDT on subsystem 146 around an End with ReleaseCall.
const DUMP: &str = "\
0000  01 00 01 01 00 00 00 38 02 10 00 2f 00 00 00 01   .......8.../....
0010  00 00 00 02 03 02 00 00 09 00 03 05 07 02 42 92   ..............B.
0020  02 42 92 13 64 11 49 01 01 6c 0c a1 0a 02 01 01   .B..d.I..l......
0030  02 01 16 04 02 80 90 00                           ........
";

#[test]
fn each_dump_is_a_frame_and_the_dissection_around_it_is_passed_over() {
    let dissection = "Frame 1: 56 bytes on wire\n    0000 00.. = Spare\n    dtid: 01\n\n";
    let run = run(format!("{dissection}{DUMP}\n").repeat(2).as_bytes(), &[]);
    assert_eq!((run.code, run.frames()), (0, vec![1, 2]), "{}", run.stderr);
    let line = &run.lines[1];
    assert!(line["time"].is_null() && line["dpc"] == 2 && line["called"]["ssn"] == 146);
    let cause = &line["tcap"]["components"][0]["parameter"]["initialCallSegment_cause"];
    assert_eq!(cause, 16);
}

#[test]
fn a_line_with_a_slip_is_a_fault_of_its_frame_alone() {
    let end = "64114901016c0ca10a02010102011604028090";
    let run = run(format!("{end}\n{}g\n{end}\n", &end[1..]).as_bytes(), &[]);
    assert_eq!((run.code, run.frames()), (1, vec![1, 3]));
    assert!(
        run.stderr
            .contains("line 2: column 38: 'g' is not a hex digit"),
        "{}",
        run.stderr
    );
}
