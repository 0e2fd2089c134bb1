//! Text as editors and spreadsheets save it.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Fallible, reading};
use crate::error::Result;
use crate::memory;

/// The text of a file in UTF-8, UTF-16 or else Windows-1252, with every line end made `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    reading(path, || load(path))
}

pub(super) fn load(path: &Path) -> Fallible<String> {
    let size = path.metadata()?.len();
    memory::available().require::<u8>(size.try_into()?, 2).map_err(|_| {
        format!("its {size} bytes of text do not fit in memory; save the data as .npy or .nc")
    })?;
    let mut text = decode(std::fs::read(path)?)?;
    if text.contains('\0') {
        return Err("it is not text in UTF-8, UTF-16 or a code page; save it as UTF-8".into());
    }
    // Joined files keep the marks of their parts, and DOS ends a file with a control character.
    for (old, new) in [("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", ""), ("\u{1a}", "")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    Ok(text)
}

fn decode(bytes: Vec<u8>) -> Fallible<String> {
    // Without a mark, UTF-16 shows by the zero half of each ASCII character.
    let zeros = |first| bytes.iter().take(4096).skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let marked = Encoding::for_bom(&bytes).or(match (zeros(0), zeros(1)) {
        (0, 0) => None,
        (even, odd) => Some((if even > odd { UTF_16BE } else { UTF_16LE }, 0)),
    });
    match marked {
        Some((encoding, mark)) => {
            match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
                Some(text) => Ok(text.into_owned()),
                None => Err(format!(
                    "it begins as {} but is cut short or damaged; save it again as UTF-8",
                    encoding.name()
                )
                .into()),
            }
        }
        // Code pages agree on digits and punctuation, so a wrong guess can garble only a name.
        None => Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        })),
    }
}
