rob_size: [32, 64]
l1d: {size: &s [8K, 16K], assoc: 6}
l1i.size: *s
