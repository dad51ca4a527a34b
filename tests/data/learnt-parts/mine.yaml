name: B
fetch_width: 3
rob_size: 96
branch_predictor: bimode
l1d: {size: 32KiB, assoc: 4}
l1i: {size: 16KiB, assoc: 4}
l2: {size: 1MiB, assoc: 4}
l3: {size: 2MiB}
extra: {prefetcher: mine}
