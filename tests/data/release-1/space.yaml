rob_size: [32, 128]
l1d:
  size: [8KiB, 32KiB]
branch_predictor: [local, tage_sc_l]
