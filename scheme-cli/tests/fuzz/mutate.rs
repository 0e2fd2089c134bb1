//! Seeded damage to good input.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

/// Numbers at the edges of what is allowed, or of what a type can hold.
#[rustfmt::skip]
pub const NUMBERS: &[&str] = &[
    "0", "1", "2", "-1", "-0", "0.5", "3", "7", "129", "-128", "360", "90", "1e-320", "1e-300", "1e-30", "1e30", "1e308", "-1e308",
    "1e999", "NaN", "inf", "4294967296", "18446744073709551615", "9223372036854775808", "",
];
const MARKS: &[&str] = &[
    "(", ")", "[", "]", ",", ";", ":", "=", "..", "..=", "-", "+", "*", "/", "^", "<", "\"", "'", "\n", "\r",
    "\t", " ", "#", ".", "e", "D", "\0", "é", "²", "\u{feff}", "\u{1b}", "𝑥",
];

/// Text as its numbers, its words, and the single characters between them.
fn tokens(text: &str) -> Vec<String> {
    let letters: Vec<_> = text.chars().collect();
    let is_inner = |letter: &char| letter.is_alphanumeric() || *letter == '_';
    letters.chunk_by(|a, b| is_inner(a) && is_inner(b)).map(|token| token.iter().collect()).collect()
}

/// One of `samples`, with a few tokens dropped, repeated, or taken from elsewhere.
pub fn text(rng: &mut Rng, samples: &[&str]) -> String {
    let [mut own, other] = [(); 2].map(|()| tokens(rng.choice(samples).unwrap()));
    for _ in 0..rng.usize(1..=3) {
        let numbers = (0..own.len()).filter(|&i| own[i].starts_with(|letter: char| letter.is_ascii_digit()));
        let (at, from) = (rng.usize(..=own.len()), rng.usize(..other.len()));
        let (piece, length) = (at..own.len().min(at + rng.usize(1..6)), rng.usize(1..12));
        match (rng.u8(..8), rng.choice(numbers.collect::<Vec<_>>())) {
            (0..4, Some(number)) => own[number] = rng.choice(NUMBERS).unwrap().to_string(),
            (4, _) => own.insert(at, rng.choice(MARKS).unwrap().to_string()),
            (5, _) => own.insert(at, own[piece].concat().repeat(rng.choice([1, 2, 120]).unwrap())),
            (6, _) => own.insert(at, other[from..other.len().min(from + length)].concat()),
            _ => drop(own.drain(piece)),
        }
    }
    own.concat()
}

/// `sample`, cut short or with a few bytes, counts or doubles overwritten.
pub fn bytes(rng: &mut Rng, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..=3) {
        let (at, grain) = (rng.usize(..bytes.len()), rng.choice([1, 4]).unwrap());
        let patch = match rng.u8(..5) {
            0 => vec![rng.u8(..)],
            1 => vec![bytes[at] ^ 1 << rng.u8(..8)],
            2 => rng.choice([0, 1, 2, 5, 1 << 30, u32::MAX >> 1, u32::MAX]).unwrap().to_be_bytes().into(),
            3 => rng.choice(NUMBERS).unwrap().parse().unwrap_or(f64::MAX).to_be_bytes().into(),
            _ => rng.choice(NUMBERS).unwrap().as_bytes().into(),
        };
        bytes[at - at % grain..].iter_mut().zip(patch).for_each(|(byte, new)| *byte = new);
    }
    bytes.truncate(if rng.u8(..10) == 0 { rng.usize(..bytes.len()) } else { usize::MAX });
    bytes
}

/// Plays `usual` rounds, or `MEPDE_ROUNDS` from `MEPDE_SEED`. A round says whether its input was accepted.
pub fn fuzz(usual: u64, round: impl Fn(&mut Rng) -> bool) {
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let (first, rounds) = (setting("MEPDE_SEED", 0), setting("MEPDE_ROUNDS", usual));
    let (mut accepted, mut failed) = (0, Vec::new());
    for seed in first..first + rounds {
        println!("seed {seed}");
        match catch_unwind(AssertUnwindSafe(|| round(&mut Rng::with_seed(seed)))) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(_) => failed.push(seed),
        }
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(rounds < usual || (1..rounds).contains(&accepted), "{accepted} of {rounds} were accepted");
}
