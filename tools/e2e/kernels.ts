export const TOTAL = `export func total(data: *f32, n: i32) -> f32 {
    let mut sum: f32 = 0.0
    for i in 0..n { sum = sum + data[i] }
    return sum
}
`;

export const TWICE = `export func twice(x: i32) -> i32 {
    return x * 2
}
`;
