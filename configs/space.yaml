# The design space of the TAO paper (its Table 3): 184,320 designs.
fetch_width: [2, 3, 4]
rob_size: [32, 64, 96, 128]
branch_predictor: [local, bimode, tournament, tage_sc_l]
l1d:
  size: [16KiB, 32KiB, 64KiB, 128KiB]
  assoc: [2, 4, 6, 8]
l1i:
  size: [8KiB, 16KiB, 32KiB]
  assoc: [2, 4, 6, 8]
l2:
  size: [256KiB, 512KiB, 1MiB, 2MiB, 4MiB]
  assoc: [2, 4, 6, 8]
