//! TCAP messages put together from Q.773's tags, without the codec, and captures of them.

use std::time::Duration;

use sigcodec::hex;
use sigcodec_capture::{End, Writer};

pub const CAMEL1: &str = "04000001003200";
pub const CAMEL2: &str = "04000001003201";
pub const CAMEL4: &str = "04000001170304";
pub const UNKNOWN_CONTEXT: &str = "2a0304";

/// ReleaseCall with cause 16, which INAP and every CAMEL phase have.
pub const RELEASE: &str = "a10a02010102011604028090";
pub const ACTIVITY_TEST: &str = "a106020101020137";
/// An InitialDP with the service key -1, which is out of range.
pub const BAD_KEY: &str = "a10b02010102010030038001ff";

pub const SWITCH: End = titled(1, "447700900001");
pub const SERVICE: End = titled(2, "447700900002");
pub const OTHER: End = titled(3, "447700900003");

pub const fn titled(point_code: u32, title: &str) -> End<'_> {
    End {
        point_code,
        ssn: 146,
        global_title: Some(title),
    }
}

pub const fn untitled(point_code: u32, ssn: u8) -> End<'static> {
    End {
        point_code,
        ssn,
        global_title: None,
    }
}

fn element(tag: &str, contents: &str) -> String {
    assert!(contents.len() < 256);
    format!("{tag}{:02x}{contents}", contents.len() / 2)
}

pub fn invoke(code: u8, parameter: &str) -> String {
    element("a1", &format!("0201010201{code:02x}{parameter}"))
}

fn dialogue(tag: &str, context: &str, rest: &str) -> String {
    let pdu = element(tag, &(element("a1", &element("06", context)) + rest));
    let external = format!("060700118605010101{}", element("a0", &pdu));
    element("6b", &element("28", &external))
}

pub fn request(context: &str) -> String {
    dialogue("60", context, "")
}

pub fn response(context: &str) -> String {
    dialogue("61", context, "a203020100a305a103020100")
}

fn message(tag: &str, head: &str, components: &str) -> String {
    element(tag, &format!("{head}{}", element("6c", components)))
}

pub fn begin(otid: u32, dialogue: &str, components: &str) -> String {
    message("62", &format!("4804{otid:08x}{dialogue}"), components)
}

pub fn proceed(otid: u32, dtid: u32, dialogue: &str, components: &str) -> String {
    message(
        "65",
        &format!("4804{otid:08x}4904{dtid:08x}{dialogue}"),
        components,
    )
}

pub fn end(dtid: u32, components: &str) -> String {
    message("64", &format!("4904{dtid:08x}"), components)
}

pub fn abort(dtid: u32) -> String {
    element("67", &format!("4904{dtid:08x}4a0101"))
}

/// A capture whose frames are a millisecond apart.
#[derive(Default)]
pub struct Capture<'a> {
    frames: Vec<(Duration, End<'a>, End<'a>, Vec<u8>)>,
    returned: Vec<usize>,
    now: Duration,
}

pub const FILE_HEADER: usize = 24;
/// Past the headers of the record, Ethernet, IPv4, SCTP, the chunk and M3UA.
pub const SCCP_IN_RECORD: usize = 16 + 14 + 20 + 12 + 16 + 24;

impl<'a> Capture<'a> {
    pub fn send(mut self, from: End<'a>, to: End<'a>, payload: impl AsRef<str>) -> Self {
        self.now += Duration::from_millis(1);
        let payload = hex::decode(payload.as_ref()).unwrap();
        self.frames.push((self.now, from, to, payload));
        self
    }

    /// The network gives a message that `author` sent to `addressee` back in a UDTS.
    pub fn give_back(
        mut self,
        author: End<'a>,
        addressee: End<'a>,
        payload: impl AsRef<str>,
    ) -> Self {
        self.returned.push(self.frames.len());
        self.send(addressee, author, payload)
    }

    pub fn wait(mut self, seconds: u64) -> Self {
        self.now += Duration::from_secs(seconds);
        self
    }

    pub fn octets(&self) -> Vec<u8> {
        let mut writer = Writer::new(Vec::new()).unwrap();
        for (time, from, to, payload) in &self.frames {
            writer.write(*time, from, to, payload).unwrap();
        }
        let mut file = writer.finish().unwrap();
        let starts = record_starts(&file);
        for &frame in &self.returned {
            // Q.713 §4.11: the type, and cause 1 in place of the protocol class.
            file[starts[frame] + SCCP_IN_RECORD..][..2].copy_from_slice(&[0x0a, 1]);
        }
        file
    }
}

pub fn record_starts(file: &[u8]) -> Vec<usize> {
    let within = |start: usize| (start < file.len()).then_some(start);
    let next = |&start: &usize| {
        let length = u32::from_le_bytes(file[start + 8..][..4].try_into().unwrap());
        within(start + 16 + length as usize)
    };
    std::iter::successors(within(FILE_HEADER), next).collect()
}
