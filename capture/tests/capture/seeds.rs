//! The fuzz target's seed captures, one for each stack.
//!
//! `WRITE_SEEDS=1 cargo test -p sigcodec-capture seeds` writes them afresh.

use crate::{Random, build::*, labels, read, read_from};
use sigcodec_capture::Reader;
use std::{env, fs, path::Path};

/// Each holds the usual payload once.
fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    let (whole, message, tcap) = (m3ua(&udt()), mtp3(&udt()), begin());
    let over_ip = |protocol, octets: &[u8]| ipv4(&sctp(&data(3, 1, protocol, octets)));
    let cooked = join![
        hex("0000 0001 0006 0200000000010000 0800"),
        over_ip(2, &m2ua(&message))
    ];
    let cooked_2 = hex("0800 0000 00000002 0001 00 06 0200000000010000");
    let cooked_2 = join![cooked_2, over_ip(5, &m2pa(&labels::samples()[1].1))];
    let halves = [(0x81, &tcap[..9]), (0, &tcap[9..])];
    let xudts = halves.map(|(count, part)| mtp3(&xudt(part, &segmentation(count, 1))));
    let cldts = halves.map(|(count, part)| {
        let message = sua(1, &parameter(0x0117, &[count, 0, 0, 1]), part);
        ipv4(&sctp(&data(3, 1 + u32::from(count == 0), 4, &message)))
    });
    let chunks = [data(2, 1, 3, &whole[..40]), data(1, 2, 3, &whole[40..])];
    let i_chunks = [
        i_data(2, 1, 0, 3, &whole[..40]),
        i_data(1, 2, 0, 1, &whole[40..]),
    ];
    let fragments = [
        ipv4_with(132, 0x2000, &packet(1)[..48]),
        ipv4_with(132, 6, &packet(1)[48..]),
    ];
    let tagged = ethernet("88a8 0064 8100 0065 86dd", &ipv6(132, &packet(1)));
    vec![
        ("ethernet-m3ua.pcap", pcap(ETHERNET, &[frame(1)])),
        ("ethernet-m3ua.pcap.gz", gzip(&pcap(ETHERNET, &[frame(1)]))),
        (
            "qinq-ipv6-m3ua.pcapng",
            pcapng(ORDERS[1], ETHERNET, &[tagged]),
        ),
        ("cooked-m2ua.pcap", pcap(113, &[cooked])),
        (
            "cooked2-m2pa-japan.pcapng",
            pcapng(ORDERS[0], 276, &[cooked_2]),
        ),
        (
            "loopback-ip-fragments.pcap",
            pcap(0, &fragments.map(|part| join![[2, 0, 0, 0], part])),
        ),
        (
            "sctp-fragments.pcap",
            pcap(RAW_IP, &chunks.map(|chunk| ipv4(&sctp(&chunk)))),
        ),
        (
            "sctp-i-data.pcap",
            pcap(SCTP, &i_chunks.map(|chunk| sctp(&chunk))),
        ),
        ("sua-segments.pcap", pcap(RAW_IP, &cldts)),
        (
            "mtp2-china.pcap",
            pcap(MTP2, &[mtp2(&labels::samples()[2].1)]),
        ),
        (
            "mtp2-ansi.pcap",
            pcap(139, &[join![[1, 0, 0, 1], mtp2(&labels::samples()[3].1)]]),
        ),
        ("mtp3-xudt-segments.pcap", pcap(MTP3, &xudts)),
        (
            "vxlan.pcap",
            pcap(
                RAW_IP,
                &[ipv4_with(
                    17,
                    0,
                    &udp(4789, &join![hex("08000000 00002a00"), frame(1)]),
                )],
            ),
        ),
        (
            "erspan.pcap",
            pcap(
                RAW_IP,
                &[ipv4_with(
                    47,
                    0,
                    &join![hex("1000 88be 00000001 10000001 00000000"), frame(1)],
                )],
            ),
        ),
        (
            "tcp-segments.pcap",
            pcap(
                RAW_IP,
                &[
                    tcp(2905, 0x18, 1, &whole[..40]),
                    tcp(2905, 0x18, 41, &whole[40..]),
                ],
            ),
        ),
        ("sccp-ludt.pcap", pcap(SCCP, &[ludt(&tcap, &[])])),
    ]
}

#[test]
fn each_seed_file_holds_one_message() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz/seeds/capture");
    for (name, octets) in seeds() {
        if env::var_os("WRITE_SEEDS").is_some() {
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(name), &octets).unwrap();
        }
        let outcome = read_from(fs::File::open(folder.join(name)).unwrap(), None);
        outcome.assert_clean(&[outcome.counts.frames]);
        assert_eq!(outcome, read(&octets), "{name}");
    }
}

#[test]
fn damage_in_one_frame_never_costs_a_later_file() {
    let mut random = Random(3);
    let last = pcap(
        MTP3,
        &[mtp3(&udt_between(&hex("42 92"), &hex("42 08"), b"last"))],
    );
    // The file's own headers are left alone: a wrong length there may swallow what follows.
    for (name, seed) in seeds()
        .into_iter()
        .filter(|(name, _)| name.ends_with(".pcap"))
    {
        let length = usize::from(seed[32]);
        for _ in 0..300 {
            let mut file = join![seed, last];
            for _ in 0..=random.below(3) {
                file[40 + random.below(length)] = random.below(256) as u8;
            }
            assert_eq!(read(&file).payloads.last().unwrap(), b"last", "{name}");
        }
    }
}

#[test]
fn no_damage_makes_the_reader_panic_or_run_on() {
    let mut random = Random(4);
    for (name, seed) in seeds() {
        for _ in 0..600 {
            let mut file = seed.clone();
            for _ in 0..=random.below(4) {
                let at = random.below(file.len());
                match random.below(4) {
                    0 => file[at] = [0, 1, 4, 12, 0x80, 0xff][random.below(6)],
                    1 => drop(file.remove(at)),
                    _ => file[at] = random.below(256) as u8,
                }
            }
            if let Ok(mut reader) = Reader::new(&file[..], None) {
                assert!(
                    (0..file.len()).any(|_| !reader.read_record(|_| {})),
                    "{name}"
                );
            }
        }
    }
}
