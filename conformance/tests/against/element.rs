//! Just enough BER to plant a fault in a message: definite lengths only.

#[derive(Clone)]
pub struct Element {
    pub tag: Vec<u8>,
    /// Empty if it is constructed.
    pub contents: Vec<u8>,
    pub inner: Vec<Element>,
}

impl Element {
    pub fn read(input: &mut &[u8]) -> Option<Self> {
        let header = sigcodec::ber::Header::read(input).ok()?;
        let tag = input.split_off(..header.size)?[..header.identifier_size].to_vec();
        let (mut contents, mut inner) = (input.split_off(..header.length?)?, Vec::new());
        while tag[0] & 0x20 != 0 && !contents.is_empty() {
            inner.push(Self::read(&mut contents)?);
        }
        Some(Self {
            tag,
            contents: contents.to_vec(),
            inner,
        })
    }

    /// Calls `edit` with each element, the innermost first.
    pub fn edit(&mut self, edit: &mut impl FnMut(&mut Self)) {
        self.inner.iter_mut().for_each(|inner| inner.edit(edit));
        edit(self);
    }

    pub fn write(&self, length: impl Fn(usize) -> Vec<u8> + Copy) -> Vec<u8> {
        let mut contents = self.contents.clone();
        contents.extend(self.inner.iter().flat_map(|inner| inner.write(length)));
        [self.tag.clone(), length(contents.len()), contents].concat()
    }
}

pub fn shortest(length: usize) -> Vec<u8> {
    match length {
        ..128 => vec![length as u8],
        128..256 => vec![0x81, length as u8],
        _ => vec![0x82, (length >> 8) as u8, length as u8],
    }
}
