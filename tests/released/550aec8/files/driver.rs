//! A program to be audited: Lax and Wendroff's scheme on a periodic grid.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<f64> = input.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let cells = numbers[0] as usize;
    let c = numbers[1];
    let mut field = numbers[3..].to_vec();
    for _ in 0..numbers[2] as usize {
        let old = field.clone();
        for (j, value) in field.iter_mut().enumerate() {
            let left = old[(j + cells - 1) % cells];
            let right = old[(j + 1) % cells];
            *value += c * c / 2.0 * (right - 2.0 * old[j] + left) - c / 2.0 * (right - left);
        }
    }
    field.iter().for_each(|value| println!("{value:.17e}"));
}
